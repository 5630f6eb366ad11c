//! The report of an estimate.

use std::fmt;

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
use stickbreak_estimators::{Estimate, EstimateError, Estimates, Level, Method};

use super::layout::{columns, label, label_of_total, warnings};
use super::named::named;
use super::total::{self, Totals};
use super::{FORMAT, ResolvedJob, VERSION, csv};

/// The result of [`Job::estimate`](crate::Job::estimate) or [`Job::solve`](crate::Job::solve).
///
/// Every number in it is finite. It holds no timing, so one job and one seed give the same bytes.
/// It displays as a table, with the [`warnings`](Self::warnings) below unless the format is `{:#}`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Report {
    format: u32,
    version: Option<String>,
    job: ResolvedJob,
    increments: u64,
    #[serde(default)]
    levels: Vec<Level>,
    results: Vec<Estimate>,
}

impl Report {
    pub(crate) fn new(job: ResolvedJob, estimates: Estimates) -> Result<Self, EstimateError> {
        let Estimates { increments, levels, results, .. } = estimates;
        // JSON would turn such a number into null.
        let overflows = |result: &Estimate| {
            let [low, high] = result.interval;
            let of_sensitivities = result.sensitivities.values().flat_map(|found| found.interval);
            let own = [result.value, result.std_error, result.bias, low, high];
            own.into_iter().chain(of_sensitivities).any(|x| !x.is_finite())
        };
        let version = Some(VERSION.to_owned());
        let report = Self { format: FORMAT, version, job, increments, levels, results };
        let of_total =
            || Some(report.totals().iter().position(overflows)? * report.job.payoffs().len());
        match report.results.iter().position(overflows).or_else(of_total) {
            Some(payoff) => Err(EstimateError::NotFinite { payoff }),
            None => Ok(report),
        }
    }

    /// The version of the layout: [`FORMAT`], unless the report was read from elsewhere.
    pub fn format(&self) -> u32 {
        self.format
    }

    /// The release that wrote it, unless that was before 0.1.2.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The resolved job, which [`Job::from_value`](crate::Job::from_value) can run again.
    pub fn job(&self) -> &Value {
        self.job.value()
    }

    /// The work done, pilots included: increments, rejected proposals and single jumps.
    pub fn increments(&self) -> u64 {
        self.increments
    }

    /// The sticks and the paths at each level. Plain Monte Carlo has one.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// One for each payoff, in order, and with a list of spots that again for each spot.
    pub fn results(&self) -> &[Estimate] {
        &self.results
    }

    /// The [`total`](crate::total) of the book at each spot. There is none unless some payoff has a
    /// `quantity`.
    pub fn totals(&self) -> Vec<Estimate> {
        let results = Vec::from_iter(self.results.iter().map(Some));
        total::at_each_spot(&self.job, &results).into_iter().flatten().collect()
    }

    /// Whether every result has converged.
    pub fn converged(&self) -> bool {
        self.results.iter().all(|result| result.converged)
    }

