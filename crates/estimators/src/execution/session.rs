//! One run's dealings with its runner: cutting work into orders, the budget, and stopping.

use stickbreak_core::Block;
use stickbreak_random::LANES;

use super::budget::Budget;
use super::cost::Cost;
use super::{CostModel, Order, Runner, Series, Shortfall, Term};
use crate::paths::Links;
use crate::per_payoff::PerPayoff;
use crate::rare::{Outcome, outcomes_of};
use crate::{EstimateError, Estimator, Group};

/// The effort of a task: about a millisecond.
const TASK_EFFORT: f64 = (1 << 19) as f64;
/// Payoffs cost more on a small block, so a task fills one even if that takes this much effort.
const MOST_BLOCK_EFFORT: f64 = 32.0 * TASK_EFFORT;
/// A batch has fewer tasks once each takes more effort than this, so that it ends soon enough for
/// an interruption. It keeps this share of them, which is two for each local thread.
const LONG_TASK_EFFORT: f64 = 4.0 * TASK_EFFORT;
const LEAST_BATCH_SHARE: f64 = 1.0 / 24.0;
/// The most columns that a batch of tallies may hold, which bounds its memory.
const BATCH_COLUMNS: usize = 1 << 18;
/// The most payoffs times replicates over all the series of a run, for the same reason.
const MOST_COLUMNS: usize = 1 << 21;
/// A series with this many paths knows their work better than the cost model does.
const PATHS_TO_KNOW_WORK: u64 = 256;
/// The share of the budget that a last round aims at, since the number of rejections is random.
const LAST_ROUND_MARGIN: f64 = 0.99;

/// A difference has two series, a pilot and its own, to start with what an interruption leaves.
const SHARE_AFTER_INTERRUPTION: f64 = 0.5;

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Budget,
    Interrupted,
}

/// What a round does when the user interrupts it.
#[derive(Clone, Copy, PartialEq)]
enum OnInterrupt {
    Stop,
    /// Draw only a short first order of each replicate, so that every series has some paths.
    Begin,
    Finish,
}

pub(crate) struct Session<'a> {
    pub(crate) group: &'a Group<'a>,
    pub(crate) settings: &'a Estimator,
    /// What each payoff's paths may fail to show.
    pub(crate) outcomes: PerPayoff<Vec<Outcome>>,
    pub(crate) costs: CostModel,
    pub(crate) budget: Budget,
    pub(crate) stop: Option<Stop>,
    /// Into how many pieces new series split the time between two barriers, and how far each
    /// payoff's mean may then be from its value.
    pub(crate) pieces: u32,
    pub(crate) gaps: PerPayoff<f64>,
    runner: &'a mut dyn Runner,
    series_started: u64,
    /// The work that the run should come to, and why. They serve only progress and the forecast.
    expected_work: f64,
    shortfalls: Vec<Shortfall>,
}

/// What a session's pilots have settled. It is plain data, which can wait while other groups run.
pub(crate) struct Notes {
    outcomes: PerPayoff<Vec<Outcome>>,
    costs: CostModel,
    pieces: u32,
    gaps: PerPayoff<f64>,
    series_started: u64,
    work: u64,
    effort: f64,
}

impl Notes {
    fn new(group: &Group<'_>) -> Self {
        Self {
            outcomes: outcomes_of(group),
            costs: CostModel::new(group),
            pieces: 1,
            gaps: group.simulated.map(|_, _| 0.0),
            series_started: 0,
            work: 0,
            effort: 0.0,
        }
    }

    pub(crate) fn effort(&self) -> f64 {
        self.effort
    }
}

impl<'a> Session<'a> {
    /// A session that may spend what is left of `budget`. It goes on from `notes`, if there are any.
    pub(crate) fn new(
        settings: &'a Estimator,
        group: &'a Group<'a>,
        runner: &'a mut dyn Runner,
        budget: Budget,
        notes: Option<Notes>,
    ) -> Self {
        let Notes { outcomes, costs, pieces, gaps, series_started, work, effort } =
            notes.unwrap_or_else(|| Notes::new(group));
        let mut session = Self {
            group,
            settings,
            outcomes,
            costs,
            budget: budget.for_run(work, effort),
            stop: None,
            pieces,
            gaps,
            runner,
            series_started,
            expected_work: 0.0,
            shortfalls: Vec::new(),
        };
        session.split_into(pieces);
        session
    }

    pub(crate) fn into_notes(self) -> Notes {
        let Self { outcomes, costs, pieces, gaps, series_started, budget, .. } = self;
        Notes {
            outcomes,
            costs,
            pieces,
            gaps,
            series_started,
            work: budget.work,
            effort: budget.effort,
        }
    }

