//! The keys of a job, and what they build.

mod estimator;
mod function;
mod models;
mod payoffs;
mod periods;
mod sensitivities;
mod supplied_model;
mod watch;

use std::sync::Arc;

use stickbreak_core::Sampler;
use stickbreak_increments::{Allowed, Process};
use stickbreak_payoffs::Market;

pub(crate) use self::estimator::Settings;
pub use self::function::PayoffFunction;
pub(crate) use self::models::model;
pub(crate) use self::payoffs::Listed;
use self::periods::JobPeriod;
use self::sensitivities::Asked;
pub(crate) use self::supplied_model::SuppliedModels;
use self::watch::Times;
use crate::error::Places;
use crate::input::{Fault, Table};
use crate::limits::{MAX_DATES, MAX_PAYOFFS};

/// What a job describes.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub(crate) horizon: f64,
    pub(crate) dates: Option<u64>,
    pub(crate) listed_dates: Option<Vec<f64>>,
    pub(crate) process: Arc<dyn Process>,
    pub(crate) periods: Vec<JobPeriod>,
    pub(crate) payoffs: Vec<Listed>,
    /// The rate less the dividend yield, if there is a market.
    pub(crate) carry: Option<f64>,
    pub(crate) sensitivities: Vec<Asked>,
    pub(crate) settings: Settings,
    pub(crate) places: Places,
}

/// A market, with the numbers in it that other tables need.
#[derive(Clone, Copy)]
pub(crate) struct Asset {
    market: Market,
    spot: f64,
    rate: f64,
    dividend: f64,
    /// Whether sensitivities may move the job's numbers. What follows from them is then not recorded.
    may_move: bool,
}

pub(crate) fn job(t: &mut Table<'_>, supplied: &SuppliedModels) -> Result<Contents, Fault> {
    let horizon = t.number_or_infinity("horizon");
    let (dates, listed_dates) = if t.is_list("monitoring") {
        (None, periods::listed_dates(t, horizon))
    } else {
        (t.dates("monitoring", MAX_DATES), None)
    };
    let may_move = t.has(sensitivities::KEY);
    let asset = t.optional_table("market", |t| Ok(Asset { may_move, ..market(t)? }));
    let known_asset = asset.as_ref().ok().and_then(Option::as_ref);
    let base = periods::base_model(t, known_asset, supplied);
    let periods = periods::periods(t, horizon, base.as_ref().ok(), known_asset, supplied);
    let times = Times { horizon, periods: periods.as_deref().unwrap_or_default() };
    let discounting = known_asset.map(|asset| asset.over(times.periods));
    let payoffs = t.grids("payoffs", MAX_PAYOFFS, payoffs::LISTABLE, |t| {
        payoffs::payoff(t, discounting.as_ref(), times)
    });
    let carry = known_asset.map(|asset| asset.market.carry());
    let count = payoffs.as_ref().map_or(0, Vec::len);
    let sensitivities = sensitivities::read(t);
    let settings = t.table_or_empty("estimator", |t| estimator::settings(t, count));

    let (_, process) = (asset?, base?.process);
    // Other times are checked against the horizon, so its own fault comes first.
    if horizon != f64::INFINITY {
        Allowed::TIME.check("horizon", horizon)?;
    } else if t.has("periods") || listed_dates.is_some() {
        let key = if t.has("periods") { "periods" } else { "monitoring" };
        return Err(t.error(key, " is not allowed with an infinite horizon").into());
    }
    let (periods, payoffs, settings) = (periods?, payoffs?, settings?);
    if periods.is_empty() && horizon.is_finite() {
        Sampler::new(&process, horizon, 0)?;
    }
    let sensitivities = sensitivities?;
    let places = t.places().clone();
    let contents = Contents {
        horizon,
        dates,
        listed_dates,
        process,
        periods,
        payoffs,
        carry,
        sensitivities,
        settings,
        places,
    };
    if horizon.is_finite() {
        contents.schedule()?;
    }
    Ok(contents)
}

fn market(t: &mut Table<'_>) -> Result<Asset, Fault> {
    let (spot, rate) = (t.number("spot"), t.number_or("rate", 0.0));
    let dividend = t.number_or("dividend", 0.0);
    Ok(Asset { market: Market::new(spot, rate, dividend)?, spot, rate, dividend, may_move: false })
}
