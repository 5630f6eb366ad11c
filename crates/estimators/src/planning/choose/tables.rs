//! Question 4: whether to draw from tables, and smooth over them.
//!
//! They are built if the best other way would take several times as long as building them. They
//! are tried if their error is small beside every payoff's target. They are used if their trial
//! forecasts less effort.

use super::{TRIAL_POINTS, trial_workload};
use crate::execution::Quantity;
use crate::paths::{Sampling, Smoothing};
use crate::planning::measurements::{Measurements, SurveyResult, Trial};
use crate::planning::trial::TrialPlan;
use crate::{Estimator, Interval};

/// Building and trying tables takes about the time of this many increments.
const SET_UP_EFFORT: f64 = 1e6;
/// The other way must be forecast to take this many times as long, so that a run which then does
/// without the tables has lost little.
const LEAST_EFFORT_OVER_SET_UP: f64 = 3.0;
/// The share of the error that tables may take. With the sticks' share, that doubles the paths at
/// worst, and tables gain more than that.
const TABLE_BIAS_SHARE: f64 = 0.5;
/// A process with no exact sampler has a bias anyway, which smoothing may multiply by this.
const MOST_BIAS_GROWTH: f64 = 4.0;

/// Whether to build the tables, after the other trials.
pub(in crate::planning) fn wants_tables(settings: &Estimator, measured: &Measurements) -> bool {
    let Some(rival) = rival(measured) else { return false };
    let promises_no_bias =
        settings.method.is_unbiased() || settings.interval == Interval::Certified;
    let costs = &rival.costs;
    let effort = match settings.target.paths() {
        Some(paths) => paths as f64 * costs.path_work(rival.quantity),
        None => effort(settings, measured, rival),
    };
    let affordable = measured.first_survey.budget.work_left();
    rival.quantity != Quantity::Bridge
        && !(promises_no_bias && measured.sampler_biases.is_none())
        && effort.min(affordable) > LEAST_EFFORT_OVER_SET_UP * SET_UP_EFFORT
}

/// The trial of the tables, if they are accurate enough.
///
/// Only a payoff that integrates over tables knows what it needs of them. So an exact sampler is
/// given up only if every payoff does.
pub(in crate::planning) fn table_trial(
    settings: &Estimator,
    measured: &Measurements,
) -> Option<TrialPlan> {
    let (tables, rival, survey) =
        (measured.tables.as_ref()?, rival(measured)?, &measured.first_survey);
    let mut can_smooth = tables.can_smooth.values();
    let is_wanted = match measured.sampler_biases {
        Some(_) => can_smooth.any(|&can| can),
        None => can_smooth.all(|&can| can),
    };
    let tolerances = survey.tolerances(&settings.target, &rival.variances);
    let is_accurate = tables.biases.iter().all(|(payoff, &bias)| {
        let anyway = measured.sampler_biases.as_ref().map_or(0.0, |biases| biases[payoff]);
        bias <= (TABLE_BIAS_SHARE * tolerances[payoff]).max(MOST_BIAS_GROWTH * anyway)
    });
    (is_wanted && is_accurate).then_some(TrialPlan {
        quantity: rival.quantity,
        sampling: Sampling { smoothing: Smoothing::Tables, ..rival.sampling },
        paths_per_replicate: TRIAL_POINTS,
    })
}

/// The trial of the sampling to use, if there was any.
pub(super) fn chosen_trial<'a>(
    settings: &Estimator,
    measured: &'a Measurements,
) -> Option<&'a Trial> {
    let (rival, last) = (rival(measured)?, measured.trials.last()?);
    Some(if effort(settings, measured, last) < effort(settings, measured, rival) {
        last
    } else {
        rival
    })
}

/// The last trial without tables.
fn rival(measured: &Measurements) -> Option<&Trial> {
    measured.trials.iter().rfind(|trial| trial.sampling.smoothing != Smoothing::Tables)
}

/// The effort that a trial forecasts for its own level, at its own cost of an increment.
fn effort(settings: &Estimator, measured: &Measurements, trial: &Trial) -> f64 {
    let mut workload = trial_workload(settings, &measured.first_survey, trial);
    let survey = SurveyResult { costs: trial.costs, ..measured.first_survey.clone() };
    workload.survey = &survey;
    workload.cost_alone(trial.quantity).effort
}
