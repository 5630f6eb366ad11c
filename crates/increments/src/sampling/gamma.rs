//! The gamma law at any shape.
//!
//! G. Marsaglia and W. W. Tsang, "A simple method for generating gamma variables" (2000), always
//! with their boost: a gamma of shape a + 1, times U^(1/a), is a gamma of shape a.

use stickbreak_random::Variate::{self, Exponential, Normal};
use stickbreak_random::{Real, math};

use super::{Output, Proposal, accept};

/// Gamma(shape·t, rate).
pub(crate) struct GammaDraw {
    pub(crate) shape: f64,
    pub(crate) rate: f64,
    pub(crate) output: Output,
}

/// A candidate for a gamma of shape a + 1 and rate 1, which is `scale·exp(ln_ratio)`.
pub(super) struct Candidate<R> {
    pub(super) scale: R,
    pub(super) ln_ratio: R,
    /// The logarithm of the probability with which to accept it.
    pub(super) ln_acceptance: R,
}

#[inline(always)]
pub(super) fn candidate<R: Real>(a: R, normal: R) -> Candidate<R> {
    let scale = a + 2.0 / 3.0;
    // At the clamp the density is 0 to working precision, which rejects the candidate.
    let w = (normal / (scale * 9.0).sqrt()).max(f64::EPSILON - 1.0);
    let ln_ratio = math::ln_1p(w) * 3.0;
    let ln_acceptance = normal * normal * 0.5 + scale * (ln_ratio - w * ((w + 3.0) * w + 3.0));
    Candidate { scale, ln_ratio, ln_acceptance }
}

impl Proposal for GammaDraw {
    const VARIATES: &'static [Variate] = &[Exponential, Normal, Exponential];
    const REJECTS: bool = true;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [boost, normal, test, ..]: [R; 5]) -> R {
        let a = t * self.shape;
        let Candidate { scale, ln_ratio, ln_acceptance } = candidate(a, normal);
        let ln_value = math::ln(scale * (1.0 / self.rate)) + ln_ratio - boost / a;
        accept(ln_acceptance.gt(-test), self.output.of_ln(ln_value))
    }
}
