//! A trial of one way of sampling, which also fits the control variates.

use super::measurements::Trial;
use crate::EstimateError;
use crate::execution::{Control, Output, PILOT_BUDGET_SHARE, Quantity, Series, Session, Term};
use crate::paths::Sampling;
use crate::per_payoff::PayoffId;
use crate::rare::ENOUGH_SIGHTINGS;
use crate::statistics::{Moments, Regression};

/// A dozen observations for each of the most controls that there can be.
const REPLICATES: usize = 48;
/// Controls are kept if they leave less than this share of the variance. A smaller gain is within
/// the noise of the trial.
const WORTHWHILE: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TrialPlan {
    pub(super) quantity: Quantity,
    pub(super) sampling: Sampling,
    pub(super) paths_per_replicate: u64,
}

/// Slopes are fitted to the means of replicates, not to single paths: with Sobol points, the part
/// of a payoff that a control explains on one path may be the part that has no error. They come
/// from other paths than the estimate's, so they add no bias.
pub(super) fn run(session: &mut Session<'_>, plan: TrialPlan) -> Result<Trial, EstimateError> {
    let TrialPlan { quantity, sampling, paths_per_replicate } = plan;
    let (group, paths) = (session.group, REPLICATES as u64 * paths_per_replicate);
    let controls = Control::available(&group.paths, sampling, paths);
    let plain = Term::new(quantity, sampling, group.simulated.ids());
    let mut series = [session.series(Term { controls: controls.clone(), ..plain }, REPLICATES)];
    session.start(&mut series, &[paths], PILOT_BUDGET_SHARE)?;
    let [series] = series;

    let predictors: Vec<_> =
        (0..controls.len()).map(|index| series.replicate_means(Output::Control(index))).collect();
    // Under a small budget the trial has fewer paths than the controls were chosen for.
    let regression = Regression::new(&predictors).filter(|_| series.paths() == paths);
    let results = group.simulated.map(|payoff, entry| {
        judge(&series, payoff, regression.as_ref().filter(|_| entry.infinite_variance.is_none()))
    });
    let mut costs = session.costs;
    costs.calibrate(quantity, series.work_per_path());
    Ok(Trial {
        costs,
        quantity,
        sampling,
        variances: results.map(|_, result| result.variance),
        slopes: results.into_iter().map(|result| result.slopes).collect(),
        controls,
    })
}

struct Judgement {
    variance: f64,
    slopes: Option<Vec<f64>>,
}

/// Controls are judged by how well they predict each replicate from the others.
fn judge(series: &Series, payoff: PayoffId, regression: Option<&Regression>) -> Judgement {
    let means = series.replicate_means(Output::Value(payoff));
    let paths_each = series.paths() as f64 / means.len() as f64;
    let without = Moments::of(&means).variance();
    let is_well_seen =
        series.pooled(Output::Value(payoff)).effective_count() >= ENOUGH_SIGHTINGS as f64;
    match regression.filter(|_| is_well_seen).map(|regression| regression.fit(&means)) {
        Some(fit) if fit.error_on_fresh_data < WORTHWHILE * without => {
            Judgement { variance: fit.error_on_fresh_data * paths_each, slopes: Some(fit.slopes) }
        }
        _ => Judgement { variance: without * paths_each, slopes: None },
    }
}
