//! How many paths each term gets in the next round.

use super::standing::Standing;
use super::summary::Summary;
use crate::execution::{Series, Session};
use crate::rare::Allowance;

/// The most that a series grows in one round, so that no large step rests on a rough variance.
const MOST_GROWTH: f64 = 8.0;
/// The same while evaluating payoffs is most of the effort, so that each leaves soon after it is done.
const MOST_GROWTH_FOR_MANY: f64 = 2.0;
/// Paths are handed out in steps of this factor, which is about the noise in a variance.
pub(super) const STEP: f64 = 1.03;
/// The factor by which doubling Sobol points is expected to divide a variance.
const GAIN_OF_DOUBLING: f64 = 2.5;
/// Sobol points gain most by doubling, but new replicates land closer to the target. So a last
/// round that needs less growth than this adds replicates, if the budget has this margin for it.
const GROWTH_BY_REPLICATES: f64 = 2.0;
const BUDGET_MARGIN: f64 = 1.1;

/// The next number of paths for each series. `open` are the payoffs that are not done.
pub(super) fn next_paths(
    session: &mut Session<'_>,
    series: &mut [Series],
    open: &[Standing],
) -> Vec<u64> {
    let growth = allocate(session, series, open);
    let grown = |(series, factor): (&Series, &f64)| (series.paths() as f64 * factor).ceil() as u64;
    let mut paths: Vec<_> = series.iter().zip(&growth).map(grown).collect();

    let cost = session.cost_to_reach(series, &paths);
    let excess_after = furthest(open, &growth).map(|(_, excess)| excess);
    let whole_series = series.iter().zip(&paths);
    let later = whole_series.map(|(series, &paths)| {
        session
            .costs
            .of_path(&series.term)
            .times(paths as f64 * (excess_after.unwrap_or(1.0) - 1.0))
    });
    let shortfalls = open.iter().map(|standing| standing.shortfall(session)).collect();
    session.expect(later.chain([cost]).sum(), shortfalls);

    let largest = growth.iter().copied().fold(1.0, f64::max);
    let adds_replicates = excess_after.is_none()
        && largest < GROWTH_BY_REPLICATES
        && session.budget.affords(cost) > BUDGET_MARGIN;
    for ((series, paths), &factor) in series.iter_mut().zip(&mut paths).zip(&growth) {
        if series.term.sampling.sobol {
            *paths = if adds_replicates {
                series.add_replicates(factor)
            } else {
                series.paths() << doublings(factor, largest)
            };
        }
    }
    paths
}

/// The most that paths may grow in one round of this first term.
pub(super) fn most_growth(session: &Session<'_>, first: &Series) -> f64 {
    let cost = session.costs.of_path(&first.term);
    let is_mostly_payoffs = first.term.requests.len() > 1 && cost.effort > 2.0 * cost.work;
    if is_mostly_payoffs { MOST_GROWTH_FOR_MANY } else { MOST_GROWTH }
}

/// The factor by which each series should grow.
///
/// Step by step, the payoff furthest from its target gets more of the term that helps it most for
/// the effort. That approaches the classical allocation, paths ∝ √(variance/effort).
fn allocate(session: &Session<'_>, series: &[Series], open: &[Standing]) -> Vec<f64> {
    let effort =
        |series: &Series| series.paths() as f64 * session.costs.of_path(&series.term).effort;
    let efforts: Vec<_> = series.iter().map(effort).collect();
    let most = most_growth(session, &series[0]);

    let mut growth = vec![1.0; series.len()];
    while let Some((standing, _)) = furthest(open, &growth) {
        let benefit = |&term: &usize| {
            saving(&standing.terms[term], growth[term]) / (efforts[term] * growth[term])
        };
        let best = (0..series.len()).max_by(|a, b| benefit(a).total_cmp(&benefit(b))).unwrap_or(0);
        if growth[best] > most {
            break;
        }
        growth[best] *= STEP;
    }
    growth
}

/// The variance that one more step of paths saves. An allowance that a tail bound holds constant
/// for now counts as falling, since only paths of this term can ever lower it.
fn saving(term: &Summary, growth: f64) -> f64 {
    let falling = Summary { allowance: Allowance::of_stake(term.unseen() * term.paths), ..*term };
    let unseen_then = term.allowance.at(term.paths * growth);
    let held = unseen_then * unseen_then * (1.0 - 1.0 / (STEP * STEP));
    (falling.cautious_variance(growth) - falling.cautious_variance(growth * STEP)).max(held)
}

/// The payoff that would be furthest from its target after this growth, unless all would meet it,
/// and its variance over what is allowed.
fn furthest<'a>(open: &'a [Standing], growth: &[f64]) -> Option<(&'a Standing, f64)> {
    let excesses = open.iter().map(|standing| {
        (standing, standing.cautious_variance(|term| growth[term]) / standing.allowed_variance)
    });
    excesses.filter(|(_, excess)| *excess > 1.0).max_by(|a, b| a.1.total_cmp(&b.1))
}

/// How often to double Sobol points that should grow by `factor`. It rounds down, except that a
/// factor near 2 or near the round's `largest` doubles once, so that every round adds paths.
fn doublings(factor: f64, largest: f64) -> u32 {
    let at_least = u32::from(factor > largest.min(2.0) - 0.5);
    ((libm::log(factor) / libm::log(GAIN_OF_DOUBLING)) as u32).max(at_least)
}
