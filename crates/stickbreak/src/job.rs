//! A job: reading it, and running it.

mod bumps;
mod bumps_of_periods;

use std::sync::{Arc, OnceLock};

use serde::{Serialize, Serializer};
use serde_json::Value;
use stickbreak_core::Schedule;
use stickbreak_estimators::{Bumps, Estimate, EstimateError, Estimator, Executor, Problem};
use stickbreak_increments::Process;
use stickbreak_payoffs::Payoff;

use crate::error::Place;
use crate::input::{self, Node, Table};
use crate::limits::MAX_STICKS;
use crate::reports::ResolvedJob;
use crate::schema::{self, Contents, Listed, SuppliedModels};
use crate::{BoundsReport, FORMAT, JobError, LevelsReport, PayoffFunction, Report, Samples, drift};

/// With these, the sticks leave about e^-40 of the horizon.
const SAMPLE_STICKS: u32 = 40;

/// A model, a horizon, payoffs and an estimator, read from TOML or JSON and checked.
///
/// It serialises as the resolved job, with every default filled in and the drift as a number,
/// unless sensitivities need it to stay risk-neutral.
/// Reading that again gives the same results, bit for bit.
#[derive(Clone, Debug)]
pub struct Job {
    contents: Contents,
    resolved: Node,
    functions: Vec<Arc<dyn PayoffFunction>>,
    models: Arc<SuppliedModels>,
    /// A warning for every result, if the file may have been misread.
    doubt: Option<String>,
    /// The copies for the sensitivities, once they are needed.
    bumps: Arc<OnceLock<Result<Vec<Bumps>, JobError>>>,
}

impl Job {
    /// Reads TOML or JSON, in any common encoding. Given a report, it reads the report's job.
    ///
    /// # Errors
    ///
    /// If the text is malformed or past a [limit](crate::limits), or a key is unknown, missing or
    /// out of range.
    pub fn parse(bytes: &[u8]) -> Result<Self, JobError> {
        let (job, doubt) = input::parse(bytes, |tree| Self::from_tree(tree, Arc::default()))?;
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
        Self::from_tree(&input::from_value(value)?, models.into_iter().collect())
    }

    fn from_tree(root: &Node, models: Arc<SuppliedModels>) -> Result<Self, JobError> {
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
        let (contents, resolved) = Table::read(node, place, |t| schema::job(t, &models))?;
        Ok(Self {
            contents,
            resolved,
            functions: Vec::new(),
            models,
            doubt: None,
            bumps: Arc::default(),
        })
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
        self.functions = functions.into_iter().take(self.contents.payoffs.len()).collect();
        self.bumps = Arc::default();
        let mut functions = self.functions.iter().cloned();
        for listed in &mut self.contents.payoffs {
            listed.supply(&mut functions);
        }
        self
    }

    /// The model, with its drift.
    pub fn process(&self) -> &dyn Process {
        &*self.contents.process
    }

    /// The time T up to which paths run. It may be infinite.
    pub fn horizon(&self) -> f64 {
        self.contents.horizon
    }

    /// The number of equally spaced dates on which paths are watched, unless that is continuously
    /// or on a list of dates.
    pub fn dates(&self) -> Option<u64> {
        self.contents.dates
    }

