//! The command `solve`: transforms where they meet the target, and paths for the rest.

use stickbreak_book::{Book, Greek};
use stickbreak_estimators::{
    Estimate, EstimateError, Estimates, Executor, Forecast, Problem, Progress, Sensitivity, Tally,
    Task,
};
use stickbreak_transforms::{Solution, SolveError};

use super::Job;
use crate::reports::ResolvedJob;
use crate::{JobError, Report};

/// The end of an interval that says nothing, since JSON has no infinity.
const OPEN_END: f64 = 1e30;

/// What a transform made of one request.
pub(super) struct Attempt {
    /// It need not have converged.
    pub(super) found: Option<Estimate>,
    /// Why it is not good enough, if it is not.
    pub(super) reason: Option<String>,
}

/// The number of a request that cannot be simulated, and why.
type Refused = (usize, EstimateError);

impl Job {
    /// Gives each payoff to a transform if that meets its target, and simulates the rest on
    /// `executor`. A simulated result has the [`reason`](Estimate::reason).
    ///
    /// # Errors
    ///
    /// As for [`estimate`](Self::estimate), if no transform can do the payoff either.
    pub fn solve(&self, executor: &mut dyn Executor) -> Result<Report, JobError> {
        self.check_has_payoffs()?;
        let book = self.book()?;
        let mut attempts = if self.contents.settings.is_certified {
            let reason =
                "a certified interval rests on proof, and a transform's error is an estimate";
            book.requests()
                .iter()
                .map(|_| Attempt { found: None, reason: Some(reason.into()) })
                .collect()
        } else {
            self.attempts(&book, executor)?
        };
        let open = (0..attempts.len()).filter(|&number| attempts[number].reason.is_some());
        let (numbers, refused) = self.split_by_refusal(open)?;
        if let Some((number, error)) =
            refused.into_iter().find(|(number, _)| attempts[*number].found.is_none())
        {
            return Err(self.refusal_of_both(number, &attempts[number], error));
        }

        let mut all = self.simulate(&numbers, executor)?;
        for (&number, simulated) in numbers.iter().zip(std::mem::take(&mut all.results)) {
            attempts[number].take_if_better(simulated);
        }
        all.results = attempts.into_iter().filter_map(|attempt| attempt.found).collect();
        self.add_warnings(&book, all.results.iter_mut().enumerate());
        Report::new(self.for_report_of_transforms(), all).map_err(|error| self.locate(error))
    }

    pub(super) fn attempts(
        &self,
        book: &Book,
        executor: &mut dyn Executor,
    ) -> Result<Vec<Attempt>, JobError> {
        let solver = self.contents.settings.solver.clone().threads(executor.threads());
        let count = book.requests().len() as u64;
        let solved =
            solver.run_watched(book, |done| executor.proceed(Progress::new(done as u64, count)));
        let solved = solved.map_err(|error| self.contents.places.locate_in_book(&error))?;
        Ok(solved.into_iter().map(|solved| Attempt::new(solved, book.greeks())).collect())
    }

    /// Of some requests, those that can be simulated, and the others with their errors.
    pub(super) fn split_by_refusal(
        &self,
        numbers: impl Iterator<Item = usize>,
    ) -> Result<(Vec<usize>, Vec<Refused>), JobError> {
        let (mut taken, mut refused) = (Vec::new(), Vec::new());
        for number in numbers {
            match self.setup()?.refusal(number) {
                Some(error) => refused.push((number, error)),
                None => taken.push(number),
            }
        }
        Ok((taken, refused))
    }

    pub(super) fn simulate(
        &self,
        numbers: &[usize],
        executor: &mut dyn Executor,
    ) -> Result<Estimates, JobError> {
        if numbers.is_empty() {
            return Ok(Estimates::default());
        }
        let found = self
            .setup()?
            .problem_of(numbers)
            .and_then(|problem| self.estimator().run(&problem, executor));
        found.map_err(|error| self.locate(error))
    }

    pub(super) fn refusal_of_both(
        &self,
        number: usize,
        attempt: &Attempt,
        error: EstimateError,
    ) -> JobError {
        let (Some(listed), Some(reason)) = (self.listed(number), &attempt.reason) else {
            return self.locate(error);
        };
        if matches!(error, EstimateError::InfiniteMean { .. }) {
            return self.locate(error);
        }
        let rest =
            format!(": neither engine can do it. By transform: {reason}. By simulation: {error}");
        listed.place.error(rest).caused_by(error)
    }

