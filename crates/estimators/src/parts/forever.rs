//! An infinite horizon: a finite one, and a bound on what happens later.
//!
//! For any θ > 0 with ψ(θ) ≤ 0, the chance that X is above u at some time after T is at most
//! exp(Tψ(θ) - θu), and likewise downwards. Sticks grow only with ln T, so T is taken long enough
//! to make that negligible, and the bound counts in the bias.

use std::rc::Rc;
use std::sync::Arc;

use libm::exp;
use stickbreak_bounds::Regularity;
use stickbreak_increments::{Allowed, Increment, Process, Side};
use stickbreak_payoffs::Payoff;

use super::director::{Director, Found, Prepared};
use super::tilting;
use crate::description::{Description, Life};
use crate::entry::range_at_horizon;
use crate::estimator::Fresh;
use crate::part::Part;
use crate::target::Target;
use crate::{Estimate, EstimateError, Estimator, endless, methods};

/// The share of the error that is left to what happens after the horizon.
const LATER_SHARE: f64 = 0.01;
/// A first guess of a value, as a share of its bound at T = 0. If it proves far smaller, the run
/// starts again with a longer horizon, this many times at most.
const GUESSED_SHARE: f64 = 0.05;
const MOST_ATTEMPTS: u32 = 4;
/// Horizons are tried in steps of this factor. With jumps that are drawn one by one, work grows with it.
const HORIZON_STEP: f64 = 1.1;
/// The values of θ that are tried, evenly spaced up to the root of ψ.
const THETAS: u32 = 32;
/// Enough halvings to find that root from any start, to the last digit that matters.
const BISECTIONS: u32 = 60;

/// Takes the items whose values an infinite horizon makes certain out of a part.
pub(super) fn take_certain(
    asked: &Description<'_>,
    settings: &Estimator,
    part: &mut Part,
) -> Found {
    let mut found = Found::default();
    part.items.retain(|&item| {
        let Ok(Some(value)) = endless::certain_value(asked, item.number) else { return true };
        let profile = asked.requests[&item.number].payoff.profile();
        found.results.push((item, methods::certain(&profile, value, settings.method)));
        false
    });
    found
}

/// Runs the pilots of a part, over its own horizon or else over one that should be long enough.
pub(super) fn prepare(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: Part,
) -> Result<Vec<Prepared>, EstimateError> {
    let Life::Endless = director.asked().lives[&part.life] else {
        return tilting::prepare(director, settings, part);
    };
    let bounds = LaterBound::of_each(director.asked(), &part)?;
    let horizon_of = |bound: &LaterBound| {
        let error = planned_error(&settings.target, GUESSED_SHARE * bound.after(0.0));
        bound.horizon_for(LATER_SHARE * error)
    };
    prepare_until(director, settings, part, bounds.iter().map(horizon_of).fold(0.0, f64::max))
}

fn prepare_until(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: Part,
    horizon: f64,
) -> Result<Vec<Prepared>, EstimateError> {
    if Allowed::TIME.check("horizon", horizon).is_err() {
        let reason = "the process drifts away so slowly that an infinite horizon would need a \
                      time beyond 1e12; give a finite one";
        return Err(EstimateError::Conflict { setting: "horizon", reason });
    }
    if Increment::new(director.asked().first_process(), "horizon", horizon).is_err() {
        let reason = format!(
            "the process drifts away so slowly that paths would have to run for a time of \
             {horizon:.3e}, which holds more jumps than can be drawn one by one; give a finite \
             horizon, or a stronger drift"
        );
        return Err(endless::refusal(part.items[0].number, &reason));
    }
    let mut tighter = settings.clone();
    tighter.target = settings.target.scaled(1.0 - LATER_SHARE);
    tilting::prepare(director, &tighter, Part { horizon: Some(horizon), theta: None, ..part })
}

/// The means of a part's items over their own horizon, finite or not.
pub(super) fn means(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: Part,
) -> Result<Found, EstimateError> {
    let prepared = prepare(director, settings, part)?;
    in_turn(director, prepared, |director, prepared| finish(director, settings, prepared))
}

pub(super) fn finish(
    director: &mut Director<'_>,
    settings: &Estimator,
    prepared: Prepared,
) -> Result<Found, EstimateError> {
    attempt(director, settings, prepared, 1)
}

/// Finishes a part, and starts it again if its horizon proves too short.
fn attempt(
    director: &mut Director<'_>,
    settings: &Estimator,
    prepared: Prepared,
    count: u32,
) -> Result<Found, EstimateError> {
    let part = Arc::clone(&prepared.part);
    let mut found = director.finish(prepared)?;
    let Some(horizon) = part.horizon else { return Ok(found) };

    let (bounds, mut needed) = (LaterBound::of_each(director.asked(), &part)?, horizon);
    for ((_, result), bound) in found.results.iter().zip(&bounds) {
        let reached = settings.target.tolerance(result.value).unwrap_or(0.0).max(result.std_error);
        if result.converged && bound.after(horizon) > LATER_SHARE * reached {
            needed = needed.max(bound.horizon_for(LATER_SHARE * reached / 2.0));
        }
    }
    if needed > horizon && count < MOST_ATTEMPTS && !director.is_interrupted {
        let settings = settings.reseeded(Fresh::Attempt, count);
        let again = prepare_until(director, &settings, Part::clone(&part), needed)?;
        return in_turn(director, again, |director, next| {
            attempt(director, &settings, next, count + 1)
        });
    }
    for ((_, result), bound) in found.results.iter_mut().zip(&bounds) {
        bound.widen(result, horizon, &settings.target);
    }
    Ok(found)
}

