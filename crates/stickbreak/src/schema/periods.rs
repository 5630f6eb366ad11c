//! Periods with their own models and rates, and the term structure that they make.

use stickbreak_book::{Model, TermStructure};
use stickbreak_increments::Allowed;

use super::SuppliedModels;
use super::market::{JobMarket, flat};
use super::models::{self, Carry};
use super::times::{check_cover, check_until, snapped};
use crate::JobError;
use crate::input::{Fault, Node, Table};
use crate::limits::MAX_PERIODS;

/// One of a job's `[[periods]]`.
pub(super) struct JobPeriod {
    pub(super) until: f64,
    model: Option<Model>,
    rate: Option<f64>,
    dividend: Option<f64>,
}

pub(super) fn read(
    t: &mut Table<'_>,
    horizon: Option<f64>,
    market: Option<&JobMarket>,
    may_move: bool,
    supplied: &SuppliedModels,
) -> Result<Vec<JobPeriod>, JobError> {
    if !t.allow("periods") {
        return Ok(Vec::new());
    }
    let (mut start, [_, latest]) = (0.0, Allowed::TIME.ends());
    let has_market = t.has("market");
    let periods = t.tables("periods", MAX_PERIODS, |t| {
        let until = t.time("until");
        let until = snapped(until, horizon.unwrap_or(until));
        let [rate, dividend] = ["rate", "dividend"].map(|key| t.optional_number(key));
        let own = market.map(|market| with_rates(market, rate, dividend)).transpose();
        let carry = Carry::of(own.as_ref().map_or(market, Option::as_ref), may_move);
        let model = t.optional_table("model", |t| models::model(t, carry, supplied));
        if let Some(key) = ["rate", "dividend"].into_iter().find(|key| !has_market && t.has(key)) {
            return Err(t.error(key, " replaces the market's, and [market] is missing").into());
        }
        let (_, model) = (own?, model?);
        check_until(start, until, latest)?;
        start = until;
        Ok(JobPeriod { until, model, rate, dividend })
    })?;
    Ok(periods)
}

/// The market as it is within a period.
fn with_rates(
    market: &JobMarket,
    rate: Option<f64>,
    dividend: Option<f64>,
) -> Result<JobMarket, Fault> {
    Ok(JobMarket {
        spots: Vec::new(),
        rate: rate.map_or(Ok(market.rate.clone()), |rate| flat("rate", rate))?,
        dividend: dividend.map_or(Ok(market.dividend.clone()), |rate| flat("dividend", rate))?,
    })
}

/// Requires the periods to reach the last expiry, and mends a gap that is only rounding.
pub(super) fn reach(
    t: &Table<'_>,
    periods: &mut [JobPeriod],
    last_expiry: f64,
) -> Result<(), JobError> {
    if !t.has("periods") {
        return Ok(());
    }
    if last_expiry == f64::INFINITY {
        return Err(t.error("periods", " is not allowed with an infinite horizon"));
    }
    let Some(last) = periods.last_mut() else { return check_cover(t, "periods", 0.0, last_expiry) };
    last.until = snapped(last.until, last_expiry);
    check_cover(t, "periods", last.until, last_expiry)
}

/// The structure of the job, whose `[model]` and `[[periods]]` have been read.
pub(super) fn structure(
    t: &Table<'_>,
    model: Option<Model>,
    periods: &[JobPeriod],
    market: Option<&JobMarket>,
    last_expiry: f64,
) -> Result<TermStructure, Fault> {
    let models = shared_models(t, model.as_ref(), periods)?;
    let ends = periods.iter().map(|period| period.until);
    let mut structure = match (model, models.iter().cloned().collect::<Option<Vec<_>>>()) {
        (Some(model), _) => TermStructure::new(model).with_periods(ends.zip(models)),
        (None, Some(models)) if !models.is_empty() => TermStructure::of_periods(ends.zip(models)),
        (None, _) => {
            let unless = if periods.is_empty() { "" } else { ", unless every period has one" };
            let rest = format!(" is missing: it must be a table with a kind{unless}");
            return Err(t.error("model", rest).into());
        }
    };
    if let Some(market) = market {
        let own = |rate: fn(&JobPeriod) -> Option<f64>| {
            Vec::from_iter(periods.iter().map(|period| (period.until, rate(period))))
        };
        structure = structure.with_rates(
            market.rate.with_forward_rates(&own(|period| period.rate))?,
            market.dividend.with_forward_rates(&own(|period| period.dividend))?,
        );
    }
    structure.stretches_until(last_expiry).map_err(|error| t.refusal(&error))?;
    Ok(structure)
}

/// Each period's own model. One whose table is like that before it, but for the drift, shares its
/// process, so that engines see that little or nothing changes.
fn shared_models(
    t: &Table<'_>,
    base: Option<&Model>,
    periods: &[JobPeriod],
) -> Result<Vec<Option<Model>>, JobError> {
    let driftless = |table: &Node| {
        let entries = table.entries().filter(|(key, _)| !["drift", "loading"].contains(key));
        Vec::from_iter(entries.map(|(key, node)| (key.to_owned(), node.to_value())))
    };
    let mut before =
        base.cloned().zip(t.resolved("model").filter(|_| !periods.is_empty()).map(driftless));
    let mut models = Vec::new();
    for (period, table) in periods.iter().zip(t.resolved("periods").map_or(&[][..], Node::items)) {
        let Some((mut model, keys)) = period.model.clone().zip(table.get("model").map(driftless))
        else {
            models.push(None);
            continue;
        };
        if let Some((same, _)) = before.take().filter(|(_, other)| *other == keys) {
            model = same.with_drift(model.drift()).map_err(|error| t.refusal(&error))?;
        }
        models.push(Some(model.clone()));
        before = Some((model, keys));
    }
    Ok(models)
}
