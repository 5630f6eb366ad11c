//! The commands that only stick-breaking answers.

use stickbreak_book::{Book, Monitoring};
use stickbreak_core::{Period, Schedule};
use stickbreak_estimators::{Executor, Problem, Scenario, Setup};

use super::Job;
use super::solve::Advising;
use crate::limits::MAX_STICKS;
use crate::{BoundsReport, JobError, LevelsReport, Report, Samples};

/// With these, the sticks leave about e^-40 of the horizon.
const SAMPLE_STICKS: u32 = 40;

impl Job {
    /// Estimates the mean of each payoff by simulation.
    ///
    /// # Errors
    ///
    /// As for [`problem`](Self::problem) and [`Estimator::run`](crate::Estimator::run). A missed
    /// target is not an error: see [`Report::converged`].
    pub fn estimate(&self, executor: &mut dyn Executor) -> Result<Report, JobError> {
        let (problem, book) = (self.problem()?, self.book()?);
        let found =
            self.estimator().run(&problem, &mut Advising { job: self, book: &book, executor });
        let mut found = found.map_err(|error| self.locate(error))?;
        self.add_warnings(&book, found.results.iter_mut().enumerate());
        Report::new(self.for_report(), found).map_err(|error| self.locate(error))
    }

    /// What is to be estimated.
    ///
    /// # Errors
    ///
    /// If there are no payoffs, one cannot be simulated, or a function was not supplied.
    pub fn problem(&self) -> Result<Problem<'_>, JobError> {
        self.check_has_payoffs()?;
        self.setup()?.problem().map_err(|error| self.locate(error))
    }

    /// The problem of every payoff that can be simulated. A remote worker needs it for
    /// [`Problem::execute`], whichever command the tasks come from.
    ///
    /// # Errors
    ///
    /// If a function was not supplied.
    pub fn problem_for_workers(&self) -> Result<Problem<'_>, JobError> {
        let setup = self.setup()?;
        let all = 0..self.book()?.requests().len();
        let numbers: Vec<_> = all.filter(|&number| setup.refusal(number).is_none()).collect();
        setup.problem_of(&numbers).map_err(|error| self.locate(error))
    }

    pub(super) fn setup(&self) -> Result<&Setup, JobError> {
        let build = || Setup::of_book(&self.book()?).map_err(|error| self.locate(error));
        self.setup.get_or_init(build).as_ref().map_err(Clone::clone)
    }

    fn setup_of_values(&self) -> Result<Setup, JobError> {
        let book = self.book()?;
        let values = Book::new(book.structure().clone(), book.requests().iter().cloned());
        Setup::of_book(&values).map_err(|error| self.locate(error))
    }

    /// Measures each level of the multilevel method, as [`Estimator::levels`](crate::Estimator::levels) does.
    ///
    /// # Errors
    ///
    /// As for [`estimate`](Self::estimate).
    pub fn levels(&self, executor: &mut dyn Executor) -> Result<LevelsReport, JobError> {
        self.check_has_payoffs()?;
        let setup = self.setup_of_values()?;
        let found = setup.problem().and_then(|problem| self.estimator().levels(&problem, executor));
        Ok(LevelsReport::new(self.for_report(), found.map_err(|error| self.locate(error))?))
    }

    /// The proven bounds: the model's constants for the moment of order `p`, by default 1, and the
    /// bias of each payoff. `beta_plus` fixes that free parameter, which is otherwise optimised.
    ///
    /// # Errors
    ///
    /// If `p` or `beta_plus` is out of range, `p` is given and has no constants, a payoff has an
    /// infinite mean, or paths are watched on dates. Any other bound that does not exist has its reason in the report.
    pub fn bounds(&self, p: Option<f64>, beta_plus: Option<f64>) -> Result<BoundsReport, JobError> {
        self.check_has_numbers()?;
        if let Some(count) = self.dates() {
            let sentence = format!(
                "monitoring = {count} is not allowed with bounds, which are for continuous \
                 monitoring: on dates, an estimate has no bias to bound unless sticks is fixed"
            );
            return Err(self.contents.places.locate("monitoring", &sentence));
        }
        self.check_finite_horizon("bounds")?;
        if let Some(key) = self.schedule_key() {
            let sentence = format!(
                "{key} is not allowed with bounds, which are for one model under continuous monitoring"
            );
            return Err(self.contents.places.locate(key, &sentence));
        }
        let setup = self.setup_of_values()?;
        let problem = setup.problem().map_err(|error| self.locate(error))?;
        BoundsReport::new(self, self.for_report(), &problem, p, beta_plus)
    }

    /// The key that gives the job a schedule of its own, if one does.
    fn schedule_key(&self) -> Option<&'static str> {
        let stretches = self.contents.structure.stretches().unwrap_or_default();
        if !self.contents.period_ends.is_empty() {
            Some("periods")
        } else if stretches.first().is_some_and(|first| first.until < self.horizon()) {
            Some("market")
        } else {
            (self.contents.monitoring != Monitoring::Continuous).then_some("monitoring")
        }
    }

    /// The job's periods and curves up to its horizon, and when the job watches its paths.
    ///
    /// # Errors
    ///
    /// If the horizon is infinite, or too long to draw.
    pub fn schedule(&self) -> Result<Schedule<'_>, JobError> {
        self.check_has_numbers()?;
        self.check_finite_horizon("a schedule")?;
        let (horizon, structure) = (self.horizon(), &self.contents.structure);
        let refuse = |error| self.contents.places.locate_in_book(&error);
        let count = structure.stretches_until(horizon).map_err(refuse)?.len();
        let stretches = structure.stretches().map_err(refuse)?[..count].iter();
        let periods =
            stretches.map(|own| Period { until: own.until.min(horizon), process: &*own.process });
        let schedule = Schedule::new(&Vec::from_iter(periods)).and_then(|schedule| {
            match (self.dates(), self.contents.monitoring.dates_until(horizon)) {
                (Some(count), _) => schedule.on_dates(count),
                (None, Some(dates)) => schedule.on_listed_dates(dates),
                (None, None) => Ok(schedule),
            }
        });
        schedule.map_err(|error| self.locate(error.into()))
    }

    /// The sticks for [`samples`](Self::samples) when the user names none: the job's own, or else
    /// 40, or on dates as many as it takes to be exact.
    pub fn sticks_for_samples(&self) -> u32 {
        let is_on_dates = self.contents.monitoring != Monitoring::Continuous;
        self.sticks().unwrap_or(if is_on_dates { MAX_STICKS } else { SAMPLE_STICKS })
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
}
