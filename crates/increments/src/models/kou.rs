use super::compound_poisson::INTENSITY;
use crate::process::forward_process;
use crate::{Allowed, Brownian, CompoundPoisson, ParameterError, Side, Sum};

/// Kou's jump diffusion: Brownian motion plus exponential jumps in both directions.
///
/// ψ(u) = sigma²u²/2 + intensity·(p_up·u/(eta_up - u) - (1 - p_up)·u/(eta_down + u)).
#[derive(Clone, Debug)]
pub struct Kou(Sum);

impl Kou {
    /// Volatility `sigma`, and `intensity` jumps in unit time on average. A jump is upward with
    /// probability `p_up`, and its mean size is 1/`eta_up` or 1/`eta_down`.
    ///
    /// # Errors
    ///
    /// If `sigma` or `intensity` is negative, `p_up` is not a probability, a rate is not positive,
    /// or a number is out of range.
    pub fn new(
        sigma: f64,
        intensity: f64,
        p_up: f64,
        eta_up: f64,
        eta_down: f64,
    ) -> Result<Self, ParameterError> {
        let diffusion = Brownian::new(sigma)?;
        INTENSITY.check("intensity", intensity)?;
        Allowed::between(0.0, 1.0).check("p_up", p_up)?;
        Allowed::POSITIVE.check("eta_up", eta_up)?;
        Allowed::POSITIVE.check("eta_down", eta_down)?;
        let up = CompoundPoisson::gamma_jumps(Side::Up, intensity * p_up, 1.0, eta_up);
        let down =
            CompoundPoisson::gamma_jumps(Side::Down, intensity * (1.0 - p_up), 1.0, eta_down);
        Ok(Self(Sum::new().plus(diffusion).plus(down).plus(up)))
    }
}

forward_process!(for Kou, |self| self.0);
