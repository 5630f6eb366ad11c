//! Upward tempered-stable jumps: the family behind the gamma, inverse Gaussian and CGMY models.

use rand::Rng;

use crate::sampling::gamma::GammaDraw;
use crate::sampling::inverse_gaussian::InverseGaussianDraw;
use crate::sampling::{Output, Sampler, tilted_above_one, tilted_below_one};
use crate::tempered_law::TemperedLaw;
use crate::{
    Characteristics, Clock, Complex, CompoundPoisson, LevyTriplet, Process, Side, Stream, Tail,
};

/// The process of a [`TemperedLaw`], with the best sampler for its index.
#[derive(Clone, Debug)]
pub(crate) struct Tempered(pub(crate) TemperedLaw);

impl Tempered {
    /// Samplers are a few numbers each, so they are made on the spot.
    fn with_sampler<T>(&self, output: Output, draw: impl FnOnce(&dyn Sampler) -> T) -> T {
        let TemperedLaw { spread, lambda, alpha } = self.0;
        if alpha < 0.0 {
            let intensity = spread / (alpha * (alpha - 1.0));
            draw(&CompoundPoisson::gamma_jumps(Side::Up, intensity, -alpha, lambda).0)
        } else if alpha == 0.0 {
            draw(&GammaDraw { shape: spread, rate: lambda, output })
        } else if alpha == 0.5 {
            draw(&InverseGaussianDraw { mean: self.0.mean(), kappa: 0.25 / spread, output })
        } else if alpha < 1.0 {
            draw(&tilted_below_one::sampler(self.0, output))
        } else {
            draw(&tilted_above_one::sampler(self.0))
        }
    }
}

impl Process for Tempered {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.with_sampler(Output::Value, |sampler| sampler.draw(t, rng))
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.with_sampler(Output::Value, |sampler| sampler.draw_slice(times, out, stream));
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        Some(Box::new(Self(self.0.tilted(theta)?)))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        Some(self)
    }
}

/// For an index from 0 to below 1.
impl Clock for Tempered {
    fn sample_root(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.with_sampler(Output::Root, |sampler| sampler.draw(t, rng))
    }

    fn sample_root_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.with_sampler(Output::Root, |sampler| sampler.draw_slice(times, out, stream));
    }
}

impl Characteristics for Tempered {
    fn exponent(&self, u: f64) -> f64 {
        let (linear, rest) = self.0.exponent_parts(u);
        linear + rest
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        let (linear, rest) = self.0.complex_exponent_parts(u);
        Some(linear + rest)
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        Some(self.0.cumulant(order))
    }

    fn tail(&self, side: Side) -> Tail {
        if side == Side::Up { self.0.tail() } else { Tail::LIGHT }
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        let drift = if self.0.alpha < 1.0 { 0.0 } else { self.0.mean() };
        Some(LevyTriplet::new(drift, 0.0, vec![self.0.jumps(Side::Up)]))
    }
}

/// Implements [`Process`] and [`Clock`] for a wrapper of [`Tempered`].
macro_rules! forward_clock {
    ($type:ty) => {
        $crate::process::forward_process!(for $type, |self| self.0);

        impl $crate::Clock for $type {
            fn sample_root(&self, t: f64, rng: &mut dyn rand::Rng) -> f64 {
                self.0.sample_root(t, rng)
            }
            fn sample_root_slice(&self, times: &[f64], out: &mut [f64], stream: &mut $crate::Stream) {
                self.0.sample_root_slice(times, out, stream);
            }
        }
    };
}
pub(crate) use forward_clock;
