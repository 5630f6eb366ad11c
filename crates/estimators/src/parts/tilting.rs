//! Chooses a tilt for each group of payoffs that pay only after a rare passage.
//!
//! For the reach u, the θ that minimises Doob's bound exp(max(Tψ(θ), 0) - θu) makes the passage
//! common. Over a long horizon that is the root of ψ, at which long faces are tilted as often as
//! not, and spread the weights. So θ steps back from it, and short trials take further steps while
//! they help. A last
//! comparison with plain paths decides whether to tilt at all.

use std::cell::LazyCell;

use stickbreak_increments::Side;
use stickbreak_payoffs::Growth;

use super::director::{Director, Prepared};
use crate::estimator::Fresh;
use crate::group::Group;
use crate::part::Part;
use crate::paths::Paths;
use crate::rare::far_position;
use crate::target::Target;
use crate::{Estimate, EstimateError, Estimator, Interval, Method};

/// A passage is tried if its bound is in this range. The chance itself is ten or more times less.
/// Below the range, the fourth powers of the weights would underflow.
const BOUNDS_TRIED: std::ops::Range<f64> = 1e-70..0.15;
/// Above this bound a tilt gains little, and is tried only for a long run.
const COMMON_BOUND: f64 = 0.05;
/// About a chance over its bound.
const CHANCE_PER_BOUND: f64 = 0.1;
/// A run of this many plain paths dwarfs the trials and the pilots that might shorten it.
const LONG_RUN_PATHS: f64 = 1e6;
/// The steps back from the best θ, in units of 1/u. Each multiplies the bound by up to e^step.
const STEPS_BACK: [f64; 4] = [0.0, 1.0, 2.0, 4.0];
/// No step goes below this share of the best θ, where little of the tilt would be left.
const WEAKEST: f64 = 1.0 / 3.0;
/// Enough to know a relative variance of 100 to about a third.
const TRIAL_PATHS: u64 = 4096;
/// Trials are not started with less work left than some ten of them take.
const LEAST_BUDGET: f64 = 1e6;
/// Tilted paths cost more, and forgo Sobol points and smoothing. So they must divide the variance
/// by this much, or else by the second and be forecast to take less work.
const CLEAR_GAIN: f64 = 10.0;
const LEAST_GAIN: f64 = 2.0;
/// A nearer passage shares a tilt if it is at least this share of the way, and if no weaker tilt
/// among these shares would lower its ln bound by more than this. That at most triples its variance.
const NEAREST_IN_GROUP: f64 = 0.5;
const WEAKER_TILTS: [f64; 3] = [0.9, 0.75, 0.5];
const MOST_LOSS: f64 = 0.5;
/// The search for θ ends this far, in units of 1/u, from the end of the exponential moments. There
/// the tilted process would have none.
const CLEAR_OF_LIMIT: f64 = 0.25;
/// Golden sections, which find θ to 1e-5 of its range.
const SECTIONS: u32 = 24;
const MOST_DOUBLINGS: u32 = 64;

/// A payoff that is 0 unless the extremum gets `reach` from 0.
#[derive(Clone, Copy)]
struct Passage {
    /// The place among the items.
    index: usize,
    side: Side,
    reach: f64,
    /// A typical size of what it pays then.
    scale: f64,
}

/// Runs the pilots of a part with a finite horizon: of each tilted group, and of the rest.
pub(super) fn prepare(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: Part,
) -> Result<Vec<Prepared>, EstimateError> {
    let mut parts = Vec::new();
    let mut rest: Vec<_> = part.items.iter().copied().map(Some).collect();
    part.clone().values_only().with_group(director.asked(), |group| {
        let mut waiting = passages(settings, group);
        while let Some(&leader) = waiting.first() {
            let theta = best_theta(&group.paths, leader).filter(|&theta| {
                let bound =
                    libm::exp(LnBound::new(&group.paths, leader.side, theta).at(leader.reach));
                bound < COMMON_BOUND
                    || is_long(settings, leader, CHANCE_PER_BOUND * bound * leader.scale)
            });
            let places = take_group(&mut waiting, &group.paths, leader, theta);
            let thetas = theta.map_or(Vec::new(), |best| candidates(&group.paths, leader, best));
            let lone = part.with_items(vec![part.items[leader.index]]);
            if let theta @ Some(_) = tune(director, settings, &lone, leader, thetas)? {
                let items = places.iter().filter_map(|&place| rest[place].take()).collect();
                parts.push((for_tilted_paths(settings), Part { theta, ..part.with_items(items) }));
            }
        }
        Ok(())
    })?;
    let rest: Vec<_> = rest.into_iter().flatten().collect();
    parts.extend((!rest.is_empty()).then(|| (settings.clone(), part.with_items(rest))));

    let claims = (1..=parts.len()).rev();
    let prepare = |((settings, part), claims)| {
        director.within_share(claims, |director| director.prepare(&settings, part))
    };
    parts.into_iter().zip(claims).map(prepare).collect()
}

