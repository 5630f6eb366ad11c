//! Calls and puts, on whichever price a contract applies them to.

use stickbreak_increments::{Allowed, ParameterError, Side};
use stickbreak_random::{Real, math};

use crate::Market;
use crate::lognormal::Normal;

/// A call or a put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OptionType {
    /// max(price - strike, 0).
    Call,
    /// max(strike - price, 0).
    Put,
}

/// An option on the price spot·exp(z).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vanilla {
    pub(crate) option: OptionType,
    pub(crate) spot: f64,
    pub(crate) strike: f64,
    pub(crate) log_strike: f64,
}

impl Vanilla {
    pub(crate) fn new(
        market: &Market,
        option: OptionType,
        strike: f64,
    ) -> Result<Self, ParameterError> {
        Allowed::NON_NEGATIVE.check("strike", strike)?;
        Ok(Self { option, spot: market.spot, strike, log_strike: market.log_return(strike) })
    }

    /// exp(z) itself: a call with no strike.
    pub(crate) const fn unit_price() -> Self {
        Self { option: OptionType::Call, spot: 1.0, strike: 0.0, log_strike: f64::NEG_INFINITY }
    }

    fn sign(&self) -> f64 {
        if self.option == OptionType::Call { 1.0 } else { -1.0 }
    }

    /// The most that it pays on prices from `low` to `high`.
    pub(crate) fn most(&self, low: f64, high: f64) -> f64 {
        (self.sign() * (low - self.strike)).max(self.sign() * (high - self.strike)).max(0.0)
    }

    /// The least that it pays on prices from `low` to `high`.
    pub(crate) fn least(&self, low: f64, high: f64) -> f64 {
        (self.sign() * (low - self.strike)).min(self.sign() * (high - self.strike)).max(0.0)
    }

    #[inline(always)]
    pub(crate) fn value<R: Real>(&self, z: R) -> R {
        ((math::exp(z) * self.spot - self.strike) * self.sign()).max(0.0)
    }

    /// The mean payment on the event that z lies on this side of `edge`.
    #[inline(always)]
    pub(crate) fn mean_beyond<R: Real>(&self, z: Normal<R>, edge: R, side: Side) -> R {
        // The option pays in a window, of which one end does not depend on the edge.
        let moving_end = match self.option {
            OptionType::Call => edge.max(self.log_strike),
            OptionType::Put => edge.min(self.log_strike),
        };
        let is_open = side.sign() == self.sign();
        let fixed_end = if is_open { side.sign() * f64::INFINITY } else { self.log_strike };
        let window = z.window(moving_end, edge.splat(fixed_end), side);
        (window.mean_exp * self.spot - window.probability * self.strike) * self.sign()
    }
}
