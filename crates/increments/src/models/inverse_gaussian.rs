use crate::tempered::{Tempered, forward_clock};
use crate::tempered_law::TemperedLaw;
use crate::{Allowed, ParameterError};

/// The inverse Gaussian process: X_t is IG(mean·t, shape·t²), and
/// ψ(u) = (shape/mean)(1 - √(1 - 2·mean²·u/shape)).
///
/// The sampler keeps its accuracy at short times, where the textbook formula cancels.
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
