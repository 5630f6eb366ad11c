//! Runs one task.

use stickbreak_core::{Block, Sampler, Triplets};
use stickbreak_increments::Side;
use stickbreak_payoffs::Payoff;
use stickbreak_random::{Formula, LANES, Real, Stream, math};

use super::controls::{self, Controls, KnownMeans};
use super::{Quantity, RUNGS, Tally, Task};
use crate::statistics::Moments;
use crate::{EstimateError, Problem};

type Column = [f64; Block::MAX_PATHS];

impl Problem<'_> {
    /// Runs a task that an estimator planned for this problem, or for an equal one.
    ///
    /// # Errors
    ///
    /// If a payoff is not finite on some path, or the task is for another problem.
    pub fn execute(&self, task: &Task) -> Result<Tally, EstimateError> {
        let mut worker = Worker::new(self, task)?;
        let mut done = 0;
        while done < task.paths {
            done += worker.tally_block(task.first_path + done, task.paths - done);
        }
        let Worker { columns, stream, accrues, .. } = worker;

        let each = (columns.len() - task.term.controls.recorded()) / self.simulated.len().max(1);
        if let Some(column) = columns.iter().position(|moments| !moments.is_finite()) {
            let payoff = self.simulated.get(column / each.max(1)).map_or(0, |entry| entry.number);
            return Err(EstimateError::NotFinite { payoff });
        }
        let increments =
            task.paths * u64::from(task.term.quantity.increments()) * (1 + u64::from(accrues));
        Ok(Tally { columns, work: increments + stream.work() })
    }
}

struct Worker<'a> {
    problem: &'a Problem<'a>,
    task: &'a Task,
    sampler: Sampler<'a>,
    stream: Stream,
    paths: Paths,
    /// Other paths, cut off at a uniform time, for payoffs that accrue.
    early_paths: Paths,
    accrues: bool,
    known_means: Option<KnownMeans>,
    /// Each payoff at the finest level.
    values: Vec<Column>,
    columns: Vec<Moments>,
}

impl<'a> Worker<'a> {
    fn new(problem: &'a Problem<'a>, task: &'a Task) -> Result<Self, EstimateError> {
        let term = &task.term;
        let mut sampler = Sampler::new(problem.process, problem.horizon, term.quantity.sticks())?;
        if term.smooth {
            sampler = sampler.keeping_conditional_laws();
        }
        match term.quantity {
            Quantity::Exact => {
                let foreign = || EstimateError::Executor("a task is for another problem".into());
                sampler = sampler.exact().ok_or_else(foreign)?;
            }
            Quantity::Difference { coarse, .. } => sampler = sampler.with_coarse_level(coarse),
            Quantity::Level(_) | Quantity::Survey { .. } => {}
        }
        let replicate = [task.seed, task.series, task.replicate as u64];
        let stream = Stream::from_key(&[&replicate[..], &[task.first_path]].concat());
        Ok(Self {
            problem,
            task,
            sampler,
            stream: if term.sobol { stream.with_sobol_points(&replicate) } else { stream },
            paths: Paths::default(),
            early_paths: Paths::default(),
            accrues: problem.accrues(),
            known_means: (term.controls != Controls::None).then(|| KnownMeans::of(problem)),
            values: vec![[0.0; Block::MAX_PATHS]; problem.simulated.len()],
            columns: vec![Moments::default(); term.columns(problem.simulated.len())],
        })
    }

    /// Draws the next block, adds it to the columns and returns its number of paths.
    fn tally_block(&mut self, first_path: u64, wanted: u64) -> u64 {
        self.stream.seek(first_path / LANES as u64);
        let len = self.paths.draw(self.sampler, wanted, &mut self.stream);
        if self.accrues {
            self.early_paths.draw(self.sampler.with_uniform_horizon(), wanted, &mut self.stream);
        }
        let mut values = std::mem::take(&mut self.values);
        for (payoff, column) in values.iter_mut().enumerate() {
            self.evaluate(payoff, &mut column[..len]);
        }
        self.use_controls(&mut values, len);

        match self.task.term.quantity {
            Quantity::Exact | Quantity::Level(_) => {
                for (moments, column) in self.columns.iter_mut().zip(&values) {
                    moments.merge(&Moments::of(&column[..len]));
                }
            }
            Quantity::Difference { coarse, .. } => {
                self.compare(&values, coarse, |payoff, _| payoff);
            }
            Quantity::Survey { stride } => {
                let column = |payoff, rung: u32| payoff * (RUNGS as usize + 1) + rung as usize;
                for (payoff, values) in values.iter().enumerate() {
                    self.columns[column(payoff, RUNGS)].merge(&Moments::of(&values[..len]));
                }
                for rung in (0..RUNGS).rev() {
                    self.compare(&values, rung * stride, |payoff, gaps| {
                        gaps.iter_mut().for_each(|gap| *gap = gap.abs());
                        column(payoff, rung)
                    });
                }
            }
        }
        self.values = values;
        len as u64
    }

