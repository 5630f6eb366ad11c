//! Figure 3.3: the multilevel method for an up-and-out call, on the paper's ladder.

use std::f64::consts::LN_2;

use libm::{exp2, log2};
use stickbreak_estimators::{Estimates, Estimator, Ladder, LevelStatistics, Method, Problem};
use stickbreak_increments::{Nig, Process};
use stickbreak_payoffs::{Barrier, Knock, Market, OptionType};

use super::{Effort, Runner};
use crate::paper::{self, COST, MEANS, SAMPLE_ACCURACIES, SAMPLES, VARIANCES};
use crate::{FigureError, Point, Series};

const LEVELS: u32 = 20;
/// The range of log₂(1/ε) in the paper.
const FIRST_ACCURACY: u32 = 5;
const LAST_ACCURACY: u32 = 13;

pub(super) fn run(runner: &mut Runner<'_>, effort: Effort) -> Result<Vec<Series>, FigureError> {
    // A trial loosens ε, so that it still has every curve of samples.
    let (paths, last_accuracy, loosening) = match effort {
        Effort::Trial => (20_000, 11, 64.0),
        Effort::Standard => (paper::PATHS, 11, 1.0),
        Effort::Full => (paper::PATHS, LAST_ACCURACY, 1.0),
    };
    runner.compare_paths("Each level", paths, paper::PATHS);
    if last_accuracy < LAST_ACCURACY {
        runner.shortfalls.push(format!(
            "The observed cost stops at ε = 2^-{last_accuracy}, and the paper's at 2^-{LAST_ACCURACY}."
        ));
    }
    if loosening > 1.0 {
        runner.shortfalls.push(format!("Samples and cost are those of {loosening} times each ε."));
    }

    let model = Nig::new(0.1836, -0.1313, 1.2819)?.with_drift(0.1571)?;
    let market = Market::new(100.0, 0.05, 0.0)?;
    let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0)?;
    let problem = Problem::new(&model, &[&call], 1.0)?;

    let estimator = Estimator::paths(paths).sticks(LEVELS).ladder(Ladder::PAPER);
    let found = runner.levels("levels", estimator, &problem)?.results.remove(0);
    let mut series = vec![];
    series.extend(decay(MEANS, &found.levels, mean, found.theoretical_rates.mean));
    series.extend(decay(VARIANCES, &found.levels, variance, found.theoretical_rates.variance));

    let (mut multilevel_costs, mut plain_costs) = (vec![], vec![]);
    for accuracy in FIRST_ACCURACY..=last_accuracy {
        let target = || Estimator::rmse(loosening * exp2(-f64::from(accuracy)));
        let estimator = target().method(Method::Multilevel).ladder(Ladder::PAPER);
        let run =
            runner.estimate(&format!("multilevel, ε = 2^-{accuracy}"), estimator, &problem)?;
        multilevel_costs.push(Point::plain(accuracy, log2(cost(&run))));
        if SAMPLE_ACCURACIES.contains(&accuracy) {
            let points = run.levels.iter().map(|it| Point::plain(it.sticks, log2(it.paths as f64)));
            series.push(Series::new(SAMPLES, paper::samples_name(accuracy), points));
        }

        let estimator = target().method(Method::MonteCarlo);
        let run =
            runner.estimate(&format!("Monte Carlo, ε = 2^-{accuracy}"), estimator, &problem)?;
        plain_costs.push(Point::plain(accuracy, log2(cost(&run))));
    }
    series.extend(costs("mlmc", multilevel_costs, |x| 2.0 * x));
    series.extend(costs("mc", plain_costs, |x| 2.0 * x + log2(x)));
    Ok(series)
}

/// The size of a level's mean, and its standard error for one path.
fn mean(level: &LevelStatistics) -> (f64, f64) {
    (level.mean.abs(), level.variance.sqrt())
}

/// A level's variance, and its standard error for one path.
fn variance(level: &LevelStatistics) -> (f64, f64) {
    (level.variance, level.variance * level.kurtosis.map_or(0.0, |it| (it - 1.0).sqrt()))
}

/// A statistic in log₂, and the line with its proven `rate`. The rate comes with no constant, so
/// the line goes through the first difference of levels, as in the paper.
fn decay(
    panel: &'static str,
    levels: &[LevelStatistics],
    statistic: fn(&LevelStatistics) -> (f64, f64),
    rate: Option<f64>,
) -> [Series; 2] {
    let point = |level: &LevelStatistics| {
        let (value, spread) = statistic(level);
        let std_error = spread / (value * LN_2 * (level.paths as f64).sqrt());
        // At a deep level, no path at all may change its payoff.
        (value > 0.0).then(|| Point::average(level.sticks, log2(value), std_error, level.paths))
    };
    let observed: Vec<_> = levels.iter().filter_map(point).collect();
    let line = observed.get(1).copied().zip(rate).into_iter().flat_map(|(anchor, rate)| {
        let on_line = move |x: f64| Point { x, y: anchor.y - rate * (x - anchor.x), ..anchor };
        (1..=LEVELS).map(f64::from).map(on_line)
    });
    [Series::new(panel, "observed", observed), Series::new(panel, "bound", line)]
}

/// The increments that the estimate rests on. The pilot is left out, as its size hardly follows ε.
fn cost(run: &Estimates) -> f64 {
    run.levels.iter().map(|level| level.paths as f64 * f64::from(level.sticks + 1)).sum()
}

/// The observed costs, and the `shape` that theory predicts, with its constant by least squares.
fn costs(method: &str, observed: Vec<Point>, shape: fn(f64) -> f64) -> [Series; 2] {
    let constant =
        observed.iter().map(|at| at.y - shape(at.x)).sum::<f64>() / observed.len() as f64;
    let predicted =
        (FIRST_ACCURACY..=LAST_ACCURACY).map(|x| Point::plain(x, constant + shape(x.into())));
    [
        Series::new(COST, format!("{method}-observed"), observed),
        Series::new(COST, format!("{method}-predicted"), predicted),
    ]
}
