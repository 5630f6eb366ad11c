//! How many paths to draw next.

use crate::execution::{Series, Session, Summary};
use crate::planning::HEAVY_TAIL_PATHS;

/// The most that a series grows in one round, so that no large step rests on a rough variance.
pub(super) const MOST_GROWTH: f64 = 8.0;
/// How many paths with no event it takes to give up on a relative target that is out of reach.
const PATIENCE: f64 = (1 << 24) as f64;

/// One payoff's terms, and the variance that their sum may have.
pub(super) struct Demand {
    pub(super) terms: Vec<Summary>,
    pub(super) allowed: f64,
}

impl Demand {
    /// The demand of a payoff with this `bias`, after `paths` paths at the first level.
    pub(super) fn new(
        session: &Session<'_>,
        payoff: usize,
        terms: Vec<Summary>,
        bias: f64,
        paths: f64,
    ) -> Self {
        let value: f64 = terms.iter().map(|term| term.mean).sum();
        let mut demand = Self { terms, allowed: f64::INFINITY };
        let target = &session.settings.target;
        let Some(tolerance) = target.tolerance(value) else { return demand };

        // Even if the next path were the first event, the target would take more than the budget.
        let (unseen, work) = (demand.terms[0].unseen, session.work as f64);
        let at_best = target.tolerance(value.abs() + 5.0 * unseen).unwrap_or(tolerance);
        let is_hopeless = paths >= PATIENCE
            && work * (unseen / at_best) * (unseen / at_best) > session.remaining();

        if session.problem.simulated[payoff].infinite_variance.is_some() {
            demand.allowed = demand.variance(|_| (HEAVY_TAIL_PATHS / paths, 1.0));
        } else if !is_hopeless {
            // If the bias alone misses the target, the standard error still meets it.
            let room = tolerance * tolerance - bias * bias;
            demand.allowed = if bias < 0.9 * tolerance { room } else { tolerance * tolerance };
        }
        demand
    }

    /// A cautious forecast of the variance. For each term, `growth` gives the factor on its paths
    /// and the power of that factor by which its variance falls.
    pub(super) fn variance(&self, growth: impl Fn(usize) -> (f64, f64)) -> f64 {
        self.terms.iter().enumerate().map(|(index, term)| forecast(term, growth(index))).sum()
    }

    /// The variance over what is allowed.
    pub(super) fn excess(&self, growth: impl Fn(usize) -> (f64, f64)) -> f64 {
        let variance = self.variance(growth);
        if variance <= self.allowed { 0.0 } else { variance / self.allowed }
    }
}

fn forecast(term: &Summary, (factor, power): (f64, f64)) -> f64 {
    let fall = if power == 1.0 { factor } else { libm::pow(factor, power) };
    term.cautious() / fall + (term.unseen / factor) * (term.unseen / factor)
}

/// The next number of paths for each series, unless every demand is met.
///
/// Step by step, the payoff furthest from its target gets more of the term that helps it most for
/// the effort. That approaches the classical allocation, paths ∝ √(variance/effort), and also
/// serves Sobol points, which must double.
pub(super) fn next_paths(
    session: &mut Session<'_>,
    series: &[Series],
    demands: &[Demand],
) -> Option<Vec<u64>> {
    let (step, power) = if series[0].term.sobol { (2.0, 1.3) } else { (1.03, 1.0) };
    let effort = |series: &Series| {
        series.paths() as f64 * session.path_effort(series.term.quantity, series.term.smooth)
    };
    let efforts: Vec<_> = series.iter().map(effort).collect();
    let mut factors = vec![1.0; series.len()];
    let unmet: Vec<_> =
        demands.iter().filter(|demand| demand.excess(|_| (1.0, 1.0)) > 0.0).collect();
    let worst = |factors: &[f64]| {
        let excesses =
            unmet.iter().map(|&demand| (demand, demand.excess(|term| (factors[term], power))));
        excesses.filter(|(_, excess)| *excess > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
    };

    let mut pending = Some(worst(&factors)?);
    while let Some((demand, _)) = pending {
        let benefit = |&term: &usize| {
            let at = |factor| forecast(&demand.terms[term], (factor, power));
            (at(factors[term]) - at(factors[term] * step)) / (efforts[term] * factors[term])
        };
        let best = (0..series.len()).max_by(|a, b| benefit(a).total_cmp(&benefit(b)))?;
        if factors[best] * step > MOST_GROWTH {
            break;
        }
        factors[best] *= step;
        pending = worst(&factors);
    }

    let paths: Vec<_> = series
        .iter()
        .zip(&factors)
        .map(|(series, factor)| (series.paths() as f64 * factor).ceil() as u64)
        .collect();
    let beyond = pending.map_or(1.0, |(_, excess)| libm::pow(excess, 1.0 / power));
    session.expected = (session.work as f64 + session.work_to_reach(series, &paths)) * beyond;
    Some(paths)
}
