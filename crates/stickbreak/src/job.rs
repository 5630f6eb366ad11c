//! A job: reading it, and the book that it describes. Its commands are in the modules below.

mod calibrate;
mod check;
mod simulate;
mod solve;
mod warnings;

use std::sync::{Arc, OnceLock};

use serde::{Serialize, Serializer};
use serde_json::Value;
use stickbreak_book::{Book, Monitoring};
use stickbreak_estimators::{EstimateError, Estimator, Setup};
use stickbreak_increments::Process;

use crate::error::Place;
use crate::input::{self, Context, Files, Node, Table};
use crate::reports::ResolvedJob;
use crate::schema::{self, Contents, Listed, SuppliedModels};
use crate::{FORMAT, JobError, PayoffFunction};

/// A model, a horizon, payoffs and an estimator, read from TOML or JSON and checked.
///
/// It serialises as the resolved job, with every default filled in and the drift as a number,
/// unless sensitivities need it to stay risk-neutral.
/// Reading that again gives the same results, bit for bit.
#[derive(Clone, Debug)]
pub struct Job {
    contents: Contents,
    resolved: Node,
    /// A warning for every result, if the file may have been misread.
    doubt: Option<String>,
    warnings: Vec<String>,
    /// What a problem borrows, once it is needed.
    setup: Arc<OnceLock<Result<Setup, JobError>>>,
}

impl Job {
    /// Reads TOML or JSON, in any common encoding. Given a report, it reads the report's job.
    ///
    /// # Errors
    ///
    /// If the text is malformed or past a [limit](crate::limits), or a key is unknown, missing or
    /// out of range.
    pub fn parse(bytes: &[u8]) -> Result<Self, JobError> {
        Self::from_bytes(bytes, None)
    }

    /// The same for a job that may name files of data, which [`parse`](Self::parse) refuses. The job
    /// then holds their data, and not their paths. Show its [`warnings`](Self::warnings).
    ///
    /// ```no_run
    /// use stickbreak::{Folder, Job};
    ///
    /// let job = Job::parse_with_files(&std::fs::read("desk/book.toml")?, &Folder::new("desk"))?;
    /// job.warnings().iter().for_each(|warning| eprintln!("{warning}"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse), or if a file cannot be read or is ambiguous.
    pub fn parse_with_files(bytes: &[u8], files: &dyn Files) -> Result<Self, JobError> {
        Self::from_bytes(bytes, Some(files))
    }

    fn from_bytes(bytes: &[u8], files: Option<&dyn Files>) -> Result<Self, JobError> {
        let (job, doubt) = input::parse(bytes, |tree| Self::from_tree(tree, &[], files))?;
        Ok(Self { doubt, ..job })
    }

    /// Reads a job or a report that is already a JSON value. A null counts as a key left out.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse), but with no lines.
    pub fn from_value(value: Value) -> Result<Self, JobError> {
        Self::from_value_with_models(value, [])
    }

    /// The same for a job with models of the kind `function`. Each stands for the one of `models`
    /// at its `index`, by default 0, and adds its `drift` to that.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use stickbreak::{Job, Tabulated, Threads};
    ///
    /// let brownian = Tabulated::from_exponent(|u| u * u / 2.0, f64::NEG_INFINITY..f64::INFINITY)?;
    /// let job = serde_json::json!({
    ///     "horizon": 1,
    ///     "model": { "kind": "function" },
    ///     "payoffs": [{ "kind": "supremum" }],
    /// });
    /// assert!(Job::from_value(job.clone()).is_err());
    /// let job = Job::from_value_with_models(job, [Arc::new(brownian) as _])?;
    /// assert!((job.estimate(&mut Threads::new())?.results()[0].value - 0.7979).abs() < 0.004);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`from_value`](Self::from_value), or if an `index` has no model.
    pub fn from_value_with_models(
        value: Value,
        models: impl IntoIterator<Item = Arc<dyn Process>>,
    ) -> Result<Self, JobError> {
        Self::from_tree(&input::from_value(value)?, &Vec::from_iter(models), None)
    }

    /// The same for a job that may name files of data too.
    ///
    /// # Errors
    ///
    /// As for [`from_value_with_models`](Self::from_value_with_models), or if a file cannot be read
    /// or is ambiguous.
    pub fn from_value_with_files(
        value: Value,
        models: impl IntoIterator<Item = Arc<dyn Process>>,
        files: &dyn Files,
    ) -> Result<Self, JobError> {
        Self::from_tree(&input::from_value(value)?, &Vec::from_iter(models), Some(files))
    }

    fn from_tree(
        root: &Node,
        models: &SuppliedModels,
        files: Option<&dyn Files>,
    ) -> Result<Self, JobError> {
        let top = Place::default();
        let (node, place) = match root.get("format").zip(root.get("job")) {
            None => (root, top),
            Some((format, job))
                if format.text().and_then(|text| text.parse().ok()) == Some(f64::from(FORMAT)) =>
            {
                (job, top.key("job", job.line()))
            }
            Some((format, _)) => {
                let rest =
                    format!(" = {format} is not allowed: this release reads format {FORMAT}");
                return Err(top.key("format", format.line()).error(rest));
            }
        };
        let context = Context::new(files);
        let (contents, resolved) =
            Table::read_in(Some(&context), node, place, |t| schema::job(t, models))?;
        let warnings = context.into_warnings();
        Ok(Self { contents, resolved, doubt: None, warnings, setup: Arc::default() })
    }

