use crate::tempered::{Tempered, forward_clock};
use crate::tempered_law::TemperedLaw;
use crate::{Allowed, ParameterError};

/// The inverse Gaussian process: the times at which a Brownian motion with a drift first reaches
/// each level. X_t is inverse Gaussian with the mean `mean`·t and the shape `shape`·t², so
///
/// ```text
/// ln E exp(uX₁) = (shape/mean)·(1 - √(1 - 2·mean²·u/shape)).
/// ```
///
/// # Parameters
///
/// - `mean`: the mean at time 1.
/// - `shape`: the larger it is, the smoother the path. The variance at time 1 is mean³/shape.
///
/// The sampler keeps its accuracy at short times, where the textbook formula cancels.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{InverseGaussian, Process};
///
/// let model = InverseGaussian::new(2.0, 4.0)?;
/// let variance = model.characteristics().and_then(|law| law.cumulant(2)).unwrap();
/// assert!((variance - 8.0 / 4.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// J. Michael, W. Schucany and R. Haas, "Generating random variates using transformations with
/// multiple roots", *The American Statistician* 30, 1976.
#[derive(Clone, Debug)]
pub struct InverseGaussian(Tempered);

impl InverseGaussian {
    /// The process with mean `mean` and variance `mean³/shape` at time 1.
    ///
    /// # Errors
    ///
    /// If either number is not positive, or out of range.
    pub fn new(mean: f64, shape: f64) -> Result<Self, ParameterError> {
        let mean = Allowed::POSITIVE.check("mean", mean)?;
        let shape = Allowed::POSITIVE.check("shape", shape)?;
        Ok(Self(Tempered(TemperedLaw::inverse_gaussian(mean, mean / shape))))
    }
}

forward_clock!(InverseGaussian);