    /// A default target would make a transform less accurate when the report is run again.
    pub(super) fn for_report_of_transforms(&self) -> ResolvedJob {
        let mut resolved = self.resolved.clone();
        if let Some(table) =
            resolved.get_mut("estimator").filter(|_| self.contents.settings.has_default_target)
        {
            table.remove("relative_rmse");
        }
        ResolvedJob::new(resolved)
    }
}

impl Attempt {
    fn new(solved: Result<Solution, SolveError>, greeks: &[Greek]) -> Self {
        let solution = match solved {
            Ok(solution) => solution,
            Err(error @ SolveError::Interrupted) => return Self::cut_short(&error, greeks),
            Err(error) => return Self { found: None, reason: Some(error.to_string()) },
        };
        let Solution { value, error, converged, .. } = solution;
        let reason = (!converged).then(|| {
            format!("the transform gave {value:.3e} with an error of {error:.1e}, which misses the target")
        });
        let mut found = Estimate::of_transform(value, error);
        (found.converged, found.warnings) = (converged, solution.warnings);
        if !converged && value.abs() <= error {
            let bound = value.abs() + error;
            found
                .warnings
                .push(format!("the transform shows only that its size is below {bound:.1e}"));
        } else {
            found.warnings.extend(reason.clone());
        }
        for (name, derivative) in solution.sensitivities {
            let mut sensitivity = Sensitivity::of_transform(derivative.value, derivative.error);
            sensitivity.warnings = derivative.warnings;
            found.sensitivities.insert(name, sensitivity);
        }
        Self { found: Some(found), reason }
    }

    /// An interval that says nothing. It stands if the payoff cannot be simulated, so that the other
    /// payoffs' results are not lost.
    fn cut_short(error: &SolveError, greeks: &[Greek]) -> Self {
        let mut found = Estimate::of_transform(0.0, OPEN_END);
        found.converged = false;
        found.warnings.push("it was interrupted before it had any value".to_owned());
        let unknown = |greek: &Greek| (greek.name(), Sensitivity::of_transform(0.0, OPEN_END));
        found.sensitivities = greeks.iter().map(unknown).collect();
        Self { found: Some(found), reason: Some(error.to_string()) }
    }

    /// If both engines miss the target, the narrower interval stands.
    fn take_if_better(&mut self, mut simulated: Estimate) {
        let width = |found: &Estimate| found.interval[1] - found.interval[0];
        if simulated.converged
            || self.found.as_ref().is_none_or(|found| width(&simulated) < width(found))
        {
            simulated.reason = self.reason.take();
            self.found = Some(simulated);
        }
    }
}

/// An executor whose news of a long run says if `solve` could do without it.
pub(super) struct Advising<'a> {
    pub(super) job: &'a Job,
    pub(super) book: &'a Book,
    pub(super) executor: &'a mut dyn Executor,
}

impl Executor for Advising<'_> {
    fn batch_size(&self) -> usize {
        self.executor.batch_size()
    }

    fn execute(
        &mut self,
        problem: &Problem<'_>,
        tasks: &[Task],
    ) -> Result<Vec<Tally>, EstimateError> {
        self.executor.execute(problem, tasks)
    }

    fn execute_batch(
        &mut self,
        batch: stickbreak_estimators::Batch<'_>,
    ) -> Result<Vec<Tally>, EstimateError> {
        self.executor.execute_batch(batch)
    }

    fn proceed(&mut self, progress: Progress) -> bool {
        self.executor.proceed(progress)
    }

    fn forewarn(&mut self, forecast: &Forecast) {
        /// How long the note may wait for a transform.
        const PATIENCE: std::time::Duration = std::time::Duration::from_millis(500);
        let (settings, start) = (&self.job.contents.settings, std::time::Instant::now());
        let slowest = self.book.only(&[forecast.payoff().unwrap_or(0)]);
        let solved = settings
            .solver
            .run_watched(&slowest, |_| start.elapsed() < PATIENCE)
            .unwrap_or_default();
        let can_solve =
            !settings.is_certified && matches!(&solved[..], [Ok(found)] if found.converged);
        let advice = "`solve` can do that payoff with no paths, in under a second";
        self.executor.forewarn(&if can_solve { forecast.with_advice(advice) } else { *forecast });
    }
}
