//! From the conclusions of differences to sensitivities, by measuring the bias of their steps.
//!
//! If a difference D(h) errs by c·h^k, then D(2h) - D(h) is 2^k - 1 times that error: three times
//! for a smooth mean, and once at a kink.

use std::collections::BTreeMap;

use super::Run;
use super::summary::Summary;
use crate::execution::{Adjustment, Output, Quantity, Session, Stop};
use crate::per_payoff::PayoffId;
use crate::planning::Design;
use crate::rare::allow_for_flips;
use crate::sensitivities::{Difference, has_smooth_means};
use crate::{Estimate, EstimateError, Estimator, Group, Interval, Sensitivity, Technique};

/// The check of the steps takes at most this share of the paths of the run's first term.
const MOST_PATHS_SHARE: f64 = 0.25;
/// It ends sooner for a difference once its noise is below this many of that one's standard errors,
/// or below this share of what it measures.
const NOISE_IN_ERRORS: f64 = 1.5;
const NOISE_IN_BIAS: f64 = 0.25;
/// The share of that noise that is added to the bias, lest the two cancel.
const NOISE_MARGIN: f64 = 0.5;
/// The share of what it measures that counts as bias if means are smooth: a third, with a margin.
const SMOOTH_SHARE: f64 = 0.5;
/// A derivative is in doubt if the second step changes it by this share, and by this many times the noise.
const DOUBTFUL_CHANGE: f64 = 0.25;
const CLEAR: f64 = 4.0;

/// What doubling a step changes, with its standard error.
#[derive(Clone, Copy)]
struct StepError {
    size: f64,
    noise: f64,
}

/// Refuses what sensitivities do not combine with.
pub(crate) fn check(settings: &Estimator, group: &Group<'_>) -> Result<(), EstimateError> {
    let refuse = |reason| Err(EstimateError::Conflict { setting: "sensitivities", reason });
    let copies = &group.derivatives.copies;
    if !copies.is_empty() && settings.interval == Interval::Certified {
        return refuse("interval = \"certified\" needs a proof, and a step's bias has none");
    }
    Ok(())
}

/// Tightens the guards of the differences that the design leaves unsmoothed.
pub(super) fn guard(session: &mut Session<'_>, design: &Design<'_>) {
    let group = session.group;
    for (payoff, _) in group.differences() {
        if !design.techniques(payoff, None).contains(&Technique::Smoothing) {
            allow_for_flips(group, &group.simulated[payoff], &mut session.outcomes[payoff]);
        }
    }
}

/// Gives each result the sensitivities that need no paths.
pub(super) fn add_certain(group: &Group<'_>, results: &mut [Estimate]) {
    for (place, difference) in &group.derivatives.certain {
        let value = difference.estimate.constant + 0.0;
        let found = Sensitivity { value, interval: [value; 2], ..Sensitivity::default() };
        let error = StepError { size: difference.step_error.constant.abs(), noise: 0.0 };
        let found = with_step(group, found, difference, error);
        results[*place].sensitivities.insert(difference.name.into(), found);
    }
}

/// Gives each result the sensitivities that the run simulated.
pub(super) fn add_simulated(
    session: &mut Session<'_>,
    design: &Design<'_>,
    run: &Run,
    results: &mut [Estimate],
) -> Result<(), EstimateError> {
    let (group, errors) = (session.group, step_errors(session, design, run)?);
    for (payoff, difference) in group.differences() {
        let (entry, conclusion) = (&group.simulated[payoff], &run.conclusions[payoff]);
        let value = conclusion.value;
        let mut found = Sensitivity {
            value,
            std_error: conclusion.variance.sqrt(),
            bias: conclusion.bias,
            interval: [value - conclusion.below, value + conclusion.above],
            warnings: Vec::new(),
        };
        if let Some(moment) = &entry.infinite_variance {
            found.warnings.push(format!(
                "the variance is infinite, so the standard error and the interval are not valid: \
                 they need {moment}"
            ));
        }
        let found = with_step(group, found, difference, errors[&payoff]);
        if !found.interval.iter().all(|end| end.is_finite()) {
            return Err(EstimateError::NotFinite { payoff: entry.number });
        }
        results[entry.place].sensitivities.insert(difference.name.into(), found);
    }
    Ok(())
}

fn with_step(
    group: &Group<'_>,
    mut found: Sensitivity,
    difference: &Difference<'_>,
    error: StepError,
) -> Sensitivity {
    let is_smooth = has_smooth_means(&group.paths) && difference.warning.is_none();
    let share = if is_smooth { SMOOTH_SHARE } else { 1.0 };
    let bias = share * error.size + NOISE_MARGIN * error.noise;
    let [low, high] = found.interval;
    found.warnings.extend(difference.warning.map(str::to_owned));
    if error.size > (DOUBTFUL_CHANGE * found.value.abs()).max(CLEAR * error.noise) {
        found.warnings.push(format!(
            "doubling the step changes the difference by {:.1e}, so the derivative is either near 0, \
             or may not exist or be infinite close by, and then the interval does not hold",
            error.size
        ));
    }
    Sensitivity { bias: found.bias + bias, interval: [low - bias, high + bias], ..found }
}

/// Takes both steps on the same paths, which have the sticks of the run's deepest.
fn step_errors(
    session: &mut Session<'_>,
    design: &Design<'_>,
    run: &Run,
) -> Result<BTreeMap<PayoffId, StepError>, EstimateError> {
    let mut open: Vec<_> = session.group.differences().map(|(payoff, _)| payoff).collect();
    let mut errors = BTreeMap::new();
    let (false, Some(first), Some(last)) = (open.is_empty(), run.series.first(), run.series.last())
    else {
        return Ok(errors);
    };
    let quantity = match last.term.quantity {
        Quantity::Difference { fine, .. } => Quantity::Level(fine),
        whole => whole,
    };
    let mut term = design.term(quantity, &open);
    term.controls.clear();
    term.requests.iter_mut().for_each(|request| request.adjustment = Some(Adjustment::StepError));
    let mut series = [session.series(term, design.replicates())];
    session.draw_whole(&mut series, &[design.first_paths()])?;
    loop {
        open.retain(|&payoff| {
            let summary = Summary::of(session, design, &series[0], payoff, Output::Adjusted);
            let error = StepError { size: summary.mean.abs(), noise: summary.variance().sqrt() };
            errors.insert(payoff, error);
            let std_error = run.conclusions[payoff].variance.sqrt();
            error.noise > (NOISE_IN_ERRORS * std_error).max(NOISE_IN_BIAS * error.size)
        });
        let paths = 2 * series[0].paths();
        let is_too_many = paths as f64 > MOST_PATHS_SHARE * first.paths() as f64;
        if open.is_empty() || is_too_many || session.stop == Some(Stop::Interrupted) {
            return Ok(errors);
        }
        series[0].keep_only(&open);
        session.draw(&mut series, &[paths])?;
    }
}
