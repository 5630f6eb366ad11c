//! One run's dealings with its executor: cutting work into tasks, the budget, and stopping.

use stickbreak_core::Block;

use super::{Quantity, Series, Task, Term};
use crate::{EstimateError, Estimator, Executor, Problem, Progress};

/// The effort of a task, in increments: about a millisecond.
const TASK_EFFORT: f64 = (1 << 19) as f64;
/// The most columns that a batch of tallies may hold, which bounds its memory.
const BATCH_COLUMNS: usize = 1 << 18;
/// The same for all the series of a run.
const MOST_COLUMNS: usize = 1 << 21;

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Budget,
    Interrupted,
}

pub(crate) struct Session<'a> {
    pub(crate) problem: &'a Problem<'a>,
    pub(crate) settings: &'a Estimator,
    executor: &'a mut dyn Executor,
    pub(crate) budget: u64,
    pub(crate) work: u64,
    /// The forecast of the total work, for progress reports only.
    pub(crate) expected: f64,
    pub(crate) stop: Option<Stop>,
    series_started: u64,
    /// The work beside single jumps for each increment, as last measured.
    work_per_increment: f64,
}

impl<'a> Session<'a> {
    pub(crate) fn new(
        settings: &'a Estimator,
        problem: &'a Problem<'a>,
        executor: &'a mut dyn Executor,
    ) -> Self {
        Self {
            problem,
            settings,
            executor,
            budget: settings.budget(problem.simulated.len() + problem.certain.len()),
            work: 0,
            expected: 0.0,
            stop: None,
            series_started: 0,
            work_per_increment: 1.0,
        }
    }

    pub(crate) fn series(&mut self, term: Term, replicates: usize) -> Series {
        self.series_started += 1;
        Series::new(term, self.series_started, replicates, self.problem.simulated.len())
    }

    /// A series for each term, unless their moments would not fit in memory.
    pub(crate) fn ladder(
        &mut self,
        terms: impl Iterator<Item = Term>,
        replicates: usize,
    ) -> Result<Vec<Series>, EstimateError> {
        let terms: Vec<_> = terms.collect();
        if terms.len() * replicates * self.problem.simulated.len() > MOST_COLUMNS {
            let reason = "the ladder has too many levels for this many payoffs; take a longer step or fewer sticks";
            return Err(EstimateError::Conflict { setting: "level_step", reason });
        }
        Ok(terms.into_iter().map(|term| self.series(term, replicates)).collect())
    }

    pub(crate) fn remaining(&self) -> f64 {
        self.budget.saturating_sub(self.work) as f64
    }

    /// The expected work of one path.
    pub(crate) fn path_work(&self, quantity: Quantity) -> f64 {
        let copies = if self.problem.accrues() { 2.0 } else { 1.0 };
        copies * (f64::from(quantity.increments()) * self.work_per_increment + self.single_jumps())
    }

    fn single_jumps(&self) -> f64 {
        self.problem.process.single_jump_rate() * self.problem.horizon
    }

    /// Learns from a series how much work an increment takes.
    pub(crate) fn calibrate(&mut self, series: &Series) {
        let copies = if self.problem.accrues() { 2.0 } else { 1.0 };
        let per_path = series.work as f64 / series.paths() as f64 / copies - self.single_jumps();
        self.work_per_increment =
            (per_path / f64::from(series.term.quantity.increments())).clamp(1.0, 1e6);
    }

    /// A model of the time that one path takes, in plain increments. No clock is ever read.
    pub(crate) fn path_effort(&self, quantity: Quantity, smooth: bool) -> f64 {
        let each = if smooth { 3.0 + 0.5 * f64::from(quantity.increments()) } else { 0.4 };
        self.path_work(quantity)
            + each * f64::from(quantity.evaluations()) * self.problem.simulated.len() as f64
    }

    /// Gives new series their first paths, whatever has happened, so that there is a result. Under
    /// a small budget they get fewer: together at most `share` of what remains.
    pub(crate) fn start(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
        share: f64,
    ) -> Result<(), EstimateError> {
        let affordable = (share * self.remaining() / self.work_to_reach(series, paths)).min(1.0);
        let paths: Vec<_> = (series.iter().zip(paths))
            .map(|(series, &paths)| {
                // Sobol points can only be continued from a whole vector.
                let fewer = (paths as f64 * affordable) as u64;
                let unit = if series.term.sobol { 16 * series.replicates.len() as u64 } else { 1 };
                if fewer == paths {
                    paths
                } else {
                    (fewer / unit * unit).max(unit).max(2).min(paths)
                }
            })
            .collect();
        self.run(series, &paths, false)
    }

