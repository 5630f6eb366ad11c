//! The keys of a job, and what they build.

mod estimator;
mod function;
mod models;
mod payoffs;
mod sensitivities;

use std::sync::Arc;

use stickbreak_core::Sampler;
use stickbreak_increments::Process;
use stickbreak_payoffs::Market;

pub(crate) use self::estimator::Settings;
pub use self::function::PayoffFunction;
pub(crate) use self::models::model;
pub(crate) use self::payoffs::Listed;
use self::sensitivities::Asked;
use crate::error::Places;
use crate::input::{Fault, Table};
use crate::limits::{MAX_DATES, MAX_PAYOFFS};

/// What a job describes.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub(crate) horizon: f64,
    pub(crate) dates: Option<u64>,
    pub(crate) process: Arc<dyn Process>,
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
    /// Whether sensitivities may move the job's numbers. What follows from them is then not recorded.
    may_move: bool,
}

pub(crate) fn job(t: &mut Table<'_>) -> Result<Contents, Fault> {
    let horizon = t.number_or_infinity("horizon");
    let dates = t.dates("monitoring", MAX_DATES);
    let may_move = t.has(sensitivities::KEY);
    let asset = t.optional_table("market", |t| Ok(Asset { may_move, ..market(t)? }));
    let known_asset = asset.as_ref().ok().and_then(Option::as_ref);
    let process = t.table("model", |t| model(t, known_asset));
    let payoffs =
        t.grids("payoffs", MAX_PAYOFFS, payoffs::LISTABLE, |t| payoffs::payoff(t, known_asset));
    let carry = known_asset.map(|asset| asset.market.carry());
    let count = payoffs.as_ref().map_or(0, Vec::len);
    let sensitivities = sensitivities::read(t);
    let settings = t.table_or_empty("estimator", |t| estimator::settings(t, count));

    let (_, process, payoffs, settings) = (asset?, process?, payoffs?, settings?);
    if horizon != f64::INFINITY {
        Sampler::new(&process, horizon, 0)?;
    }
    let sensitivities = sensitivities?;
    let places = t.places().clone();
    Ok(Contents { horizon, dates, process, payoffs, carry, sensitivities, settings, places })
}

fn market(t: &mut Table<'_>) -> Result<Asset, Fault> {
    let (spot, rate) = (t.number("spot"), t.number_or("rate", 0.0));
    let market = Market::new(spot, rate, t.number_or("dividend", 0.0))?;
    Ok(Asset { market, spot, rate, may_move: false })
}
