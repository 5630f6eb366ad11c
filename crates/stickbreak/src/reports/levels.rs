//! The report of multilevel diagnostics.

use std::fmt;

use serde::{Deserialize, Serialize, Serializer, ser};
use serde_json::Value;
use stickbreak_estimators::{LevelDiagnostics, PayoffLevels};

use super::FORMAT;
use super::layout::{columns, label, rounded};

/// The result of [`Job::levels`](crate::Job::levels). It serialises as `format`, `job` and the
/// fields of its diagnostics. A number that is unknown is left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LevelsReport {
    format: u32,
    job: Value,
    #[serde(flatten, serialize_with = "without_nulls")]
    diagnostics: LevelDiagnostics,
}

impl LevelsReport {
    pub(crate) fn new(job: Value, diagnostics: LevelDiagnostics) -> Self {
        Self { format: FORMAT, job, diagnostics }
    }

    /// The resolved job.
    pub fn job(&self) -> &Value {
        &self.job
    }

    /// The statistics of each level of each payoff.
    pub fn diagnostics(&self) -> &LevelDiagnostics {
        &self.diagnostics
    }
}

fn without_nulls<S: Serializer>(all: &LevelDiagnostics, serializer: S) -> Result<S::Ok, S::Error> {
    fn prune(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(prune),
            Value::Object(entries) => {
                entries.retain(|_, value| !value.is_null());
                entries.values_mut().for_each(prune);
            }
            _ => {}
        }
    }
    let mut value = serde_json::to_value(all).map_err(ser::Error::custom)?;
    prune(&mut value);
    value.serialize(serializer)
}

impl fmt::Display for LevelsReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, payoff) in self.diagnostics.results.iter().enumerate() {
            writeln!(f, "{}", label(&self.job, index))?;
            write_payoff(f, payoff)?;
            f.write_str("\n\n")?;
        }
        let end = if self.diagnostics.converged { "" } else { ", stopped early" };
        write!(f, "{} increments{end}", self.diagnostics.increments)
    }
}

fn write_payoff(f: &mut fmt::Formatter<'_>, payoff: &PayoffLevels) -> fmt::Result {
    if payoff.levels.is_empty() {
        return f.write_str("no levels: the value is certain");
    }
    let rows = payoff.levels.iter().map(|level| {
        [
            level.sticks.to_string(),
            level.paths.to_string(),
            rounded(level.mean),
            rounded(level.variance),
            rounded(level.kurtosis),
            rounded(level.cost),
        ]
    });
    columns(f, ["sticks", "paths", "mean", "variance", "kurtosis", "cost"], rows)?;
    f.write_str("\n\n")?;
    let rates = [("fitted", payoff.fitted_rates), ("theoretical", payoff.theoretical_rates)];
    let rows = rates.map(|(name, q)| [name.to_owned(), rounded(q.mean), rounded(q.variance)]);
    columns(f, ["q in 2^(-q·sticks)", "mean", "variance"], rows)
}
