//! The kinds of model, and the numbers that their tables give.

use std::sync::Arc;

use stickbreak_book::Family;
use stickbreak_increments::{Allowed, Jumps, Process};

use super::models::RISK_NEUTRAL;
use super::{SuppliedModels, supplied_model};
use crate::JobError;
use crate::input::{Fault, Table};
use crate::limits::{MAX_PARTS, MAX_SUM_DEPTH};

/// A family, with the values that a table gives its parameters. One that is left out is NaN.
type Member<T = Arc<dyn Process>> = Result<(Family<T>, Vec<f64>), Fault>;
type ReadModel = fn(&mut Table<'_>, &mut Reading<'_>) -> Member;
type ReadJumps = fn(&mut Table<'_>, &mut Reading<'_>) -> Member<Jumps>;

const MODELS: &[(&str, ReadModel)] = &[
    ("brownian", |t, r| r.numbers(t, Family::brownian())),
    ("nig", nig),
    ("variance-gamma", |t, r| r.numbers(t.alias("nu", "kappa"), Family::variance_gamma())),
    ("normal-tempered-stable", normal_tempered_stable),
    ("cgmy", |t, r| r.numbers(t, Family::cgmy())),
    ("tempered-stable", |t, r| r.numbers(t, Family::tempered_stable())),
    ("stable", |t, r| r.numbers(t, Family::stable())),
    ("merton", |t, r| r.numbers(t, Family::merton())),
    ("kou", |t, r| r.numbers(t, Family::kou())),
    ("compound-poisson", compound_poisson),
    ("gamma", |t, r| r.numbers(t, Family::gamma())),
    ("inverse-gaussian", |t, r| r.numbers(t, Family::inverse_gaussian())),
    ("meixner", |t, r| r.numbers(t, Family::meixner())),
    ("generalized-hyperbolic", |t, r| r.numbers(t, Family::generalized_hyperbolic())),
    ("sum", sum),
    ("function", |t, reading| {
        Ok((Family::of_process(supplied_model::read(t, reading.supplied)?), Vec::new()))
    }),
];

const JUMPS: &[(&str, ReadJumps)] = &[
    ("exponential", |t, r| r.numbers(t, Family::exponential_jumps())),
    ("gamma", |t, r| r.numbers(t, Family::gamma_jumps())),
    ("normal", |t, r| r.numbers(t, Family::normal_jumps())),
    ("lognormal", |t, r| r.numbers(t, Family::lognormal_jumps())),
    ("pareto", |t, r| r.numbers(t, Family::pareto_jumps())),
    ("lomax", |t, r| r.numbers(t, Family::lomax_jumps())),
    ("weibull", |t, r| r.numbers(t, Family::weibull_jumps())),
    ("empirical", |t, _| {
        Ok((Family::of_jumps(Jumps::empirical(&t.numbers("values", Allowed::REAL))?), Vec::new()))
    }),
];

/// Whether a model must have all its numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Numbers {
    Required,
    /// A calibration will find them.
    MayBeMissing,
}

/// What the tables of one model share.
pub(super) struct Reading<'a> {
    /// The sums around the table being read.
    depth: usize,
    /// The parts so far.
    parts: usize,
    supplied: &'a SuppliedModels,
    numbers: Numbers,
    /// About the first number that was left out.
    pub(super) missing: Option<JobError>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(supplied: &'a SuppliedModels, numbers: Numbers) -> Self {
        Self { depth: 0, parts: 0, supplied, numbers, missing: None }
    }

    /// The family of a whole model, and its values. If any is missing, all are typical ones.
    pub(super) fn model(&mut self, t: &mut Table<'_>) -> Result<Member, JobError> {
        Ok(t.kind(MODELS)?(t, self).and_then(|(family, mut values)| {
            if self.missing.is_some() {
                self.check(&family, &values)?;
                values = family.parameters().iter().map(|each| each.typical()).collect();
            }
            Ok((family, values))
        }))
    }

    fn number(&mut self, t: &mut Table<'_>, key: &'static str) -> f64 {
        if self.numbers == Numbers::Required || t.allow(key) {
            return t.number(key);
        }
        let rest = " is missing: it must be a number, unless calibrate is to find it. Run \
                    calibrate first, and then its report";
        self.missing.get_or_insert_with(|| t.error(key, rest));
        f64::NAN
    }

    /// Reads the number under each parameter's key.
    fn numbers<T>(&mut self, t: &mut Table<'_>, family: Family<T>) -> Member<T> {
        let values = family.parameters().iter().map(|each| self.number(t, each.key())).collect();
        Ok((family, values))
    }

    /// Checks the values of the table being read, where an error has its place.
    fn check<T>(&self, family: &Family<T>, values: &[f64]) -> Result<(), Fault> {
        if self.missing.is_none() {
            return Ok(family.member(values).map(drop)?);
        }
        for (parameter, &value) in family.parameters().iter().zip(values) {
            if !value.is_nan() {
                parameter.range().check(parameter.key(), value)?;
            }
        }
        Ok(())
    }
}

/// The parametrisation is the one with more of its keys present, so that a stray key is the one
/// that gets blamed.
fn nig(t: &mut Table<'_>, reading: &mut Reading<'_>) -> Member {
    let [usual, other] = [Family::nig(), Family::nig_alpha_beta_delta()];
    let present =
        |family: &Family| family.parameters().iter().filter(|each| t.has(each.key())).count();
    let family = if present(&other) > present(&usual) { other } else { usual };
    reading.numbers(t, family)
}

fn normal_tempered_stable(t: &mut Table<'_>, reading: &mut Reading<'_>) -> Member {
    // A fit is to find the numbers that have defaults too.
    let is_whole = ["alpha", "gamma", "lambda"].iter().all(|key| t.has(key));
    if reading.numbers == Numbers::MayBeMissing && !is_whole {
        return reading.numbers(t, Family::normal_tempered_stable());
    }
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

fn compound_poisson(t: &mut Table<'_>, reading: &mut Reading<'_>) -> Member {
    let intensity = reading.number(t, "intensity");
    let (jumps, values) = t.table("jumps", |t| jumps(t, reading))?;
    Ok((Family::compound_poisson(jumps), [vec![intensity], values].concat()))
}

fn jumps(t: &mut Table<'_>, reading: &mut Reading<'_>) -> Member<Jumps> {
    let member = t.kind(JUMPS)?(t, reading);
    let limit = t.optional_number("limit");
    let (mut family, mut values) = member?;
    if let Some(limit) = limit {
        family = family.limited();
        values.push(limit);
    }
    reading.check(&family, &values)?;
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

/// What a table of claims has in place of a drift, if anything.
pub(super) fn loading(t: &mut Table<'_>) -> Result<Option<f64>, JobError> {
    let is_of_claims = t.is("kind", "compound-poisson");
    let loading = is_of_claims.then(|| t.optional_number("loading")).flatten();
    if loading.is_some() && t.allow("drift") {
        return Err(t.error("loading", " is not allowed with drift, whose place it takes"));
    }
    Ok(loading)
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
    let loading = loading(t);
    let drift = if matches!(loading, Ok(None)) { t.number_or("drift", 0.0) } else { 0.0 };
    let (mut family, mut values) = member?;
    if let Some(loading) = loading? {
        family = family.loaded();
        values.push(loading);
    }
    reading.check(&family, &values)?;
    values.push(Allowed::REAL.check("drift", drift)?);
    Ok((family, values))
}
