use crate::tempered::{Tempered, forward_clock};
use crate::tempered_law::TemperedLaw;
use crate::{Allowed, ParameterError};

/// The gamma process, which rises by infinitely many small jumps. X_t has the gamma law with the
/// shape `shape`·t, so
///
/// ```text
/// ln E exp(uX₁) = -shape·ln(1 - u/rate).
/// ```
///
/// # Parameters
///
/// - `shape`: how many jumps there are. The larger it is, the smoother the path.
/// - `rate`: one over the size of the large jumps.
///
/// At short times the true value is often too small for a float. Such draws stay positive, and in
/// their order, just under 1e-303.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{Gamma, Process};
///
/// let model = Gamma::new(3.0, 2.0)?;
/// let mean = model.characteristics().and_then(|law| law.cumulant(1)).unwrap();
/// assert!((mean - 3.0 / 2.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// R. Cont and P. Tankov, *Financial Modelling with Jump Processes*, Chapman & Hall, 2004, chapter 4.
#[derive(Clone, Debug)]
pub struct Gamma(Tempered);

impl Gamma {
    /// The process with mean `shape/rate` and variance `shape/rate²` at time 1.
    ///
    /// # Errors
    ///
    /// If either number is not positive, or out of range.
    pub fn new(shape: f64, rate: f64) -> Result<Self, ParameterError> {
        let shape = Allowed::POSITIVE.check("shape", shape)?;
        let rate = Allowed::POSITIVE.check("rate", rate)?;
        Ok(Self(Tempered(TemperedLaw::gamma(shape, rate))))
    }
}

forward_clock!(Gamma);
