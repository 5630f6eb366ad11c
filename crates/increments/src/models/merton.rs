use crate::process::forward_process;
use crate::{Allowed, Brownian, CompoundPoisson, Jumps, ParameterError, Sum};

/// Merton's jump diffusion: Brownian motion plus normal jumps.
///
/// ```text
/// ln E exp(uX₁) = sigma²u²/2 + intensity·(exp(jump_mean·u + jump_std²u²/2) - 1).
/// ```
///
/// # Parameters
///
/// - `sigma`: the volatility between jumps.
/// - `intensity`: the mean number of jumps in unit time.
/// - `jump_mean`, `jump_std`: the mean and the standard deviation of one jump of X.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{Merton, Process};
///
/// // One fall of about 26% in ten years.
/// let model = Merton::new(0.15, 0.1, -0.3, 0.2)?;
/// let variance = model.characteristics().and_then(|law| law.cumulant(2)).unwrap();
/// assert!((variance - (0.0225 + 0.1 * (0.09 + 0.04))).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// R. Merton, "Option pricing when underlying stock returns are discontinuous", *Journal of
/// Financial Economics* 3, 1976.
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
