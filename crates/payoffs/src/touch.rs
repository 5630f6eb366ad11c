use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::Market;
use crate::passage::{Passage, forward_passage};

/// One unit of cash that depends on whether the price touches a barrier.
#[derive(Clone, Debug)]
pub struct Touch(Passage);

/// When a [`Touch`] pays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pays {
    /// At the moment of the touch.
    Hit,
    /// At the horizon, if there was a touch.
    Expiry,
    /// At the horizon, if there was none.
    NoTouch,
}

impl Touch {
    /// The contract with `barrier` on this side of the price.
    ///
    /// # Errors
    ///
    /// If `barrier` is not positive, or out of range.
    pub fn new(
        market: &Market,
        side: Side,
        barrier: f64,
        pays: Pays,
    ) -> Result<Self, ParameterError> {
        Allowed::POSITIVE.check("barrier", barrier)?;
        let passage = Passage::of_barrier(market, side, barrier, pays != Pays::NoTouch, None);
        Ok(Self(passage.with_cash(1.0, pays == Pays::Hit)))
    }
}

forward_passage!(Touch);
