use std::f64::consts::{EULER_GAMMA, FRAC_PI_2, PI, SQRT_2};
use std::sync::Arc;

use libm::{cos, log, pow, sin, tan};
use rand::Rng;
use special::Gamma;

use super::TemperedStable;
use super::brownian::{Brownian, Diffusion};
use crate::process::forward_process;
use crate::sampling::Sampler;
use crate::sampling::stable::{IndexOneDraw, StableDraw};
use crate::{
    Allowed, Characteristics, Compensation, Complex, JumpMeasure, LevyTriplet, ParameterError,
    Process, Side, Stream, Tail, complex,
};

/// The stable process, whose tails fall as a power. It has the parametrisation of Samorodnitsky and
/// Taqqu (Nolan's S1).
///
/// ```text
/// ln E exp(iuX₁) = -|scale·u|^alpha (1 - i·beta·sign(u)·tan(π·alpha/2))    for alpha ≠ 1
///                = -|scale·u| (1 + i·beta·sign(u)·(2/π)·ln|u|)             for alpha = 1
/// ```
///
/// # Parameters
///
/// - `alpha`, the index: moments below this order are finite. 2 is Brownian motion with the
///   variance 2·scale².
/// - `beta`, the skewness: at 1 all jumps are upward, and at -1 downward.
/// - `scale`: the size of X₁.
///
/// For a small `alpha`, draws may be too large or too small for a float. They are moved to just
/// beyond 1e303 or 1e-303, and keep their sign and their order.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{Process, Stable};
///
/// // Only with no upward jumps does the price exp(X) have a mean.
/// assert!(Stable::new(1.5, -1.0, 0.2)?.risk_neutral(0.05).is_ok());
/// assert!(Stable::new(1.5, 0.0, 0.2)?.risk_neutral(0.05).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// G. Samorodnitsky and M. Taqqu, *Stable Non-Gaussian Random Processes*, Chapman & Hall, 1994.
#[derive(Clone, Debug)]
pub struct Stable(Arc<dyn Process>);

impl Stable {
    /// The process with index `alpha`, skewness `beta` and `scale` at time 1.
    ///
    /// # Errors
    ///
    /// Unless 0 < `alpha` ≤ 2, |`beta`| ≤ 1 and `scale` is positive, all in range.
    pub fn new(alpha: f64, beta: f64, scale: f64) -> Result<Self, ParameterError> {
        Allowed::between(1e-30, 2.0).check("alpha", alpha)?;
        Allowed::between(-1.0, 1.0).check("beta", beta)?;
        Allowed::POSITIVE.check("scale", scale)?;
        let law = Law { alpha, beta, scale };
        Ok(Self(if alpha == 2.0 {
            Arc::new(Brownian(Diffusion(SQRT_2 * scale)))
        } else if alpha == 1.0 {
            Arc::new(Jumping { law, sampler: IndexOneDraw { beta, scale } })
        } else {
            Arc::new(Jumping { law, sampler: StableDraw::new(alpha, beta, scale) })
        }))
    }
}

forward_process!(for Stable, |self| self.0);

/// A stable process of index below 2.
struct Jumping<S> {
    law: Law,
    sampler: S,
}

impl<S: Sampler + Send + Sync> Process for Jumping<S> {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.sampler.draw(t, rng)
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.sampler.draw_slice(times, out, stream);
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        // With jumps to one side only, a tilt to the other tempers them.
        let Law { alpha, beta, .. } = self.law;
        if beta != -theta.signum() {
            return None;
        }
        let [up, down] = [Side::Up, Side::Down].map(|side| self.law.density_constant(side));
        let tempered = TemperedStable::new(up, theta.abs(), alpha, down, theta.abs(), alpha);
        Some(Box::new(tempered.ok()?))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        Some(&self.law)
    }
}

struct Law {
    alpha: f64,
    beta: f64,
    scale: f64,
}

impl Law {
    /// The c of the Lévy density c·x^(-1 - alpha) on one side.
    fn density_constant(&self, side: Side) -> f64 {
        let Self { alpha, beta, scale } = *self;
        let symmetric = pow(scale, alpha) * Gamma::gamma(1.0 + alpha) * sin(FRAC_PI_2 * alpha) / PI;
        symmetric * (1.0 + beta * side.sign())
    }
}

impl Characteristics for Law {
    fn exponent(&self, u: f64) -> f64 {
        let size = self.scale * u.abs();
        if u == 0.0 {
            0.0
        } else if self.beta != -u.signum() {
            f64::INFINITY
        } else if self.alpha == 1.0 {
            size * log(u.abs()) / FRAC_PI_2
        } else {
            -pow(size, self.alpha) / cos(FRAC_PI_2 * self.alpha)
        }
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        if u == Complex::ZERO {
            return Some(u);
        }
        if u.im < 0.0 {
            return self.complex_exponent(u.conj()).map(|value| value.conj());
        }
        let Self { alpha, beta, scale } = *self;
        let frequency = Complex::new(u.im, -u.re);
        Some(if alpha == 1.0 {
            -scale * frequency * (1.0 + Complex::I * beta * complex::ln(frequency) / FRAC_PI_2)
        } else {
            let skew = Complex::new(1.0, -beta * tan(FRAC_PI_2 * alpha));
            -complex::exp(alpha * complex::ln(scale * frequency)) * skew
        })
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        (f64::from(order) < self.alpha).then_some(0.0)
    }

    fn tail(&self, side: Side) -> Tail {
        if self.beta == -side.sign() { Tail::LIGHT } else { Tail::power(self.alpha) }
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        let mut triplet = LevyTriplet::new(0.0, 0.0, Vec::new());
        for side in [Side::Up, Side::Down].into_iter().filter(|side| self.beta != -side.sign()) {
            let c = self.density_constant(side);
            let jumps = JumpMeasure::new(side, self.alpha, self.tail(side), move |_| log(c));
            triplet.jumps.push(if self.alpha > 1.0 {
                jumps.compensated(Compensation::All)
            } else {
                jumps
            });
            if self.alpha == 1.0 {
                triplet.drift -= side.sign() * c * (1.0 - EULER_GAMMA);
            }
        }
        Some(triplet)
    }
}
