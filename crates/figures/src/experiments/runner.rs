//! What every experiment needs: seeds, threads and a way to report progress.

use rayon::prelude::*;
use stickbreak_core::Block;
use stickbreak_estimators::{Estimates, Estimator, LevelDiagnostics, Method, Problem, Threads};
use stickbreak_random::Stream;

use super::average::Average;
use crate::{Figure, FigureError, Point};

/// The paper's stand-in for infinitely many sticks.
const LIMIT_STICKS: u32 = 100;
/// Above the estimators' default, which the last accuracy of Figure 3.3 would come close to.
const BUDGET: u64 = 200_000_000_000;
const INCREMENTS_PER_TASK: u64 = 1 << 20;
const TASKS_PER_REPORT: usize = 64;

/// How far an experiment is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being computed. A figure has many steps.
    pub step: &'a str,
    /// The share of this step that is done, from 0 to 1.
    pub done: f64,
}

pub(super) struct Runner<'a> {
    seed: u64,
    progress: &'a mut dyn FnMut(Progress<'_>),
    pub(super) shortfalls: Vec<String>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(
        figure: Figure,
        seed: u64,
        progress: &'a mut dyn FnMut(Progress<'_>),
    ) -> Self {
        // Steps count up from here, so nearby seeds must start far apart.
        let seed = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add((figure as u64) << 16);
        Self { seed, progress, shortfalls: vec![] }
    }

    /// The seed of the next step.
    pub(super) fn seed(&mut self) -> u64 {
        self.seed = self.seed.wrapping_add(1);
        self.seed
    }

    /// Records a shortfall if `ours` is below the `paper`'s number of paths.
    pub(super) fn compare_paths(&mut self, subject: &str, ours: u64, paper: u64) {
        if ours < paper {
            self.shortfalls.push(format!("{subject}: {ours} paths, where the paper has {paper}."));
        }
    }

    pub(super) fn estimate(
        &mut self,
        step: &str,
        estimator: Estimator,
        problem: &Problem<'_>,
    ) -> Result<Estimates, FigureError> {
        let estimator = estimator.seed(self.seed()).max_increments(BUDGET);
        Ok(estimator.run(problem, &mut self.threads(step))?)
    }

    pub(super) fn levels(
        &mut self,
        step: &str,
        estimator: Estimator,
        problem: &Problem<'_>,
    ) -> Result<LevelDiagnostics, FigureError> {
        let estimator = estimator.seed(self.seed()).max_increments(BUDGET);
        Ok(estimator.levels(problem, &mut self.threads(step))?)
    }

    /// E g(χ) for each payoff, at x = 0.
    pub(super) fn limits(
        &mut self,
        step: &str,
        problem: &Problem<'_>,
        paths: u64,
    ) -> Result<Vec<Point>, FigureError> {
        let estimator = Estimator::paths(paths).method(Method::MonteCarlo).sticks(LIMIT_STICKS);
        let results = self.estimate(step, estimator, problem)?.results;
        Ok(results.iter().map(|it| Point::average(0, it.value, it.std_error, paths)).collect())
    }

    /// `N` averages over `paths` paths of `increments` each, for what the estimators do not offer.
    ///
    /// `draw` must add as many paths as it is asked for.
    pub(super) fn averages<const N: usize>(
        &mut self,
        step: &str,
        paths: u64,
        increments: u64,
        draw: impl Fn(u64, &mut Stream, &mut [Average; N]) + Sync,
    ) -> [Average; N] {
        let seed = self.seed();
        let size = (INCREMENTS_PER_TASK / increments).max(Block::MAX_PATHS as u64);
        let starts: Vec<_> = (0..paths).step_by(size as usize).collect();
        let task = |&start: &u64| {
            let mut averages = [Average::default(); N];
            draw(size.min(paths - start), &mut Stream::from_key(&[seed, start]), &mut averages);
            averages
        };
        let mut totals = [Average::default(); N];
        for batch in starts.chunks(TASKS_PER_REPORT) {
            (self.progress)(Progress { step, done: batch[0] as f64 / paths as f64 });
            // Merging in order keeps the threads out of the rounding.
            for averages in batch.par_iter().map(task).collect::<Vec<_>>() {
                totals.iter_mut().zip(averages).for_each(|(total, part)| total.merge(part));
            }
        }
        totals
    }

    fn threads<'s>(&'s mut self, step: &'s str) -> Threads<'s> {
        let progress = &mut *self.progress;
        progress(Progress { step, done: 0.0 });
        Threads::new().watched(move |work| {
            let done = (work.done as f64 / work.expected.max(1) as f64).min(1.0);
            progress(Progress { step, done });
            true
        })
    }
}
