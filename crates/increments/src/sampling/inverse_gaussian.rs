//! The inverse Gaussian law, without cancellation at short times.

use rand::Rng;
use stickbreak_random::Variate::{self, Exponential, Normal, Uniform};
use stickbreak_random::{Mask, Real, Stream, math};

use super::{Output, Proposal, Sampler};

/// The inverse Gaussian with mean `mean·t` and variance `mean²·kappa·t`.
///
/// For mean 1, w = (Z - t)/√(kappa·Z) has the density φ(w)(1 - w/√(w² + 4t/kappa)). Given |w|, Z is
/// one of the two roots of a quadratic. The usual formula for the smaller root cancels, so this
/// divides t² by the larger one.
pub(crate) struct InverseGaussianDraw {
    pub(crate) mean: f64,
    pub(crate) kappa: f64,
    pub(crate) output: Output,
}

impl InverseGaussianDraw {
    /// The square root of the larger root.
    #[inline(always)]
    fn large<R: Real>(&self, t: R, w: R) -> R {
        let half = w.abs() * (self.kappa.sqrt() / 2.0);
        half + (half * half + t).sqrt()
    }

    #[inline(always)]
    fn pick<R: Real>(&self, t: R, large: R, smaller: R::Mask) -> R {
        let root = smaller.select(t / large, large) * self.mean.sqrt();
        match self.output {
            Output::Root => root,
            Output::Value => (root * root).max(f64::MIN_POSITIVE),
        }
    }
}

impl Sampler for InverseGaussianDraw {
    fn draw(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        CoinToss(self).draw(t, rng)
    }

    fn draw_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        if stream.is_quasi_random() {
            SkewNormal(self).draw_slice(times, out, stream);
        } else {
            CoinToss(self).draw_slice(times, out, stream);
        }
    }
}

/// Michael, Schucany and Haas (1976): |w| is half-normal, and a coin picks the root.
struct CoinToss<'a>(&'a InverseGaussianDraw);

impl Proposal for CoinToss<'_> {
    const VARIATES: &'static [Variate] = &[Normal, Uniform];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [normal, coin, ..]: [R; 5]) -> R {
        let large = self.0.large(t, normal);
        self.0.pick(t, large, (coin * (t + large * large)).lt(large * large))
    }
}

/// Continuous in its variates, as Sobol points like. The factor on φ(w) is twice a Student
/// distribution function with two degrees of freedom, so w is skew-normal with a random skew.
struct SkewNormal<'a>(&'a InverseGaussianDraw);

impl Proposal for SkewNormal<'_> {
    const VARIATES: &'static [Variate] = &[Uniform, Exponential, Exponential];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [angle, energy, skew, ..]: [R; 5]) -> R {
        // A normal and a half-normal in polar form, mixed in the ratio √even : √skew.
        let even = t * (2.0 / self.0.kappa);
        let share = energy * 2.0 / (even + skew);
        let w = (even * share).sqrt() * math::sin_pi(angle - 0.5)
            - (skew * share).sqrt() * math::sin_pi(angle);
        self.0.pick(t, self.0.large(t, w), w.lt(0.0))
    }
}
