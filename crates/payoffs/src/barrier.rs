use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::passage::{Passage, forward_passage};
use crate::vanilla::Vanilla;
use crate::{Market, OptionType};

/// A call or a put on S_T that a barrier cancels or brings to life. Touching the barrier knocks.
#[derive(Clone, Debug)]
pub struct Barrier(Passage);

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
        let option = Vanilla::new(market, option, strike)?;
        Allowed::POSITIVE.check("barrier", barrier)?;
        let side =
            if matches!(knock, Knock::UpAndOut | Knock::UpAndIn) { Side::Up } else { Side::Down };
        let knocks_out = matches!(knock, Knock::UpAndOut | Knock::DownAndOut);
        Ok(Self(Passage::of_barrier(market, side, barrier, knocks_out, Some(option))))
    }

    /// Pays `rebate` in place of the option, if that is knocked out or never knocked in.
    ///
    /// # Errors
    ///
    /// If `rebate` is negative or out of range, or a knock-in is to pay it at the hit.
    pub fn with_rebate(self, rebate: f64, at: RebateAt) -> Result<Self, ParameterError> {
        Allowed::NON_NEGATIVE.check("rebate", rebate)?;
        if at == RebateAt::Hit && !self.0.pays_cash_if_passed() {
            let allowed = "paid at \"expiry\", not at the \"hit\" (rebate_at): a knock-in pays its \
                           rebate only if the barrier is never hit";
            return Err(ParameterError::new("rebate", rebate, allowed));
        }
        Ok(Self(self.0.with_cash(rebate, at == RebateAt::Hit)))
    }
}

forward_passage!(Barrier);
