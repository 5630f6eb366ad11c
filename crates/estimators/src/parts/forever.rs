//! An infinite horizon: a finite one, and a bound on what happens later.
//!
//! For any θ > 0 with ψ(θ) ≤ 0, the chance that X is above u at some time after T is at most
//! exp(Tψ(θ) - θu), and likewise downwards. Sticks grow only with ln T, so T is taken long enough
//! to make that negligible, and the bound counts in the bias.

use std::rc::Rc;

use libm::exp;
use stickbreak_bounds::Regularity;
use stickbreak_core::Triplet;
use stickbreak_increments::{Allowed, Characteristics, Process, Side};
use stickbreak_payoffs::{Growth, Payoff};

use super::director::Director;
use super::part::{Item, Part};
use super::tilting;
use crate::entry::Entry;
use crate::paths::Paths;
use crate::target::Target;
use crate::{Estimate, EstimateError, Estimates, Estimator, Problem};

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
/// A mean that is this small beside the drift is the rounding of 0.
const ROUNDING: f64 = 1e-14;
/// An endless problem's own paths are never drawn: its parts have horizons of their own.
const STAND_IN_HORIZON: f64 = 1e-30;

impl<'a> Problem<'a> {
    pub(crate) fn endless(
        process: &'a dyn Process,
        payoffs: &[&'a dyn Payoff],
    ) -> Result<Self, EstimateError> {
        let paths = Paths::new(process, STAND_IN_HORIZON)?;
        let (mut simulated, mut certain) = (Vec::new(), Vec::new());
        for (number, &payoff) in payoffs.iter().enumerate() {
            let entry = Entry::new(number, payoff, &paths);
            match certain_value(&entry, paths.law()) {
                Ok(Some(value)) => certain.push((entry, value)),
                Ok(None) => simulated.push(entry),
                Err(reason) => {
                    let reason = format!("horizon = \"infinite\" is not allowed here: {reason}");
                    return Err(EstimateError::Unsupported { payoff: number, reason });
                }
            }
        }
        let mut problem = Self::of_entries(paths, simulated, certain);
        problem.is_endless = true;
        Ok(problem)
    }
}

/// The value if it is certain, None if it can be simulated, and else why it cannot.
fn certain_value(
    entry: &Entry<'_>,
    law: Option<&dyn Characteristics>,
) -> Result<Option<f64>, &'static str> {
    let (profile, side) = (&entry.profile, entry.profile.side);
    let is_of_extremum =
        !profile.uses_position && profile.rate == 0.0 && entry.payoff.accrual().is_none();
    let has_bound = matches!(
        profile.regularity,
        Some(Regularity::Barrier { .. } | Regularity::Lipschitz { .. })
    );
    if !is_of_extremum || !(has_bound || profile.quantile.is_some()) {
        return Err(
            "it is for extrema, their times, crossings and quantiles; give a finite horizon",
        );
    }
    let law = law.ok_or("the process does not state its law; give a finite horizon")?;
    let triplet = law.triplet();
    if triplet.as_ref().is_some_and(|triplet| !triplet.can_move(side)) {
        return Ok(Some(entry.payoff.value(Triplet::default()) + 0.0));
    }
    let (order, opposite_order) =
        (law.tail(side).moment_limit(), law.tail(side.opposite()).moment_limit());
    let drifts_away = match law.cumulant(1) {
        Some(mean) => {
            side.sign() * mean < -ROUNDING * triplet.map_or(0.0, |triplet| triplet.drift.abs())
        }
        // With no mean, the heavier tail decides.
        None => opposite_order < order,
    };
    if !drifts_away {
        let far = Triplet { extremum: side.sign() * f64::MAX, ..Triplet::default() };
        return match profile.regularity {
            Some(Regularity::Barrier { .. }) => Ok(Some(entry.payoff.value(far))),
            _ => Err("the process does not drift away from that side, so the value is infinite"),
        };
    }
    if law.tail(side).exponential_limit() == 0.0 {
        return Err("the jumps to that side have no exponential moment, so nothing bounds what \
                    happens late; give a finite horizon");
    }
    Ok(None)
}

