//! The experiments. Each returns data, and knows nothing of verdicts or pictures.

mod average;
mod illustrations;
mod intervals;
mod multilevel;
mod random_walk;
mod runner;

pub use runner::Progress;
use runner::Runner;
use stickbreak_increments::Process;
use stickbreak_payoffs::Payoff;
use stickbreak_transforms::Solver;

use crate::series::find;
use crate::{Figure, FigureError, Point, Series};

/// How many samples to draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// A second's work, which gives every series but is too rough for the fixed tolerances.
    Trial,
    /// About a minute on two cores for all the figures.
    #[default]
    Standard,
    /// The paper's sample sizes, wherever a panel then takes under ten minutes on two cores.
    Full,
}

/// The data of one figure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reproduction {
    /// Which figure.
    pub figure: Figure,
    /// Named as in [`paper_series`](crate::paper_series). Figure 3.1 has the parameters of its
    /// caption under those names, and the fitted ones with `-fitted` added. Beside each
    /// simulated `limit`, `transform` is the same price with no simulation.
    pub series: Vec<Series>,
    /// A sentence for each place with fewer samples than the paper.
    pub shortfalls: Vec<String>,
}

impl Reproduction {
    pub(crate) fn points(&self, panel: &str, name: &str) -> &[Point] {
        find(&self.series, panel, name)
    }
}

/// Runs the experiment behind `figure` on rayon's threads, and calls `progress` now and then.
///
/// The `seed` fixes the result, whatever the number of threads.
///
/// # Errors
///
/// If a sampler, an estimator or a transform fails, which no argument should bring about.
pub fn reproduce(
    figure: Figure,
    effort: Effort,
    seed: u64,
    progress: &mut dyn FnMut(Progress<'_>),
) -> Result<Reproduction, FigureError> {
    let mut runner = Runner::new(figure, seed, progress);
    let series = match figure {
        Figure::Sticks => illustrations::sticks(&mut runner),
        Figure::Majorant => illustrations::majorant(&mut runner),
        Figure::RandomWalk => random_walk::run(&mut runner, effort),
        Figure::Intervals => intervals::run(&mut runner, effort),
        Figure::Multilevel => multilevel::run(&mut runner, effort),
    }?;
    Ok(Reproduction { figure, series, shortfalls: runner.shortfalls })
}

/// E g(χ) over the paper's one year by a transform, at x = 0.
fn solved(model: &dyn Process, payoff: &dyn Payoff) -> Result<[Point; 1], FigureError> {
    Ok([Point::plain(0, Solver::new().solve(model, payoff, 1.0)?.value)])
}
