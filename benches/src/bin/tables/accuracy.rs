//! Time to a given accuracy.

use std::process::Command;

use stickbreak_benches::cases::{Case, Fallible, cases};
use stickbreak_estimators::{EstimateError, Estimator, Method, Problem, Threads};
use stickbreak_increments::{Brownian, Process, TemperedStable};
use stickbreak_payoffs::{Barrier, Knock, Market, OptionType};

use crate::{fastest, print_header, timed};

const SEEDS: u64 = 10;

/// `auto` against the time that a rival needs for the same root mean square error.
pub(crate) fn time_to_rmse() -> Fallible<()> {
    let [nig, variance_gamma, _, lookback] = cases()?;
    print_header(&["job", "RMSE", "`auto`", "against", "which needs", "ratio"]);
    for (case, rmse) in [(nig, 2e-4), (lookback, 1e-3), (variance_gamma, 5e-4)] {
        let rival = ("the baseline", Some(baseline_seconds(&case, rmse)?));
        print_row(case.name, || Problem::new(&case.process, &[&*case.payoff], 1.0), rmse, rival)?;
    }

    let market = Market::new(100.0, 0.05, 0.0)?;
    let process = TemperedStable::cgmy(0.05, 5.0, 10.0, 1.3)?.risk_neutral(market.carry())?;
    let call = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 118.0)?;
    let problem = || Problem::new(&process, &[&call], 1.0);
    let rival = ("our `monte-carlo`", Some(plain_seconds(&problem()?, 5e-4)?));
    print_row("CGMY up-and-out call", problem, 5e-4, rival)?;

    let (process, call) = brownian_call()?;
    let problem = || Problem::new(&process, &[&call], 1.0);
    print_row("Brownian up-and-out call", problem, 1e-3, ("QuantLib", quantlib_seconds(&[])))
}

/// The contract of `python/quantlib_barrier.py`.
pub(crate) fn brownian_call() -> Fallible<(impl Process, Barrier)> {
    let market = Market::new(100.0, 0.05, 0.02)?;
    let process = Brownian::new(0.25)?.risk_neutral(market.carry())?;
    Ok((process, Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 130.0)?))
}

/// Each run gets a new problem, so that it pays for its own tables.
pub(crate) fn print_row<'a>(
    name: &str,
    problem: impl Fn() -> Result<Problem<'a>, EstimateError>,
    rmse: f64,
    rival: (&str, Option<f64>),
) -> Fallible<()> {
    let mut threads = Threads::with_count(1)?;
    let run = |seed| Estimator::rmse(rmse).seed(seed).run(&problem()?, &mut threads);
    let (seconds, runs) = timed(|| (0..SEEDS).map(run).collect::<Result<Vec<_>, _>>());
    if !runs?.iter().all(|run| run.results[0].converged) {
        return Err(format!("{name} did not converge").into());
    }
    let seconds = seconds / SEEDS as f64;
    print!("| {name} | {rmse:e} | {seconds:.3} s | {} | ", rival.0);
    match rival.1 {
        Some(needed) => println!("{needed:.1} s | {:.0}× |", needed / seconds),
        None => println!("not found: `pip install QuantLib` | |"),
    }
    Ok(())
}

/// The baseline's time for a million paths, scaled to the paths that the target needs. It is given
/// the sticks that our plain estimator chooses, and is not charged for that choice or for its bias.
fn baseline_seconds(case: &Case, rmse: f64) -> Fallible<f64> {
    const PATHS: u64 = 1_000_000;
    let mut only_the_survey = Threads::new().watched(|progress| progress.done < 30_000_000);
    let plain =
        case.run(&Estimator::rmse(rmse).method(Method::MonteCarlo), &mut only_the_survey)?;
    let run = || (case.baseline)(PATHS, plain.levels[0].sticks);
    Ok(fastest(run) / PATHS as f64 * run().1 / (rmse * rmse))
}

/// The same for our own plain estimator.
fn plain_seconds(problem: &Problem<'_>, rmse: f64) -> Fallible<f64> {
    const PATHS: u64 = 200_000;
    let mut only_the_survey = Threads::new().watched(|progress| progress.done < 30_000_000);
    let survey =
        Estimator::rmse(rmse).method(Method::MonteCarlo).run(problem, &mut only_the_survey)?;
    let plain = Estimator::paths(PATHS).method(Method::MonteCarlo).sticks(survey.levels[0].sticks);
    let mut threads = Threads::with_count(1)?;
    let std_error = plain.run(problem, &mut threads)?.results[0].std_error;
    Ok(fastest(|| plain.run(problem, &mut threads)) * (std_error / rmse).powi(2))
}

pub(crate) fn quantlib_seconds(options: &[&str]) -> Option<f64> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/python/quantlib_barrier.py");
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
    let output = Command::new(python).arg(script).args(options).output().ok()?;
    String::from_utf8(output.stdout).ok()?.lines().last()?.trim().parse().ok()
}
