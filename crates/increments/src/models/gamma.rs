use crate::tempered::{Tempered, forward_clock};
use crate::tempered_law::TemperedLaw;
use crate::{Allowed, ParameterError};

/// The gamma process: X_t is Gamma(shape·t, rate), and ψ(u) = -shape·ln(1 - u/rate).
///
/// At short times the true value is often below 1e-303. Such draws are kept positive, and in
/// their order, just under that size.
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
