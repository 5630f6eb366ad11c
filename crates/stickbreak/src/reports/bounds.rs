//! The report of proven bounds.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use stickbreak_bounds::{BoundError, Bounds, Constants};
use stickbreak_estimators::{BiasBound, EstimateError, Problem};

use super::layout::{columns, label, rounded};
use super::resolved::read_flattened;
use super::{FORMAT, ResolvedJob, VERSION};
use crate::{Job, JobError};

/// Bias bounds are listed up to this many sticks, and at the job's own number.
const LISTED_STICKS: u32 = 40;

/// The result of [`Job::bounds`]. The indices and the constants are those of the supremum.
///
/// For them as Rust values, use [`Bounds`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BoundsReport {
    format: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<String>,
    job: ResolvedJob,
    indices: IndicesRow,
    triplet_drift_b: f64,
    #[serde(flatten, deserialize_with = "read_constants")]
    constants: Option<ConstantsRow>,
    /// Why there are no constants.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    results: Vec<PayoffBounds>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct IndicesRow {
    beta: f64,
    beta_plus: f64,
    alpha: f64,
    alpha_plus: f64,
}

/// Named as in the paper.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct ConstantsRow {
    p: f64,
    beta_plus: f64,
    #[serde(rename = "I_0")]
    i_0: f64,
    #[serde(rename = "I_plus")]
    i_plus: f64,
    eta_p: f64,
    #[serde(rename = "C_p1")]
    c_p1: f64,
    #[serde(rename = "C_p2")]
    c_p2: f64,
    #[serde(rename = "C_p3")]
    c_p3: f64,
    #[serde(rename = "C_p4")]
    c_p4: f64,
    #[serde(rename = "C_p")]
    c_p: f64,
}

fn read_constants<'de, D: Deserializer<'de>>(rest: D) -> Result<Option<ConstantsRow>, D::Error> {
    Ok(read_flattened(rest).ok())
}

impl From<Constants> for ConstantsRow {
    fn from(all: Constants) -> Self {
        let Constants { p, beta_plus, i_0, i_plus, eta_p, c_p1, c_p2, c_p3, c_p4, c_p, .. } = all;
        Self { p, beta_plus, i_0, i_plus, eta_p, c_p1, c_p2, c_p3, c_p4, c_p }
    }
}

/// What is proven of one payoff's bias.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PayoffBounds {
    /// The payoff's `name`, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The factor η by which each stick divides the bound in the long run, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate: Option<f64>,
    /// The bounds that exist, for 0 to 40 sticks and for the job's own number.
    pub bias_bounds: Vec<SticksBound>,
    /// Why some or all are missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// A bound on |E g(χ) - E g(χ_n)|, discounted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SticksBound {
    /// The number of sticks n.
    pub sticks: u32,
    /// The bound.
    pub bias: f64,
}

impl BoundsReport {
    pub(crate) fn new(
        job: &Job,
        resolved: ResolvedJob,
        problem: &Problem<'_>,
        p: Option<f64>,
        beta_plus: Option<f64>,
    ) -> Result<Self, JobError> {
        let refuse = |error: BoundError| JobError::new(None, error);
        let triplet = job.process().characteristics().and_then(|law| law.triplet());
        let triplet =
            triplet.ok_or_else(|| JobError::new(None, "the model has no Lévy triplet"))?;
        let mut bounds = Bounds::new(&triplet, job.horizon()).map_err(refuse)?;
        if let Some(beta_plus) = beta_plus {
            bounds = bounds.with_beta_plus(beta_plus).map_err(refuse)?;
        }
        let (constants, reason) = match bounds.constants(p.unwrap_or(1.0)) {
            Ok(constants) => (Some(constants.into()), None),
            Err(error) if p.is_some() => return Err(refuse(error)),
            Err(error) => (None, Some(error.to_string())),
        };
        let indices = bounds.indices();
        let deeper = job.sticks().filter(|&sticks| sticks > LISTED_STICKS);
        let results = problem.bias_bounds(beta_plus).into_iter().enumerate();
        let results = results
            .map(|(index, bound)| PayoffBounds::new(resolved.name(index), bound, deeper))
            .collect();
        Ok(Self {
            format: FORMAT,
            version: Some(VERSION.to_owned()),
            job: resolved,
            indices: IndicesRow {
                beta: indices.beta,
                beta_plus: indices.beta_plus,
                alpha: indices.alpha,
                alpha_plus: indices.alpha_plus,
            },
            triplet_drift_b: bounds.triplet_drift().map_err(refuse)?,
            constants,
            reason,
            results,
        })
    }

    /// The resolved job.
    pub fn job(&self) -> &Value {
        self.job.value()
    }

    /// One for each payoff, in order.
    pub fn results(&self) -> &[PayoffBounds] {
        &self.results
    }
}

impl PayoffBounds {
    fn new(
        name: Option<&str>,
        bound: Result<BiasBound, EstimateError>,
        deeper: Option<u32>,
    ) -> Self {
        let rate = bound.as_ref().ok().and_then(|bound| bound.rate().ok().flatten());
        let name = name.map(str::to_owned);
        let mut all = Self { name, rate, bias_bounds: Vec::new(), reason: None };
        for sticks in (0..=LISTED_STICKS).chain(deeper) {
            match bound.as_ref().map_err(Clone::clone).and_then(|bound| bound.at(sticks)) {
                Ok(bias) if bias.is_finite() => all.bias_bounds.push(SticksBound { sticks, bias }),
                Ok(_) => all.reason = Some(BoundError::Overflow.to_string()),
                Err(error) => all.reason = Some(error.to_string()),
            }
        }
        all
    }
}

impl fmt::Display for BoundsReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let IndicesRow { beta, beta_plus, alpha, alpha_plus } = self.indices;
        let row = [beta, beta_plus, alpha, alpha_plus, self.triplet_drift_b].map(rounded);
        f.write_str("indices\n")?;
        columns(f, ["beta", "beta_plus", "alpha", "alpha_plus", "triplet drift b"], [row])?;
        f.write_str("\n\nconstants of the supremum\n")?;
        if let Some(c) = self.constants {
            let names =
                ["p", "beta_plus", "I_0", "I_plus", "eta_p", "C_p1", "C_p2", "C_p3", "C_p4", "C_p"];
            let row =
                [c.p, c.beta_plus, c.i_0, c.i_plus, c.eta_p, c.c_p1, c.c_p2, c.c_p3, c.c_p4, c.c_p];
            columns(f, names, [row.map(rounded)])?;
        }
        if let Some(reason) = &self.reason {
            write!(f, "none: {reason}")?;
        }
        for (index, payoff) in self.results.iter().enumerate() {
            write!(f, "\n\n{}", label(&self.job, index))?;
            if let Some(rate) = payoff.rate {
                write!(f, "\nrate: {} for each stick", rounded(rate))?;
            }
            if let Some(reason) = &payoff.reason {
                write!(f, "\n{reason}")?;
            }
            if !payoff.bias_bounds.is_empty() {
                let row = |bound: &SticksBound| [bound.sticks.to_string(), rounded(bound.bias)];
                f.write_str("\n")?;
                columns(f, ["sticks", "bias bound"], payoff.bias_bounds.iter().map(row))?;
            }
        }
        Ok(())
    }
}
