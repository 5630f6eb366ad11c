use rand::Rng;
use stickbreak_random::{Formula, Real, Variate};

use crate::sampling::{Proposal, Sampler};
use crate::{
    Allowed, Characteristics, Complex, LevyTriplet, ParameterError, Process, Side, Stream, Tail,
};

/// Brownian motion, the Black-Scholes model. X_t is normal with mean 0 and variance sigma²·t, so
///
/// ```text
/// ln E exp(uX₁) = sigma²u²/2.
/// ```
///
/// # Parameters
///
/// - `sigma`, the volatility: the standard deviation at time 1.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{Brownian, Process};
///
/// let model = Brownian::new(0.2)?.risk_neutral(0.05)?;
/// assert!((model.drift() - (0.05 - 0.2 * 0.2 / 2.0)).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// F. Black and M. Scholes, "The pricing of options and corporate liabilities", *Journal of Political
/// Economy* 81, 1973.
#[derive(Clone, Debug)]
pub struct Brownian(pub(super) Diffusion);

#[derive(Clone, Debug)]
pub(super) struct Diffusion(pub(super) f64);

impl Brownian {
    /// Brownian motion with standard deviation `sigma` at time 1.
    ///
    /// # Errors
    ///
    /// If `sigma` is negative or out of range.
    pub fn new(sigma: f64) -> Result<Self, ParameterError> {
        Ok(Self(Diffusion(Allowed::NON_NEGATIVE.check("sigma", sigma)?)))
    }
}

impl Proposal for Diffusion {
    const VARIATES: &'static [Variate] = &[Variate::Normal];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [normal, ..]: [R; 5]) -> R {
        t.sqrt() * self.0 * normal
    }
}

/// The standard deviation at a time.
impl Formula<1, 1> for Diffusion {
    #[inline(always)]
    fn apply<R: Real>(&self, [t]: [R; 1]) -> [R; 1] {
        [t.sqrt() * self.0]
    }
}

impl Process for Brownian {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.0.draw(t, rng)
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.0.draw_slice(times, out, stream);
    }

    fn is_conditionally_normal(&self) -> bool {
        self.0.0 > 0.0
    }

    fn sample_conditional(
        &self,
        times: &[f64],
        means: &mut [f64],
        deviations: &mut [f64],
        _: &mut Stream,
    ) {
        means.fill(0.0);
        self.0.map([times], [deviations]);
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        let Diffusion(sigma) = self.0;
        Some(Box::new(self.clone().with_drift(sigma * sigma * theta).ok()?))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        Some(&self.0)
    }
}

impl Characteristics for Diffusion {
    fn exponent(&self, u: f64) -> f64 {
        self.0 * u * self.0 * u / 2.0
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        Some(self.0 * u * self.0 * u / 2.0)
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        Some(if order == 2 { self.0 * self.0 } else { 0.0 })
    }

    fn tail(&self, _: Side) -> Tail {
        Tail::LIGHT
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        Some(LevyTriplet::new(0.0, self.0, Vec::new()))
    }
}
