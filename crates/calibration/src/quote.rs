//! What the market says of one option.

use stickbreak_book::Curve;
use stickbreak_increments::{Allowed, ParameterError, Side};
use stickbreak_payoffs::OptionType;

use crate::black::Black;

/// From a second to a thousand years.
const EXPIRY: Allowed = Allowed::between(1e-8, 1e3);
/// The largest standard deviation of the log price. Beyond it, prices are their upper bounds.
const LARGEST_DEVIATION: f64 = 10.0;
/// Beyond exp(±this) times the forward, a strike is a slip.
const FARTHEST_LEVEL: f64 = 30.0;
/// What rounding leaves of the time value of an option at its lower bound, over that bound.
const ROUNDING: f64 = 1e-13;

/// A European call or put, and its price or its volatility. A fit checks its numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quote {
    expiry: f64,
    strike: f64,
    option: Option<OptionType>,
    quoted: Quoted,
    weight: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Quoted {
    Volatility(f64),
    Price(f64),
    BidAndAsk(f64, f64),
}

impl Quote {
    /// A Black-Scholes volatility, where 20% is 0.2. It stands for the option that is out of the
    /// money: the call if the strike is above the forward, and else the put.
    pub fn volatility(expiry: f64, strike: f64, volatility: f64) -> Self {
        Self { expiry, strike, option: None, quoted: Quoted::Volatility(volatility), weight: 1.0 }
    }

    /// Today's price of an option.
    pub fn price(expiry: f64, strike: f64, option: OptionType, price: f64) -> Self {
        Self { expiry, strike, option: Some(option), quoted: Quoted::Price(price), weight: 1.0 }
    }

    /// A bid and an ask. The fit aims at the middle of the prices between them that allow no
    /// arbitrage.
    pub fn bid_and_ask(expiry: f64, strike: f64, option: OptionType, bid: f64, ask: f64) -> Self {
        let quoted = Quoted::BidAndAsk(bid, ask);
        Self { expiry, strike, option: Some(option), quoted, weight: 1.0 }
    }

    /// The same quote of this option, which matters only to the prices that a fit reports.
    #[must_use]
    pub fn of(self, option: OptionType) -> Self {
        Self { option: Some(option), ..self }
    }

    /// The same quote with a factor for its squared error, in place of 1. At 0 it is only reported.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// When the option expires.
    pub fn expiry(&self) -> f64 {
        self.expiry
    }
}

/// The spot and the rates.
#[derive(Clone, Debug)]
pub(crate) struct Asset {
    pub(crate) spot: f64,
    pub(crate) interest: Curve,
    pub(crate) dividend: Curve,
}

impl Asset {
    /// Today's value of the asset that is delivered at `expiry`.
    fn delivered(&self, expiry: f64) -> f64 {
        self.spot * self.dividend.discount(expiry)
    }

    pub(crate) fn forward(&self, expiry: f64) -> f64 {
        self.delivered(expiry) / self.interest.discount(expiry)
    }
}

/// A checked quote, in terms of the option at its strike that is out of the money.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub(crate) expiry: f64,
    pub(crate) strike: f64,
    pub(crate) option: OptionType,
    pub(crate) weight: f64,
    pub(crate) black: Black,
    /// The quoted option costs `intrinsic` plus `unit` times a price of `black`.
    pub(crate) unit: f64,
    pub(crate) intrinsic: f64,
    pub(crate) price: f64,
    pub(crate) volatility: f64,
}

impl Target {
    pub(crate) fn new(quote: &Quote, asset: &Asset) -> Result<Self, ParameterError> {
        let expiry = EXPIRY.check("expiry", quote.expiry)?;
        let weight = Allowed::NON_NEGATIVE.check("weight", quote.weight)?;
        let (strike, forward) = (quote.strike, asset.forward(expiry));
        let black = Black { level: libm::log(strike / forward) };
        if !(-FARTHEST_LEVEL..=FARTHEST_LEVEL).contains(&black.level) {
            let allowed = format!("positive, and comparable to the forward, which is {forward:e}");
            return Err(ParameterError::new("strike", strike, allowed));
        }
        let outside = if black.side() == Side::Up { OptionType::Call } else { OptionType::Put };
        let option = quote.option.unwrap_or(outside);
        let unit = asset.delivered(expiry);
        let parity = (unit - strike * asset.interest.discount(expiry)).abs();
        let intrinsic = if option == outside { 0.0 } else { parity };

        let highest = black.price(LARGEST_DEVIATION);
        let bounds = Bounds { low: intrinsic * (1.0 + ROUNDING), high: intrinsic + unit * highest };
        let implied =
            |price: f64| (price, black.deviation((price - intrinsic) / unit, 1.0) / expiry.sqrt());
        let (price, volatility) = match quote.quoted {
            Quoted::Volatility(volatility) => {
                let largest = (LARGEST_DEVIATION / expiry.sqrt()).min(LARGEST_DEVIATION);
                Allowed::between(0.0, largest)
                    .excluding_low()
                    .check("volatility", volatility)
                    .map_err(|error| {
                        let allowed = format!("{}; 20% is 0.2", error.allowed);
                        ParameterError::new("volatility", volatility, allowed)
                    })?;
                (intrinsic + unit * black.price(volatility * expiry.sqrt()), volatility)
            }
            Quoted::Price(price) => implied(bounds.middle(("price", price), ("price", price))?),
            Quoted::BidAndAsk(bid, ask) => {
                Allowed::NON_NEGATIVE.check("ask", ask)?;
                if Allowed::NON_NEGATIVE.check("bid", bid)? > ask {
                    let allowed = format!("at most the ask, which is {ask}");
                    return Err(ParameterError::new("bid", bid, allowed));
                }
                implied(bounds.middle(("bid", bid), ("ask", ask))?)
            }
        };
        Ok(Self { expiry, strike, option, weight, black, unit, intrinsic, price, volatility })
    }

    /// The volatility that gives a price of `black`.
    pub(crate) fn volatility_at(&self, price: f64) -> f64 {
        let root = self.expiry.sqrt();
        self.black.deviation(price, self.volatility * root) / root
    }

    /// The derivative of a price of `black` in the volatility.
    pub(crate) fn vega_at(&self, volatility: f64) -> f64 {
        let root = self.expiry.sqrt();
        self.black.vega(volatility * root) * root
    }
}

/// The prices that allow no arbitrage lie strictly between these.
struct Bounds {
    low: f64,
    high: f64,
}

impl Bounds {
    /// The middle of those that also lie between two named numbers.
    fn middle(
        &self,
        least: (&'static str, f64),
        most: (&'static str, f64),
    ) -> Result<f64, ParameterError> {
        let Self { low, high } = *self;
        let refuse = |(name, value)| {
            let allowed =
                format!("above {low:.4} and below {high:.4}, which are the bounds of arbitrage");
            Err(ParameterError::new(name, value, allowed))
        };
        if most.1.is_nan() || most.1 <= low {
            return refuse(most);
        }
        if least.1 >= high {
            return refuse(least);
        }
        Ok((least.1.max(low) + most.1.min(high)) / 2.0)
    }
}
