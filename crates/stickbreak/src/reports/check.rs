//! The report of a check of one engine against the other.

use std::fmt;

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
use stickbreak_estimators::{Estimate, Estimates, Level};

use super::comparison::{Comparison, Found, Judge, Reading};
use super::layout::{columns, label, label_of_total, warnings};
use super::named::named;
use super::total::{self, Totals};
use super::{FORMAT, ResolvedJob, VERSION, csv};

/// The result of [`Job::check`](crate::Job::check).
///
/// It displays as a table, with the [`warnings`](Self::warnings) below unless the format is `{:#}`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct CheckReport {
    format: u32,
    version: String,
    job: ResolvedJob,
    increments: u64,
    levels: Vec<Level>,
    /// The largest distance that counts as agreement.
    limit: f64,
    results: Vec<Comparison>,
}

impl CheckReport {
    /// Each pair has the result of a transform and of a simulation, or why there is none.
    pub(crate) fn new(
        job: ResolvedJob,
        work: &Estimates,
        pairs: Vec<[Result<Estimate, String>; 2]>,
        confidence: f64,
    ) -> Self {
        let judge = Judge::new(pairs.len() * (1 + job.sensitivities().count()), confidence);
        Self {
            format: FORMAT,
            version: VERSION.to_owned(),
            job,
            increments: work.increments,
            levels: work.levels.clone(),
            limit: judge.limit,
            results: pairs.into_iter().map(|pair| judge.compare(pair)).collect(),
        }
    }

    /// The resolved job.
    pub fn job(&self) -> &Value {
        self.job.value()
    }

    /// One for each payoff at each spot, in order.
    pub fn results(&self) -> &[Comparison] {
        &self.results
    }

    /// Each engine's [`total`](crate::total) at each spot, if some payoff has a `quantity`. Only
    /// their parts decide whether the report [`agrees`](Self::agrees).
    pub fn totals(&self) -> Vec<Comparison> {
        let of = |side: fn(&Comparison) -> Option<&Estimate>| {
            let totals =
                total::at_each_spot(&self.job, &Vec::from_iter(self.results.iter().map(side)));
            totals.into_iter().map(|total| total.ok_or("an engine lacks some payoff".to_owned()))
        };
        let confidence = self.job()["estimator"]["confidence"].as_f64().unwrap_or(f64::NAN);
        let judge =
            Judge::new(self.results.len() * (1 + self.job.sensitivities().count()), confidence);
        let pairs = of(|both| both.solved.as_ref()).zip(of(|both| both.simulated.as_ref()));
        pairs.map(|pair| judge.compare(pair.into())).collect()
    }

    /// Whether no value and no sensitivity disagrees. With honest engines, one job in a thousand has
    /// one that does.
    pub fn agrees(&self) -> bool {
        !self.verdicts().any(|agrees| agrees == Some(false))
    }

    /// Whether each payoff has met its target in every simulation, or else in its transform.
    pub fn converged(&self) -> bool {
        let found =
            self.results.iter().filter_map(|both| both.simulated.as_ref().or(both.solved.as_ref()));
        found.into_iter().all(|found| found.converged)
    }

    fn verdicts(&self) -> impl Iterator<Item = Option<bool>> {
        self.results.iter().flat_map(|result| {
            [result.agrees]
                .into_iter()
                .chain(result.sensitivities.values().map(|greek| greek.agrees))
        })
    }

