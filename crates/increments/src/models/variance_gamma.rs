use crate::process::forward_process;
use crate::tempered::Tempered;
use crate::tempered_law::TemperedLaw;
use crate::{Allowed, ParameterError, Subordinated};

/// The variance gamma process: Brownian motion on a gamma clock.
///
/// ψ(u) = -ln(1 - kappa·w)/kappa, where w = theta·u + sigma²u²/2. Increments too small for a float
/// keep their sign.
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
