//! The keys of a job, and what they build.

mod estimator;
mod models;
mod payoffs;

use std::sync::Arc;

use stickbreak_core::Sampler;
use stickbreak_increments::Process;
use stickbreak_payoffs::{Market, Payoff};

pub(crate) use self::estimator::Settings;
pub(crate) use self::models::model;
use crate::error::{Place, Places};
use crate::input::{Fault, Table};
use crate::limits::MAX_PAYOFFS;

/// What a job describes.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub(crate) horizon: f64,
    pub(crate) process: Arc<dyn Process>,
    pub(crate) payoffs: Vec<(Arc<dyn Payoff>, Place)>,
    pub(crate) settings: Settings,
    pub(crate) places: Places,
}

/// The spot is here too, as the default of a running extremum.
#[derive(Clone, Copy)]
pub(crate) struct Asset {
    market: Market,
    spot: f64,
}

pub(crate) fn job(t: &mut Table<'_>) -> Result<Contents, Fault> {
    let horizon = t.number("horizon");
    let asset = t.optional_table("market", market);
    let known_asset = asset.as_ref().ok().and_then(Option::as_ref);
    let process = t.table("model", |t| model(t, known_asset));
    let payoffs = t.tables("payoffs", MAX_PAYOFFS, |t| {
        Ok((payoffs::payoff(t, known_asset)?, t.places().table.clone()))
    });
    let count = payoffs.as_ref().map_or(0, Vec::len);
    let settings = t.table_or_empty("estimator", |t| estimator::settings(t, count));

    let (_, process, payoffs, settings) = (asset?, process?, payoffs?, settings?);
    Sampler::new(&process, horizon, 0)?;
    Ok(Contents { horizon, process, payoffs, settings, places: t.places().clone() })
}

fn market(t: &mut Table<'_>) -> Result<Asset, Fault> {
    let spot = t.number("spot");
    let market = Market::new(spot, t.number_or("rate", 0.0), t.number_or("dividend", 0.0))?;
    Ok(Asset { market, spot })
}
