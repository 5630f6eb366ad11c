//! The standard laws that samplers start from.

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1, Open01, StandardNormal};

use crate::{Kernel, LANES, Real, Vector, math};

/// A standard law that a [`Stream`](crate::Stream) can fill a slice with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variate {
    /// Uniform between 0 and 1, and never either.
    Uniform,
    /// Normal with mean 0 and variance 1.
    Normal,
    /// Exponential with mean 1, and never 0.
    Exponential,
}

impl Distribution<f64> for Variate {
    #[inline]
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        match self {
            Self::Uniform => rng.sample(Open01),
            Self::Normal => rng.sample(StandardNormal),
            Self::Exponential => rng.sample::<f64, _>(Exp1).max(f64::EPSILON / 2.0),
        }
    }
}

/// The midpoint of one of 2⁵² equal cells, picked by the top bits. Then 1 - u is exact too.
#[inline(always)]
pub(crate) fn uniform_from_bits<R: Real>(bits: R) -> R {
    bits.shift_right(12).xor_bits(bits.splat(1.0)) - (1.0 - f64::EPSILON / 2.0)
}

/// Turns uniforms into a variate in place by a monotone map, which keeps their stratification.
pub(crate) struct Invert<'a>(pub(crate) Variate, pub(crate) &'a mut [f64]);

impl Kernel for Invert<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self(variate, values) = self;
        for start in (0..values.len()).step_by(LANES) {
            let u = zero.load(values, start);
            match variate {
                Variate::Uniform => return,
                Variate::Normal => math::normal_quantile(u).store(values, start),
                Variate::Exponential => (-math::ln_normal(u)).store(values, start),
            }
        }
    }
}

/// Turns pairs of uniform vectors into normals in place, at under half the cost of inversion.
pub(crate) struct BoxMuller<'a>(pub(crate) &'a mut [f64]);

impl Kernel for BoxMuller<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        for pair in self.0.chunks_exact_mut(2 * LANES) {
            let radius = (math::ln_normal(zero.load(pair, 0)) * -2.0).sqrt();
            let angle = zero.load(pair, LANES) * 2.0 - 1.0;
            let complement = -angle.abs() + 0.5;
            let sine = math::sin_pi_central(-complement.abs() + 0.5).flip_sign(angle);
            (radius * sine).store(pair, 0);
            (radius * math::sin_pi_central(complement)).store(pair, LANES);
        }
    }
}
