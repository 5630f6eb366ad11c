//! From plain terms back to a payoff that paths can be given to.

use std::sync::Arc;

use stickbreak_increments::ParameterError;

use crate::contract::Contract;
use crate::record::Record;
use crate::terms::{BarrierTerms, Payout, Window};
use crate::{
    Drawdown, European, Extremum, ExtremumTime, Hindsight, Lookback, Market, MaxDrawdown,
    Overshoot, PassageTime, Payoff, Quantile, Shortfall, Terms, Watched, Windowed,
};

impl Terms {
    /// The payoff with these terms, in `market` if one is given.
    ///
    /// The market's rate is the mean up to the expiry. Cash at a hit is discounted by `rates`,
    /// which are pairs of a time and the forward rate from then on, starting at 0. With fewer than
    /// two, the rate is flat.
    ///
    /// # Errors
    ///
    /// If a number is out of range, or the spot is beyond a running extremum.
    pub fn payoff(
        &self,
        market: Option<&Market>,
        rates: &[(f64, f64)],
    ) -> Result<Arc<dyn Payoff>, ParameterError> {
        let terms = market.map_or_else(|| self.clone(), |market| self.clone().in_market(market));
        Ok(match terms {
            Self::European { market, option } => Arc::new(European::of_terms(&market, option)?),
            Self::Barriers(barriers) => with_barriers(barriers, rates)?,
            Self::Lookback { record } if record.window == Window::ALL => {
                Arc::new(Lookback::of_record(Record::of_terms(&record)?))
            }
            Self::Lookback { record } => Arc::new(Windowed::new(record, None)?),
            Self::Hindsight { record, option, strike } if record.window == Window::ALL => {
                Arc::new(Hindsight::of_record(Record::of_terms(&record)?, option, strike)?)
            }
            Self::Hindsight { record, option, strike } => {
                Arc::new(Windowed::new(record, Some((option, strike)))?)
            }
            Self::Extremum { side } => Arc::new(Extremum(side)),
            Self::ExtremumTime { side } => Arc::new(ExtremumTime(side)),
            Self::Drawdown => Arc::new(Drawdown),
            Self::Quantile { side, probability } => Arc::new(Quantile::new(side, probability)?),
            Self::Shortfall { side, probability } => {
                Arc::new(Shortfall::beyond(Quantile::new(side, probability)?))
            }
            Self::PositionQuantile { probability } => Arc::new(Quantile::of_position(probability)?),
            Self::PositionShortfall { probability } => {
                Arc::new(Shortfall::beyond(Quantile::of_position(probability)?))
            }
            Self::PassageTime { side, level } => Arc::new(PassageTime::new(side, level)?),
            Self::Overshoot { side, level } => Arc::new(Overshoot::new(side, level)?),
            Self::MaxDrawdown { side } => Arc::new(MaxDrawdown(side)),
            Self::MaxDrawdownAbove { side, level } => Arc::new(MaxDrawdown(side).above(level)?),
        })
    }
}

fn with_barriers(
    terms: BarrierTerms,
    rates: &[(f64, f64)],
) -> Result<Arc<dyn Payoff>, ParameterError> {
    terms.check()?;
    let contract = Contract::of_terms(&terms)?;
    let has_cash = [terms.on_lower, terms.on_upper] != [Payout::Cash(0.0); 2];
    let rates_change = rates.array_windows().any(|[(_, before), (_, after)]| before != after);
    let needs_rates = terms.is_paid_at_hit && has_cash && rates_change;
    if !(terms.has_times() || terms.is_double() || needs_rates) {
        return Ok(Arc::new(contract));
    }
    let mut watched = Watched::new(contract.passage, terms);
    if needs_rates {
        for &(from, rate) in rates {
            watched = watched.with_rate_after(from, rate)?;
        }
    }
    Ok(Arc::new(watched))
}