    /// Sets the pieces of later series, and what their paths cost.
    pub(crate) fn split_into(&mut self, pieces: u32) {
        self.pieces = pieces;
        let Some(chained) = self.group.paths.chain() else { return };
        // A chain that cannot be built is refused by its first task.
        if let (Ok(chain), Ok(end)) =
            (chained.in_pieces(pieces, 0), chained.end_of_sticks_in(pieces))
        {
            self.costs.links = Links::of(&chain);
            self.costs.most_increments = end.map_or(f64::INFINITY, |end| end.mean_increments);
        }
    }

    pub(crate) fn series(&mut self, term: Term, replicates: usize) -> Series {
        self.series_started += 1;
        let term = Term { pieces: self.pieces, is_grid: self.costs.sharing.is_grid(), ..term };
        Series::new(term, self.series_started, replicates)
    }

    /// A series for each term, unless their moments would not fit in memory.
    pub(crate) fn ladder(
        &mut self,
        terms: impl Iterator<Item = Term>,
        replicates: usize,
    ) -> Result<Vec<Series>, EstimateError> {
        let (mut ladder, mut columns) = (Vec::new(), 0);
        for term in terms {
            columns += replicates * term.requests.len();
            if columns > MOST_COLUMNS {
                let reason = "the ladder has too many levels for this many payoffs; take a longer \
                              step or fewer sticks";
                return Err(EstimateError::Conflict { setting: "level_step", reason });
            }
            ladder.push(self.series(term, replicates));
        }
        Ok(ladder)
    }

    /// The cost of bringing each series to its number of paths.
    pub(crate) fn cost_to_reach(&self, series: &[Series], paths: &[u64]) -> Cost {
        let cost = |(series, &paths): (&Series, &u64)| {
            let mut each = self.costs.of_path(&series.term);
            if series.paths() >= PATHS_TO_KNOW_WORK {
                each.work = series.work_per_path();
            }
            each.times(paths.saturating_sub(series.paths()) as f64)
        };
        series.iter().zip(paths).map(cost).sum()
    }

    /// Notes what the rest of the run should cost, for progress reports and the forecast.
    pub(crate) fn expect(&mut self, cost: Cost, shortfalls: Vec<Shortfall>) {
        // A relative target on a value that is still 0 says nothing yet of the time.
        let cost = if cost.effort.is_finite() { cost } else { Cost::default() };
        self.expected_work =
            self.budget.work as f64 + cost.work * self.budget.affords(cost).min(1.0);
        self.shortfalls = shortfalls;
    }

    /// Gives new series their first paths, whatever has happened, so that there is a result. Under
    /// a small budget they get fewer: together at most `share` of what remains.
    pub(crate) fn start(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
        share: f64,
    ) -> Result<(), EstimateError> {
        let affordable = share * self.budget.affords(self.cost_to_reach(series, paths));
        let first_paths = |(series, &paths): (&Series, &u64)| {
            if affordable >= 1.0 {
                return paths;
            }
            // Sobol points can only be continued from a whole vector.
            let vectors = (LANES * series.replicate_paths().len()) as u64;
            let unit = if series.term.sampling.sobol { vectors } else { 1 };
            let fewer = (paths as f64 * affordable) as u64 / unit * unit;
            fewer.max(unit).max(2).min(paths)
        };
        let paths: Vec<_> = series.iter().zip(paths).map(first_paths).collect();
        self.run_round(series, &paths, OnInterrupt::Begin)
    }

    /// Gives new series their first paths with no regard to the budget, or a few of them if the
    /// user interrupts.
    pub(crate) fn begin(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
    ) -> Result<(), EstimateError> {
        if self.stop == Some(Stop::Interrupted) {
            return self.start(series, paths, SHARE_AFTER_INTERRUPTION);
        }
        self.run_round(series, paths, OnInterrupt::Begin)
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
        let affordable = self.budget.affords(self.cost_to_reach(series, paths));
        if affordable >= 1.0 {
            return self.draw(series, paths);
        }
        let part = |(series, &paths): (&Series, &u64)| {
            let wanted = paths.saturating_sub(series.paths()) as f64;
            series.paths() + (wanted * affordable * LAST_ROUND_MARGIN) as u64
        };
        let paths: Vec<_> = series.iter().zip(paths).map(part).collect();
        self.draw(series, &paths)?;
        self.stop.get_or_insert(Stop::Budget);
        Ok(())
    }

    /// Extends series whose final numbers of paths were fixed beforehand.
    pub(crate) fn complete(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
    ) -> Result<(), EstimateError> {
        self.expect(self.cost_to_reach(series, paths), Vec::new());
        self.extend(series, paths)
    }

    /// Extends each series with no regard to the budget, until the user interrupts.
    pub(crate) fn draw(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
    ) -> Result<(), EstimateError> {
        self.run_round(series, paths, OnInterrupt::Stop)
    }

    /// Extends each series with no regard to the budget or the user.
    pub(crate) fn draw_whole(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
    ) -> Result<(), EstimateError> {
        self.run_round(series, paths, OnInterrupt::Finish)
    }

