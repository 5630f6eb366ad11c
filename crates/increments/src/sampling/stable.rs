//! The stable law, after Chambers, Mallows and Stuck, "A method for simulating stable random
//! variables" (1976). Angles are in units of π.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, PI};

use stickbreak_random::Variate::{self, Exponential, Uniform};
use stickbreak_random::{Real, math};

use super::{Proposal, exp_in_range};

/// For an index other than 1.
#[derive(Clone, Debug)]
pub(crate) struct StableDraw {
    alpha: f64,
    /// P(X < 0).
    negativity: f64,
    /// √(1 + beta² tan²(π alpha/2)).
    skew_factor: f64,
    scale: f64,
}

impl StableDraw {
    pub(crate) fn new(alpha: f64, beta: f64, scale: f64) -> Self {
        let skew = beta * libm::tan(FRAC_PI_2 * alpha);
        let negativity = match (beta.abs() == 1.0, alpha < 1.0) {
            // Exact, so that a one-sided law never strays to the other side.
            (true, true) => (1.0 - beta) / 2.0,
            _ => 0.5 - libm::atan(skew) / (PI * alpha),
        };
        Self { alpha, negativity, skew_factor: libm::hypot(1.0, skew), scale }
    }
}

impl Proposal for StableDraw {
    const VARIATES: &'static [Variate] = &[Uniform, Exponential];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [u, e, ..]: [R; 5]) -> R {
        let Self { alpha, negativity, skew_factor, scale } = *self;
        let signed = math::sin_pi((u - negativity) * alpha);
        let ratio = math::sin_pi(u * (1.0 - alpha) + alpha * negativity).abs().max(1e-30) / e;
        let base = t * (ratio * skew_factor / math::sin_pi(u));
        let factor = (signed.abs() * scale / ratio).max(f64::MIN_POSITIVE);
        exp_in_range(math::ln(base) * (1.0 / alpha) + math::ln(factor)).flip_sign(signed)
    }
}

/// For index 1, where scaling time also shifts the law by a multiple of t ln t.
#[derive(Clone, Debug)]
pub(crate) struct IndexOneDraw {
    pub(crate) beta: f64,
    pub(crate) scale: f64,
}

impl Proposal for IndexOneDraw {
    const VARIATES: &'static [Variate] = &[Uniform, Exponential];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [u, e, ..]: [R; 5]) -> R {
        let size = t * self.scale;
        let weight = (u * (1.0 + self.beta) + (-u + 1.0) * (1.0 - self.beta)) / math::sin_pi(u);
        let shift = math::ln((size * weight / e).max(f64::MIN_POSITIVE)) * (FRAC_2_PI * self.beta);
        size * (weight * math::sin_pi(u - 0.5) + shift)
    }
}
