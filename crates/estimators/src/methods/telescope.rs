//! A fixed sum of terms: plain Monte Carlo, multilevel and quasi-Monte Carlo.

use super::ledger::Ledger;
use super::rounds::next_paths;
use super::standing::Standing;
use super::summary::Summary;
use super::{Run, START_BUDGET_SHARE};
use crate::EstimateError;
use crate::execution::{Quantity, Series, Session};
use crate::per_payoff::PayoffId;
use crate::planning::{Design, LEAST_TOLERANCE, Measurements, choose_for_tolerances};
use crate::target::Target;

/// A run starts again with more sticks if the bias is above this share of the error. The design
/// aimed well below it, so only a real surprise gets there.
const TOO_MUCH_BIAS: f64 = 0.5;
/// It then plans for at most this much less than the error reached, in case the value is truly 0.
const MOST_TIGHTENING: f64 = 100.0;
/// Unless the budget has this many times the work so far left, that would lose more than it gains.
const BUDGET_TO_START_AGAIN: f64 = 3.0;

pub(super) fn run<'a>(
    session: &mut Session<'_>,
    measured: &'a Measurements,
    mut design: Design<'a>,
) -> Result<Run, EstimateError> {
    let mut ledger = Ledger::new(session);
    let mut series = start(session, &design, ledger.open())?;
    loop {
        let standing = |&payoff: &PayoffId| standing(session, &design, &series, payoff);
        let standings: Vec<_> = ledger.open().iter().map(standing).collect();

        if let Some(deeper) = deeper_design(session, measured, &design, &standings) {
            let is_final =
                |standing: &Standing| standing.is_done() && !is_too_biased(session, standing);
            ledger.close(session, &design, &mut series, standings, is_final);
            design = deeper;
            series = start(session, &design, ledger.open())?;
            continue;
        }
        let is_final = |standing: &Standing| standing.is_done() || session.stop.is_some();
        let open = ledger.close(session, &design, &mut series, standings, is_final);
        if open.is_empty() {
            return Ok(ledger.into_run(series));
        }
        let paths = next_paths(session, &mut series, &open);
        session.extend(&mut series, &paths)?;
    }
}

/// Starts a series for each term, and finishes them if their paths are fixed.
fn start(
    session: &mut Session<'_>,
    design: &Design<'_>,
    payoffs: &[PayoffId],
) -> Result<Vec<Series>, EstimateError> {
    let quantities = design.quantities();
    let terms = quantities.iter().map(|&quantity| design.term(quantity, payoffs));
    let mut series = session.ladder(terms, design.replicates())?;
    let fixed = match session.settings.target {
        Target::Allocation(ref paths) => Some(paths.clone()),
        Target::Paths(paths) => Some(in_proportion(session, design, &quantities, paths)),
        Target::Error { .. } => None,
    };
    let first_paths = match &fixed {
        Some(paths) => paths.iter().map(|&paths| paths.min(design.first_paths())).collect(),
        None => vec![design.first_paths(); series.len()],
    };
    session.start(&mut series, &first_paths, START_BUDGET_SHARE)?;
    if let Some(paths) = fixed {
        session.complete(&mut series, &paths)?;
    }
    Ok(series)
}

/// `paths` for the first term, and for the others in proportion to √(variance/work).
fn in_proportion(
    session: &Session<'_>,
    design: &Design<'_>,
    quantities: &[Quantity],
    paths: u64,
) -> Vec<u64> {
    let weight = |quantity| {
        (design.workload.paths_alone(quantity) / session.costs.path_work(quantity)).sqrt()
    };
    let deeper = quantities[1..].iter().map(|&quantity| {
        let share = (weight(quantity) / weight(quantities[0])).min(1.0);
        ((paths as f64 * share) as u64).max(paths.min(design.first_paths()))
    });
    [paths].into_iter().chain(deeper).collect()
}

fn standing(
    session: &Session<'_>,
    design: &Design<'_>,
    series: &[Series],
    payoff: PayoffId,
) -> Standing {
    let terms = series.iter().map(|series| Summary::best(session, design, series, payoff));
    Standing::new(session, payoff, terms.collect(), design.bias(payoff))
}

fn error_reached(standing: &Standing) -> f64 {
    standing.cautious_variance(|_| 1.0).sqrt()
}

fn is_too_biased(session: &Session<'_>, standing: &Standing) -> bool {
    let tolerance = standing.tolerance(session).unwrap_or(f64::INFINITY);
    standing.bias > TOO_MUCH_BIAS * tolerance.max(error_reached(standing))
}

/// A design with more sticks, if it is worth starting again. A value may prove smaller than the
/// survey's, and a relative target tighter, or the run may get further than was forecast.
fn deeper_design<'a>(
    session: &Session<'_>,
    measured: &'a Measurements,
    design: &Design<'a>,
    standings: &[Standing],
) -> Option<Design<'a>> {
    let budget = &session.budget;
    if session.stop.is_some()
        || budget.work_left() <= BUDGET_TO_START_AGAIN * budget.work as f64
        || !standings.iter().any(|standing| is_too_biased(session, standing))
    {
        return None;
    }
    let planned = &design.workload.tolerances;
    let mut tolerances = planned.map(|_, _| f64::INFINITY);
    for standing in standings {
        let payoff = standing.payoff;
        if is_too_biased(session, standing) {
            let least = (error_reached(standing) / MOST_TIGHTENING).max(LEAST_TOLERANCE);
            tolerances[payoff] = planned[payoff].min(standing.tolerance(session)?.max(least));
        } else if !standing.is_done() {
            tolerances[payoff] = planned[payoff];
        }
    }
    let deeper = choose_for_tolerances(session.settings, measured, tolerances);
    (deeper.depth() > design.depth()).then_some(deeper)
}
