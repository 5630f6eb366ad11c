use crate::process::forward_process;
use crate::{Allowed, Brownian, CompoundPoisson, Jumps, ParameterError, Sum};

/// Merton's jump diffusion: Brownian motion plus normal jumps.
///
/// ψ(u) = sigma²u²/2 + intensity·(exp(jump_mean·u + jump_std²u²/2) - 1).
#[derive(Clone, Debug)]
pub struct Merton(Sum);

impl Merton {
    /// Volatility `sigma`, and `intensity` jumps in unit time on average.
    ///
    /// # Errors
    ///
    /// If `sigma`, `intensity` or `jump_std` is negative, or a number is out of range.
    pub fn new(
        sigma: f64,
        intensity: f64,
        jump_mean: f64,
        jump_std: f64,
    ) -> Result<Self, ParameterError> {
        let diffusion = Brownian::new(sigma)?;
        Allowed::REAL.check("jump_mean", jump_mean)?;
        Allowed::NON_NEGATIVE.check("jump_std", jump_std)?;
        let jumps = CompoundPoisson::new(intensity, Jumps::normal(jump_mean, jump_std)?)?;
        Ok(Self(Sum::new().plus(diffusion).plus(jumps)))
    }
}

forward_process!(for Merton, |self| self.0);