/// Controls and smoothing take paths to have no weights.
fn for_tilted_paths(settings: &Estimator) -> Estimator {
    settings.clone().method(Method::MonteCarlo).variance_reduction(false)
}

/// The passages that could be tilted, the furthest first.
fn passages(settings: &Estimator, group: &Group<'_>) -> Vec<Passage> {
    let is_allowed = settings.reduces_variance()
        && settings.interval == Interval::Asymptotic
        && matches!(settings.method, Method::Auto | Method::MonteCarlo)
        && !group.paths.is_chained();
    let entries = group.simulated.values().filter(|_| is_allowed);
    let far_position = LazyCell::new(|| far_position(&group.paths));
    let passages = entries.filter_map(|entry| {
        let reach = entry.profile.least_reach.filter(|_| entry.infinite_variance.is_none())?;
        // Paths that are tilted only as far as the passage would miss what a call pays beyond it.
        let grows = matches!(entry.profile.growth, Some(Growth::Exponential { .. }));
        if grows && far_position.is_some_and(|far| far > entry.profile.side.sign() * reach) {
            return None;
        }
        Some(Passage { index: entry.place, side: entry.profile.side, reach, scale: entry.scale })
    });
    let mut passages: Vec<_> = passages.filter(|passage| passage.reach > 0.0).collect();
    passages.sort_by(|a, b| b.reach.total_cmp(&a.reach));
    passages
}

/// Takes the leader out of `waiting`, with the nearer passages that its tilt suits.
fn take_group(
    waiting: &mut Vec<Passage>,
    paths: &Paths<'_>,
    leader: Passage,
    theta: Option<f64>,
) -> Vec<usize> {
    let bound_at = |share: f64| theta.map(|theta| LnBound::new(paths, leader.side, share * theta));
    let (own, weaker) = (bound_at(1.0), WEAKER_TILTS.map(bound_at));
    let suits = |passage: &Passage| {
        let is_near_enough = |own: &LnBound| {
            let mut losses = weaker
                .iter()
                .flatten()
                .map(|other| own.at(passage.reach) - other.at(passage.reach));
            passage.reach >= NEAREST_IN_GROUP * leader.reach && losses.all(|loss| loss <= MOST_LOSS)
        };
        passage.side == leader.side
            && (passage.reach == leader.reach || own.as_ref().is_some_and(is_near_enough))
    };
    let mut group: Vec<_> =
        waiting.extract_if(.., |passage| suits(passage)).map(|passage| passage.index).collect();
    group.sort_unstable();
    group
}

/// The logarithm of Doob's bound at one θ > 0, as a function of the reach.
struct LnBound {
    theta: f64,
    growth: f64,
}

impl LnBound {
    fn new(paths: &Paths<'_>, side: Side, theta: f64) -> Self {
        Self {
            theta,
            growth: paths.exponent(side.sign() * theta).map_or(f64::INFINITY, |x| x.max(0.0)),
        }
    }

    fn at(&self, reach: f64) -> f64 {
        self.growth - self.theta * reach
    }
}

/// The θ > 0 with the least bound, if that bound is one to try. The bound is convex in θ.
fn best_theta(paths: &Paths<'_>, Passage { side, reach, .. }: Passage) -> Option<f64> {
    let limit = paths.law()?.tail(side).exponential_limit();
    let most = (limit - CLEAR_OF_LIMIT / reach).max(limit / 2.0);
    let ln_bound = |theta: f64| LnBound::new(paths, side, theta).at(reach);

    // A bound is at least exp(-θu), so a smaller θ than this would be of no use.
    let mut low = -libm::log(BOUNDS_TRIED.end) / reach;
    if low >= most || ln_bound(low) >= 0.0 {
        return None;
    }
    let mut high = low;
    for _ in 0..MOST_DOUBLINGS {
        let next = (2.0 * high).min(most);
        let is_falling = next > high && ln_bound(next) < ln_bound(high);
        high = next;
        if !is_falling {
            break;
        }
    }
    const GOLDEN: f64 = 0.381_966_011_250_105;
    for _ in 0..SECTIONS {
        let (left, right) = (low + GOLDEN * (high - low), high - GOLDEN * (high - low));
        if ln_bound(left) <= ln_bound(right) { high = right } else { low = left }
    }
    BOUNDS_TRIED.contains(&libm::exp(ln_bound(low))).then_some(low)
}

