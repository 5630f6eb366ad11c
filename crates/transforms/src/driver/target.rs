//! How small an error is to be.

use crate::case::Case;

/// With no target, a value aims at this share of its size, and has converged at the second share of
/// itself, which is an estimator's default.
const DEFAULT_AIM: f64 = 3e-7;
const DEFAULT_RELATIVE_ERROR: f64 = 1e-3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Target {
    pub(crate) error: Option<f64>,
    pub(crate) relative_error: Option<f64>,
}

/// About seven digits of the case's usual size.
pub(super) fn usual_aim(case: &Case<'_>, value: f64) -> f64 {
    DEFAULT_AIM * case.size().unwrap_or(0.0).max(value.abs())
}

impl Target {
    /// The error at which a value has converged.
    pub(super) fn tolerance(self, value: f64) -> f64 {
        match (self.error, self.relative_error) {
            (None, None) => DEFAULT_RELATIVE_ERROR * value.abs(),
            (error, share) => error.unwrap_or(0.0).max(share.unwrap_or(0.0) * value.abs()),
        }
    }

    /// The error at which to stop refining it.
    pub(super) fn aim(self, case: &Case<'_>, value: f64) -> f64 {
        if self != Self::default() {
            return self.tolerance(value);
        }
        usual_aim(case, value).min(self.tolerance(value))
    }

    /// The digits that the aim calls for, if the value has its usual size.
    pub(super) fn digits(self, case: &Case<'_>) -> f64 {
        let size = case.size().filter(|&size| size > 0.0).unwrap_or(1.0);
        libm::log10(size / self.aim(case, size))
    }
}
