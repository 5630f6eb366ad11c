//! The command `calibrate`: from the job's quotes to the same job with a fitted model.

use serde_json::{Value, json};
use stickbreak_book::{Drift, Family, Model};
use stickbreak_calibration::{Calibration, CalibrationError, Fit};
use stickbreak_estimators::{Executor, Progress};

use super::Job;
use crate::input::same_name;
use crate::schema::Contents;
use crate::{CalibrationReport, JobError};

impl Job {
    /// Fits the model to the job's `quotes`, on as many threads of this machine as `executor` has.
    /// The report's job has the fitted numbers, and can be solved or estimated.
    ///
    /// # Errors
    ///
    /// If the job has no quotes or no market, a quote allows an arbitrage, or the model has no
    /// risk-neutral drift. A doubtful fit is not an error: see [`CalibrationReport::warnings`].
    pub fn calibrate(&self, executor: &mut dyn Executor) -> Result<CalibrationReport, JobError> {
        self.check_can_be_fitted()?;
        let (model, table) = self.start();
        let calibration = self.calibration(model.family(), &table)?.threads(executor.threads());
        let fit = calibration.run_watched(|| executor.proceed(Progress::new(0, 1)));
        let fit = fit.map_err(|error| self.locate_in_fit(&error))?;

        let mut job = self.for_report_of_transforms().value().clone();
        let mut tables = fit.models().iter().map(|model| with_numbers(table.clone(), model));
        if let Some(ends) = self.ends_as_given(&fit, &job) {
            let period = |(until, model)| json!({ "until": until, "model": model });
            job["periods"] = ends.into_iter().zip(tables).map(period).collect();
            job["model"] = Value::Null;
        } else {
            job["model"] = tables.next().into();
        }
        // Reading it again puts its keys in order, and shows now whatever else does not fit.
        let fitted = Self::from_value_with_models(job, self.contents.supplied.iter().cloned())?;
        Ok(CalibrationReport::new(fitted.for_report_of_transforms(), fit, self.doubt.clone()))
    }

    fn check_can_be_fitted(&self) -> Result<(), JobError> {
        let Contents { structure, spots, period_ends, fitting, places, .. } = &self.contents;
        let periods = self.resolved.get("periods").map_or(&[][..], |periods| periods.items());
        let has_rates =
            periods.iter().any(|period| period.get("rate").or(period.get("dividend")).is_some());
        let has_models =
            (0..period_ends.len()).any(|period| structure.model(Some(period)).is_some());
        let (key, rest) = if fitting.quotes.is_empty() {
            (
                "quotes",
                "is missing or empty: calibrate needs quotes, each with an expiry and a strike",
            )
        } else if spots.is_empty() {
            ("market", "is missing: calibrate needs the spot and the rates of the quotes")
        } else if spots.len() > 1 {
            ("market", "has a list of spots, and calibrate needs the one spot of the quotes")
        } else if self.start().0.drift() != Drift::RiskNeutral {
            (
                "model",
                "has a drift of its own, and calibrate needs the risk-neutral one: leave it out",
            )
        } else if fitting.is_by_expiry && has_rates {
            (
                "periods",
                "has rates, and calibration.by_expiry replaces it: give them as curves in [market]",
            )
        } else if !fitting.is_by_expiry && has_models {
            ("periods", "has models, which calibrate fits only with calibration.by_expiry = true")
        } else {
            return Ok(());
        };
        Err(places.locate(key, &format_args!("{key} {rest}")))
    }

    /// The job's `[model]`, or else the first period's, and its table with the numbers that it gives.
    fn start(&self) -> (&Model, Value) {
        let structure = &self.contents.structure;
        let model = structure.model(None).or(structure.model(Some(0)));
        let first_period = || self.resolved.get("periods")?.items().first()?.get("model");
        let table = self.resolved.get("model").or_else(first_period);
        let (model, table) = model.zip(table).expect("a job has a model, or one for each period");
        (model, table.to_value())
    }

    fn calibration(&self, family: &Family, table: &Value) -> Result<Calibration, JobError> {
        let Contents { structure, spots, fitting, .. } = &self.contents;
        let rates = structure.rates().expect("a job with a spot has rates").map(Clone::clone);
        let quotes = fitting.quotes.iter().map(|&(quote, _)| quote);
        let mut calibration =
            Calibration::new(family.clone(), spots[0], rates, quotes).with_errors(fitting.errors);
        if fitting.is_by_expiry {
            calibration = calibration.by_expiry();
        }

        let names: Vec<String> = family.parameters().iter().map(|each| each.name()).collect();
        let given = |name: &str| table.pointer(&pointer(name))?.as_f64();
        for name in &names {
            if let Some(value) = given(name) {
                calibration = calibration.with_start(name, value);
            }
        }
        for typed in &fitting.fixed {
            let refuse = |reason: String| {
                fitting
                    .places
                    .locate("fixed", &format_args!("fixed cannot have \"{typed}\": {reason}"))
            };
            let name = names.iter().find(|name| means(typed, name));
            let name = name
                .ok_or_else(|| refuse(format!("the names that apply are {}", names.join(", "))))?;
            let value =
                given(name).ok_or_else(|| refuse("the model must give its value".to_owned()))?;
            calibration = calibration.with_fixed(name, value);
        }
        Ok(calibration)
    }

    /// The ends of the fit's periods, as dates if the quotes have dates. The last is late enough for
    /// every payoff.
    fn ends_as_given(&self, fit: &Fit, job: &Value) -> Option<Vec<Value>> {
        let as_given = |end: f64| {
            let quote = fit.quotes().iter().position(|quote| quote.expiry == end);
            quote.map_or(end.into(), |quote| job["quotes"][quote]["expiry"].clone())
        };
        let mut ends = fit.period_ends()?;
        let expiries = self.contents.payoffs.iter().map(|listed| listed.expiry);
        let last = ends.last_mut()?;
        *last = expiries
            .chain([self.contents.horizon])
            .filter(|time| time.is_finite())
            .fold(*last, f64::max);
        Some(ends.into_iter().map(as_given).collect())
    }

    fn locate_in_fit(&self, error: &CalibrationError) -> JobError {
        let Contents { fitting, places, .. } = &self.contents;
        match error {
            CalibrationError::Quote { index, error, .. } => {
                fitting.quotes[*index].1.locate(error.name, error)
            }
            CalibrationError::NoQuotes => places.locate("quotes", error),
            CalibrationError::TooManyParameters { .. } => fitting.places.locate("", error),
            _ => places.locate("model", &format_args!("model cannot be fitted: {error}")),
        }
    }
}

/// Whether a name in `fixed` is that of a parameter. Variance gamma's `nu` is its `kappa`.
fn means(typed: &str, name: &str) -> bool {
    let alias = name.strip_suffix("kappa").map(|table| format!("{table}nu"));
    same_name(typed, name) || alias.is_some_and(|alias| same_name(typed, &alias))
}

/// The JSON pointer for a name such as `parts[0].sigma`.
fn pointer(name: &str) -> String {
    format!("/{}", name.replace(['[', '.'], "/").replace(']', ""))
}

/// A model's table with all the numbers of `model`.
fn with_numbers(mut table: Value, model: &Model) -> Value {
    for (parameter, &value) in model.family().parameters().iter().zip(model.values()) {
        let path = pointer(&parameter.name());
        let own = path.rsplit_once('/').and_then(|(own, _)| table.pointer_mut(own));
        own.expect("a family has the tables that it was read from")[parameter.key()] = value.into();
    }
    table
}
