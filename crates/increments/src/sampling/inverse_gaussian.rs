//! The inverse Gaussian law, without cancellation at short times.

use stickbreak_random::Variate::{self, Normal, Uniform};
use stickbreak_random::{Mask, Real};

use super::{Output, Proposal};

/// The inverse Gaussian with mean `mean·t` and variance `mean²·kappa·t`.
///
/// The method of Michael, Schucany and Haas (1976) picks one of the two roots of a quadratic. The
/// usual formula for the smaller root cancels, so this divides t² by the larger one.
pub(crate) struct InverseGaussianDraw {
    pub(crate) mean: f64,
    pub(crate) kappa: f64,
    pub(crate) output: Output,
}

impl Proposal for InverseGaussianDraw {
    const VARIATES: &'static [Variate] = &[Normal, Uniform];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [normal, uniform, ..]: [R; 5]) -> R {
        let half = normal.abs() * (self.kappa.sqrt() / 2.0);
        let large = half + (half * half + t).sqrt();
        let square = large * large;
        let root = (uniform * (t + square)).lt(square).select(t / large, large) * self.mean.sqrt();
        match self.output {
            Output::Root => root,
            Output::Value => (root * root).max(f64::MIN_POSITIVE),
        }
    }
}
