use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::contract::{Contract, forward_contract};
use crate::passage::{Level, Passage};
use crate::payment::Payment;

/// 1 if X passes a level, whose mean is a probability of ruin, overflow or default.
#[derive(Clone, Debug)]
pub struct Crossing(Contract);

impl Crossing {
    /// The event sup X > `level` for [`Side::Up`], and inf X < `level` for [`Side::Down`].
    ///
    /// # Errors
    ///
    /// If `level` is out of range.
    pub fn new(side: Side, level: f64) -> Result<Self, ParameterError> {
        let level = Level::of_process(side, Allowed::REAL.check("level", level)?);
        let passage = Passage::new(level, Payment::Cash(1.0), Payment::NOTHING);
        Ok(Self(Contract::paid_at_horizon(passage)))
    }
}

forward_contract!(Crossing);
