//! Contracts as plain data, which any engine can read.
//!
//! Levels and strikes are as the user gave them: prices if there is a market, and else values of
//! X. Terms hold no expiry and no dates. Those come with the request.

mod barriers;
mod option;
mod record;
mod window;

use stickbreak_increments::Side;

pub use self::barriers::{BarrierTerms, Payout, Step};
pub(crate) use self::barriers::{check_later, check_order};
pub use self::option::{OptionTerms, Style};
pub use self::record::RecordTerms;
pub use self::window::Window;
use crate::{Market, OptionType};

/// What a built-in payoff pays, from [`Payoff::terms`](crate::Payoff::terms).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Terms {
    /// An option on S_T.
    European {
        /// The asset and the rate.
        market: Market,
        /// What is paid.
        option: OptionTerms,
    },
    /// Any contract with one barrier or two.
    Barriers(BarrierTerms),
    /// The distance of S_T from the record, and no less than 0 if there is a window.
    Lookback {
        /// The maximum for a put, and the minimum for a call.
        record: RecordTerms,
    },
    /// A call or a put on the record.
    Hindsight {
        /// The extremum of the price.
        record: RecordTerms,
        /// Call or put.
        option: OptionType,
        /// The strike.
        strike: f64,
    },
    /// sup X or inf X.
    Extremum {
        /// Which of the two.
        side: Side,
    },
    /// The first time of sup X or inf X.
    ExtremumTime {
        /// Which of the two.
        side: Side,
    },
    /// sup X - X_T.
    Drawdown,
    /// A quantile of sup X or inf X.
    Quantile {
        /// Which of the two.
        side: Side,
        /// The chance of an extremum at or below the quantile.
        probability: f64,
    },
    /// The mean of the quantiles of sup X above one, or of inf X below one.
    Shortfall {
        /// Which of the two.
        side: Side,
        /// The chance of an extremum at or below that quantile.
        probability: f64,
    },
    /// A quantile of X_T.
    PositionQuantile {
        /// The chance of a position at or below it.
        probability: f64,
    },
    /// The mean of the quantiles of X_T above one.
    PositionShortfall {
        /// The chance of a position at or below that quantile.
        probability: f64,
    },
    /// min(τ, T), where τ is the first time that X is strictly beyond a level.
    PassageTime {
        /// Up for above.
        side: Side,
        /// The value of X.
        level: f64,
    },
    /// |X_τ - level| if τ ≤ T, and else 0.
    Overshoot {
        /// Up for above.
        side: Side,
        /// The value of X.
        level: f64,
    },
    /// The largest move of X away from a running extremum.
    MaxDrawdown {
        /// Down for a fall from a peak, and up for a rise from a trough.
        side: Side,
    },
    /// 1 if that move is larger than a level.
    MaxDrawdownAbove {
        /// Down for a fall from a peak, and up for a rise from a trough.
        side: Side,
        /// A positive size.
        level: f64,
    },
}

impl Terms {
    /// The market, unless the payoff is about X itself.
    pub fn market(&self) -> Option<Market> {
        match self {
            Self::European { market, .. } => Some(*market),
            Self::Barriers(barriers) => barriers.market,
            Self::Lookback { record } | Self::Hindsight { record, .. } => Some(record.market),
            _ => None,
        }
    }

    /// The same contract in another market. A payoff about X itself stays as it is.
    #[must_use]
    pub fn in_market(mut self, other: &Market) -> Self {
        match &mut self {
            Self::European { market, .. }
            | Self::Barriers(BarrierTerms { market: Some(market), .. })
            | Self::Lookback { record: RecordTerms { market, .. } }
            | Self::Hindsight { record: RecordTerms { market, .. }, .. } => *market = *other,
            _ => {}
        }
        self
    }

    /// The contract as it was seen `by` earlier: every time but 0 moves by that much. If `by` is
    /// negative, what has then passed drops out.
    #[must_use]
    pub fn delayed(mut self, by: f64) -> Self {
        match &mut self {
            Self::Barriers(barriers) => barriers.delay(by),
            Self::Lookback { record } | Self::Hindsight { record, .. } => record.delay(by),
            _ => {}
        }
        self
    }

    /// Whether it has a window or steps.
    pub fn has_times(&self) -> bool {
        match self {
            Self::Barriers(barriers) => barriers.has_times(),
            Self::Lookback { record } | Self::Hindsight { record, .. } => {
                record.window != Window::ALL
            }
            _ => false,
        }
    }

    /// The contract with barriers and records that are not watched before `time`. A running
    /// extremum that was given still counts.
    #[must_use]
    pub fn watched_from(mut self, time: f64) -> Self {
        match &mut self {
            Self::Barriers(BarrierTerms { window, .. })
            | Self::Lookback { record: RecordTerms { window, .. } }
            | Self::Hindsight { record: RecordTerms { window, .. }, .. } => {
                window.from = window.from.max(time);
            }
            _ => {}
        }
        self
    }
}