    /// For each file of data, the rows and the columns that were passed over. A report does not hold
    /// these, since it is the same as that of a clean file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same job with another seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        let settings = &mut self.contents.settings;
        (settings.seed, settings.estimator) = (seed, settings.estimator.clone().seed(seed));
        let table = self.resolved.get_mut("estimator");
        if let Some(recorded) = table.and_then(|table| table.get_mut("seed")) {
            *recorded = Value::from(seed).into();
        }
        self
    }

    /// The same job with these functions for its payoffs of the kind `function`, in their order.
    /// It cannot run until each has one.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use stickbreak::{Job, PayoffFunction, Threads};
    ///
    /// struct Square;
    ///
    /// impl PayoffFunction for Square {
    ///     fn evaluate(&self, _: &[f64], extrema: &[f64], _: &[f64], out: &mut [f64]) {
    ///         out.iter_mut().zip(extrema).for_each(|(out, x)| *out = x * x);
    ///     }
    /// }
    ///
    /// let job = Job::parse(br#"
    ///     horizon = 1
    ///     model = { kind = "brownian", sigma = 1 }
    ///     payoffs = [{ kind = "function", side = "infimum" }]
    /// "#)?;
    /// assert!(job.problem().is_err());
    /// let report = job.with_functions([Arc::new(Square) as _]).estimate(&mut Threads::new())?;
    /// assert!((report.results()[0].value - 1.0).abs() < 0.005);
    /// # Ok::<(), stickbreak::JobError>(())
    /// ```
    #[must_use]
    pub fn with_functions(
        mut self,
        functions: impl IntoIterator<Item = Arc<dyn PayoffFunction>>,
    ) -> Self {
        self.setup = Arc::default();
        let mut functions = functions.into_iter();
        for listed in &mut self.contents.payoffs {
            listed.supply(&mut functions);
        }
        self
    }

    /// The model with its drift: that of `[model]` at the market's first rates, or else that of the
    /// first period. If numbers are left for [`calibrate`](Self::calibrate) to find, it is only a
    /// typical model of that kind.
    pub fn process(&self) -> &dyn Process {
        &*self.contents.process
    }

    /// The job's `horizon`, or else its last expiry. It may be infinite.
    pub fn horizon(&self) -> f64 {
        self.contents.horizon
    }

    /// The number of equally spaced dates on which paths are watched, unless that is continuously
    /// or on a list of dates.
    pub fn dates(&self) -> Option<u64> {
        if let Monitoring::Count(count) = self.contents.monitoring { Some(count) } else { None }
    }

    /// The seed, which is 0 unless one was given.
    pub fn seed(&self) -> u64 {
        self.contents.settings.seed
    }

    /// The number of sticks, if the job fixes it.
    pub fn sticks(&self) -> Option<u32> {
        self.contents.settings.sticks
    }

    /// The settings of the `[estimator]` table.
    pub fn estimator(&self) -> &Estimator {
        &self.contents.settings.estimator
    }

    /// What the job asks, as typed data: a request for each payoff at each spot, with the spot
    /// varying slowest.
    ///
    /// # Errors
    ///
    /// If a function was not supplied, or a sensitivity does not fit a payoff.
    pub fn book(&self) -> Result<Book, JobError> {
        self.check_has_numbers()?;
        let Contents { structure, spots, payoffs, sensitivities, places, .. } = &self.contents;
        let mut requests = Vec::new();
        for index in 0..spots.len().max(1) {
            for listed in payoffs {
                requests.push(listed.request(spots.get(index).copied())?);
            }
        }
        let book = sensitivities.ask(Book::new(structure.clone(), requests));
        book.check().map_err(|error| places.locate_in_book(&error))?;
        Ok(book)
    }

    fn check_has_numbers(&self) -> Result<(), JobError> {
        self.contents.missing_number.clone().map_or(Ok(()), Err)
    }

    fn check_has_payoffs(&self) -> Result<(), JobError> {
        self.check_has_numbers()?;
        if !self.contents.payoffs.is_empty() {
            return Ok(());
        }
        let sentence = "payoffs is missing or empty: add a [[payoffs]] table with a kind";
        Err(self.contents.places.locate("payoffs", &sentence))
    }

    /// The payoff behind the request with this number.
    fn listed(&self, request: usize) -> Option<&Listed> {
        let payoffs = &self.contents.payoffs;
        payoffs.get(request.checked_rem(payoffs.len())?)
    }

    fn for_report(&self) -> ResolvedJob {
        ResolvedJob::new(self.resolved.clone())
    }

    /// Points an estimator's error at the payoff or the key that it is about.
    fn locate(&self, error: EstimateError) -> JobError {
        let Contents { settings, places, .. } = &self.contents;
        let key = error.setting().unwrap_or_default();
        let table = [&settings.places, places].into_iter().find(|table| table.find(key).is_some());
        let placed = match (error.payoff().and_then(|number| self.listed(number)), table) {
            (Some(listed), _) => listed.place.error(format_args!(": {error}")),
            (None, Some(table)) => table.locate(key, &error),
            (None, None) => JobError::new(None, &error),
        };
        placed.caused_by(error)
    }
}

impl Serialize for Job {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.resolved.serialize(serializer)
    }
}

/// The process of a `[model]` table on its own. With no market, its drift is a number, by default 0.
///
/// ```
/// let model = serde_json::json!({ "kind": "variance-gamma", "sigma": 0.2, "theta": 0, "nu": 1 });
/// let process = stickbreak::process_from_value(model)?;
/// # Ok::<(), stickbreak::JobError>(())
/// ```
///
/// # Errors
///
/// If a key is unknown, missing or out of range.
pub fn process_from_value(model: Value) -> Result<Arc<dyn Process>, JobError> {
    let place = Place::default().key("model", None);
    Ok(Table::read(&input::from_value(model)?, place, schema::lone_process)?.0)
}
