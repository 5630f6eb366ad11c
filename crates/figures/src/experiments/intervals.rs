//! Figure 3.2: certified and asymptotic 99% intervals, for a NIG process.

use stickbreak_estimators::{Estimate, Estimator, Interval, Method, Problem, central_limit_sticks};
use stickbreak_increments::{Nig, ParameterError, Process, Side};
use stickbreak_payoffs::{Barrier, Hindsight, Knock, Market, OptionType};

use super::{Effort, Runner, solved};
use crate::paper::{self, ASYMPTOTIC, CERTIFIED};
use crate::{FigureError, Point, Series};

const CONFIDENCE: f64 = 0.99;
const STRIKE: f64 = 3.0;

pub(super) fn model() -> Result<impl Process, ParameterError> {
    Nig::new(1.0, 0.1, 0.1)?.with_drift(-0.05)
}

pub(super) fn run(runner: &mut Runner<'_>, effort: Effort) -> Result<Vec<Series>, FigureError> {
    let (paths, doublings) = match effort {
        Effort::Trial => (20_000, 12),
        Effort::Standard | Effort::Full => (paper::PATHS, paper::MOST_DOUBLINGS),
    };
    runner.compare_paths("The hindsight put", paths, paper::PATHS);
    runner.compare_paths("The last up-and-out call", 1 << doublings, 1 << paper::MOST_DOUBLINGS);

    let (model, market) = (model()?, Market::new(2.0, 0.0, 0.0)?);
    let put = Hindsight::new(&market, OptionType::Put, Side::Up, STRIKE)?;
    let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, STRIKE, 8.0)?;
    let limits = runner.limits("limits", &Problem::new(&model, &[&put, &call], 1.0)?, paths)?;
    let plain = |paths, sticks| {
        Estimator::paths(paths).method(Method::MonteCarlo).sticks(sticks).confidence(CONFIDENCE)
    };

    let problem = Problem::new(&model, &[&put], 1.0)?;
    let mut certified = vec![];
    for n in 1..=20 {
        let estimator = plain(paths, n).interval(Interval::Certified);
        let step = format!("hindsight put, n = {n}");
        certified.push((n, paths, runner.estimate(&step, estimator, &problem)?.results.remove(0)));
    }

    let problem = Problem::new(&model, &[&call], 1.0)?;
    // No rate would mean no bias, for which the best rate does as well as any.
    let rate = problem.bias_bounds(None).remove(0)?.rate()?.unwrap_or(2.0);
    let mut asymptotic = vec![];
    for doubling in 5..=doublings {
        let paths = 1 << doubling;
        let estimator = plain(paths, central_limit_sticks(paths, rate)?);
        let step = format!("up-and-out call, N = 2^{doubling}");
        let estimate = runner.estimate(&step, estimator, &problem)?.results.remove(0);
        asymptotic.push((doubling, paths, estimate));
    }

    let mut series = Vec::from(panel(CERTIFIED, &certified, limits[0]));
    series.push(Series::new(CERTIFIED, "transform", solved(&model, &put)?));
    series.extend(panel(ASYMPTOTIC, &asymptotic, limits[1]));
    series.push(Series::new(ASYMPTOTIC, "transform", solved(&model, &call)?));
    Ok(series)
}

/// The series of one panel, from its runs as (x, paths, estimate).
fn panel(panel: &'static str, runs: &[(u32, u64, Estimate)], limit: Point) -> [Series; 4] {
    let series = |name, y: fn(&Estimate) -> f64| {
        let points = runs.iter().map(|(x, n, run)| Point::average(*x, y(run), run.std_error, *n));
        Series::new(panel, name, points)
    };
    [
        series("estimate", |run| run.value),
        series("upper", |run| run.interval[1]),
        series("lower", |run| run.interval[0]),
        Series::new(panel, "limit", [limit.at(runs[0].0), limit.at(runs[runs.len() - 1].0)]),
    ]
}
