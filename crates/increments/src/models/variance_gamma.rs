use crate::process::forward_process;
use crate::tempered::Tempered;
use crate::tempered_law::TemperedLaw;
use crate::{Allowed, ParameterError, Subordinated};

/// The variance gamma process: Brownian motion on a gamma clock, which is a random time.
///
/// ```text
/// ln E exp(uX₁) = -ln(1 - kappa·w)/kappa,    w = theta·u + sigma²u²/2.
/// ```
///
/// # Parameters
///
/// - `sigma`: the volatility in the clock's time.
/// - `theta`: the drift in the clock's time. A negative one skews X to the left.
/// - `kappa`: the variance of the clock at time 1, whose mean is 1. It makes the tails heavy.
///
/// Increments too small for a float keep their sign.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{Process, VarianceGamma};
///
/// let model = VarianceGamma::new(0.12, -0.14, 0.17)?;
/// let mean = model.characteristics().and_then(|law| law.cumulant(1)).unwrap();
/// assert!((mean + 0.14).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// D. Madan, P. Carr and E. Chang, "The variance gamma process and option pricing", *European
/// Finance Review* 2, 1998.
#[derive(Clone, Debug)]
pub struct VarianceGamma(Subordinated<Tempered>);

impl VarianceGamma {
    /// Volatility `sigma` and drift `theta`, on a clock with mean t and variance `kappa`·t.
    ///
    /// # Errors
    ///
    /// If `sigma` is negative, `kappa` is not positive, or a number is out of range.
    pub fn new(sigma: f64, theta: f64, kappa: f64) -> Result<Self, ParameterError> {
        let rate = 1.0 / Allowed::POSITIVE.check("kappa", kappa)?;
        Subordinated::new(Tempered(TemperedLaw::gamma(rate, rate)), sigma, theta).map(Self)
    }
}

forward_process!(for VarianceGamma, |self| self.0);
