//! A payoff that a program supplies as a function. The job says only what is known of it.

mod supplied;

use std::fmt;
use std::sync::Arc;

use stickbreak_book::{Request, Valuation};
use stickbreak_increments::{ParameterError, Side};
use stickbreak_payoffs::{Growth, Payoff, Profile};

use self::supplied::{Caller, OfPeriods, OfWholePath};
use super::payoffs::EXTREMA_OF_X;
use super::request::Setting;
use super::times::snapped;
use crate::input::{Fault, Table};
use crate::limits::MAX_PERIODS;

/// The function behind a payoff of the kind `function`: see
/// [`Job::with_functions`](crate::Job::with_functions).
pub trait PayoffFunction: Send + Sync {
    /// Writes the undiscounted payoff of each path to `out`. A NaN ends the run with an error.
    ///
    /// All four slices have a number for each path, unless the payoff has `resets`. Then the first
    /// three hold every period of the first path, every period of the second, and so on, and with
    /// `pays = "periods"` so does `out`. With `prices`, positions and extrema are those of the price.
    fn evaluate(&self, positions: &[f64], extrema: &[f64], times: &[f64], out: &mut [f64]);
}

impl fmt::Debug for dyn PayoffFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("dyn PayoffFunction")
    }
}

/// When the values of a function of periods are paid.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Pays {
    Expiry,
    /// At the end of each period.
    Periods,
}

const PAYS: &[(&str, Pays)] = &[("expiry", Pays::Expiry), ("periods", Pays::Periods)];

/// What a job says of a function, and the function once it is supplied.
#[derive(Clone, Debug)]
pub(super) struct Function {
    side: Side,
    /// Of each value that it writes.
    range: [f64; 2],
    is_discounted: bool,
    sees_prices: bool,
    periods: Option<Periods>,
    supplied: Option<Arc<dyn PayoffFunction>>,
}

#[derive(Clone, Debug)]
struct Periods {
    resets: Vec<f64>,
    pays: Pays,
}

impl Function {
    pub(super) fn read(t: &mut Table<'_>, setting: &Setting<'_>) -> Result<Self, Fault> {
        let side = t.choice_or("side", EXTREMA_OF_X, 0);
        let range = range(t);
        let is_discounted = t.flag("discounted").unwrap_or(false);
        t.record("discounted", is_discounted);
        let sees_prices = t.flag("prices").unwrap_or(false);
        let periods = periods(t, setting.expiry);
        let (range, periods) = (range?, periods?);

        if is_discounted && setting.market.is_none() {
            return Err(t.error("discounted", " needs a rate, and [market] is missing").into());
        }
        if sees_prices && setting.market.is_none() {
            return Err(t.error("prices", " needs a spot price, and [market] is missing").into());
        }
        if sees_prices && !setting.is_start_watched {
            let rest = " needs watch_start = true, since a function's extremum counts the spot";
            return Err(t.error("prices", rest).into());
        }
        Ok(Self { side, range, is_discounted, sees_prices, periods, supplied: None })
    }

    pub(super) fn is_discounted(&self) -> bool {
        self.is_discounted
    }

    pub(super) fn sees_prices(&self) -> bool {
        self.sees_prices
    }

    pub(super) fn supply(&mut self, function: Option<Arc<dyn PayoffFunction>>) {
        self.supplied = function;
    }

    /// None until it is supplied.
    pub(super) fn request(&self, expiry: f64) -> Option<Request> {
        let (this, function) = (self.clone(), self.supplied.clone()?);
        Some(Request::of_function(expiry, move |valuation| {
            let caller = Caller { function: function.clone(), spot: valuation.spot() };
            this.payoff(caller, expiry, valuation)
        }))
    }

    fn payoff(
        &self,
        caller: Caller,
        expiry: f64,
        valuation: &Valuation<'_>,
    ) -> Result<Arc<dyn Payoff>, ParameterError> {
        let rate = if self.is_discounted { valuation.rate() } else { 0.0 };
        let Some(Periods { resets, pays }) = &self.periods else {
            return Ok(Arc::new(OfWholePath { caller, profile: self.profile(rate, 1.0) }));
        };
        let ends: Vec<_> = resets.iter().chain([&expiry]).map(|&end| valuation.time(end)).collect();
        if ends[0] <= 0.0 {
            return Err(ParameterError::new("resets", ends[0], "above 0"));
        }
        let discount = |time| if self.is_discounted { valuation.discount(time) } else { 1.0 };
        let paid_at = if *pays == Pays::Periods { &ends[..] } else { &ends[resets.len()..] };
        let last = discount(ends[resets.len()]);
        let compounding: Vec<_> = paid_at.iter().map(|&time| discount(time) / last).collect();

        let mut profile = self.profile(rate, compounding.iter().sum());
        profile.needs_periods = true;
        Ok(Arc::new(OfPeriods { caller, profile, ends, compounding }))
    }

    /// That of a sum of its values, whose weights are positive and add up to `weight`.
    fn profile(&self, rate: f64, weight: f64) -> Profile {
        let [low, high] = self.range.map(|end| weight * end);
        let mut profile = Profile::new(self.side);
        (profile.rate, profile.range) = (rate, [low, high]);
        if low.is_finite() && high.is_finite() {
            profile.growth = Some(Growth::Bounded { low, high });
        }
        profile
    }
}

fn range(t: &mut Table<'_>) -> Result<[f64; 2], Fault> {
    let ends = ["minimum", "maximum"].map(|key| (key, t.optional_number(key)));
    for (key, end) in ends {
        if let Some(end) = end.filter(|end| !end.is_finite()) {
            let rest = format!(" = {end} is not allowed: it must be finite, or left out");
            return Err(t.error(key, rest).into());
        }
    }
    let [(_, low), (key, high)] = ends;
    let [low, high] = [low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)];
    if high <= low {
        let rest = format!(" = {high} is not allowed: it must be above the minimum, {low}");
        return Err(t.error(key, rest).into());
    }
    Ok([low, high])
}

fn periods(t: &mut Table<'_>, expiry: f64) -> Result<Option<Periods>, Fault> {
    let allowed = format!("a list of 1 to {} rising times", MAX_PERIODS - 1);
    let Some(resets) = t.times("resets", 1..=MAX_PERIODS - 1, &allowed) else {
        if t.allow("pays") && !t.has("resets") {
            return Err(t.error("pays", " needs resets, or there is only the expiry").into());
        }
        return Ok(None);
    };
    let pays = t.choice_or("pays", PAYS, 0);
    if expiry == f64::INFINITY {
        return Err(t.error("resets", " is not allowed with an infinite horizon").into());
    }
    let mut start = 0.0;
    for (index, &reset) in resets.iter().enumerate() {
        if !(start < reset && snapped(reset, expiry) < expiry) {
            let rest = format!(
                "[{index}] = {reset} is not allowed: it must be above {start} and below the \
                 expiry, {expiry}, where the last period ends by itself"
            );
            return Err(t.error("resets", rest).into());
        }
        start = reset;
    }
    Ok(Some(Periods { resets, pays }))
}
