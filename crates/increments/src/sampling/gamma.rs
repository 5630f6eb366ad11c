//! The gamma law at any shape.
//!
//! G. Marsaglia and W. W. Tsang, "A simple method for generating gamma variables" (2000), always
//! with their boost: a gamma of shape a + 1, times U^(1/a), is a gamma of shape a.

use stickbreak_random::Variate::{self, Exponential, Normal};
use stickbreak_random::{Real, math};

use super::{LEAST_ROOT, Output, Proposal, accept, exp_in_range};

/// Gamma(shape·t, rate).
pub(crate) struct GammaDraw {
    pub(crate) shape: f64,
    pub(crate) rate: f64,
    pub(crate) output: Output,
}

/// A candidate for a gamma of shape a + 1 and rate 1, which is (a + 2/3)·exp(`ln_ratio`).
pub(super) struct Candidate<R> {
    pub(super) ln_ratio: R,
    /// The logarithm of the probability with which to accept it.
    pub(super) ln_acceptance: R,
    /// √(a + 2/3) and 1/a, which come almost free.
    root: R,
    pub(super) inverse_shape: R,
}

#[inline(always)]
pub(super) fn candidate<R: Real>(a: R, normal: R) -> Candidate<R> {
    let (a, scale) = (a.max(1e-305), a + 2.0 / 3.0);
    let root = scale.sqrt();
    // Divisions are the bottleneck, so one serves for two.
    let inverse = a.splat(1.0) / (root * a);
    // At the clamp the density is 0 to working precision, which rejects the candidate.
    let w = (normal * (1.0 / 3.0) * (a * inverse)).max(f64::EPSILON - 1.0);
    let ln_ratio = math::ln_1p(w) * 3.0;
    let ln_acceptance = normal * normal * 0.5 + scale * (ln_ratio - w * ((w + 3.0) * w + 3.0));
    Candidate { ln_ratio, ln_acceptance, root, inverse_shape: inverse * root }
}

impl Proposal for GammaDraw {
    const VARIATES: &'static [Variate] = &[Exponential, Normal];
    const REJECTS: bool = true;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [exponential, normal, ..]: [R; 5]) -> R {
        let Candidate { ln_ratio, ln_acceptance, root, inverse_shape } =
            candidate(t * self.shape, normal);
        // An exponential has no memory: what is left of it after the test serves as the boost.
        let boost = exponential + ln_acceptance;
        let (root, ln_rest) = (root * (1.0 / self.rate.sqrt()), ln_ratio - boost * inverse_shape);
        let draw = match self.output {
            Output::Value => exp_in_range(math::ln(root) * 2.0 + ln_rest),
            Output::Root => (root * math::exp(ln_rest * 0.5)).max(LEAST_ROOT),
        };
        accept(boost.gt(0.0), draw)
    }
}
