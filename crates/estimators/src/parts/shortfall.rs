//! The mean of the quantiles beyond one.
//!
//! With α for the chance beyond the quantile, it is the least value of y + E max(reach - y, 0)/α,
//! which the quantile attains (Rockafellar and Uryasev). So a rough quantile will do, and one mean on
//! fresh paths gives the rest.

use super::director::{Director, Found};
use super::forever;
use crate::estimator::Fresh;
use crate::part::{Item, Part};
use crate::probe::Probe;
use crate::target::Target;
use crate::{Estimate, EstimateError, Estimator};

/// The share of the error that a rough quantile may cause, and the share that the mean aims at.
pub(super) const QUANTILE_SHARE: f64 = 0.2;
const MEAN_SHARE: f64 = 0.9;

/// A quantile, with what its shortfall needs.
#[derive(Clone)]
pub(super) struct Anchor {
    pub(super) quantile: Estimate,
    /// Its value over its reach.
    pub(super) sign: f64,
    /// α.
    pub(super) tail: f64,
    /// The most by which the quantile's error adds to the shortfall.
    pub(super) slack: f64,
    /// The paths that located it.
    pub(super) paths: u64,
}

/// The shortfall of a part's only item. A quantile that nothing bounds leaves it unbounded too.
pub(super) fn beyond(
    director: &mut Director<'_>,
    settings: &Estimator,
    part: &Part,
    anchor: Anchor,
) -> Result<Found, EstimateError> {
    let item = part.items[0];
    if !anchor.slack.is_finite() {
        return Ok(Found { results: vec![(item, anchor.quantile)], levels: Vec::new() });
    }
    let probe = Some(Probe::Excess(anchor.sign * anchor.quantile.value));
    let mut run = |target: Target, count: u32| {
        let mut own = settings.reseeded(Fresh::Shortfall, count);
        own.target = target;
        let mut found =
            forever::means(director, &own, part.with_items(vec![Item { probe, ..item }]))?;
        Ok::<_, EstimateError>((anchor.shortfall(found.take_results().remove(0)), found.levels))
    };

    let paths = settings.target.paths().unwrap_or(anchor.paths);
    let (mut result, mut levels) = run(Target::Paths(paths), 0)?;
    // Fresh paths again, or a run that looks good by chance would be the one that is kept.
    let least = (result.value.abs() - 2.0 * result.std_error).max(result.value.abs() / 2.0);
    if let Some(tolerance) = settings.target.tolerance(least).filter(|&own| own > 0.0) {
        let rmse = Some(MEAN_SHARE * anchor.tail * tolerance);
        let (last, its_levels) = run(Target::Error { rmse, relative_rmse: None }, 1)?;
        // Unless the budget has cut it short.
        if last.converged || last.std_error <= result.std_error {
            (result, levels) = (last, its_levels);
        } else {
            result.warnings = last.warnings;
        }
    }
    let error = libm::hypot(result.std_error, result.bias);
    if settings.target.tolerance(result.value).is_some_and(|tolerance| error > tolerance) {
        result.converged = false;
        result.warnings.extend(anchor.quantile.warnings);
        if result.warnings.is_empty() {
            result.warnings.push(format!("the shortfall's error, {error:.1e}, misses its target"));
        }
    }
    Ok(Found { results: vec![(item, result)], levels })
}

impl Anchor {
    fn shortfall(&self, excess: Estimate) -> Estimate {
        let at = |excess: f64| self.quantile.value + self.sign * excess / self.tail;
        let [near, far] = excess.interval.map(at);
        let near = near - self.sign * self.slack;
        Estimate {
            value: at(excess.value),
            std_error: excess.std_error / self.tail,
            bias: excess.bias / self.tail + self.slack,
            interval: [near.min(far), near.max(far)],
            ..excess
        }
    }
}
