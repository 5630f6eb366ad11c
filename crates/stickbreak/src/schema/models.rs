//! The kinds of model.

use std::sync::Arc;

use stickbreak_book::{BookError, Drift, Family, Model};
use stickbreak_increments::{Allowed, Jumps, Process, RiskNeutralError};

use super::market::JobMarket;
use super::{SuppliedModels, supplied_model};
use crate::input::{Fault, Table};
use crate::limits::{MAX_PARTS, MAX_SUM_DEPTH};

const RISK_NEUTRAL: &str = "risk-neutral";

/// A family, with the values that a table gives its parameters.
type Member<T = Arc<dyn Process>> = Result<(Family<T>, Vec<f64>), Fault>;
type ReadModel = fn(&mut Table<'_>, &mut Reading<'_>) -> Member;
type ReadJumps = fn(&mut Table<'_>) -> Member<Jumps>;

const MODELS: &[(&str, ReadModel)] = &[
    ("brownian", |t, _| numbers(t, Family::brownian())),
    ("nig", |t, _| nig(t)),
    ("variance-gamma", |t, _| numbers(t.alias("nu", "kappa"), Family::variance_gamma())),
    ("normal-tempered-stable", |t, _| normal_tempered_stable(t)),
    ("cgmy", |t, _| numbers(t, Family::cgmy())),
    ("tempered-stable", |t, _| numbers(t, Family::tempered_stable())),
    ("stable", |t, _| numbers(t, Family::stable())),
    ("merton", |t, _| numbers(t, Family::merton())),
    ("kou", |t, _| numbers(t, Family::kou())),
    ("compound-poisson", |t, _| compound_poisson(t)),
    ("gamma", |t, _| numbers(t, Family::gamma())),
    ("inverse-gaussian", |t, _| numbers(t, Family::inverse_gaussian())),
    ("meixner", |t, _| numbers(t, Family::meixner())),
    ("generalized-hyperbolic", |t, _| numbers(t, Family::generalized_hyperbolic())),
    ("sum", sum),
    ("function", |t, reading| {
        Ok((Family::of_process(supplied_model::read(t, reading.supplied)?), Vec::new()))
    }),
];

const JUMPS: &[(&str, ReadJumps)] = &[
    ("exponential", |t| numbers(t, Family::exponential_jumps())),
    ("gamma", |t| numbers(t, Family::gamma_jumps())),
    ("normal", |t| numbers(t, Family::normal_jumps())),
    ("lognormal", |t| numbers(t, Family::lognormal_jumps())),
    ("pareto", |t| numbers(t, Family::pareto_jumps())),
    ("lomax", |t| numbers(t, Family::lomax_jumps())),
    ("weibull", |t| numbers(t, Family::weibull_jumps())),
    ("empirical", |t| {
        Ok((Family::of_jumps(Jumps::empirical(&t.numbers("values", Allowed::REAL))?), Vec::new()))
    }),
];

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

/// What the tables of one model share.
struct Reading<'a> {
    /// The sums around the table being read.
    depth: usize,
    /// The parts so far.
    parts: usize,
    supplied: &'a SuppliedModels,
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
    let member = t.kind(MODELS)?(t, &mut Reading { depth: 0, parts: 0, supplied });
    let is_of_claims = t.is("kind", "compound-poisson");
    let loading = is_of_claims.then(|| t.optional_number("loading")).flatten();
    let by_default = !matches!(carry, Carry::NoMarket) && !t.has("drift");
    let is_risk_neutral = t.is("drift", RISK_NEUTRAL) || by_default;
    let number = if is_risk_neutral { None } else { t.number_unless("drift", RISK_NEUTRAL) };

    let (family, values) = member?;
    let model = Model::new(family, &values)?;
    let drift = match loading {
        Some(_) if t.has("drift") => {
            return Err(t
                .error("loading", " is not allowed with drift, whose place it takes")
                .into());
        }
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

/// Reads the number under each parameter's key.
fn numbers<T>(t: &mut Table<'_>, family: Family<T>) -> Member<T> {
    let values = family.parameters().iter().map(|parameter| t.number(parameter.key())).collect();
    Ok((family, values))
}

/// The parametrisation is the one with more of its keys present, so that a stray key is the one
/// that gets blamed.
fn nig(t: &mut Table<'_>) -> Member {
    let [usual, other] = [Family::nig(), Family::nig_alpha_beta_delta()];
    let present =
        |family: &Family| family.parameters().iter().filter(|each| t.has(each.key())).count();
    let family = if present(&other) > present(&usual) { other } else { usual };
    numbers(t, family)
}

fn normal_tempered_stable(t: &mut Table<'_>) -> Member {
    let values = vec![
        t.number("alpha"),
        t.number("gamma"),
        t.number("lambda"),
        t.number_or("clock_drift", 0.0),
        t.number_or("sigma", 1.0),
        t.number_or("theta", 0.0),
    ];
    Ok((Family::normal_tempered_stable(), values))
}

fn compound_poisson(t: &mut Table<'_>) -> Member {
    let intensity = t.number("intensity");
    let (jumps, values) = t.table("jumps", jumps)?;
    Ok((Family::compound_poisson(jumps), [vec![intensity], values].concat()))
}

fn jumps(t: &mut Table<'_>) -> Member<Jumps> {
    let member = t.kind(JUMPS)?(t);
    let limit = t.optional_number("limit");
    let (mut family, mut values) = member?;
    if let Some(limit) = limit {
        family = family.limited();
        values.push(limit);
    }
    // Here an error has its place.
    family.member(&values)?;
    Ok((family, values))
}

fn sum(t: &mut Table<'_>, reading: &mut Reading<'_>) -> Member {
    reading.depth += 1;
    let parts = t.tables("parts", MAX_PARTS, |t| part(t, reading))?;
    reading.depth -= 1;
    if parts.is_empty() {
        return Err(t.error("parts", " is missing or empty: it must be a list of models").into());
    }
    let (families, values): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    Ok((Family::sum(families), values.concat()))
}

/// Its last value is its drift.
fn part(t: &mut Table<'_>, reading: &mut Reading<'_>) -> Member {
    reading.parts += 1;
    if reading.depth > MAX_SUM_DEPTH {
        return Err(
            t.give_up(format_args!(": sums are nested deeper than the limit of {MAX_SUM_DEPTH}"))
        );
    }
    if reading.parts > MAX_PARTS {
        return Err(
            t.give_up(format_args!(": the model has more parts than the limit of {MAX_PARTS}"))
        );
    }
    let member = t.kind(MODELS)?(t, reading);
    if t.is("drift", RISK_NEUTRAL) {
        let rest = " must be a number: only the whole model can be \"risk-neutral\"";
        return Err(t.error("drift", rest).into());
    }
    let drift = t.number_or("drift", 0.0);
    let (family, mut values) = member?;
    // Here an error has its place.
    family.member(&values)?;
    values.push(Allowed::REAL.check("drift", drift)?);
    Ok((family, values))
}
