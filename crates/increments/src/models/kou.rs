use super::compound_poisson::INTENSITY;
use crate::process::forward_process;
use crate::{Allowed, Brownian, CompoundPoisson, ParameterError, Side, Sum};

/// Kou's jump diffusion: Brownian motion plus exponential jumps in both directions.
///
/// ```text
/// ln E exp(uX₁) = sigma²u²/2 + intensity·(p_up·u/(eta_up - u) - (1 - p_up)·u/(eta_down + u)).
/// ```
///
/// # Parameters
///
/// - `sigma`: the volatility between jumps.
/// - `intensity`: the mean number of jumps in unit time.
/// - `p_up`: the chance that a jump is upward.
/// - `eta_up`, `eta_down`: one over the mean size of an upward and of a downward jump.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{Kou, Process};
///
/// let model = Kou::new(0.15, 3.0, 0.3, 25.0, 10.0)?;
/// let mean = model.characteristics().and_then(|law| law.cumulant(1)).unwrap();
/// assert!((mean - 3.0 * (0.3 / 25.0 - 0.7 / 10.0)).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// S. Kou, "A jump-diffusion model for option pricing", *Management Science* 48, 2002.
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
