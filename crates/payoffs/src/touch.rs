use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::Market;
use crate::contract::{Contract, forward_contract};
use crate::passage::{Level, Passage};
use crate::payment::Payment;

/// One unit of cash that depends on whether the price touches a barrier.
#[derive(Clone, Debug)]
pub struct Touch(Contract);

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
        let (level, one) = (Level::of_price(market, side, barrier), Payment::Cash(1.0));
        Ok(Self(match pays {
            Pays::Hit => Contract::paid_at_hit(Passage::new(level, one, Payment::NOTHING)),
            Pays::Expiry => Contract::paid_at_horizon(Passage::new(level, one, Payment::NOTHING)),
            Pays::NoTouch => Contract::paid_at_horizon(Passage::new(level, Payment::NOTHING, one)),
        }))
    }
}

forward_contract!(Touch);