/// The means of the items over the problem's own horizon, finite or not.
pub(super) fn means(
    director: &mut Director<'_>,
    settings: &Estimator,
    items: &[Item],
) -> Result<Estimates, EstimateError> {
    let whole = director.whole;
    if !whole.is_endless {
        return tilting::means(director, settings, items, whole.paths.horizon);
    }
    let stand_in = Part { items: items.to_vec(), horizon: whole.paths.horizon, theta: None };
    let bounds = stand_in.with_problem(whole, |problem| Ok(LaterBound::of_each(problem)))?;
    let first_guess =
        |bound: &LaterBound| planned_error(&settings.target, GUESSED_SHARE * bound.after(0.0));
    let mut errors: Vec<_> = bounds.iter().map(first_guess).collect();
    let mut tighter = settings.clone();
    tighter.target = settings.target.scaled(1.0 - LATER_SHARE);

    let mut attempts = 0;
    loop {
        attempts += 1;
        let needs =
            bounds.iter().zip(&errors).map(|(bound, error)| bound.horizon_for(LATER_SHARE * error));
        let horizon = needs.fold(0.0, f64::max);
        if Allowed::TIME.check("horizon", horizon).is_err() {
            let reason = "the process drifts away so slowly that an infinite horizon would need a \
                          time beyond 1e12; give a finite one";
            return Err(EstimateError::Conflict { setting: "horizon", reason });
        }
        let mut found = tilting::means(director, &tighter, items, horizon)?;

        let mut is_long_enough = true;
        for ((result, bound), error) in found.results.iter().zip(&bounds).zip(&mut errors) {
            let reached =
                settings.target.tolerance(result.value).unwrap_or(0.0).max(result.std_error);
            if result.converged && bound.after(horizon) > LATER_SHARE * reached {
                is_long_enough = false;
                *error = reached / 2.0;
            }
        }
        if is_long_enough || attempts == MOST_ATTEMPTS || director.is_interrupted {
            for (result, bound) in found.results.iter_mut().zip(&bounds) {
                bound.widen(result, horizon, &settings.target);
            }
            return Ok(found);
        }
    }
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
    fn of_each(problem: &Problem<'_>) -> Vec<Self> {
        let (mut upwards, mut downwards) = (None, None);
        let bound = |entry: &Entry<'_>| {
            let side = entry.profile.side;
            let known: &mut Option<Rc<[_]>> =
                if side == Side::Up { &mut upwards } else { &mut downwards };
            let exponents =
                known.get_or_insert_with(|| falling_exponents(&problem.paths, side).into());
            // The stand-in horizon is no limit on a time.
            let [low, high] = entry.range;
            let is_time = entry.profile.growth == Some(Growth::Time);
            Self {
                exponents: exponents.clone(),
                regularity: entry.profile.regularity,
                reach: entry.profile.extremum_breaks.first().copied().unwrap_or(0.0),
                range: [low, if is_time { f64::INFINITY } else { high }],
            }
        };
        problem.simulated.values().map(bound).collect()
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
fn falling_exponents(paths: &Paths<'_>, side: Side) -> Vec<Exponent> {
    let Some(law) = paths.law() else { return Vec::new() };
    let exponent = |theta: f64| law.exponent(side.sign() * theta);
    let (mut low, mut high) = (1e-150f64, 1e150f64);
    for _ in 0..BISECTIONS {
        let middle = low.sqrt() * high.sqrt();
        if exponent(middle) <= 0.0 { low = middle } else { high = middle }
    }
    let thetas = (1..=THETAS).map(|step| low * f64::from(step) / f64::from(THETAS));
    thetas.map(|theta| Exponent { theta, value: exponent(theta).min(0.0) }).collect()
}
