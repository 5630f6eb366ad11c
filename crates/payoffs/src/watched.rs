//! Windows, steps, a second barrier and changing rates, for any contract with a barrier.

use stickbreak_core::{Calendar, Triplet};
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::contract::Contract;
use crate::corridor::Corridor;
use crate::{Market, OverPeriods, Payoff, Profile};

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
    pub(crate) contract: Contract,
    /// The barrier on the contract's own side. The first is the contract's.
    pub(crate) barriers: Vec<Change>,
    pub(crate) opposite: Option<f64>,
    pub(crate) window: Option<[f64; 2]>,
    /// The first is the market's.
    pub(crate) rates: Vec<Change>,
}

/// A number that holds after a time, until the next change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub(crate) after: f64,
    pub(crate) value: f64,
}

impl Watched {
    pub(crate) fn of_contract(contract: Contract) -> Self {
        let level = &contract.passage.level;
        let barriers = vec![Change { after: 0.0, value: level.given }];
        let rates = vec![Change { after: 0.0, value: level.rate }];
        Self { contract, barriers, opposite: None, window: None, rates }
    }

    /// Watches only from `from` to `until`, both included.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `from` ≤ `until`. An estimator refuses a window that ends after its horizon.
    pub fn within(self, from: f64, until: f64) -> Result<Self, ParameterError> {
        Allowed::TIME.check("window", from)?;
        if Allowed::TIME.check("window", until)? < from {
            let allowed = format!("at least {from}, as a window cannot end before it starts");
            return Err(ParameterError::new("window", until, allowed));
        }
        Ok(Self { window: Some([from, until]), ..self })
    }

    /// Moves the barrier to `level` after `time`. At that time itself, the earlier level applies.
    ///
    /// # Errors
    ///
    /// Unless `time` is after that of the last step, and `level` is in range.
    pub fn with_barrier_after(mut self, time: f64, level: f64) -> Result<Self, ParameterError> {
        check_later(&self.barriers, time)?;
        self.barriers.push(Change { after: time, value: self.allowed().check("barrier", level)? });
        self.opposite.map(|opposite| self.check_order(level, opposite)).transpose()?;
        Ok(self)
    }

    /// Adds a barrier on the other side. Reaching either one counts as a hit.
    ///
    /// # Errors
    ///
    /// If `level` is out of range, the lower barrier is not below the upper one, or cash is paid
    /// at the hit.
    pub fn with_opposite_barrier(self, level: f64) -> Result<Self, ParameterError> {
        let name = if self.side() == Side::Up { "lower" } else { "upper" };
        self.allowed().check(name, level)?;
        if self.contract.is_paid_at_hit {
            let allowed =
                "left out, as with two barriers cash is paid at expiry and not at the hit";
            return Err(ParameterError::new(name, level, allowed));
        }
        self.barriers.iter().try_for_each(|own| self.check_order(own.value, level))?;
        Ok(Self { opposite: Some(level), ..self })
    }

    /// Discounts at `rate` after `time`, and no longer at the market's rate. Only cash that is paid
    /// at the hit needs this: for the rest, a market with the mean rate does the same.
    ///
    /// # Errors
    ///
    /// Unless `time` is 0 or after that of the last change, and `rate` is in range.
    pub fn with_rate_after(mut self, time: f64, rate: f64) -> Result<Self, ParameterError> {
        Market::new(1.0, rate, 0.0)?;
        if time == 0.0 && self.rates.len() == 1 {
            self.rates.clear();
        } else {
            check_later(&self.rates, time)?;
        }
        self.rates.push(Change { after: time, value: rate });
        Ok(self)
    }

    pub(crate) fn side(&self) -> Side {
        self.contract.passage.level.side
    }

    fn allowed(&self) -> Allowed {
        let is_price = self.contract.passage.level.market.is_some();
        if is_price { Allowed::POSITIVE } else { Allowed::REAL }
    }

    fn check_order(&self, own: f64, opposite: f64) -> Result<(), ParameterError> {
        let (lower, upper) =
            if self.side() == Side::Up { (opposite, own) } else { (own, opposite) };
        if lower < upper {
            return Ok(());
        }
        Err(ParameterError::new("lower", lower, format!("below upper, which is {upper}")))
    }
}

fn check_later(changes: &[Change], time: f64) -> Result<(), ParameterError> {
    let last = changes.last().map_or(0.0, |change| change.after);
    if Allowed::TIME.check("until", time)? > last {
        return Ok(());
    }
    Err(ParameterError::new("until", time, format!("above {last}, as the times must rise")))
}

impl Payoff for Watched {
    /// The value on a path of one period, all of which is watched with the first barriers.
    fn value(&self, path: Triplet) -> f64 {
        let (passage, other_side) = (&self.contract.passage, self.side().opposite());
        let other_reach = other_side.sign() * (path.position - path.extremum);
        match self.opposite.map(|level| passage.level.distance_of(other_side, level)) {
            Some(distance) if other_reach > distance => passage.on_hit.paid(path.position),
            _ => passage.value(path),
        }
    }

    fn profile(&self) -> Profile {
        Profile { rate: self.rates[0].value, needs_periods: true, ..Profile::new(self.side()) }
    }

    fn over_periods(&self, calendar: &Calendar) -> OverPeriods<'_> {
        Ok(Some(Box::new(Corridor::new(self, calendar)?)))
    }
}
