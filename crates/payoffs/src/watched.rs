//! Windows, steps, a second barrier and changing rates, for any contract with a barrier.

use stickbreak_core::{Calendar, Triplet};
use stickbreak_increments::{ParameterError, Side};

use crate::corridor::Corridor;
use crate::passage::{Passage, distance};
use crate::terms::{BarrierTerms, Payout, Step, Window, check_later, check_order};
use crate::{Market, OverPeriods, Payoff, Profile, Terms};

/// A [`Barrier`](crate::Barrier), [`Touch`](crate::Touch) or [`Crossing`](crate::Crossing) whose
/// barrier is watched in a window, moves in steps, or has a second one opposite it.
///
/// Levels are prices, or for a crossing values of X.
///
/// ```
/// use stickbreak_payoffs::{Barrier, Knock, Market, OptionType, Watched};
///
/// let market = Market::new(100.0, 0.05, 0.0)?;
/// let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 120.0)?;
/// let double = Watched::from(call.clone()).with_opposite_barrier(80.0)?;
/// let late = Watched::from(call.clone()).within(0.75, 1.0)?;
/// let stepping = Watched::from(call).with_barrier_after(0.5, 130.0)?;
/// # Ok::<(), stickbreak_increments::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Watched {
    /// The contract's own side, and its payments.
    passage: Passage,
    terms: BarrierTerms,
    /// Each time from which a rate holds, with that rate. The first is the market's.
    rates: Vec<(f64, f64)>,
}

impl Watched {
    pub(crate) fn new(passage: Passage, terms: BarrierTerms) -> Self {
        Self { rates: vec![(0.0, passage.level.rate)], passage, terms }
    }

    /// Watches only from `from` to `until`, both included.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `from` ≤ `until`. An estimator refuses a window that ends after its horizon.
    pub fn within(mut self, from: f64, until: f64) -> Result<Self, ParameterError> {
        self.terms.window = Window::new(from, until)?;
        Ok(self)
    }

    /// Moves the barrier to `level` after `time`. At that time itself, the earlier level applies.
    ///
    /// # Errors
    ///
    /// Unless `time` is after that of the last step, and `level` is in range.
    pub fn with_barrier_after(mut self, time: f64, level: f64) -> Result<Self, ParameterError> {
        let side = self.side();
        check_later(self.terms.steps(side).last().map_or(0.0, |step| step.after), time)?;
        self.terms.allowed_levels().check("barrier", level)?;
        if let Some(opposite) = self.terms.steps(side.opposite()).last() {
            check_order(side, level, opposite.level)?;
        }
        self.terms.steps_mut(side).push(Step { after: time, level });
        Ok(self)
    }

    /// Adds a barrier on the other side. Reaching either one counts as a hit. Cash that is paid at
    /// the hit can then be valued by a transform, but not simulated.
    ///
    /// # Errors
    ///
    /// If `level` is out of range, or the lower barrier is not below the upper one.
    pub fn with_opposite_barrier(mut self, level: f64) -> Result<Self, ParameterError> {
        let side = self.side();
        let name = if side == Side::Up { "lower" } else { "upper" };
        self.terms.allowed_levels().check(name, level)?;
        self.terms.steps(side).iter().try_for_each(|own| check_order(side, own.level, level))?;
        *self.terms.steps_mut(side.opposite()) = vec![Step { after: 0.0, level }];
        Ok(self)
    }

    /// Pays for a hit only if the barrier on `side` is the first of two to be passed. That can be
    /// valued by a transform, but not simulated.
    ///
    /// # Errors
    ///
    /// Unless there are two barriers, and a hit pays something.
    pub fn if_first(mut self, side: Side) -> Result<Self, ParameterError> {
        let nothing = Payout::Cash(0.0);
        if !self.terms.is_double() || self.terms.on_hit(side) == nothing {
            let allowed = "one of two barriers whose hit pays something, if one is to be first";
            return Err(ParameterError::new("barrier", self.passage.level.given, allowed));
        }
        match side {
            Side::Up => self.terms.on_lower = nothing,
            Side::Down => self.terms.on_upper = nothing,
        }
        Ok(self)
    }

    /// Discounts at `rate` after `time`, and no longer at the market's rate. Only cash that is paid
    /// at the hit needs this: for the rest, a market with the mean rate does the same. It then
    /// gives no [`Terms`], so for a transform put the rates in a book's curve instead.
    ///
    /// # Errors
    ///
    /// Unless `time` is 0 or after that of the last change, and `rate` is in range.
    pub fn with_rate_after(mut self, time: f64, rate: f64) -> Result<Self, ParameterError> {
        Market::new(1.0, rate, 0.0)?;
        if time == 0.0 && self.rates.len() == 1 {
            self.rates.clear();
        } else {
            check_later(self.rates.last().map_or(0.0, |&(from, _)| from), time)?;
        }
        self.rates.push((time, rate));
        Ok(self)
    }

    fn side(&self) -> Side {
        self.passage.level.side
    }
}

impl Payoff for Watched {
    /// The value on a path of one period, all of which is watched with the first barriers.
    fn value(&self, path: Triplet) -> f64 {
        let (passage, other_side) = (&self.passage, self.side().opposite());
        let other_reach = other_side.sign() * (path.position - path.extremum);
        let opposite = self.terms.steps(other_side).first();
        match opposite.map(|step| distance(self.terms.market.as_ref(), other_side, step.level)) {
            Some(distance) if other_reach > distance => passage.on_hit.paid(path.position),
            _ => passage.value(path),
        }
    }

    fn profile(&self) -> Profile {
        Profile { rate: self.rates[0].1, needs_periods: true, ..Profile::new(self.side()) }
    }

    fn over_periods(&self, calendar: &Calendar) -> OverPeriods<'_> {
        Ok(Some(Box::new(Corridor::new(&self.passage, &self.terms, &self.rates, calendar)?)))
    }

    /// Terms hold no rates but their market's, so it has none if it was given others.
    fn terms(&self) -> Option<Terms> {
        let has_market_rate = self.rates.iter().all(|&(_, rate)| rate == self.passage.level.rate);
        has_market_rate.then(|| Terms::Barriers(self.terms.clone()))
    }
}
