//! The statistics of each level, for people who want to see the convergence.

use serde::{Deserialize, Serialize};

use super::START_BUDGET_SHARE;
use crate::entry::Entry;
use crate::execution::{Output, Series, Session, Term};
use crate::paths::Sampling;
use crate::per_payoff::PayoffId;
use crate::planning::Spacing;
use crate::statistics::decay_ratio;
use crate::{EstimateError, Group, Ladder};

/// The defaults, which show a decay over a dozen levels within a second or so.
const STICKS: u32 = 12;
const PATHS: u64 = 1 << 19;
/// The paths that every level gets before an interruption is heeded.
const FIRST_PATHS: u64 = 256;
/// A level counts towards a fitted rate if its mean or variance is this many standard errors from 0.
const CLEAR: f64 = 4.0;
/// The fewest such levels that a fit takes, if there are as many.
const FEWEST_FITTED: usize = 3;

/// The result of [`Estimator::levels`](crate::Estimator::levels).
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
    /// What the paper proves for the payoff's class, and so nothing on dates. The true decay may be faster.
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

pub(crate) fn diagnose(session: &mut Session<'_>) -> Result<LevelDiagnostics, EstimateError> {
    let (settings, group) = (session.settings, session.group);
    if let Some(entry) = group.simulated.values().find(|entry| entry.profile.quantile.is_some()) {
        let reason = "a quantile is no mean, and has no levels".into();
        return Err(EstimateError::Unsupported { payoff: entry.number, reason });
    }
    let spacing = match settings.ladder {
        Ladder::Every { first, step } => Spacing { first, step },
        Ladder::Cheapest => Spacing::PAPER,
    };
    let depth = settings.sticks.unwrap_or(STICKS.max(spacing.first));
    let depth = group.paths.end_of_sticks().map_or(depth, |end| end.depth.min(depth));
    let quantities = spacing.terms(depth).filter(|_| !group.simulated.is_empty());
    let terms =
        quantities.map(|quantity| Term::new(quantity, Sampling::PLAIN, group.simulated.ids()));
    let mut series = session.ladder(terms, 1)?;
    let paths = settings.target.paths().unwrap_or(PATHS);
    let first_paths = vec![paths.min(FIRST_PATHS); series.len()];
    let all_paths = vec![paths; series.len()];
    session.start(&mut series, &first_paths, START_BUDGET_SHARE)?;
    session.complete(&mut series, &all_paths)?;

    let simulated = group.simulated.map(|payoff, entry| describe(group, entry, payoff, &series));
    Ok(LevelDiagnostics {
        increments: session.budget.work,
        converged: session.stop.is_none(),
        results: group.in_order(simulated, |_, _| PayoffLevels::default()),
    })
}

fn describe(
    group: &Group<'_>,
    entry: &Entry<'_>,
    payoff: PayoffId,
    series: &[Series],
) -> PayoffLevels {
    let levels: Vec<_> = series.iter().map(|series| LevelStatistics::of(series, payoff)).collect();
    let proven = |p| group.proven_rate(entry, p).map(libm::log2);
    PayoffLevels {
        fitted_rates: DecayRates {
            mean: fitted_rate(&levels[1..], LevelStatistics::clear_mean),
            variance: fitted_rate(&levels[1..], LevelStatistics::clear_variance),
        },
        theoretical_rates: DecayRates { mean: proven(1.0), variance: proven(2.0) },
        levels,
    }
}

/// The q in a decay 2^(-q·sticks), over the deeper half of the levels that have a `size`.
fn fitted_rate(
    levels: &[LevelStatistics],
    size: fn(&LevelStatistics) -> Option<f64>,
) -> Option<f64> {
    let points = levels.iter().filter_map(|level| Some((f64::from(level.sticks), size(level)?)));
    let points: Vec<_> = points.collect();
    let skipped = (points.len() / 2).min(points.len().saturating_sub(FEWEST_FITTED));
    decay_ratio(points.into_iter().skip(skipped)).map(|ratio| -libm::log2(ratio))
}

impl LevelStatistics {
    fn of(series: &Series, payoff: PayoffId) -> Self {
        let moments = series.pooled(Output::Value(payoff));
        let kurtosis = moments.count() / moments.effective_count();
        Self {
            sticks: series.term.quantity.sticks(),
            paths: series.paths(),
            mean: moments.mean(),
            variance: moments.variance(),
            kurtosis: kurtosis.is_finite().then_some(kurtosis),
            cost: series.work_per_path(),
        }
    }

    /// The size of the mean, if it stands out from the noise.
    fn clear_mean(&self) -> Option<f64> {
        let is_clear = self.mean * self.mean * self.paths as f64 > CLEAR * CLEAR * self.variance;
        is_clear.then_some(self.mean.abs())
    }

    /// The variance, if it stands out from the noise.
    fn clear_variance(&self) -> Option<f64> {
        (self.paths as f64 > CLEAR * CLEAR * self.kurtosis?).then_some(self.variance)
    }
}
