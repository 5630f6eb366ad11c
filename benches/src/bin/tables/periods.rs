//! What a second barrier costs, and how the time grows with periods and dates.

use stickbreak_benches::cases::{Fallible, cases};
use stickbreak_core::{Period, Schedule};
use stickbreak_estimators::{Estimator, Method, Problem, Threads};
use stickbreak_increments::Side;
use stickbreak_payoffs::{Market, Pays, Touch, Watched};

use crate::{print_header, timed};

const SEEDS: u64 = 10;
const RMSE: f64 = 5e-4;

pub(crate) fn double_barrier() -> Fallible<()> {
    let [nig, ..] = cases()?;
    let single = Touch::new(&Market::new(100.0, 0.05, 0.0)?, Side::Up, 120.0, Pays::NoTouch)?;
    let double = Watched::from(single.clone()).with_opposite_barrier(80.0)?;
    let single = Problem::new(&nig.process, &[&single], 1.0)?;
    let double = Problem::new(&nig.process, &[&double], 1.0)?;

    print_header(&["no-touch under NIG, to 5e-4", "method", "time", "ratio"]);
    let mut first = None;
    for (name, problem, method) in [
        ("120", &single, Method::MonteCarlo),
        ("80 to 120", &double, Method::Auto),
        ("80 to 120", &double, Method::MonteCarlo),
    ] {
        let seconds = mean_seconds(problem, &Estimator::rmse(RMSE).method(method))?;
        let ratio = seconds / *first.get_or_insert(seconds);
        println!("| {name} | `{method}` | {seconds:.3} s | {ratio:.1} |");
    }
    Ok(())
}

pub(crate) fn many_periods() -> Fallible<()> {
    let [nig, ..] = cases()?;
    let process = &*nig.process;
    print_header(&["count", "each period of 8 sticks", "each uneven date"]);
    for count in [10, 100, 1000] {
        let shares = (1..=count).map(|number| f64::from(number) / f64::from(count));
        let periods: Vec<_> = shares.clone().map(|until| Period { until, process }).collect();
        let dates: Vec<_> = shares.map(|share| share * share).collect();
        let whole = Schedule::new(&[Period { until: 1.0, process }])?;

        const PATHS: u64 = 100_000;
        let plain = Estimator::paths(PATHS).method(Method::MonteCarlo).sticks(8);
        print!("| {count} |");
        for schedule in [Schedule::new(&periods)?, whole.on_listed_dates(&dates)?] {
            let (problem, mut threads) =
                (Problem::over_periods(&schedule, &[&*nig.payoff])?, Threads::with_count(1)?);
            let (seconds, run) = timed(|| plain.run(&problem, &mut threads));
            run?;
            print!(" {:.0} ns |", 1e9 * seconds / PATHS as f64 / f64::from(count));
        }
        println!();
    }
    Ok(())
}

fn mean_seconds(problem: &Problem<'_>, estimator: &Estimator) -> Fallible<f64> {
    let mut threads = Threads::with_count(1)?;
    let run = |seed| estimator.clone().seed(seed).run(problem, &mut threads);
    let (seconds, runs) = timed(|| (0..SEEDS).map(run).collect::<Result<Vec<_>, _>>());
    if !runs?.iter().all(|run| run.results[0].converged) {
        return Err("a no-touch did not converge".into());
    }
    Ok(seconds / SEEDS as f64)
}
