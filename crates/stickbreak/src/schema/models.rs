//! A model's table: one of the kinds, and its drift.

use std::sync::Arc;

use stickbreak_book::{BookError, Drift, Model};
use stickbreak_increments::{Process, RiskNeutralError};

use super::SuppliedModels;
use super::kinds::{Numbers, Reading, loading};
use super::market::JobMarket;
use crate::JobError;
use crate::input::{Fault, Table};

pub(super) const RISK_NEUTRAL: &str = "risk-neutral";

/// What a risk-neutral drift has to go by.
#[derive(Clone, Copy)]
pub(super) enum Carry {
    NoMarket,
    /// The rate less the dividend yield. The resolved job gets the drift as a number.
    Fixed(f64),
    /// It changes with time, or may be moved. The resolved job keeps the word.
    Varying,
}

impl Carry {
    pub(super) fn of(market: Option<&JobMarket>, may_vary: bool) -> Self {
        match market {
            None => Self::NoMarket,
            Some(market) if may_vary || !market.is_flat() => Self::Varying,
            Some(market) => Self::Fixed(market.first_carry()),
        }
    }
}

/// The process of a table on its own, with no market.
pub(crate) fn lone_process(t: &mut Table<'_>) -> Result<Arc<dyn Process>, Fault> {
    Ok(model(t, Carry::NoMarket, &[])?.process_at(0.0)?)
}

/// The model of a job or of a period, with its drift.
pub(super) fn model(
    t: &mut Table<'_>,
    carry: Carry,
    supplied: &SuppliedModels,
) -> Result<Model, Fault> {
    read(t, carry, &mut Reading::new(supplied, Numbers::Required))
}

/// The same, or else a typical model of its kind, with the error for a number that is missing.
pub(super) fn model_or_kind(
    t: &mut Table<'_>,
    carry: Carry,
    supplied: &SuppliedModels,
    numbers: Numbers,
) -> Result<(Model, Option<JobError>), Fault> {
    let mut reading = Reading::new(supplied, numbers);
    Ok((read(t, carry, &mut reading)?, reading.missing))
}

fn read(t: &mut Table<'_>, carry: Carry, reading: &mut Reading<'_>) -> Result<Model, Fault> {
    let member = reading.model(t)?;
    let loading = loading(t);
    let by_default = !matches!(carry, Carry::NoMarket) && !t.has("drift");
    let is_risk_neutral = t.is("drift", RISK_NEUTRAL) || by_default;
    let number = if is_risk_neutral { None } else { t.number_unless("drift", RISK_NEUTRAL) };

    let (family, values) = member?;
    let model = Model::new(family, &values)?;
    let drift = match loading? {
        Some(loading) => Drift::Loading(loading),
        None if is_risk_neutral => return risk_neutral(t, model, carry),
        None => Drift::Fixed(t.record("drift", number.unwrap_or(0.0))),
    };
    Ok(model.with_drift(drift).map_err(|error| t.refusal(&error))?)
}

fn risk_neutral(t: &mut Table<'_>, model: Model, carry: Carry) -> Result<Model, Fault> {
    let model = match carry {
        Carry::NoMarket => Err("it needs a rate, and [market] is missing".to_owned()),
        Carry::Fixed(_) | Carry::Varying => model.risk_neutral().map_err(|error| match error {
            BookError::RiskNeutral(RiskNeutralError::Parameter(error)) => error.to_string(),
            error => format!("{error}; give a number"),
        }),
    };
    let default = if t.has("drift") { "" } else { ", the default with a market," };
    let refuse = |reason| {
        t.error("drift", format_args!(" = \"{RISK_NEUTRAL}\"{default} is not allowed: {reason}"))
    };
    let model = model.map_err(refuse)?;
    let Carry::Fixed(carry) = carry else {
        t.record("drift", RISK_NEUTRAL);
        return Ok(model);
    };
    // As the resolved job will be read again.
    let drift = Drift::Fixed(t.record("drift", model.drift_at(carry)));
    Ok(model.with_drift(drift).map_err(|error| t.refusal(&error))?)
}
