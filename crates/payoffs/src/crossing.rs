use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::passage::{Passage, forward_passage};

/// 1 if X passes a level, whose mean is a probability of ruin, overflow or default.
#[derive(Clone, Debug)]
pub struct Crossing(Passage);

impl Crossing {
    /// The event sup X > `level` for [`Side::Up`], and inf X < `level` for [`Side::Down`].
    ///
    /// # Errors
    ///
    /// If `level` is out of range.
    pub fn new(side: Side, level: f64) -> Result<Self, ParameterError> {
        Ok(Self(Passage::of_level(side, Allowed::REAL.check("level", level)?)))
    }
}

forward_passage!(Crossing);
