//! Runs the parts of one problem in turn, on its executor and within its budget.

use std::sync::Arc;

use super::omissions;
use crate::description::Description;
use crate::execution::{Budget, Clock, Notes, Order, Outlook, Runner, Session, Shortfall};
use crate::executor::Batch;
use crate::group::Group;
use crate::methods::{self, Plan};
use crate::part::{Item, Part};
use crate::{
    Estimate, EstimateError, Estimator, Executor, Level, Problem, Progress, Tally, Technique,
};

pub(super) struct Director<'a> {
    problem: &'a Problem<'a>,
    executor: &'a mut dyn Executor,
    pub(super) budget: Budget,
    pub(super) is_interrupted: bool,
    /// The forecast for the parts that wait their turn.
    pub(super) later_work: f64,
    clock: Clock,
    fixed_paths: Option<u64>,
}

/// A part whose pilots have run.
pub(super) struct Prepared {
    pub(super) part: Arc<Part>,
    settings: Estimator,
    /// None if every value is certain.
    pilots: Option<(Notes, Plan)>,
    /// A forecast of the work of its main run.
    pub(super) work: f64,
}

/// What some runs found.
#[derive(Default)]
pub(super) struct Found {
    pub(super) results: Vec<(Item, Estimate)>,
    pub(super) levels: Vec<Level>,
}

impl Found {
    pub(super) fn add(&mut self, other: Self) {
        self.results.extend(other.results);
        self.levels.extend(other.levels);
    }

    /// The results, in the order of their items.
    pub(super) fn take_results(&mut self) -> Vec<Estimate> {
        self.results.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        self.results.drain(..).map(|(_, result)| result).collect()
    }
}

impl<'a> Director<'a> {
    pub(super) fn new(
        settings: &Estimator,
        problem: &'a Problem<'a>,
        executor: &'a mut dyn Executor,
    ) -> Self {
        Self {
            problem,
            executor,
            budget: Budget::of(settings, problem.asked.requests.len()),
            is_interrupted: false,
            later_work: 0.0,
            clock: Clock::start(),
            fixed_paths: settings.target.paths(),
        }
    }

    pub(super) fn asked(&self) -> &'a Description<'a> {
        &self.problem.asked
    }

    /// Runs a part's pilots.
    pub(super) fn prepare(
        &mut self,
        settings: &Estimator,
        part: Part,
    ) -> Result<Prepared, EstimateError> {
        let part = Arc::new(part);
        let pilots = part.with_group(self.asked(), |group| {
            methods::check(settings, group)?;
            if group.simulated.is_empty() {
                return Ok(None);
            }
            let (plan, notes) = self.in_session(settings, &part, group, None, methods::plan)?;
            Ok(Some((notes, plan)))
        })?;
        let work = pilots.as_ref().map_or(0.0, |(_, plan)| plan.work(settings));
        Ok(Prepared { part, settings: settings.clone(), pilots, work })
    }

    /// Finishes a part, with all that it may have of the budget.
    pub(super) fn finish(&mut self, prepared: Prepared) -> Result<Found, EstimateError> {
        let Prepared { part, settings, pilots, .. } = prepared;
        let (mut results, levels) = part.with_group(self.asked(), |group| {
            let Some((notes, plan)) = pilots else {
                let found = self.in_session(&settings, &part, group, None, methods::run_certain)?;
                return Ok((found.0, Vec::new()));
            };
            let run = |session: &mut Session<'_>| methods::run(session, plan);
            let ((mut results, levels), _) =
                self.in_session(&settings, &part, group, Some(notes), run)?;
            omissions::name(&settings, group, &mut results);
            Ok((results, levels))
        })?;
        for result in results.iter_mut().filter(|_| part.theta.is_some()) {
            result.techniques.push(Technique::ImportanceSampling);
        }
        Ok(Found { results: part.items.iter().copied().zip(results).collect(), levels })
    }

    /// Lends `work` a session on a part's group. It goes on from `notes`, if there are any.
    pub(super) fn in_session<T>(
        &mut self,
        settings: &Estimator,
        part: &Arc<Part>,
        group: &Group<'_>,
        notes: Option<Notes>,
        work: impl FnOnce(&mut Session<'_>) -> Result<T, EstimateError>,
    ) -> Result<(T, Notes), EstimateError> {
        let (budget, effort_before) = (self.budget, notes.as_ref().map_or(0.0, Notes::effort));
        let mut relay = Relay { director: self, part, group };
        let mut session = Session::new(settings, group, &mut relay, budget, notes);
        let found = work(&mut session)?;
        let notes = session.into_notes();
        self.budget.effort += notes.effort() - effort_before;
        Ok((found, notes))
    }

    /// Lets `work` spend an equal share of what is left, with this many claims on it.
    pub(super) fn within_share<T>(
        &mut self,
        claims: usize,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let whole = self.budget;
        if self.is_interrupted {
            self.budget = self.budget.after_interruption();
        }
        self.budget = self.budget.share(1.0 / claims as f64);
        let result = work(self);
        self.budget = self.budget.with_limits_of(whole);
        result
    }
}

/// Hands a part's orders to the executor, as tasks of the whole problem.
struct Relay<'r, 'a> {
    director: &'r mut Director<'a>,
    part: &'r Arc<Part>,
    group: &'r Group<'r>,
}

impl Runner for Relay<'_, '_> {
    fn batch_size(&self) -> usize {
        self.director.executor.batch_size()
    }

    fn run(&mut self, orders: &[Order]) -> Result<Vec<Tally>, EstimateError> {
        let (problem, part, group) = (self.director.problem, self.part, self.group);
        let Director { executor, clock, budget, .. } = &mut *self.director;
        clock.begin_batch();
        let tallies = executor.execute_batch(Batch { problem, part, group, orders })?;
        let work = tallies.iter().map(Tally::work).sum();
        clock.end_batch(work, orders.len() as f64 / executor.batch_size() as f64);
        budget.work += work;
        Ok(tallies)
    }

    fn proceed(&mut self, work_to_come: f64, shortfalls: &[Shortfall]) -> bool {
        let director = &mut *self.director;
        let (done, fixed_paths) = (director.budget.work, director.fixed_paths);
        let most = director.budget.max_increments.saturating_sub(done) as f64;
        let to_come = (work_to_come + director.later_work).min(most);
        let current = self.part.items[0].number;
        let outlook = Outlook { done: done as f64, to_come, shortfalls, current, fixed_paths };
        if let Some(forecast) = director.clock.forecast(&outlook) {
            director.executor.forewarn(&forecast);
        }
        let progress = Progress::new(done, done.saturating_add(to_come as u64));
        director.is_interrupted |= !director.executor.proceed(progress);
        !director.is_interrupted
    }
}
