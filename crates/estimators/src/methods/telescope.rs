//! A fixed sum of terms: plain Monte Carlo, multilevel and quasi-Monte Carlo.

use super::growth::{Demand, next_paths};
use super::outcome::Outcome;
use crate::EstimateError;
use crate::execution::{Quantity, Series, Session};
use crate::planning::Plan;
use crate::settings::Target;

pub(super) fn run(
    session: &mut Session<'_>,
    plan: &mut Plan,
) -> Result<(Vec<Series>, Vec<Outcome>), EstimateError> {
    let mut series = start(session, plan)?;
    while session.stop.is_none() && session.settings.target.paths().is_none() {
        let demands = demands(session, plan, &series);
        if needs_more_sticks(session, plan, &series, &demands) {
            series = start(session, plan)?;
            continue;
        }
        let Some(paths) = next_paths(session, &mut series, &demands) else { break };
        session.extend(&mut series, &paths)?;
    }

    let last = series[series.len() - 1].term.quantity;
    let outcome = |(payoff, demand): (usize, Demand)| {
        let may_be_rare = plan.survey.findings[payoff].is_rare;
        Outcome::of_sum(
            &demand.terms,
            plan.bias(payoff, last),
            session.settings.confidence,
            may_be_rare,
        )
    };
    let outcomes = demands(session, plan, &series).into_iter().enumerate().map(outcome).collect();
    Ok((series, outcomes))
}

/// Starts a series for each term, and finishes them if their paths are fixed.
fn start(session: &mut Session<'_>, plan: &Plan) -> Result<Vec<Series>, EstimateError> {
    let quantities = plan.quantities(session);
    let fixed = match &session.settings.target {
        Target::Allocation(paths) => Some(paths.clone()),
        target => target.paths().map(|paths| in_proportion(session, plan, &quantities, paths)),
    };
    let (replicates, first) = plan.first_paths();
    let mut series =
        session.ladder(quantities.iter().map(|&quantity| plan.term(quantity)), replicates)?;
    let firsts: Vec<_> = (0..series.len())
        .map(|term| fixed.as_ref().map_or(first, |paths| paths[term].min(first)))
        .collect();
    session.start(&mut series, &firsts, 0.5)?;
    if let Some(paths) = fixed {
        session.extend(&mut series, &paths)?;
    }
    Ok(series)
}

/// `paths` for the first term, and for the others in proportion to √(variance/work).
fn in_proportion(
    session: &Session<'_>,
    plan: &Plan,
    quantities: &[Quantity],
    paths: u64,
) -> Vec<u64> {
    let weight = |quantity| (plan.need(quantity) / session.path_work(quantity)).sqrt();
    let deeper = quantities[1..].iter().map(|&quantity| {
        let share = (weight(quantity) / weight(quantities[0])).min(1.0);
        ((paths as f64 * share) as u64).max(paths.min(plan.first_paths().1))
    });
    [paths].into_iter().chain(deeper).collect()
}

fn demands(session: &Session<'_>, plan: &Plan, series: &[Series]) -> Vec<Demand> {
    let demand = |payoff| {
        let summary =
            |series: &Series| series.summary(payoff, plan.scale(payoff, series.term.quantity));
        let bias = plan.bias(payoff, series[series.len() - 1].term.quantity);
        Demand::new(
            session,
            payoff,
            series.iter().map(summary).collect(),
            bias,
            series[0].paths() as f64,
        )
    };
    (0..session.problem.simulated.len()).map(demand).collect()
}

/// A value may prove smaller than the survey's, and a relative target tighter, or the run may get
/// further than was forecast. This tightens the plan, and says whether to start again deeper.
fn needs_more_sticks(
    session: &Session<'_>,
    plan: &mut Plan,
    series: &[Series],
    demands: &[Demand],
) -> bool {
    let last = series[series.len() - 1].term.quantity;
    let mut tightened = false;
    for (payoff, demand) in demands.iter().enumerate() {
        let value: f64 = demand.terms.iter().map(|term| term.mean).sum();
        let wanted = session.settings.target.tolerance(value).unwrap_or(f64::INFINITY);
        let reached = demand.variance(|_| 1.0).sqrt();
        if plan.bias(payoff, last) > 0.5 * wanted.max(reached) {
            plan.tolerances[payoff] =
                plan.tolerances[payoff].min(wanted.max(reached / 100.0)).max(1e-150);
            tightened = true;
        }
    }
    // Late in the budget, starting again would lose more than it gains.
    tightened
        && session.remaining() > 3.0 * session.work as f64
        && plan.depth(session) > last.sticks()
}