/// The one of `thetas` that did best in trials of the passage alone, unless plain
/// paths would do as well.
fn tune(
    director: &mut Director<'_>,
    settings: &Estimator,
    lone: &Part,
    passage: Passage,
    thetas: Vec<f64>,
) -> Result<Option<f64>, EstimateError> {
    let mut winner: Option<(f64, Estimate)> = None;
    for (count, theta) in (0..).zip(thetas) {
        let mut trial = for_tilted_paths(settings).reseeded(Fresh::Trial, count);
        trial.target = Target::Paths(TRIAL_PATHS);
        let part = Part { theta: Some(theta), ..lone.clone() };
        let can_draw = || part.with_group(director.asked(), |_| Ok(())).is_ok();
        if director.is_interrupted || director.budget.work_left() < LEAST_BUDGET || !can_draw() {
            break;
        }
        let found = director.within_share(2 * STEPS_BACK.len(), |director| {
            let prepared = director.prepare(&trial, part.values_only())?;
            director.finish(prepared)
        });
        let found = found?.take_results().remove(0);
        if winner
            .as_ref()
            .is_some_and(|(_, leading)| relative_error(leading) <= relative_error(&found))
        {
            break;
        }
        winner = Some((theta, found));
    }
    let Some((theta, found)) = winner else { return Ok(None) };
    let gain = gain(&found, passage);
    if !(LEAST_GAIN..CLEAR_GAIN).contains(&gain) || !is_long(settings, passage, found.value.abs()) {
        return Ok((gain >= CLEAR_GAIN).then_some(theta));
    }
    let mut forecast = |settings: &Estimator, theta| {
        let part = Part { theta, ..lone.clone().values_only() };
        let settings = settings.reseeded(Fresh::Trial, STEPS_BACK.len() as u32);
        director.prepare(&settings, part).map(|prepared| prepared.work)
    };
    let pays = forecast(&for_tilted_paths(settings), Some(theta))? < forecast(settings, None)?;
    Ok(pays.then_some(theta))
}

/// Whether plain paths would take long to meet the target, at this value.
fn is_long(settings: &Estimator, passage: Passage, value: f64) -> bool {
    let tolerance = settings.target.tolerance(value).unwrap_or(f64::INFINITY);
    value * passage.scale > LONG_RUN_PATHS * tolerance * tolerance
}

/// The signed values of θ to try, in order. The root itself is never one: there, a very long horizon
/// has so many long faces that hardly a path has none tilted, and trials would see nothing.
fn candidates(paths: &Paths<'_>, Passage { side, reach, .. }: Passage, best: f64) -> Vec<f64> {
    let one_back = paths.exponent(side.sign() * (best - 1.0 / reach));
    let is_near_root = one_back.is_some_and(|exponent| exponent < 0.0);
    let steps = STEPS_BACK.into_iter().skip(usize::from(is_near_root));
    let thetas = steps.map(|step| best - step / reach).filter(|&theta| theta > WEAKEST * best);
    thetas.map(|theta| side.sign() * theta).collect()
}

/// It is infinite for a trial that saw nothing.
fn relative_error(trial: &Estimate) -> f64 {
    trial.std_error / trial.value.abs()
}

/// The factor by which a trial divides the variance.
///
/// A plain path pays about `scale` with the chance value/scale, and so has the variance value·scale.
/// A trial that saw nothing leaves its error as the size of the value.
fn gain(trial: &Estimate, passage: Passage) -> f64 {
    let variance = trial.std_error * trial.std_error * TRIAL_PATHS as f64;
    trial.value.abs().max(trial.std_error) * passage.scale / variance
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use stickbreak_increments::{Brownian, Process};

    use super::*;

    fn upward(index: usize, reach: f64) -> Passage {
        Passage { index, side: Side::Up, reach, scale: 1.0 }
    }

    /// With the drift -1/2, ψ has its root at 1, and the best θ is the larger of that and u/T + 1/2.
    #[test]
    fn a_short_horizon_needs_a_steep_tilt_and_a_long_one_the_root() {
        let process = Brownian::new(1.0).unwrap().with_drift(-0.5).unwrap();
        let theta =
            |horizon, reach| best_theta(&Paths::new(&process, horizon).unwrap(), upward(0, reach));
        assert_relative_eq!(theta(1.0, 5.0).unwrap(), 5.5, max_relative = 1e-3);
        assert_relative_eq!(theta(1e4, 20.0).unwrap(), 1.0, max_relative = 1e-3);
        assert_eq!([theta(1.0, 1.0), theta(1.0, 50.0)], [None; 2]);
    }

    #[test]
    fn levels_of_very_different_rarity_do_not_share_a_tilt() {
        let process = Brownian::new(1.0).unwrap();
        let paths = Paths::new(&process, 1.0).unwrap();
        let mut waiting = vec![upward(0, 8.0), upward(1, 7.5), upward(2, 5.0)];
        assert_eq!(take_group(&mut waiting, &paths, upward(0, 8.0), Some(8.0)), [0, 1]);
        assert_eq!(waiting.len(), 1);
    }
}
