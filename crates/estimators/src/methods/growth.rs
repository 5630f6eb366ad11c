//! How many paths to draw next.

use crate::execution::{Series, Session, Summary};
use crate::planning::HEAVY_TAIL_PATHS;

/// The most that a series grows in one round, so that no large step rests on a rough variance.
pub(super) const MOST_GROWTH: f64 = 8.0;
/// How many paths with no event it takes to give up on a relative target that is out of reach.
const PATIENCE: f64 = (1 << 21) as f64;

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
            demand.allowed = demand.variance(|_| HEAVY_TAIL_PATHS / paths);
        } else if !is_hopeless {
            // If the bias alone misses the target, the standard error still meets it.
            let room = tolerance * tolerance - bias * bias;
            demand.allowed = if bias < 0.9 * tolerance { room } else { tolerance * tolerance };
        }
        demand
    }

    /// A cautious forecast of the variance, if the paths of each term grow by its factor.
    pub(super) fn variance(&self, factor: impl Fn(usize) -> f64) -> f64 {
        self.terms.iter().enumerate().map(|(index, term)| forecast(term, factor(index))).sum()
    }

    /// The variance over what is allowed, or 0 if the demand is met.
    pub(super) fn excess(&self) -> f64 {
        let variance = self.variance(|_| 1.0);
        if variance <= self.allowed { 0.0 } else { variance / self.allowed }
    }
}

fn forecast(term: &Summary, factor: f64) -> f64 {
    (term.cautious() + term.unseen * term.unseen / factor) / factor
}

/// The next number of paths for each series, unless every demand is met.
///
/// Step by step, the payoff furthest from its target gets more of the term that helps it most for
/// the effort. That approaches the classical allocation, paths ∝ √(variance/effort).
pub(super) fn next_paths(
    session: &mut Session<'_>,
    series: &mut [Series],
    demands: &[Demand],
) -> Option<Vec<u64>> {
    const STEP: f64 = 1.03;
    let effort = |series: &Series| {
        series.paths() as f64 * session.path_effort(series.term.quantity, series.term.smooth)
    };
    let efforts: Vec<_> = series.iter().map(effort).collect();
    let unmet: Vec<_> = demands.iter().filter(|demand| demand.excess() > 0.0).collect();
    let worst = |factors: &[f64]| {
        let excesses = unmet
            .iter()
            .map(|&demand| (demand, demand.variance(|term| factors[term]) / demand.allowed));
        excesses.filter(|(_, excess)| *excess > 1.0).max_by(|a, b| a.1.total_cmp(&b.1))
    };

    let mut factors = vec![1.0; series.len()];
    let mut pending = Some(worst(&factors)?);
    while let Some((demand, _)) = pending {
        let benefit = |&term: &usize| {
            let at = |factor| forecast(&demand.terms[term], factor);
            (at(factors[term]) - at(factors[term] * STEP)) / (efforts[term] * factors[term])
        };
        let best = (0..series.len()).max_by(|a, b| benefit(a).total_cmp(&benefit(b)))?;
        if factors[best] > MOST_GROWTH {
            break;
        }
        factors[best] *= STEP;
        pending = worst(&factors);
    }

    let scaled = |(series, factor): (&Series, &f64)| (series.paths() as f64 * factor).ceil() as u64;
    let mut paths: Vec<_> = series.iter().zip(&factors).map(scaled).collect();
    let work = session.work_to_reach(series, &paths);
    session.expected = (session.work as f64 + work) * pending.map_or(1.0, |(_, excess)| excess);

    let largest = factors.iter().fold(1.0, |a, &b| f64::max(a, b));
    let is_last_round = largest < 2.5 && 1.1 * work < session.remaining();
    for (series, paths) in series.iter_mut().zip(&mut paths).filter(|(series, _)| series.term.sobol)
    {
        // Sobol points gain most by doubling, but more replicates land closer to the target.
        let factor = *paths as f64 / series.paths() as f64;
        *paths = if is_last_round {
            series.add_replicates(factor)
        } else {
            series.paths()
                << (factor.max(1.0) as u64).ilog2().max(u32::from(factor > largest.min(2.0) - 0.5))
        };
    }
    Some(paths)
}
