//! The statistics of each level, for people who want to see the convergence.

use serde::{Deserialize, Serialize};

use crate::execution::{Series, Session, Term};
use crate::planning::rungs;
use crate::problem::Entry;
use crate::statistics::decay_ratio;
use crate::{EstimateError, Estimator, Executor, Ladder, Problem};

const STICKS: u32 = 12;
const PATHS: u64 = 1 << 19;

/// The result of [`Estimator::levels`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LevelDiagnostics {
    /// The work done.
    pub increments: u64,
    /// False if the budget or an interruption left a level with fewer paths.
    pub converged: bool,
    /// One for each payoff, in order.
    pub results: Vec<PayoffLevels>,
}

/// The levels of one payoff. There are none if its value is certain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PayoffLevels {
    /// The payoff at the first level, and then its change from each level to the next.
    pub levels: Vec<LevelStatistics>,
    /// By least squares, over the deeper half of the levels whose means stand out from the noise.
    pub fitted_rates: DecayRates,
    /// What the paper proves for the payoff's class. The true decay may be faster.
    pub theoretical_rates: DecayRates,
}

/// The q in a decay like 2^(-q·sticks), where it is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DecayRates {
    /// Of the level means.
    pub mean: Option<f64>,
    /// Of the level variances.
    pub variance: Option<f64>,
}

/// One level of one payoff.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LevelStatistics {
    /// The sticks on its paths.
    pub sticks: u32,
    /// How many paths were drawn.
    pub paths: u64,
    /// The sample mean.
    pub mean: f64,
    /// The sample variance, of one path.
    pub variance: f64,
    /// The sample kurtosis, unless the variance is 0. The variance has a relative standard error of
    /// √((kurtosis - 1)/paths).
    pub kurtosis: Option<f64>,
    /// The mean work of one path, in increments.
    pub cost: f64,
}

pub(crate) fn diagnose(
    settings: &Estimator,
    problem: &Problem<'_>,
    executor: &mut dyn Executor,
) -> Result<LevelDiagnostics, EstimateError> {
    let mut session = Session::new(settings, problem, executor);
    let (first, step) =
        if let Ladder::Every { first, step } = settings.ladder { (first, step) } else { (1, 1) };
    let quantities = rungs(first, step, settings.sticks.unwrap_or(STICKS.max(first)))
        .filter(|_| !problem.simulated.is_empty());
    let mut series = session.ladder(quantities.map(Term::plain), 1)?;
    let paths = settings.target.paths().unwrap_or(PATHS);
    let [first_paths, all_paths] = [paths.min(256), paths].map(|paths| vec![paths; series.len()]);
    session.start(&mut series, &first_paths, 0.5)?;
    session.extend(&mut series, &all_paths)?;

    let simulated = problem
        .simulated
        .iter()
        .enumerate()
        .map(|(payoff, entry)| describe(problem, entry, payoff, &series));
    let results = problem.in_order(simulated, |_, _| PayoffLevels::default());
    Ok(LevelDiagnostics { increments: session.work, converged: session.stop.is_none(), results })
}

fn describe(
    problem: &Problem<'_>,
    entry: &Entry<'_>,
    payoff: usize,
    series: &[Series],
) -> PayoffLevels {
    let statistics = |series: &Series| {
        let moments = series.pooled(payoff);
        LevelStatistics {
            sticks: series.term.quantity.sticks(),
            paths: series.paths(),
            mean: moments.mean(),
            variance: moments.variance(),
            kurtosis: Some(moments.count() / moments.effective_count()).filter(|k| k.is_finite()),
            cost: series.work() as f64 / moments.count(),
        }
    };
    let levels: Vec<_> = series.iter().map(statistics).collect();
    let fit = |size: fn(&LevelStatistics) -> f64, shows: fn(&LevelStatistics) -> bool| {
        let clear: Vec<_> = levels[1..].iter().filter(|level| shows(level)).collect();
        let deeper = clear[(clear.len() / 2).min(clear.len().saturating_sub(3))..].iter();
        decay_ratio(deeper.map(|level| (level.sticks.into(), size(level))))
            .map(|ratio| -libm::log2(ratio))
    };
    let proven = |p| problem.known_rate(entry, p).map(libm::log2);
    PayoffLevels {
        fitted_rates: DecayRates {
            mean: fit(|l| l.mean.abs(), |l| l.mean * l.mean * l.paths as f64 > 16.0 * l.variance),
            variance: fit(
                |l| l.variance,
                |l| l.kurtosis.is_some_and(|k| l.paths as f64 > 16.0 * k),
            ),
        },
        theoretical_rates: DecayRates { mean: proven(1.0), variance: proven(2.0) },
        levels,
    }
}