    /// The job's periods, or else its one model, and when paths are watched.
    ///
    /// # Errors
    ///
    /// If the horizon is infinite.
    pub fn schedule(&self) -> Result<Schedule<'_>, JobError> {
        self.check_finite_horizon("a schedule")?;
        self.contents.schedule().map_err(|error| self.locate(error.into()))
    }

    /// The seed, which is 0 unless one was given.
    pub fn seed(&self) -> u64 {
        self.contents.settings.seed
    }

    /// The number of sticks, if the job fixes it.
    pub fn sticks(&self) -> Option<u32> {
        self.contents.settings.sticks
    }

    /// The sticks for [`samples`](Self::samples) when the user names none: the job's own, or else
    /// 40, or on dates as many as it takes to be exact.
    pub fn sticks_for_samples(&self) -> u32 {
        let is_on_dates = self.dates().is_some() || self.contents.listed_dates.is_some();
        let ample = if is_on_dates { MAX_STICKS } else { SAMPLE_STICKS };
        self.sticks().unwrap_or(ample)
    }

    /// The settings of the `[estimator]` table.
    pub fn estimator(&self) -> &Estimator {
        &self.contents.settings.estimator
    }

    /// What is to be estimated. A remote worker needs it for [`Problem::execute`].
    ///
    /// # Errors
    ///
    /// If there are no payoffs, one has an infinite mean, or a function was not supplied.
    pub fn problem(&self) -> Result<Problem<'_>, JobError> {
        let problem = self.problem_of_values()?;
        let bumps = self.bumps.get_or_init(|| self.build_bumps()).as_ref().map_err(Clone::clone)?;
        problem.with_sensitivities(bumps).map_err(|error| self.locate(error))
    }

    fn problem_of_values(&self) -> Result<Problem<'_>, JobError> {
        if self.contents.payoffs.is_empty() {
            let sentence = "payoffs is missing or empty: add a [[payoffs]] table with a kind";
            return Err(self.contents.places.locate("payoffs", &sentence));
        }
        self.possibly_empty_problem()
    }

    fn possibly_empty_problem(&self) -> Result<Problem<'_>, JobError> {
        let payoffs: Vec<_> =
            self.contents.payoffs.iter().map(supplied).collect::<Result<_, _>>()?;
        if self.horizon() == f64::INFINITY {
            let mut problem = Problem::new(self.process(), &payoffs, self.horizon());
            if let Some(count) = self.dates() {
                problem = problem.and_then(|problem| problem.on_dates(count));
            }
            return problem.map_err(|error| self.locate(error));
        }
        Problem::over_periods(&self.schedule()?, &payoffs).map_err(|error| self.locate(error))
    }

    /// Estimates the mean of each payoff.
    ///
    /// # Errors
    ///
    /// As for [`problem`](Self::problem) and [`Estimator::run`]. A missed target is not an error:
    /// see [`Report::converged`].
    pub fn estimate(&self, executor: &mut dyn Executor) -> Result<Report, JobError> {
        let estimates = self.estimator().run(&self.problem()?, executor);
        let mut estimates = estimates.map_err(|error| self.locate(error))?;
        self.warn_of_drift(&mut estimates.results);
        estimates.results.iter_mut().for_each(|result| result.warnings.extend(self.doubt.clone()));
        Report::new(self.for_report(), estimates).map_err(|error| self.locate(error))
    }

    fn warn_of_drift(&self, results: &mut [Estimate]) {
        let drift = self.resolved.get("model").and_then(|model| model.get("drift"));
        let drift = drift.and_then(|drift| drift.to_value().as_f64());
        let warning = match drift.zip(self.contents.carry) {
            Some((drift, carry)) if self.contents.periods.is_empty() => {
                drift::warning(self.process(), drift, carry, self.horizon())
            }
            _ => self.contents.drift_warning_of_periods(&self.resolved),
        };
        for (result, listed) in results.iter_mut().zip(&self.contents.payoffs) {
            if listed.is_contract {
                result.warnings.extend(warning.clone());
            }
        }
    }

    fn for_report(&self) -> ResolvedJob {
        ResolvedJob::new(self.resolved.clone())
    }

    /// Measures each level of the multilevel method, as [`Estimator::levels`] does.
    ///
    /// # Errors
    ///
    /// As for [`estimate`](Self::estimate).
    pub fn levels(&self, executor: &mut dyn Executor) -> Result<LevelsReport, JobError> {
        let diagnostics = self.estimator().levels(&self.problem_of_values()?, executor);
        let diagnostics = diagnostics.map_err(|error| self.locate(error))?;
        Ok(LevelsReport::new(self.for_report(), diagnostics))
    }

    /// The proven bounds: the model's constants for the moment of order `p`, by default 1, and the
    /// bias of each payoff. `beta_plus` fixes that free parameter, which is otherwise optimised.
    ///
    /// # Errors
    ///
    /// If `p` or `beta_plus` is out of range, `p` is given and has no constants, a payoff has an
    /// infinite mean, or paths are watched on dates. Any other bound that does not exist has its reason in the report.
    pub fn bounds(&self, p: Option<f64>, beta_plus: Option<f64>) -> Result<BoundsReport, JobError> {
        if let Some(count) = self.dates() {
            let sentence = format!(
                "monitoring = {count} is not allowed with bounds, which are for continuous \
                 monitoring: on dates, an estimate has no bias to bound unless sticks is fixed"
            );
            return Err(self.contents.places.locate("monitoring", &sentence));
        }
        self.check_finite_horizon("bounds")?;
        if let Some(key) = self.contents.schedule_key() {
            let sentence = format!(
                "{key} is not allowed with bounds, which are for one model under continuous monitoring"
            );
            return Err(self.contents.places.locate(key, &sentence));
        }
        let problem = self.possibly_empty_problem()?;
        BoundsReport::new(self, self.for_report(), &problem, p, beta_plus)
    }

    /// Draws of the position, the supremum and its time, from the job's model, periods, horizon,
    /// monitoring and seed.
    ///
    /// # Errors
    ///
    /// If `sticks` is above [`MAX_STICKS`](crate::limits::MAX_STICKS), or the horizon is infinite.
    pub fn samples(&self, paths: u64, sticks: u32) -> Result<Samples<'_>, JobError> {
        self.check_finite_horizon("samples")?;
        let samples = Samples::over_periods(&self.schedule()?, paths, sticks, self.seed());
        samples.map_err(|error| JobError::new(None, error))
    }

    fn check_finite_horizon(&self, what: &str) -> Result<(), JobError> {
        if self.horizon().is_finite() {
            return Ok(());
        }
        let sentence =
            format!("horizon = \"infinite\" is not allowed with {what}: give a finite one");
        Err(self.contents.places.locate("horizon", &sentence))
    }

    /// Points an estimator's error at the payoff or the key that it is about.
    fn locate(&self, error: EstimateError) -> JobError {
        let Contents { payoffs, settings, places, .. } = &self.contents;
        let key = match &error {
            EstimateError::Parameter(parameter) => parameter.name,
            EstimateError::Conflict { setting, .. } => setting,
            _ => "",
        };
        let table = [&settings.places, places].into_iter().find(|table| table.find(key).is_some());
        let placed = match (error.payoff().and_then(|index| payoffs.get(index)), table) {
            (Some(listed), _) => listed.place.error(format_args!(": {error}")),
            (None, Some(table)) => table.locate(key, &error),
            (None, None) => JobError::new(None, &error),
        };
        placed.caused_by(error)
    }
}

fn supplied(listed: &Listed) -> Result<&dyn Payoff, JobError> {
    let rest = " is a function, which a file or a report cannot hold: \
                put the function itself in its place, from Python or Rust";
    listed.payoff.as_deref().ok_or_else(|| listed.place.error(rest))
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
    Ok(Table::read(&input::from_value(model)?, place, |t| schema::model(t, None, &[]))?.0)
}
