//! The report of multilevel diagnostics.

use std::fmt;

use serde::ser::{self, SerializeMap};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
use stickbreak_estimators::{LevelDiagnostics, PayoffLevels};

use super::layout::{columns, label, rounded};
use super::named::named;
use super::resolved::read_flattened;
use super::{FORMAT, ResolvedJob, VERSION};
use crate::input::Node;

/// The result of [`Job::levels`](crate::Job::levels). It serialises as `format`, `job` and the
/// fields of its diagnostics. A number that is unknown is left out.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct LevelsReport {
    format: u32,
    version: Option<String>,
    job: ResolvedJob,
    #[serde(flatten, deserialize_with = "read_flattened")]
    diagnostics: LevelDiagnostics,
}

impl LevelsReport {
    pub(crate) fn new(job: ResolvedJob, diagnostics: LevelDiagnostics) -> Self {
        Self { format: FORMAT, version: Some(VERSION.to_owned()), job, diagnostics }
    }

    /// The resolved job.
    pub fn job(&self) -> &Value {
        self.job.value()
    }

    /// The statistics of each level of each payoff.
    pub fn diagnostics(&self) -> &LevelDiagnostics {
        &self.diagnostics
    }

    /// Each payoff in a few words, as the table heads it.
    pub fn labels(&self) -> Vec<String> {
        (0..self.diagnostics.results.len()).map(|index| label(&self.job, index)).collect()
    }
}

impl Serialize for LevelsReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut all = without_nulls(&self.diagnostics).map_err(ser::Error::custom)?;
        if let Some(results) = all.get_mut("results") {
            *results =
                without_nulls(&named(&self.job, results.items())).map_err(ser::Error::custom)?;
        }
        let mut report = serializer.serialize_map(None)?;
        report.serialize_entry("format", &self.format)?;
        self.version.iter().try_for_each(|version| report.serialize_entry("version", version))?;
        report.serialize_entry("job", &self.job)?;
        all.entries().try_for_each(|(key, node)| report.serialize_entry(key, node))?;
        report.end()
    }
}

/// A tree writes no nulls, and keeps the order of the keys.
fn without_nulls(value: &impl Serialize) -> serde_json::Result<Node> {
    serde_json::from_str(&serde_json::to_string(value)?)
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
