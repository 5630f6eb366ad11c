//! Every choice of a method, a technique or a level, as pure functions of the settings and the
//! measurements.
//!
//! `auto` asks, in this order:
//!
//! 1. Is variance reduction off, the budget tight or the job small? Then it is plain Monte Carlo.
//! 2. Otherwise it tries Sobol points, with controls, and smoothed if any payoff can be.
//! 3. Does smoothing cost more than it gains? Then it tries again without.
//! 4. Is the run still long enough to pay for tables? Then it tries those too: see [`tables`].
//! 5. Do Sobol points gain little on their own? Then it is the multilevel method, with the
//!    controls, or plain Monte Carlo if the paths are fixed.
//!
//! Then the depth is the least that keeps the bias small, and the levels are the cheapest up to it.
//! On dates the last level goes on until the sticks run out, and there is no bridge.
//! A named method skips questions 1 and 5. Where variance reduction is on, these combine:
//!
//! | method | Brownian bridge | smoothing | controls | levels |
//! |---|---|---|---|---|
//! | `monte-carlo` | unless `sticks` is fixed | unless the bridge | yes | no |
//! | `quasi-monte-carlo` | unless `sticks` is fixed | unless the bridge | yes | unless the bridge, or `paths` is fixed |
//! | `multilevel`, unbiased | no | yes | on the first level | always |

mod tables;

use stickbreak_core::MAX_STICKS;

use self::tables::chosen_trial;
pub(super) use self::tables::{table_trial, wants_tables};
use super::Spacing;
use super::design::{Design, Levels, completed, first_paths};
use super::measurements::{Measurements, SurveyResult, Trial};
use super::trial::TrialPlan;
use super::workload::Workload;
use crate::central_limit_sticks;
use crate::execution::Quantity;
use crate::paths::{Sampling, Smoothing};
use crate::per_payoff::PerPayoff;
use crate::target::Target;
use crate::{Estimator, Ladder, LevelLaw, Method};

/// The share of the error that is left to the bias. Each stick about halves the bias and adds a
/// few percent to the work, which puts the optimum near here.
pub(crate) const BIAS_SHARE: f64 = 0.2;
/// A job that plain Monte Carlo finishes with fewer paths is over before trials would have paid.
const SMALL_JOB_PATHS: f64 = 60_000.0;
/// A budget is tight if it does not pay for a small job with this few sticks.
const TIGHT_BUDGET_STICKS: u32 = 5;
/// The points in each replicate of a trial. A job of more than `LARGE_JOB_PATHS` plain paths takes
/// seconds, and can afford a second trial, whose slopes are fitted nearer to its own size.
const TRIAL_POINTS: u64 = 128;
const LARGE_TRIAL_POINTS: u64 = 512;
const LARGE_JOB_PATHS: f64 = 3e7;
/// The factor by which Sobol points gain more in the main run than on a trial's few. With tables
/// it is larger, since their trial is always small and their values are smoother.
const SOBOL_GAIN_AFTER_TRIAL: f64 = 2.0;
const TABULATED_GAIN_AFTER_TRIAL: f64 = 4.0;
/// Sobol points make an increment up to twice as slow, so they must gain at least that.
const LEAST_SOBOL_GAIN: f64 = 2.0;
/// The deepest that a trial or the central-limit rule may go. The rule's rate nears 1 as
/// exponential moments vanish.
const DEEPEST_BY_RULE: u32 = 100;
/// An unbiased method's spacing is tuned on a ladder this many sticks past the usual depth. It is
/// also its step if that ladder has one level.
const UNBIASED_STEP: u32 = 4;

/// The design for the job's own target.
pub(crate) fn choose<'a>(settings: &Estimator, measured: &'a Measurements) -> Design<'a> {
    let workload = final_workload(settings, measured);
    choose_for_tolerances(settings, measured, workload.tolerances)
}

/// The same method and techniques, with the levels that these tolerances call for.
pub(crate) fn choose_for_tolerances<'a>(
    settings: &Estimator,
    measured: &'a Measurements,
    tolerances: PerPayoff<f64>,
) -> Design<'a> {
    let workload = Workload { tolerances, ..final_workload(settings, measured) };
    let method = method(settings, measured);
    let levels = if uses_bridge(settings, measured) {
        Levels::Bridge
    } else {
        levels(settings, measured, method, &workload)
    };
    let (can_smooth, table_biases) = measured.under(workload.sampling.smoothing);
    let trial = chosen_trial(settings, measured);
    Design { method, levels, workload, trial, can_smooth, table_biases }
}

