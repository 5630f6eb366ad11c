//! The kinds of model.

use std::sync::Arc;

use stickbreak_increments::{
    Allowed, Brownian, CompoundPoisson, Gamma, InverseGaussian, Jumps, Kou, Merton, Nig,
    NormalTemperedStable, ParameterError, Process, RiskNeutralError, Stable, Sum, TemperedStable,
    VarianceGamma,
};
use stickbreak_tables::{GeneralizedHyperbolic, Meixner};

use super::{Asset, SuppliedModels, supplied_model};
use crate::input::{Fault, Table};
use crate::limits::{MAX_PARTS, MAX_SUM_DEPTH};

const RISK_NEUTRAL: &str = "risk-neutral";

type Model = Result<Arc<dyn Process>, Fault>;
type ReadModel = fn(&mut Table<'_>, &mut Reading<'_>) -> Model;
type ReadJumps = fn(&mut Table<'_>) -> Result<Jumps, ParameterError>;

/// Calls a constructor with the numbers under these keys.
macro_rules! numbers {
    ($t:expr, $new:path: $($key:ident)*) => {{
        let t = $t;
        $new($(t.number(stringify!($key))),*)
    }};
}

#[rustfmt::skip]
const MODELS: &[(&str, ReadModel)] = &[
    ("brownian", |t, _| shared(numbers!(t, Brownian::new: sigma))),
    ("nig", |t, _| shared(nig(t))),
    ("variance-gamma", |t, _| shared(numbers!(t.alias("nu", "kappa"), VarianceGamma::new: sigma theta kappa))),
    ("normal-tempered-stable", |t, _| shared(normal_tempered_stable(t))),
    ("cgmy", |t, _| shared(numbers!(t, TemperedStable::cgmy: c g m y))),
    ("tempered-stable", |t, _| shared(numbers!(t, TemperedStable::new: c_plus lambda_plus alpha_plus c_minus lambda_minus alpha_minus))),
    ("stable", |t, _| shared(numbers!(t, Stable::new: alpha beta scale))),
    ("merton", |t, _| shared(numbers!(t, Merton::new: sigma intensity jump_mean jump_std))),
    ("kou", |t, _| shared(numbers!(t, Kou::new: sigma intensity p_up eta_up eta_down))),
    ("compound-poisson", |t, _| shared(CompoundPoisson::new(t.number("intensity"), t.table("jumps", jumps)?))),
    ("gamma", |t, _| shared(numbers!(t, Gamma::new: shape rate))),
    ("inverse-gaussian", |t, _| shared(numbers!(t, InverseGaussian::new: mean shape))),
    ("meixner", |t, _| shared(numbers!(t, Meixner::new: alpha beta delta))),
    ("generalized-hyperbolic", |t, _| shared(numbers!(t, GeneralizedHyperbolic::new: lambda alpha beta delta))),
    ("sum", sum),
    ("function", |t, reading| supplied_model::read(t, reading.supplied)),
];

const JUMPS: &[(&str, ReadJumps)] = &[
    ("exponential", |t| numbers!(t, Jumps::exponential: mean)),
    ("gamma", |t| numbers!(t, Jumps::gamma: shape rate)),
    ("normal", |t| numbers!(t, Jumps::normal: mean std)),
    ("lognormal", |t| numbers!(t, Jumps::lognormal: log_mean log_std)),
    ("pareto", |t| numbers!(t, Jumps::pareto: shape scale)),
    ("lomax", |t| numbers!(t, Jumps::lomax: shape scale)),
    ("weibull", |t| numbers!(t, Jumps::weibull: shape scale)),
    ("empirical", |t| Jumps::empirical(&t.numbers("values", Allowed::REAL))),
];

/// What the tables of one model share.
struct Reading<'a> {
    /// The sums around the table being read.
    depth: usize,
    /// The parts so far.
    parts: usize,
    supplied: &'a SuppliedModels,
}

/// The model of a job, with its drift.
pub(crate) fn model(t: &mut Table<'_>, asset: Option<&Asset>, supplied: &SuppliedModels) -> Model {
    let process = t.kind(MODELS)?(t, &mut Reading { depth: 0, parts: 0, supplied });
    let by_default = asset.is_some() && !t.has("drift");
    let drift = if t.is("drift", RISK_NEUTRAL) || by_default {
        None
    } else {
        Some(t.number_unless("drift", RISK_NEUTRAL).unwrap_or(0.0))
    };
    let process = process?;
    let refuse = |reason: &dyn std::fmt::Display| {
        let default = if by_default { ", the default with a market," } else { "" };
        t.error("drift", format_args!(" = \"{RISK_NEUTRAL}\"{default} is not allowed: {reason}"))
    };
    let follows = drift.is_none() && asset.is_some_and(|asset| asset.may_move);
    let drift = match (drift, asset) {
        (Some(drift), _) => drift,
        (None, None) => return Err(refuse(&"it needs a rate, and [market] is missing").into()),
        (None, Some(asset)) => match (&process).risk_neutral(asset.market.carry()) {
            Ok(drifted) => drifted.drift(),
            Err(RiskNeutralError::Parameter(error)) => return Err(refuse(&error).into()),
            Err(error) => return Err(refuse(&format_args!("{error}; give a number")).into()),
        },
    };
    t.record("drift", drift);
    if follows {
        t.record("drift", RISK_NEUTRAL);
    }
    drifted(process, drift)
}

fn drifted(process: Arc<dyn Process>, drift: f64) -> Model {
    if drift == 0.0 { Ok(process) } else { shared(process.with_drift(drift)) }
}

fn shared(process: Result<impl Process + 'static, ParameterError>) -> Model {
    Ok(Arc::new(process?))
}

/// The parametrisation is the one with more of its keys present, so that a stray key is the one
/// that gets blamed.
fn nig(t: &mut Table<'_>) -> Result<Nig, ParameterError> {
    let present = |keys: [&str; 3]| keys.into_iter().filter(|key| t.has(key)).count();
    if present(["alpha", "beta", "delta"]) > present(["sigma", "theta", "kappa"]) {
        numbers!(t, Nig::from_alpha_beta_delta: alpha beta delta)
    } else {
        numbers!(t, Nig::new: sigma theta kappa)
    }
}

fn normal_tempered_stable(t: &mut Table<'_>) -> Result<NormalTemperedStable, ParameterError> {
    NormalTemperedStable::new(
        t.number("alpha"),
        t.number("gamma"),
        t.number("lambda"),
        t.number_or("clock_drift", 0.0),
        t.number_or("sigma", 1.0),
        t.number_or("theta", 0.0),
    )
}

fn jumps(t: &mut Table<'_>) -> Result<Jumps, Fault> {
    Ok(t.kind(JUMPS)?(t)?)
}

fn sum(t: &mut Table<'_>, reading: &mut Reading<'_>) -> Model {
    reading.depth += 1;
    let parts = t.tables("parts", MAX_PARTS, |t| part(t, reading))?;
    reading.depth -= 1;
    if parts.is_empty() {
        return Err(t.error("parts", " is missing or empty: it must be a list of models").into());
    }
    Ok(Arc::new(parts.into_iter().fold(Sum::new(), Sum::plus)))
}

fn part(t: &mut Table<'_>, reading: &mut Reading<'_>) -> Model {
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
    let process = t.kind(MODELS)?(t, reading);
    if t.is("drift", RISK_NEUTRAL) {
        let rest = " must be a number: only the whole model can be \"risk-neutral\"";
        return Err(t.error("drift", rest).into());
    }
    let drift = t.number_or("drift", 0.0);
    drifted(process?, drift)
}