    /// Extends each series to its number of paths, or as far as the budget and the user allow.
    pub(crate) fn extend(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
    ) -> Result<(), EstimateError> {
        if self.stop.is_some() {
            return Ok(());
        }
        let affordable = self.remaining() / self.work_to_reach(series, paths);
        if affordable >= 1.0 || affordable.is_nan() {
            return self.run(series, paths, true);
        }
        // The margin is for rejections, whose number is random.
        let part = |(series, &paths): (&Series, &u64)| {
            series.paths()
                + (paths.saturating_sub(series.paths()) as f64 * affordable * 0.99) as u64
        };
        let paths: Vec<_> = series.iter().zip(paths).map(part).collect();
        self.run(series, &paths, true)?;
        self.stop.get_or_insert(Stop::Budget);
        Ok(())
    }

    pub(crate) fn work_to_reach(&self, series: &[Series], paths: &[u64]) -> f64 {
        let work = |(series, &paths): (&Series, &u64)| {
            let (done, quantity) = (series.paths(), series.term.quantity);
            let each = if done >= 256 {
                series.work as f64 / done as f64
            } else {
                self.path_work(quantity)
            };
            paths.saturating_sub(done) as f64 * each
        };
        series.iter().zip(paths).map(work).sum()
    }

    /// Extends each series to its number of paths, with no regard to the budget.
    pub(crate) fn run(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
        may_stop: bool,
    ) -> Result<(), EstimateError> {
        let round_end = self.work as f64 + self.work_to_reach(series, paths);
        let expected = self.expected.min(self.budget as f64).max(round_end) as u64;
        let columns = series.iter().map(|series| series.replicates[0].len()).max().unwrap_or(1);
        let batch_size = self.executor.batch_size().min(BATCH_COLUMNS / columns).max(1);

        let mut queues = Vec::new();
        for (index, (series, &paths)) in series.iter_mut().zip(paths).enumerate() {
            if paths > series.paths() {
                series.remember_variances();
                queues.push(self.tasks(series, paths).map(move |task| (index, task)));
            }
        }
        let mut queue = queues.into_iter().flatten().peekable();
        while queue.peek().is_some() && !(may_stop && self.stop == Some(Stop::Interrupted)) {
            let (owners, tasks): (Vec<_>, Vec<_>) = queue.by_ref().take(batch_size).unzip();
            let tallies = self.executor.execute(self.problem, &tasks)?;
            if tallies.len() != tasks.len() {
                return Err(EstimateError::Executor(
                    "it did not return one tally for each task".into(),
                ));
            }
            for ((owner, task), tally) in owners.into_iter().zip(&tasks).zip(tallies) {
                let columns = &mut series[owner].replicates[task.replicate];
                columns.iter_mut().zip(&tally.columns).for_each(|(all, new)| all.merge(new));
                series[owner].work += tally.work;
                self.work += tally.work;
            }
            if !self
                .executor
                .proceed(Progress { done: self.work, expected: expected.max(self.work) })
            {
                self.stop = Some(Stop::Interrupted);
            }
        }
        Ok(())
    }

    /// The tasks that bring a series to `paths`, spread evenly over its replicates. They take turns,
    /// so that an interruption leaves them about equal.
    fn tasks(&self, series: &Series, paths: u64) -> impl Iterator<Item = Task> + use<> {
        let effort = self.path_effort(series.term.quantity, series.term.smooth);
        // However many the payoffs, a task fills a block: they cost more on a small one.
        let block = (16.0 * TASK_EFFORT / self.path_work(series.term.quantity))
            .clamp(16.0, Block::MAX_PATHS as f64);
        let size: u64 = 1 << ((TASK_EFFORT / effort).max(block) as u64).ilog2();
        let replicates = series.replicates.len() as u64;
        let spans: Vec<_> = (series.replicates.iter().zip(0..))
            .map(|(columns, index)| {
                columns[0].count() as u64..(paths + replicates - 1 - index) / replicates
            })
            .collect();
        let turns =
            spans.iter().map(|span| span.end.saturating_sub(span.start).div_ceil(size)).max();
        let (term, seed, id) = (series.term.clone(), self.settings.seed, series.id);

        (0..turns.unwrap_or(0) * replicates).filter_map(move |index| {
            let replicate = (index % replicates) as usize;
            let first_path = spans[replicate].start + index / replicates * size;
            let paths = spans[replicate].end.saturating_sub(first_path).min(size);
            (paths > 0).then(|| Task {
                term: term.clone(),
                seed,
                series: id,
                replicate,
                first_path,
                paths,
            })
        })
    }
}
