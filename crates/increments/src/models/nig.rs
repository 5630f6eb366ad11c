use crate::process::forward_process;
use crate::tempered::Tempered;
use crate::tempered_law::TemperedLaw;
use crate::{Allowed, ParameterError, Subordinated};

/// The normal inverse Gaussian process: Brownian motion on an inverse Gaussian clock, which is a
/// random time.
///
/// ```text
/// ln E exp(uX₁) = (1 - √(1 - 2·kappa·w))/kappa,    w = theta·u + sigma²u²/2.
/// ```
///
/// # Parameters
///
/// - `sigma`: the volatility in the clock's time.
/// - `theta`: the drift in the clock's time. A negative one skews X to the left.
/// - `kappa`: the variance of the clock at time 1, whose mean is 1. It makes the tails heavy.
///
/// [`from_alpha_beta_delta`](Self::from_alpha_beta_delta) takes the other usual parameters.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{Nig, Process};
///
/// let model = Nig::new(0.2, -0.1, 0.5)?;
/// let variance = model.characteristics().and_then(|law| law.cumulant(2)).unwrap();
/// assert!((variance - (0.2 * 0.2 + 0.1 * 0.1 * 0.5)).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// O. Barndorff-Nielsen, "Processes of normal inverse Gaussian type", *Finance and Stochastics* 2,
/// 1998.
#[derive(Clone, Debug)]
pub struct Nig(Subordinated<Tempered>);

impl Nig {
    /// Volatility `sigma` and drift `theta`, on a clock with mean t and variance `kappa`·t.
    ///
    /// # Errors
    ///
    /// If `sigma` is negative, `kappa` is not positive, or a number is out of range.
    pub fn new(sigma: f64, theta: f64, kappa: f64) -> Result<Self, ParameterError> {
        let clock = TemperedLaw::inverse_gaussian(1.0, Allowed::POSITIVE.check("kappa", kappa)?);
        Subordinated::new(Tempered(clock), sigma, theta).map(Self)
    }

    /// Barndorff-Nielsen's parameters: ψ(u) = delta·(√(alpha² - beta²) - √(alpha² - (beta + u)²)).
    ///
    /// # Errors
    ///
    /// Unless |`beta`| < `alpha` and `delta` is positive, all in range.
    pub fn from_alpha_beta_delta(
        alpha: f64,
        beta: f64,
        delta: f64,
    ) -> Result<Self, ParameterError> {
        Allowed::POSITIVE.check("alpha", alpha)?;
        Allowed::between(-alpha, alpha)
            .excluding_low()
            .excluding_high()
            .check("beta", beta)
            .map_err(|error| {
                ParameterError::new("beta", beta, format!("{}, as |beta| < alpha", error.allowed))
            })?;
        Allowed::POSITIVE.check("delta", delta)?;
        let gamma_squared = (alpha - beta) * (alpha + beta);
        let spread = delta * gamma_squared.sqrt() / 4.0;
        let clock = TemperedLaw { spread, lambda: gamma_squared / 2.0, alpha: 0.5 };
        Subordinated::new(Tempered(clock), 1.0, beta).map(Self)
    }
}

forward_process!(for Nig, |self| self.0);