    /// The warnings of every result, each after the path of its payoff.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.results.iter().enumerate().flat_map(move |(index, result)| {
            warnings(result).map(move |warning| format!("{}: {warning}", self.job.path(index)))
        })
    }

    /// A header, and a row for each payoff: `name`, its keys, `value`, `std_error`, `bias`, `low`,
    /// `high` and `converged`, and for each sensitivity two such as `delta` and `delta_std_error`.
    /// Any totals come last, with the kind `total`.
    ///
    /// A name that a spreadsheet would take for a formula, a number or a date gets an apostrophe
    /// before it. The text starts with a byte-order mark unless it is all ASCII.
    pub fn to_csv(&self) -> String {
        csv::of_estimates(&self.job, &self.results, &self.totals())
    }

    fn row(label: String, result: &Estimate) -> [String; 6] {
        let number = |x: f64| result.rounded(x);
        let error = |x: f64| if x == 0.0 { "0".to_owned() } else { format!("{x:.1e}") };
        let [low, high] = result.interval.map(number);
        [
            label,
            number(result.value),
            format!("[{low}, {high}]"),
            error(result.std_error),
            error(result.bias),
            if result.converged { "" } else { "not converged" }.to_owned(),
        ]
    }

    /// A payoff's row, and below it one for each sensitivity.
    fn rows(&self, label: String, result: &Estimate) -> Vec<[String; 6]> {
        let mut rows = vec![Self::row(label, result)];
        for name in self.job.sensitivities() {
            let Some(found) = result.sensitivities.get(name) else { continue };
            let mut shown = result.clone();
            (shown.value, shown.interval) = (found.value, found.interval);
            (shown.std_error, shown.bias) = (found.std_error, found.bias);
            shown.converged = true;
            rows.push(Self::row(format!("  {name}"), &shown));
        }
        rows
    }

    /// How the results were had, and for how much work.
    fn summary(&self) -> String {
        if self.increments == 0
            && self.results.iter().all(|result| result.method == Method::Transform)
        {
            return "transform: no paths".to_owned();
        }
        let methods = self.results.iter().map(|result| result.method.to_string());
        let techniques = self.results.iter().flat_map(|result| &result.techniques);
        let mut names = Vec::new();
        for name in methods.chain(techniques.map(ToString::to_string)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let paths = self.levels.iter().fold(0u64, |sum, level| sum.saturating_add(level.paths));
        // The Brownian bridge has no sticks, and on dates a level's sticks are only a limit.
        let depths = self.levels.iter().map(|level| level.sticks).filter(|&sticks| sticks > 0);
        let dates = self.job()["monitoring"].as_u64().filter(|_| paths > 0);
        let sticks = match (dates, depths.clone().min(), depths.max()) {
            (Some(dates), ..) => format!(" on {dates} dates"),
            _ if paths > 0 && self.job()["monitoring"].is_array() => " on listed dates".to_owned(),
            _ if paths > 0 && self.job()["monitoring"] == "business-days" => String::new(),
            (None, Some(least), Some(most)) if least < most => {
                format!(" of {least} to {most} sticks")
            }
            (None, Some(only), _) => format!(" of {only} sticks"),
            (None, None, _) => String::new(),
        };
        format!("{}: {paths} paths{sticks}, {} increments", names.join(", "), self.increments)
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { format, version, job, increments, levels, results } = self;
        let mut report = serializer.serialize_struct("Report", 7)?;
        report.serialize_field("format", format)?;
        version.iter().try_for_each(|version| report.serialize_field("version", version))?;
        report.serialize_field("job", job)?;
        report.serialize_field("increments", increments)?;
        report.serialize_field("levels", levels)?;
        report.serialize_field("results", &named(job, results))?;
        let totals = self.totals();
        if !totals.is_empty() {
            report.serialize_field("total", &Totals(job, &totals))?;
        }
        report.end()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings = &self.job()["estimator"];
        // Rounded, as 100 × 0.999 is not 99.9.
        let percent = (settings["confidence"].as_f64().unwrap_or(0.99) * 1e12).round() / 1e10;
        let kind = if settings["interval"] == "certified" { "certified " } else { "" };
        let interval = format!("{kind}{percent}% interval");
        let totals = self.totals();
        let labels = (0..self.results.len()).map(|index| label(&self.job, index));
        let labels = labels.chain((0..).map(|rung| label_of_total(&self.job, rung)));
        let rows = self.results.iter().chain(&totals).zip(labels);
        let rows = rows.flat_map(|(result, label)| self.rows(label, result));
        columns(f, ["payoff", "value", &interval, "std error", "bias", ""], rows)?;
        write!(f, "\n\n{}", self.summary())?;
        for (index, result) in self.results.iter().enumerate() {
            if let Some(reason) = &result.reason {
                write!(f, "\n{} had no transform: {reason}", self.job.path(index))?;
            }
        }
        if f.alternate() {
            return Ok(());
        }
        self.warnings().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