    /// The warnings of both engines, and why a payoff was not compared, each after its path.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.results.iter().enumerate().flat_map(move |(index, both)| {
            let mut all = Vec::new();
            for warning in both.solved.iter().chain(&both.simulated).flat_map(warnings) {
                if !all.contains(&warning) {
                    all.push(warning);
                }
            }
            let reason = both.reason.as_ref().filter(|reason| !all.contains(reason));
            all.extend(reason.map(|reason| format!("not compared: {reason}")));
            all.into_iter().map(move |warning| format!("{}: {warning}", self.job.path(index)))
        })
    }

    /// A header, and a row for each payoff: `name`, its keys, `solved`, `solved_bias`, `simulated`,
    /// `std_error`, `distance` and `agrees`, and the same for each sensitivity, as `delta_solved`.
    pub fn to_csv(&self) -> String {
        const COLUMNS: [&str; 6] =
            ["solved", "solved_bias", "simulated", "std_error", "distance", "agrees"];
        let mut header = COLUMNS.map(str::to_owned).to_vec();
        for name in self.job.sensitivities() {
            header.extend(COLUMNS.map(|column| format!("{name}_{column}")));
        }
        let row = |result: &Comparison| {
            let greeks = self.job.sensitivities().filter_map(|name| result.sensitivities.get(name));
            cells(result).into_iter().chain(greeks.flat_map(cells)).collect()
        };
        csv::table(&self.job, &header, self.results.iter().map(row), self.totals().iter().map(row))
    }
}

fn cells<T: Found>(both: &Comparison<T>) -> [String; 6] {
    let [solved, simulated] =
        [&both.solved, &both.simulated].map(|side| side.as_ref().map(Found::reading));
    let number = |x: Option<f64>| x.map(|x| format!("{x:?}")).unwrap_or_default();
    [
        number(solved.map(|found| found.value)),
        number(solved.map(|found| found.bias)),
        number(simulated.map(|found| found.value)),
        number(simulated.map(|found| found.std_error)),
        number(both.distance),
        both.agrees.map(|agrees| agrees.to_string()).unwrap_or_default(),
    ]
}

fn row<T: Found>(label: String, both: &Comparison<T>) -> [String; 5] {
    let with_radius = |Reading { value, interval, .. }: Reading<'_>| {
        let mut shown = Estimate::of_transform(value, 0.0);
        shown.interval = interval;
        let radius = (value - interval[0]).max(interval[1] - value);
        format!("{} ± {radius:.1e}", shown.rounded(value))
    };
    let [solved, simulated] = [&both.solved, &both.simulated]
        .map(|side| side.as_ref().map_or("-".to_owned(), |found| with_radius(found.reading())));
    let verdict =
        both.agrees.map_or("not compared", |agrees| if agrees { "agrees" } else { "DISAGREES" });
    let distance = both.distance.map_or("-".to_owned(), |distance| {
        if distance < 1e4 { format!("{distance:.1}") } else { format!("{distance:.0e}") }
    });
    [label, solved, simulated, distance, verdict.to_owned()]
}

impl Serialize for CheckReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { format, version, job, increments, levels, limit, results } = self;
        let mut report = serializer.serialize_struct("CheckReport", 8)?;
        report.serialize_field("format", format)?;
        report.serialize_field("version", version)?;
        report.serialize_field("job", job)?;
        report.serialize_field("increments", increments)?;
        report.serialize_field("levels", levels)?;
        report.serialize_field("limit", limit)?;
        report.serialize_field("results", &named(job, results))?;
        let totals = self.totals();
        if !totals.is_empty() {
            report.serialize_field("total", &Totals(job, &totals))?;
        }
        report.end()
    }
}

impl fmt::Display for CheckReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let totals = self.totals();
        let labels = (0..self.results.len()).map(|index| label(&self.job, index));
        let labels = labels.chain((0..).map(|rung| label_of_total(&self.job, rung)));
        let rows =
            self.results.iter().chain(&totals).zip(labels).flat_map(move |(result, label)| {
                let greek = |name| Some(row(format!("  {name}"), result.sensitivities.get(name)?));
                [row(label, result)].into_iter().chain(self.job.sensitivities().filter_map(greek))
            });
        columns(f, ["payoff", "solved", "simulated", "distance", ""], rows)?;
        let count = |verdict| self.verdicts().filter(|&agrees| agrees == Some(verdict)).count();
        let (agreeing, compared) = (count(true), count(true) + count(false));
        write!(
            f,
            "\n\n{agreeing} of {compared} agree, within {:.1} of their joint errors",
            self.limit
        )?;
        if f.alternate() {
            return Ok(());
        }
        self.warnings().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
