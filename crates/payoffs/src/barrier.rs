use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::contract::{Contract, forward_contract};
use crate::passage::{Level, Passage};
use crate::payment::Payment;
use crate::terms::Style;
use crate::vanilla::Vanilla;
use crate::{Market, OptionType};

/// A call or a put on S_T that a barrier cancels or brings to life. Touching the barrier knocks.
#[derive(Clone, Debug)]
pub struct Barrier(Contract);

/// Where the barrier is, and what touching it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Knock {
    /// The option ends if the price rises to the barrier.
    UpAndOut,
    /// The option starts if the price rises to the barrier.
    UpAndIn,
    /// The option ends if the price falls to the barrier.
    DownAndOut,
    /// The option starts if the price falls to the barrier.
    DownAndIn,
}

/// When the rebate of a [`Barrier`] is paid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RebateAt {
    /// At the horizon.
    Expiry,
    /// At the moment of the knock-out.
    Hit,
}

impl Barrier {
    /// The option, with no rebate. If the spot is at or beyond the barrier, it is knocked already.
    ///
    /// # Errors
    ///
    /// If `strike` is negative, `barrier` is not positive, or either is out of range.
    pub fn new(
        market: &Market,
        option: OptionType,
        knock: Knock,
        strike: f64,
        barrier: f64,
    ) -> Result<Self, ParameterError> {
        let option = Payment::Option(Vanilla::new(market, option, strike)?);
        Allowed::POSITIVE.check("barrier", barrier)?;
        let (side, on_hit, on_miss) = match knock {
            Knock::UpAndOut => (Side::Up, Payment::NOTHING, option),
            Knock::UpAndIn => (Side::Up, option, Payment::NOTHING),
            Knock::DownAndOut => (Side::Down, Payment::NOTHING, option),
            Knock::DownAndIn => (Side::Down, option, Payment::NOTHING),
        };
        let passage = Passage::new(Level::of_price(market, side, barrier), on_hit, on_miss);
        Ok(Self(Contract::paid_at_horizon(passage)))
    }

    /// Makes the option digital: it pays 1 if S_T is strictly beyond the strike.
    #[must_use]
    pub fn digital(self) -> Self {
        self.styled(Style::Digital)
    }

    /// Makes the option pay S_T, if that is strictly beyond the strike.
    #[must_use]
    pub fn asset_or_nothing(self) -> Self {
        self.styled(Style::Asset)
    }

    fn styled(mut self, style: Style) -> Self {
        let passage = &mut self.0.passage;
        passage.on_hit = passage.on_hit.styled(style);
        passage.on_miss = passage.on_miss.styled(style);
        self
    }

    /// Pays `rebate` in place of the option, if that is knocked out or never knocked in.
    ///
    /// # Errors
    ///
    /// If `rebate` is negative or out of range, or a knock-in is to pay it at the hit.
    pub fn with_rebate(self, rebate: f64, at: RebateAt) -> Result<Self, ParameterError> {
        Allowed::NON_NEGATIVE.check("rebate", rebate)?;
        let (passage, cash) = (self.0.passage, Payment::Cash(rebate));
        let contract = match (passage.on_hit, at) {
            (Payment::Cash(_), RebateAt::Expiry) => {
                Contract::paid_at_horizon(Passage { on_hit: cash, ..passage })
            }
            (Payment::Cash(_), RebateAt::Hit) => {
                Contract::paid_at_hit(Passage { on_hit: cash, ..passage })
            }
            (Payment::Option(_), RebateAt::Expiry) => {
                Contract::paid_at_horizon(Passage { on_miss: cash, ..passage })
            }
            (Payment::Option(_), RebateAt::Hit) => {
                let allowed = "paid at \"expiry\", not at the \"hit\" (rebate_at): a knock-in pays \
                               its rebate only if the barrier is never hit";
                return Err(ParameterError::new("rebate", rebate, allowed));
            }
        };
        Ok(Self(contract))
    }
}

forward_contract!(Barrier);
