use stickbreak_increments::{ParameterError, Side};

use crate::first_passage::{FirstPassage, Measure, forward_first_passage};

/// min(τ, T), where τ is the first time that X passes a level: how long an insurer survives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PassageTime(FirstPassage);

impl PassageTime {
    /// For the passage above `level` with [`Side::Up`], and below it with [`Side::Down`].
    ///
    /// # Errors
    ///
    /// If `level` is out of range.
    pub fn new(side: Side, level: f64) -> Result<Self, ParameterError> {
        FirstPassage::new(side, level, Measure::Time).map(Self)
    }
}

forward_first_passage!(PassageTime);