    fn run_round(
        &mut self,
        series: &mut [Series],
        paths: &[u64],
        on_interrupt: OnInterrupt,
    ) -> Result<(), EstimateError> {
        let round_end = self.budget.work as f64 + self.cost_to_reach(series, paths).work;
        let expected = self.expected_work.max(round_end);
        let batch_size = series.iter().map(|series| self.batch_size(series)).min().unwrap_or(1);

        let mut queues = Vec::new();
        for (owner, (series, &paths)) in series.iter_mut().zip(paths).enumerate() {
            if paths > series.paths() {
                series.begin_round();
                queues.push(self.orders(series, paths).map(move |order| (owner, order)));
            }
        }
        let mut queue = queues.into_iter().flatten();
        loop {
            let is_interrupted = self.stop == Some(Stop::Interrupted);
            if is_interrupted && on_interrupt == OnInterrupt::Stop {
                return Ok(());
            }
            let is_cut = is_interrupted && on_interrupt == OnInterrupt::Begin;
            let kept = queue.by_ref().filter_map(|(owner, order)| {
                Some((owner, if is_cut { self.first_of(order)? } else { order }))
            });
            let (owners, orders): (Vec<_>, Vec<_>) = kept.take(batch_size).unzip();
            if orders.is_empty() {
                return Ok(());
            }
            self.run_batch(series, &owners, &orders)?;
            if !self.runner.proceed((expected - self.budget.work as f64).max(0.0), &self.shortfalls)
                && !is_interrupted
            {
                self.stop = Some(Stop::Interrupted);
                self.budget = self.budget.after_interruption();
            }
        }
    }

    /// If an order is the first of its replicate, as much of it as takes the usual effort.
    fn first_of(&self, order: Order) -> Option<Order> {
        let vectors = (TASK_EFFORT / self.costs.of_path(&order.term).effort) as u64 / LANES as u64;
        let paths = order.paths.min(vectors.max(1) * LANES as u64);
        (order.first_path == 0).then_some(Order { paths, ..order })
    }

    fn batch_size(&self, series: &Series) -> usize {
        let effort = self.order_size(series) as f64 * self.costs.of_path(&series.term).effort;
        let share = (LONG_TASK_EFFORT / effort).clamp(LEAST_BATCH_SHARE, 1.0);
        let by_time = (share * self.runner.batch_size() as f64).ceil() as usize;
        by_time.min(BATCH_COLUMNS / series.columns().max(1)).max(1)
    }

    fn order_size(&self, series: &Series) -> u64 {
        let effort = self.costs.of_path(&series.term).effort;
        let block = (MOST_BLOCK_EFFORT / effort).clamp(LANES as f64, Block::MAX_PATHS as f64);
        1 << ((TASK_EFFORT / effort).max(block) as u64).ilog2()
    }

    /// Runs the tasks, and records each in the series whose index `owners` gives.
    fn run_batch(
        &mut self,
        series: &mut [Series],
        owners: &[usize],
        orders: &[Order],
    ) -> Result<(), EstimateError> {
        let tallies = self.runner.run(orders)?;
        if tallies.len() != orders.len() {
            let complaint = "it did not return one tally for each task";
            return Err(EstimateError::Executor(complaint.into()));
        }
        for ((&owner, order), tally) in owners.iter().zip(orders).zip(&tallies) {
            series[owner].record(order, tally)?;
            self.budget.work += tally.work;
            if !order.term.is_of_differences() {
                self.budget.effort += self.costs.of_path(&order.term).effort * order.paths as f64;
            }
        }
        Ok(())
    }

    /// The tasks that bring a series to `paths`, spread evenly over its replicates. They take turns,
    /// so that an interruption leaves them about equal.
    fn orders(&self, series: &Series, paths: u64) -> impl Iterator<Item = Order> + use<> {
        let size = self.order_size(series);
        let replicates = series.replicate_paths().len() as u64;
        let share_of = |replicate: u64| (paths + replicates - 1 - replicate) / replicates;
        let spans: Vec<_> = (0..)
            .zip(series.replicate_paths())
            .map(|(index, done)| done..share_of(index))
            .collect();
        let longest = spans.iter().map(|span| span.end.saturating_sub(span.start)).max();
        let turns = longest.unwrap_or(0).div_ceil(size);

        let blank = Order {
            term: series.term.clone(),
            lookouts: series.lookouts(&self.outcomes),
            seed: self.settings.seed,
            series: series.id,
            replicate: 0,
            first_path: 0,
            paths: 0,
        };
        (0..turns * replicates).filter_map(move |index| {
            let (turn, replicate) = (index / replicates, (index % replicates) as usize);
            let first_path = spans[replicate].start + turn * size;
            let paths = spans[replicate].end.saturating_sub(first_path).min(size);
            (paths > 0).then(|| Order { replicate, first_path, paths, ..blank.clone() })
        })
    }
}
