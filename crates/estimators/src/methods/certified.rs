//! Plain Monte Carlo with an interval that is proven, for any number of paths.
//!
//! The inequalities need the number of paths, and the choice between them, to be independent of the
//! paths themselves. So a separate run settles both.

use stickbreak_increments::Side;
use stickbreak_payoffs::Growth;

use super::outcome::Outcome;
use crate::execution::{Quantity, Series, Session};
use crate::planning::{BIAS_SHARE, Plan};
use crate::problem::Entry;
use crate::{BiasBound, EstimateError, Problem};

const FIRST_PATHS: u64 = 1024;
/// The effective count at which the trial knows a variance to 3%, and the margin that covers that.
const WELL_KNOWN: f64 = 1000.0;
const MARGIN: f64 = 1.15;

pub(super) struct Proof {
    bias: BiasBound,
    /// A bound on the variance of one path.
    variance: f64,
}

pub(super) fn prove(problem: &Problem<'_>) -> Result<Vec<Proof>, EstimateError> {
    let proof = |entry| {
        let bias = BiasBound::new(problem, entry, None)?;
        bias.at(1)?;
        Ok(Proof { bias, variance: variance_bound(problem, entry)? })
    };
    problem.simulated.iter().map(proof).collect()
}

/// The extremum of χ_n never exceeds the true one, so bounds on that serve every n.
fn variance_bound(problem: &Problem<'_>, entry: &Entry<'_>) -> Result<f64, EstimateError> {
    let payoff = entry.number;
    let unknown =
        || EstimateError::Unstated { payoff, reason: "the payoff does not state its growth" };
    let bounds = |side| problem.bounds(side).ok_or_else(unknown);
    let size = match (entry.range(problem.horizon), entry.profile.growth) {
        (Some([low, high]), _) => return Ok((high - low) * (high - low) / 4.0),
        (_, Some(Growth::Linear { constant })) => {
            bounds(entry.profile.side)?.supremum_moment(2.0).map(|square| constant * square.sqrt())
        }
        (_, Some(Growth::Exponential { offset, constant })) => bounds(Side::Up)?
            .exponential_moment(2.0)
            .map(|square| offset + constant * square.sqrt()),
        _ => return Err(unknown()),
    };
    let size = entry.discount * size.map_err(|source| EstimateError::Bound { payoff, source })?;
    Ok(size * size)
}

pub(super) fn run(
    session: &mut Session<'_>,
    plan: &Plan,
    proofs: &[Proof],
) -> Result<(Vec<Series>, Vec<Outcome>), EstimateError> {
    let (settings, problem) = (session.settings, session.problem);
    let sticks = match settings.sticks {
        Some(sticks) => sticks,
        None => (proofs.iter().zip(&plan.tolerances))
            .map(|(proof, tolerance)| proof.bias.fewest_sticks((BIAS_SHARE * tolerance).max(1e-30)))
            .try_fold(0, |most, sticks| sticks.map(|sticks| sticks.max(most)))?,
    };
    let biases = proofs.iter().map(|proof| proof.bias.at(sticks)).collect::<Result<Vec<_>, _>>()?;
    let paths = match settings.target.paths() {
        Some(paths) => paths,
        None => paths_for_target(session, plan, sticks, &biases)?,
    };
    let mut series = vec![session.series(plan.term(Quantity::Level(sticks)), 1)];
    session.start(&mut series, &[paths.min(FIRST_PATHS)], 0.5)?;
    session.extend(&mut series, &[paths])?;

    let (count, risk) = (series[0].paths() as f64, 1.0 - settings.confidence);
    let outcome = |(payoff, entry): (usize, &Entry<'_>)| {
        let chebyshev = (proofs[payoff].variance / (count * risk)).sqrt();
        // Maurer and Pontil, "Empirical Bernstein bounds and sample variance penalization" (2009).
        let bernstein = |variance: f64| {
            let ([low, high], log) = (entry.range(problem.horizon)?, libm::log(4.0 / risk));
            Some(
                (2.0 * variance * log / count).sqrt()
                    + 7.0 * (high - low) * log / (3.0 * (count - 1.0)),
            )
        };
        let (moments, finding) = (series[0].pooled(payoff), &plan.survey.findings[payoff]);
        let prefers_bernstein =
            bernstein(finding.variance).is_some_and(|radius| radius < chebyshev);
        let radius =
            bernstein(moments.variance()).filter(|_| prefers_bernstein).unwrap_or(chebyshev);
        let bias_towards = |side: Side| {
            if entry.profile.monotone == Some(side.opposite()) { 0.0 } else { biases[payoff] }
        };
        let summary = series[0].summary(payoff, finding.scale);
        Outcome {
            value: summary.mean,
            variance: summary.variance(),
            bias: biases[payoff],
            reach: [Side::Down, Side::Up].map(|side| radius + bias_towards(side)),
            is_rare: finding.is_rare && summary.unseen > 0.0,
        }
    };
    let outcomes = problem.simulated.iter().enumerate().map(outcome).collect();
    Ok((series, outcomes))
}

/// The paths that meet the target, by a trial that is then thrown away.
fn paths_for_target(
    session: &mut Session<'_>,
    plan: &Plan,
    sticks: u32,
    biases: &[f64],
) -> Result<u64, EstimateError> {
    let mut trial = [session.series(plan.term(Quantity::Level(sticks)), 1)];
    session.start(&mut trial, &[FIRST_PATHS], 0.2)?;
    loop {
        let paths = trial[0].paths() as f64;
        let (mut needed, mut is_known) = (0.0, true);
        for (payoff, &bias) in biases.iter().enumerate() {
            let summary = trial[0].summary(payoff, plan.survey.findings[payoff].scale);
            let demand = super::growth::Demand::new(session, payoff, vec![summary], bias, paths);
            needed = f64::max(needed, MARGIN * paths * demand.excess().max(1.0));
            is_known &= trial[0].pooled(payoff).effective_count() >= WELL_KNOWN;
        }
        let more = [4 * trial[0].paths()];
        let is_costly = more[0] as f64 > needed
            || session.work_to_reach(&trial, &more) > 0.01 * session.remaining();
        if is_known || is_costly || session.stop.is_some() {
            return Ok(needed as u64);
        }
        session.extend(&mut trial, &more)?;
    }
}
