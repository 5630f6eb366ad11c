//! The keys of a job, and the parts of a book that they make.

mod barriers;
mod business_days;
mod calendar;
mod calibration;
mod estimator;
mod function;
mod kinds;
mod market;
mod models;
mod payoffs;
mod periods;
mod records;
mod request;
mod sensitivities;
mod statistics;
mod supplied_model;
mod times;

use std::sync::Arc;

use stickbreak_book::{Monitoring, TermStructure};
use stickbreak_increments::{Allowed, Process};

use self::calibration::{Fitting, QUOTES};
pub(crate) use self::estimator::Settings;
pub use self::function::PayoffFunction;
use self::kinds::Numbers;
use self::market::JobMarket;
use self::models::Carry;
pub(crate) use self::models::lone_process;
use self::request::Defaults;
pub(crate) use self::request::Listed;
use self::sensitivities::Sensitivities;
pub(crate) use self::supplied_model::SuppliedModels;
use self::times::Watching;
use crate::JobError;
use crate::error::Places;
use crate::input::{Fault, Table};
use crate::limits::MAX_PAYOFFS;

/// What a job describes.
#[derive(Clone, Debug)]
pub(crate) struct Contents {
    /// As given, or else the last expiry.
    pub(crate) horizon: f64,
    pub(crate) monitoring: Monitoring,
    /// Of `[model]` at the market's first rates, or else of the first period.
    pub(crate) process: Arc<dyn Process>,
    pub(crate) structure: TermStructure,
    /// When each of the `[[periods]]` ends.
    pub(crate) period_ends: Vec<f64>,
    /// Every payoff is valued at each. There are none without a market.
    pub(crate) spots: Vec<f64>,
    pub(crate) payoffs: Vec<Listed>,
    pub(crate) sensitivities: Sensitivities,
    pub(crate) settings: Settings,
    pub(crate) fitting: Fitting,
    /// If `[model]` leaves numbers for a calibration to find, the error of every other command.
    /// The structure then has a typical model of that kind.
    pub(crate) missing_number: Option<JobError>,
    /// For reading the job again with a fitted model.
    pub(crate) supplied: Vec<Arc<dyn Process>>,
    pub(crate) places: Places,
}

pub(crate) fn job(t: &mut Table<'_>, supplied: &SuppliedModels) -> Result<Contents, Fault> {
    calendar::read(t).unwrap_or_else(|error| t.note(error));
    let horizon = t.horizon("horizon");
    let watching = Watching::read(t, horizon);
    let market = t.optional_table("market", market::read);
    let known_market = market.as_ref().ok().and_then(Option::as_ref);

    // What follows from the job's numbers is recorded only if they cannot move.
    let may_move = t.has(sensitivities::KEY);
    let drifts_may_move = may_move || t.has(QUOTES);
    let carry = Carry::of(known_market, drifts_may_move || t.has("periods"));
    let numbers = if t.has(QUOTES) { Numbers::MayBeMissing } else { Numbers::Required };
    let model = t.optional_table("model", |t| models::model_or_kind(t, carry, supplied, numbers));
    let periods = periods::read(t, horizon, known_market, drifts_may_move, supplied);

    let defaults = Defaults { horizon, watching: &watching, market: known_market, may_move };
    let payoffs =
        t.rows("payoffs", "kind", MAX_PAYOFFS, payoffs::LISTABLE, |t| request::read(t, &defaults));
    let spots = known_market.map_or(Vec::new(), |market| market.spots.clone());
    let count = payoffs.as_ref().map_or(0, Vec::len) * spots.len().max(1);
    t.allow(sensitivities::KEY);
    let settings = t.table_or_empty("estimator", |t| estimator::settings(t, count));
    let fitting = calibration::read(t);

    // Other times are checked against the horizon, so its own fault comes first.
    let (market, (model, missing_number)) = (market?, model?.unzip());
    if let Some(horizon) = horizon.filter(|&horizon| horizon != f64::INFINITY) {
        Allowed::TIME.check("horizon", horizon)?;
    }
    let (mut periods, mut payoffs, settings) = (periods?, payoffs?, settings?);
    if count > MAX_PAYOFFS {
        let rest =
            format!(" has {count} entries with every spot counted, and the limit is {MAX_PAYOFFS}");
        return Err(t.error("payoffs", rest).into());
    }
    let fitting = fitting?;
    let has_only_quotes = t.has(QUOTES) && payoffs.is_empty();
    let horizon = horizon.or(has_only_quotes.then(|| fitting.last_expiry()));
    let (horizon, last_expiry) = times::last_expiry(t, horizon, &payoffs)?;
    watching.check(t, horizon, &payoffs)?;
    let days =
        business_days::share(t, watching.is_on_business_days.then_some(horizon), &mut payoffs)?;
    periods::reach(t, &mut periods, last_expiry)?;

    let structure = periods::structure(t, model.clone(), &periods, market.as_ref(), last_expiry)?;
    let process = match model {
        Some(model) => model.process_at(market.as_ref().map_or(0.0, JobMarket::first_carry))?,
        None => structure.stretches().map_err(|error| t.refusal(&error))?[0].process.clone(),
    };
    let sensitivities = sensitivities::read(t, &structure, periods.len(), &payoffs, count)?;
    Ok(Contents {
        horizon,
        monitoring: days.unwrap_or(watching.monitoring),
        process,
        structure,
        period_ends: periods.iter().map(|period| period.until).collect(),
        spots,
        payoffs,
        sensitivities,
        settings,
        fitting,
        missing_number: missing_number.flatten(),
        supplied: supplied.to_vec(),
        places: t.places().clone(),
    })
}