/// The trial to run next, until there has been one of the best sampling that needs no tables.
pub(super) fn next_trial(settings: &Estimator, measured: &Measurements) -> Option<TrialPlan> {
    if !tries_techniques(settings, measured) {
        return None;
    }
    let has_bridge = uses_bridge(settings, measured);
    let can_smooth = !has_bridge && measured.can_smooth.values().any(|&can| can);
    let smoothing = match measured.trials.last() {
        None if can_smooth => Smoothing::Normals,
        None => Smoothing::None,
        Some(trial)
            if trial.sampling.smoothing == Smoothing::Normals
                && !smoothing_pays(settings, measured, trial) =>
        {
            Smoothing::None
        }
        Some(_) => return None,
    };
    let plain = plain_workload(settings, &measured.first_survey);
    // Most first levels lie near half the depth.
    let sticks =
        depth(settings, measured, settings.method, &plain).div_ceil(2).min(DEEPEST_BY_RULE);
    let quantity = if has_bridge { Quantity::Bridge } else { Quantity::Level(sticks) };
    let sobol = matches!(settings.method, Method::Auto | Method::QuasiMonteCarlo);
    Some(TrialPlan {
        quantity,
        sampling: Sampling { smoothing, sobol },
        paths_per_replicate: TRIAL_POINTS,
    })
}

/// A larger trial of the chosen sampling, if the job is large. Tables have no slopes to fit.
pub(super) fn larger_trial(settings: &Estimator, measured: &Measurements) -> Option<TrialPlan> {
    let &Trial { quantity, sampling, .. } = chosen_trial(settings, measured)?;
    let plain_paths = plain_workload(settings, &measured.first_survey).paths_alone(quantity);
    let plan = TrialPlan { quantity, sampling, paths_per_replicate: LARGE_TRIAL_POINTS };
    (plain_paths > LARGE_JOB_PATHS && sampling.smoothing != Smoothing::Tables).then_some(plan)
}

/// How the survey that decides the levels is to sample, unless there are no sticks to decide on.
pub(super) fn sampling_to_survey(
    settings: &Estimator,
    measured: &Measurements,
) -> Option<Sampling> {
    // Sobol points sort the sticks, after which a path no longer shows every depth.
    let sampling = Sampling { sobol: false, ..sampling(settings, measured) };
    (!uses_bridge(settings, measured)).then_some(sampling)
}

/// A rough forecast of the effort of the main run, as if it had one level.
pub(super) fn effort_of_run(settings: &Estimator, measured: &Measurements) -> f64 {
    let workload = final_workload(settings, measured);
    let sticks = settings.sticks.unwrap_or_else(|| workload.sticks_for_bias(BIAS_SHARE));
    // A larger survey is worth what it saves in sticks, and those cost the same if smoothed.
    let term = Workload { sampling: Sampling::PLAIN, ..workload }.forecast(Quantity::Level(sticks));
    settings.target.paths().map_or(term.paths_alone, |paths| paths as f64) * term.effort
}

/// Question 1.
fn tries_techniques(settings: &Estimator, measured: &Measurements) -> bool {
    let survey = &measured.first_survey;
    let shallow = Quantity::Level(TIGHT_BUDGET_STICKS);
    let is_tight = survey.budget.work_left() < SMALL_JOB_PATHS * survey.costs.path_work(shallow);
    let is_small = plain_workload(settings, survey).paths_alone(shallow) < SMALL_JOB_PATHS;
    settings.reduces_variance() && !is_tight && !(is_small && settings.method == Method::Auto)
}

/// The bridge needs no trial: it is cheaper than sticks, and has no bias.
fn uses_bridge(settings: &Estimator, measured: &Measurements) -> bool {
    measured.has_exact_bridge
        && settings.reduces_variance()
        && settings.sticks.is_none()
        && matches!(settings.method, Method::Auto | Method::MonteCarlo | Method::QuasiMonteCarlo)
}

/// Question 3. Smoothing also stays if only it fits the budget.
fn smoothing_pays(settings: &Estimator, measured: &Measurements, trial: &Trial) -> bool {
    let survey = &measured.first_survey;
    let plain = plain_workload(settings, survey).cost_alone(trial.quantity);
    let smoothed = trial_workload(settings, survey, trial).cost_alone(trial.quantity);
    let fits = |cost| survey.budget.affords(cost) >= 1.0;
    smoothed.effort <= plain.effort || (fits(smoothed) && !fits(plain))
}

/// Questions 1 and 5.
fn method(settings: &Estimator, measured: &Measurements) -> Method {
    if settings.method != Method::Auto {
        return settings.method;
    }
    let Some(trial) = chosen_trial(settings, measured) else { return Method::MonteCarlo };
    let survey = &measured.first_survey;
    let plain_paths = plain_workload(settings, survey).paths_alone(trial.quantity);
    let sobol_paths = trial_workload(settings, survey, trial).paths_alone(trial.quantity);
    let sobol_pays = LEAST_SOBOL_GAIN * sobol_paths <= plain_paths;
    if sobol_pays
        || trial.sampling.smoothing != Smoothing::None
        || trial.quantity == Quantity::Bridge
    {
        Method::QuasiMonteCarlo
    } else if settings.target.paths().is_none() {
        Method::Multilevel
    } else {
        Method::MonteCarlo
    }
}

