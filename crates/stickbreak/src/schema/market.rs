//! The `[market]` table.

use stickbreak_book::Curve;
use stickbreak_increments::{Allowed, ParameterError};
use stickbreak_payoffs::Market;

use crate::input::{Fault, Table};
use crate::limits::MAX_PERIODS;

#[derive(Clone, Debug)]
pub(super) struct JobMarket {
    /// At least one.
    pub(super) spots: Vec<f64>,
    pub(super) rate: Curve,
    pub(super) dividend: Curve,
}

impl JobMarket {
    /// The market to make contracts in. The book gives them their rates, and any other spot.
    pub(super) fn for_contracts(&self) -> Result<Market, ParameterError> {
        Market::new(self.spots[0], 0.0, 0.0)
    }

    pub(super) fn first_carry(&self) -> f64 {
        self.rate.forward_rate(0.0) - self.dividend.forward_rate(0.0)
    }

    pub(super) fn is_flat(&self) -> bool {
        [&self.rate, &self.dividend].iter().all(|curve| curve.forward_rates().len() == 1)
    }
}

pub(super) fn read(t: &mut Table<'_>) -> Result<JobMarket, Fault> {
    let spots = if t.is_list("spot") {
        t.numbers("spot", Allowed::POSITIVE)
    } else {
        vec![t.number("spot")]
    };
    let (rate, dividend) = (curve(t, "rate"), curve(t, "dividend"));
    Allowed::POSITIVE.check("spot", spots.first().copied().unwrap_or(f64::NAN))?;
    Ok(JobMarket { spots, rate: rate?, dividend: dividend? })
}

/// A number, by default 0, or a list of zero rates.
fn curve(t: &mut Table<'_>, key: &'static str) -> Result<Curve, Fault> {
    if !t.is_list(key) {
        return Ok(flat(key, t.number_or(key, 0.0))?);
    }
    let mut last = None;
    let points = t.tables(key, MAX_PERIODS, |t| {
        let point = (t.time("until"), t.number("zero"));
        // With the point before it, so that an error has the right place.
        Curve::of_zero_rates(&Vec::from_iter(last.replace(point).into_iter().chain([point])))?;
        Ok(point)
    })?;
    let empty = |_| {
        t.error(key, " = [] is not allowed: it must be a number, or points with until and zero")
    };
    Ok(Curve::of_zero_rates(&points).map_err(empty)?)
}

/// The flat curve, or an error that names `key`.
pub(super) fn flat(key: &'static str, rate: f64) -> Result<Curve, ParameterError> {
    Curve::flat(rate).map_err(|error| ParameterError::new(key, rate, error.allowed))
}
