//! Runs the differences, after the values and by their design: a pilot on every rung, and then
//! fresh paths on the rung that the pilot picks for each.
//!
//! Differences take one deep level. In a telescoping sum the few deep paths would be most of their
//! noise, since nothing there cancels between the copies.

mod plan;

use self::plan::Plan;
pub(super) use self::plan::Values;
use super::conclusion::{infinite_variance, radius};
use super::summary::Summary;
use crate::execution::{Output, Series, Session};
use crate::per_payoff::PayoffId;
use crate::rare::{Allowance, Outcome, outcomes_of_differences};
use crate::sensitivities::{Balance, Difference, RUNGS, Rung, balance};
use crate::{Estimate, EstimateError, Estimator, Group, Interval, Sensitivity};

/// Flips are common once the variance rests on this many paths, ten for each replicate, which move
/// the difference by at least this share of what the worst flip would.
const COMMON_FLIPS: f64 = 240.0;
const LEAST_FLIP: f64 = 0.1;

/// Refuses what sensitivities do not combine with.
pub(crate) fn check(settings: &Estimator, group: &Group<'_>) -> Result<(), EstimateError> {
    if !group.derivatives.copies.is_empty() && settings.interval == Interval::Certified {
        let reason = "interval = \"certified\" needs a proof, and a step's bias has none";
        return Err(EstimateError::Conflict { setting: "sensitivities", reason });
    }
    Ok(())
}

/// Gives each result its sensitivities. There are no `values` if all of them were certain.
pub(super) fn add(
    session: &mut Session<'_>,
    values: Option<Values<'_>>,
    results: &mut [Estimate],
) -> Result<(), EstimateError> {
    let (group, derivatives) = (session.group, &session.group.derivatives);
    let simulated = derivatives.simulated.values().zip(simulate(session, values)?);
    let certain = derivatives.certain.iter().map(|difference| (difference, certain(difference)));
    for (difference, found) in simulated.chain(certain) {
        if !found.interval.iter().all(|end| end.is_finite()) {
            return Err(group.not_finite(difference));
        }
        results[difference.place].sensitivities.insert(difference.name.into(), found);
    }
    Ok(())
}

fn certain(difference: &Difference<'_>) -> Sensitivity {
    let rungs = &difference.rungs;
    let found = balance(&std::array::from_fn(|rung| Rung {
        change: rungs[rung].constant - rungs[rung.saturating_sub(1)].constant,
        change_noise: rungs[rung].rounding,
        noise: rungs[rung].rounding,
    }));
    // Adding 0 turns -0 into 0.
    let value = rungs[found.rung].constant + 0.0;
    with_step(Sensitivity { value, interval: [value; 2], ..Default::default() }, difference, found)
}

fn with_step(mut found: Sensitivity, difference: &Difference<'_>, at: Balance) -> Sensitivity {
    // A plain change has no step, and so no bias from one.
    if difference.rungs[at.rung].step == 0.0 {
        return found;
    }
    found.warnings.extend(difference.warning.map(str::to_owned));
    if !at.is_settled {
        let warning = "shorter steps keep changing the difference, so the derivative may not exist \
                       or be infinite close by, and then the interval does not hold";
        found.warnings.push(warning.into());
    }
    let ([low, high], step) = (found.interval, Some(difference.rungs[at.rung].step));
    Sensitivity {
        bias: found.bias + at.bias,
        interval: [low - at.bias, high + at.bias],
        step,
        ..found
    }
}

fn simulate(
    session: &mut Session<'_>,
    values: Option<Values<'_>>,
) -> Result<Vec<Sensitivity>, EstimateError> {
    let (group, confidence) = (session.group, session.settings.confidence);
    let differences = &group.derivatives.simulated;
    if differences.is_empty() {
        return Ok(Vec::new());
    }
    let plan = Plan::new(session, values);
    session.outcomes = outcomes_of_differences(group);

    let term = plan.term(plan.pilot, differences.map(|_, _| 0..RUNGS));
    let pilots =
        plan.draw(session, term, &plan.pilot_paths(session), |session, series, payoff| {
            let growth = (plan.paths[payoff] / series.paths() as f64).max(1.0);
            let rungs = std::array::from_fn(|rung| {
                let of = |output| summary(session, &plan, series, output, (payoff, rung));
                let (own, change) =
                    (of(Output::Rung { payoff, rung }), of(Output::Change { payoff, rung }));
                let floor = plan.error_of_evaluation(&differences[payoff], rung);
                Rung {
                    change: change.mean,
                    change_noise: change.variance().sqrt() + floor,
                    noise: (own.variance() / growth).sqrt() + floor,
                }
            });
            let found = balance(&rungs);
            (found, rungs[found.rung].noise)
        })?;

    let quantity = plan.deep_enough(session, &pilots.map(|_, &(_, noise)| noise));
    let term = plan.term(quantity, pilots.map(|_, (at, _)| at.rung..at.rung + 1));
    let found = plan.draw(session, term, &plan.paths, |session, series, payoff| {
        let (difference, (at, _)) = (&differences[payoff], pilots[payoff]);
        let found = summary(
            session,
            &plan,
            series,
            Output::Rung { payoff, rung: at.rung },
            (payoff, at.rung),
        );
        let gap = difference.payoff.map_or(0.0, |payoff| session.gaps[payoff]);
        let bias = plan.stick_bias(difference, quantity)
            + difference.rungs[0].total_weight() * gap
            + plan.error_of_evaluation(difference, at.rung);
        let radius = radius(&[found], confidence) + bias;
        let leg = difference.typical_leg().map(|leg| group.source(leg));
        let warnings = leg.and_then(|leg| leg.infinite_variance.as_deref()).map(infinite_variance);
        let found = Sensitivity {
            value: found.mean,
            std_error: found.variance().sqrt(),
            bias,
            interval: [found.mean - radius, found.mean + radius],
            step: None,
            warnings: Vec::from_iter(warnings),
        };
        with_step(found, difference, at)
    })?;
    Ok(found.into_iter().collect())
}

/// Of an output that belongs to this rung of a difference.
fn summary(
    session: &Session<'_>,
    plan: &Plan<'_>,
    series: &Series,
    output: Output,
    (payoff, rung): (PayoffId, usize),
) -> Summary {
    let (difference, outcomes) =
        (&session.group.derivatives.simulated[payoff], &session.outcomes[payoff]);
    let weight = difference.rungs[rung].largest_weight();
    let legs = difference.rungs[rung].legs.iter();
    let scale = legs.map(|&(leg, _)| session.group.source(leg).scale).fold(0.0, f64::max);
    // Under a tilt each copy has weights of its own size, which its scale counts.
    let of_weights;
    let outcomes = if session.group.paths.tilt().is_some() {
        of_weights = [Outcome::of_weights(scale)];
        &of_weights[..]
    } else {
        outcomes
    };
    let of_outcomes = series.allowance(payoff, outcomes).times(weight);
    let found = Summary::new(series, output, weight * scale, of_outcomes);
    if !plan.has_flips[payoff] {
        return found;
    }
    let unseen = outcomes.iter().map(|outcome| outcome.allowance(0, found.paths));
    let flip = Allowance::largest(unseen, found.paths).times(weight);
    if found.outlier_size >= LEAST_FLIP * flip.stake
        && series.pooled(output).effective_count() >= COMMON_FLIPS
    {
        // So many, of a bounded size, leave no skew either.
        return Summary { outlier_size: 0.0, ..found };
    }
    Summary { allowance: Allowance::largest([found.allowance, flip], found.paths), ..found }
}