    /// Tallies each payoff's `fine` values less its values with fewer sticks. `file` may change the
    /// differences, and says in which column they go.
    fn compare(&mut self, fine: &[Column], sticks: u32, file: impl Fn(usize, &mut [f64]) -> usize) {
        self.paths.coarsen(sticks);
        self.early_paths.coarsen(sticks);
        let gaps = &mut [0.0; Block::MAX_PATHS][..self.paths.block.paths()];
        for (payoff, fine) in fine.iter().enumerate() {
            self.evaluate(payoff, gaps);
            gaps.iter_mut().zip(fine).for_each(|(gap, fine)| *gap = fine - *gap);
            let column = file(payoff, gaps);
            self.columns[column].merge(&Moments::of(gaps));
        }
    }

    /// The discounted payoff on each path, at the level that the blocks now have.
    fn evaluate(&mut self, payoff: usize, out: &mut [f64]) {
        let entry = &self.problem.simulated[payoff];
        self.paths.evaluate(entry.payoff, entry.profile.side, out);
        out.iter_mut().for_each(|value| *value *= entry.discount);

        if let Some(accrual) = entry.payoff.accrual() {
            let ([mut early, mut total], len) = ([[0.0; Block::MAX_PATHS]; 2], out.len());
            let profile = accrual.profile();
            self.early_paths.evaluate(accrual, profile.side, &mut early[..len]);
            Accrue { rate: profile.rate, horizon: self.problem.horizon }
                .map([out, &early[..len], self.early_paths.block.horizons()], [&mut total[..len]]);
            out.copy_from_slice(&total[..len]);
        }
    }

    fn use_controls(&mut self, values: &mut [Column], len: usize) {
        let Some(known_means) = self.known_means else { return };
        let mut controls = [[0.0; Block::MAX_PATHS]; controls::COUNT];
        self.paths.prepare(Side::Up);
        known_means.evaluate(&self.paths.block, &self.paths.triplets[0], &mut controls);

        if let Controls::Subtract(slopes) = &self.task.term.controls {
            let [a, b, c, d] = &controls;
            for (values, [p, q, r, s]) in values.iter_mut().zip(slopes) {
                for (i, value) in values.iter_mut().enumerate() {
                    *value -= p * a[i] + q * b[i] + r * c[i] + s * d[i];
                }
            }
        } else {
            for (moments, control) in self.columns.iter_mut().rev().zip(controls.iter().rev()) {
                moments.merge(&Moments::of(&control[..len]));
            }
        }
    }
}

/// A block, and its triplets on each side once they are asked for.
#[derive(Default)]
struct Paths {
    block: Block,
    triplets: [Triplets; 2],
    ready: [bool; 2],
}

impl Paths {
    fn draw(&mut self, sampler: Sampler<'_>, wanted: u64, stream: &mut Stream) -> usize {
        self.ready = [false; 2];
        sampler.fill(&mut self.block, wanted, stream)
    }

    fn coarsen(&mut self, sticks: u32) {
        self.ready = [false; 2];
        self.block.coarsen(sticks);
    }

    fn prepare(&mut self, side: Side) -> &Triplets {
        let index = usize::from(side == Side::Down);
        if !std::mem::replace(&mut self.ready[index], true) {
            self.block.triplets(side, &mut self.triplets[index]);
        }
        &self.triplets[index]
    }

    fn evaluate(&mut self, payoff: &dyn Payoff, side: Side, out: &mut [f64]) {
        if !self.block.conditional().is_some_and(|paths| payoff.smoothed_values(paths, out)) {
            payoff.values(self.prepare(side), out);
        }
    }
}

/// Adds to a value the integral of an accrual, estimated at one uniform time.
struct Accrue {
    rate: f64,
    horizon: f64,
}

impl Formula<3, 1> for Accrue {
    #[inline(always)]
    fn apply<R: Real>(&self, [value, accrual, time]: [R; 3]) -> [R; 1] {
        [value + accrual * math::exp(time * -self.rate) * self.horizon]
    }
}
