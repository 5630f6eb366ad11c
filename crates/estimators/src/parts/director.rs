//! Runs the parts of one job in turn, on its executor and within its budget.

use std::sync::Arc;

use super::part::{Item, Part};
use crate::execution::Budget;
use crate::{
    Estimate, EstimateError, Estimates, Estimator, Executor, Forecast, Level, Problem, Progress,
    Tally, Task, methods,
};

/// Sets the seeds of successive parts far apart, so that no two seeds of a job share a part's.
const SEED_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

pub(super) struct Director<'a> {
    pub(super) whole: &'a Problem<'a>,
    executor: &'a mut dyn Executor,
    pub(super) budget: Budget,
    pub(super) is_interrupted: bool,
    has_forewarned: bool,
    has_fixed_paths: bool,
    parts_started: u64,
    levels: Vec<Level>,
}

impl<'a> Director<'a> {
    pub(super) fn new(
        settings: &Estimator,
        whole: &'a Problem<'a>,
        executor: &'a mut dyn Executor,
    ) -> Self {
        Self {
            whole,
            executor,
            budget: Budget::of(settings, whole.simulated.len() + whole.certain.len()),
            is_interrupted: false,
            has_forewarned: false,
            has_fixed_paths: settings.target.paths().is_some(),
            parts_started: 0,
            levels: Vec::new(),
        }
    }

    /// Runs a part on fresh paths, with all that is left of the budget.
    pub(super) fn run(
        &mut self,
        settings: &Estimator,
        part: Part,
    ) -> Result<Estimates, EstimateError> {
        self.parts_started += 1;
        let mut settings = settings.clone();
        settings.seed = settings.seed.wrapping_add(SEED_STEP.wrapping_mul(self.parts_started));
        settings.allotment = Some(self.budget.rest());

        let (part, whole) = (Arc::new(part), self.whole);
        let mut relay = Relay { director: self, part: Arc::clone(&part) };
        let found =
            part.with_problem(whole, |problem| methods::estimate(&settings, problem, &mut relay))?;
        self.budget.work += found.increments;
        Ok(found)
    }

    /// Lets `work` spend an equal share of what is left, with this many claims on it.
    pub(super) fn within_share<T>(
        &mut self,
        claims: usize,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let withheld = (self.budget.work_left() * (1.0 - 1.0 / claims as f64)) as u64;
        self.budget.withheld += withheld;
        let result = work(self);
        self.budget.withheld -= withheld;
        result
    }

    /// Notes the levels of a run that a result comes from, as a trial's does not.
    pub(super) fn report_levels(&mut self, levels: &[Level]) {
        self.levels.extend(levels);
    }

    pub(super) fn finish(self, results: Vec<Estimate>) -> Estimates {
        Estimates { increments: self.budget.work, levels: self.levels, results }
    }
}

/// Hands a part's tasks to the job's executor, as tasks of the whole problem.
struct Relay<'d, 'a> {
    director: &'d mut Director<'a>,
    part: Arc<Part>,
}

impl Executor for Relay<'_, '_> {
    fn batch_size(&self) -> usize {
        self.director.executor.batch_size()
    }

    fn execute(&mut self, _: &Problem<'_>, tasks: &[Task]) -> Result<Vec<Tally>, EstimateError> {
        let tasks: Vec<_> = tasks.iter().map(|task| task.of_part(&self.part)).collect();
        self.director.executor.execute(self.director.whole, &tasks)
    }

    fn proceed(&mut self, Progress { done, expected }: Progress) -> bool {
        let director = &mut *self.director;
        let before = director.budget.work;
        let progress = Progress { done: before + done, expected: before.saturating_add(expected) };
        director.is_interrupted |= !director.executor.proceed(progress);
        !director.is_interrupted
    }

    fn forewarn(&mut self, forecast: &Forecast) {
        if std::mem::replace(&mut self.director.has_forewarned, true) {
            return;
        }
        let forecast = match self.part.items.first() {
            Some(&Item::Crossing { number, .. }) if !self.director.has_fixed_paths => {
                forecast.of_quantile(number)
            }
            _ => *forecast,
        };
        self.director.executor.forewarn(&forecast);
    }
}