fn sampling(settings: &Estimator, measured: &Measurements) -> Sampling {
    Sampling {
        smoothing: chosen_trial(settings, measured)
            .map_or(Smoothing::None, |trial| trial.sampling.smoothing),
        sobol: method(settings, measured) == Method::QuasiMonteCarlo,
    }
}

fn levels(
    settings: &Estimator,
    measured: &Measurements,
    method: Method,
    workload: &Workload<'_>,
) -> Levels {
    let end = measured.end_of_sticks;
    let depth = depth(settings, measured, method, workload).min(end.unwrap_or(u32::MAX));
    let is_depth_given =
        settings.sticks.is_some() || matches!(settings.target, Target::Allocation(_));
    // Few paths need the sticks beyond the depth, so where they run out, taking all costs little.
    let completion = end.filter(|_| !is_depth_given && !method.is_unbiased());
    let cheapest = |last| {
        let least_paths =
            workload.paths_to_outlast_allowances().max(first_paths(workload.sampling) as f64);
        let forecast = |term| workload.forecast(completed(term, last, completion.unwrap_or(last)));
        Spacing::cheapest(last, least_paths, forecast)
    };
    let sobol_has_levels = !measured.trials.is_empty() && settings.target.paths().is_none();
    let spacing = match (settings.ladder, method) {
        (Ladder::Every { first, step }, _) => Spacing { first, step },
        _ if matches!(settings.target, Target::Allocation(_)) => Spacing::PAPER,
        _ if settings.level_law == LevelLaw::Paper => Spacing::PAPER,
        _ if method.is_unbiased() => match cheapest(depth + UNBIASED_STEP) {
            Spacing { first, .. } if first == depth + UNBIASED_STEP => {
                Spacing { first, step: UNBIASED_STEP }
            }
            spacing => spacing,
        },
        (_, Method::Multilevel) => cheapest(depth),
        (_, Method::QuasiMonteCarlo) if sobol_has_levels => cheapest(depth),
        _ => Spacing::single(depth),
    };
    match completion {
        _ if method.is_unbiased() => Levels::Random { spacing, end: end.unwrap_or(MAX_STICKS) },
        Some(end) => Levels::Complete { spacing, depth, end },
        None => Levels::UpTo { spacing, depth },
    }
}

/// The sticks at the last level.
fn depth(
    settings: &Estimator,
    measured: &Measurements,
    method: Method,
    workload: &Workload<'_>,
) -> u32 {
    if let Some(sticks) = settings.sticks {
        return sticks;
    }
    let by_survey = workload.sticks_for_bias(BIAS_SHARE);
    match (&settings.target, method) {
        (Target::Allocation(paths), _) => paths.len() as u32,
        // The paper's own estimator also keeps the rule of its central limit theorem.
        (&Target::Paths(paths), Method::MonteCarlo) => {
            let rule = measured.proven_rate.and_then(|rate| central_limit_sticks(paths, rate).ok());
            by_survey.max(rule.unwrap_or(0).min(DEEPEST_BY_RULE))
        }
        _ => by_survey,
    }
}

fn plain_workload<'a>(settings: &Estimator, survey: &'a SurveyResult) -> Workload<'a> {
    let variances = survey.variances();
    let tolerances = survey.tolerances(&settings.target, &variances);
    Workload { survey, sampling: Sampling::PLAIN, variances, tolerances }
}

/// With the tolerances of plain paths, so that the two compare.
fn trial_workload<'a>(
    settings: &Estimator,
    survey: &'a SurveyResult,
    trial: &Trial,
) -> Workload<'a> {
    let variances = trial.variances.clone();
    Workload { sampling: trial.sampling, variances, ..plain_workload(settings, survey) }
}

fn final_workload<'a>(settings: &Estimator, measured: &'a Measurements) -> Workload<'a> {
    let (survey, sampling) = (&measured.last_survey, sampling(settings, measured));
    let gain = match sampling.smoothing {
        _ if !sampling.sobol => 1.0,
        Smoothing::Tables => TABULATED_GAIN_AFTER_TRIAL,
        Smoothing::None | Smoothing::Normals => SOBOL_GAIN_AFTER_TRIAL,
    };
    let variances = match chosen_trial(settings, measured) {
        Some(trial) => trial.variances.map(|_, variance| variance / gain),
        None => survey.variances(),
    };
    let tolerances = survey.tolerances(&settings.target, &variances);
    Workload { survey, sampling, variances, tolerances }
}

#[cfg(test)]
mod tests;
