//! Who runs the tasks.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::{Deserialize, Serialize};
use stickbreak_increments::Allowed;

use crate::execution::{Order, execute};
use crate::group::Group;
use crate::part::Part;
use crate::{EstimateError, Forecast, Problem, Tally};

/// Enough tasks that no thread waits long at the end of a batch, and few enough that progress is
/// reported several times a second.
const TASKS_PER_THREAD: usize = 48;

/// About a millisecond of paths, which [`Problem::execute`] can run anywhere. Its serialised form
/// is only for the same release.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    part: Arc<Part>,
    order: Order,
}

impl Task {
    /// What an executor must still run of it after an interruption: no paths, unless they are the
    /// first of their series, without which there is no result.
    #[must_use]
    pub fn least(&self) -> Self {
        Self { part: self.part.clone(), order: self.order.least() }
    }
}

impl Problem<'_> {
    /// Runs a task that an estimator planned for this problem, or for an equal one.
    ///
    /// # Errors
    ///
    /// If a payoff is not finite on some path, or the task is for another problem.
    pub fn execute(&self, task: &Task) -> Result<Tally, EstimateError> {
        task.part.with_group(&self.asked, |group| execute(group, &task.order))
    }
}

/// Tasks whose group is at hand, which spares an executor in this process from making it again.
#[derive(Debug)]
pub struct Batch<'b> {
    pub(crate) problem: &'b Problem<'b>,
    pub(crate) part: &'b Arc<Part>,
    pub(crate) group: &'b Group<'b>,
    pub(crate) orders: &'b [Order],
}

/// Runs an estimator's tasks somewhere. Where, and in which order, does not change the result.
pub trait Executor {
    /// How many tasks to hand over at once. Progress is reported between batches.
    fn batch_size(&self) -> usize;

    /// The tallies of [`Problem::execute`] for these tasks, in their order.
    ///
    /// # Errors
    ///
    /// If a task fails, or cannot be run.
    fn execute(
        &mut self,
        problem: &Problem<'_>,
        tasks: &[Task],
    ) -> Result<Vec<Tally>, EstimateError>;

    /// How many threads of this machine it may use, for work that is not cut into tasks.
    fn threads(&self) -> usize {
        rayon::current_num_threads()
    }

    #[doc(hidden)]
    fn execute_batch(&mut self, batch: Batch<'_>) -> Result<Vec<Tally>, EstimateError> {
        let task = |order: &Order| Task { part: Arc::clone(batch.part), order: order.clone() };
        self.execute(batch.problem, &Vec::from_iter(batch.orders.iter().map(task)))
    }

    /// Hears how far the run is. After `false` it ends soon, with the result so far.
    fn proceed(&mut self, _progress: Progress) -> bool {
        true
    }

    /// Hears, early and at most once, that the run is likely to take more than ten seconds.
    fn forewarn(&mut self, _forecast: &Forecast) {}
}

/// How far a run is, in increments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The work done.
    pub done: u64,
    /// The present forecast of the total. It changes as the variance becomes known.
    pub expected: u64,
}

impl Progress {
    /// That `done` is done of about `expected`.
    pub fn new(done: u64, expected: u64) -> Self {
        Self { done, expected }
    }
}

/// The executor for one machine.
#[derive(Default)]
pub struct Threads<'a> {
    pool: Option<ThreadPool>,
    watcher: Option<Box<dyn FnMut(Progress) -> bool + 'a>>,
    listener: Option<Box<dyn FnMut(Forecast) + 'a>>,
}

impl<'a> Threads<'a> {
    /// Uses the current rayon pool, which by default has a thread for each core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses a pool of its own, with this many threads.
    ///
    /// # Errors
    ///
    /// Unless `threads` is from 1 to 1,024 and the system can start them.
    pub fn with_count(threads: usize) -> Result<Self, EstimateError> {
        Allowed::between(1.0, 1024.0).check("threads", threads as f64)?;
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| EstimateError::Executor(error.to_string()))?;
        Ok(Self { pool: Some(pool), ..Self::default() })
    }

    /// Calls `watcher` as [`Executor::proceed`], several times a second.
    #[must_use]
    pub fn watched(self, watcher: impl FnMut(Progress) -> bool + 'a) -> Self {
        Self { watcher: Some(Box::new(watcher)), ..self }
    }

    /// Calls `listener` as [`Executor::forewarn`], if a run is going to be long.
    #[must_use]
    pub fn forewarned(self, listener: impl FnMut(Forecast) + 'a) -> Self {
        Self { listener: Some(Box::new(listener)), ..self }
    }

    fn each<T: Sync>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> Result<Tally, EstimateError> + Sync,
    ) -> Result<Vec<Tally>, EstimateError> {
        // Every result is kept, so that the error reported is the first in order, not in time.
        let run = || items.par_iter().with_max_len(1).map(&work).collect();
        let results: Vec<_> = self.pool.as_ref().map_or_else(run, |pool| pool.install(run));
        results.into_iter().collect()
    }
}

impl Executor for Threads<'_> {
    fn batch_size(&self) -> usize {
        TASKS_PER_THREAD * self.threads()
    }

    fn threads(&self) -> usize {
        self.pool.as_ref().map_or_else(rayon::current_num_threads, ThreadPool::current_num_threads)
    }

    fn execute(
        &mut self,
        problem: &Problem<'_>,
        tasks: &[Task],
    ) -> Result<Vec<Tally>, EstimateError> {
        self.each(tasks, |task| problem.execute(task))
    }

    fn execute_batch(&mut self, batch: Batch<'_>) -> Result<Vec<Tally>, EstimateError> {
        self.each(batch.orders, |order| execute(batch.group, order))
    }

    fn proceed(&mut self, progress: Progress) -> bool {
        self.watcher.as_mut().is_none_or(|watcher| watcher(progress))
    }

    fn forewarn(&mut self, forecast: &Forecast) {
        if let Some(listener) = &mut self.listener {
            listener(*forecast);
        }
    }
}

impl fmt::Debug for Threads<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Threads").field("pool", &self.pool).finish_non_exhaustive()
    }
}