/// Finishes parts, the easiest first.
fn in_turn(
    director: &mut Director<'_>,
    mut waiting: Vec<Prepared>,
    finish: impl Fn(&mut Director<'_>, Prepared) -> Result<Found, EstimateError>,
) -> Result<Found, EstimateError> {
    let mut found = Found::default();
    waiting.sort_by(|a, b| b.work.total_cmp(&a.work));
    while let Some(next) = waiting.pop() {
        found.add(director.within_share(waiting.len() + 1, |director| finish(director, next))?);
    }
    Ok(found)
}

/// The error that a run will have at this value.
fn planned_error(target: &Target, value: f64) -> f64 {
    let paths = target.paths().unwrap_or(1) as f64;
    target.tolerance(value).unwrap_or(value / paths.sqrt())
}

/// A θ > 0 towards one side, and ψ there, which is at most 0.
struct Exponent {
    theta: f64,
    value: f64,
}

/// A bound on how much one payoff's mean changes after a horizon.
struct LaterBound {
    exponents: Rc<[Exponent]>,
    regularity: Option<Regularity>,
    /// Of a barrier.
    reach: f64,
    range: [f64; 2],
}

impl LaterBound {
    fn of_each(asked: &Description<'_>, part: &Part) -> Result<Vec<Self>, EstimateError> {
        let (mut upwards, mut downwards) = (None, None);
        let bound = |(_, payoff): (usize, &dyn Payoff)| {
            let profile = payoff.profile();
            let known: &mut Option<Rc<[_]>> =
                if profile.side == Side::Up { &mut upwards } else { &mut downwards };
            let falling = || falling_exponents(asked.first_process(), profile.side).into();
            Self {
                exponents: known.get_or_insert_with(falling).clone(),
                regularity: profile.regularity,
                reach: profile.extremum_breaks.first().copied().unwrap_or(0.0),
                range: range_at_horizon(&profile, f64::INFINITY),
            }
        };
        part.with_payoffs(asked, |payoffs| Ok(payoffs.into_iter().map(bound).collect()))
    }

    fn after(&self, horizon: f64) -> f64 {
        let at = |&Exponent { theta, value: exponent }: &Exponent| {
            let returns = exp(horizon * exponent);
            match self.regularity {
                Some(Regularity::Barrier { jump, .. }) => jump * returns * exp(-theta * self.reach),
                // The extremum gains at most the integral of the bound over u. Its time τ changes
                // only if τ > T, and P(τ > t) ≤ exp(tψ).
                Some(Regularity::Lipschitz { extremum, time, .. }) => {
                    let of_time =
                        if time == 0.0 { 0.0 } else { time * (horizon + 1.0 / exponent.abs()) };
                    returns * (extremum / theta + of_time)
                }
                _ => f64::INFINITY,
            }
        };
        self.exponents.iter().map(at).fold(f64::INFINITY, f64::min)
    }

    /// A horizon after which the bound is at most `bias`. It is infinite if there is none.
    fn horizon_for(&self, bias: f64) -> f64 {
        let fastest =
            self.exponents.iter().map(|exponent| exponent.value.abs()).fold(0.0, f64::max);
        let mut horizon = 1.0 / fastest;
        while horizon.is_finite() && self.after(horizon) > bias {
            horizon *= HORIZON_STEP;
        }
        horizon
    }

    fn widen(&self, result: &mut Estimate, horizon: f64, target: &Target) {
        let (later, [least, most]) = (self.after(horizon), self.range);
        result.bias += later;
        result.interval =
            [(result.interval[0] - later).max(least), (result.interval[1] + later).min(most)];
        let error = libm::hypot(result.std_error, result.bias);
        if result.converged
            && target.tolerance(result.value).is_some_and(|tolerance| error > tolerance)
        {
            result.converged = false;
            result
                .warnings
                .push(format!("what happens after the time {horizon:.1e} may add {later:.1e}"));
        }
    }
}

/// Values of θ > 0 towards this side, up to the last at which ψ is at most 0.
fn falling_exponents(process: &dyn Process, side: Side) -> Vec<Exponent> {
    let Some(law) = process.characteristics() else { return Vec::new() };
    let exponent = |theta: f64| law.exponent(side.sign() * theta);
    let (mut low, mut high) = (1e-150f64, 1e150f64);
    for _ in 0..BISECTIONS {
        let middle = low.sqrt() * high.sqrt();
        if exponent(middle) <= 0.0 { low = middle } else { high = middle }
    }
    let thetas = (1..=THETAS).map(|step| low * f64::from(step) / f64::from(THETAS));
    thetas.map(|theta| Exponent { theta, value: exponent(theta).min(0.0) }).collect()
}
