//! Monitoring on dates, beside stepping through them.

use stickbreak_benches::cases::{Case, Fallible, cases};
use stickbreak_core::{Block, RandomWalk, Triplets};
use stickbreak_estimators::{Estimator, Method, Problem, Threads};
use stickbreak_increments::Stream;

use crate::accuracy::{brownian_call, print_row, quantlib_seconds};
use crate::{fastest, print_header, timed};

const TRADING_DAYS: u32 = 252;
const PLAIN_PATHS: u64 = 1 << 20;
/// The walk is timed on about this many steps, and scaled.
const WALK_STEPS: u32 = 1 << 23;
const RMSE: f64 = 1e-3;

/// The cost of one plain path, and then the time to an accuracy.
pub(crate) fn against_the_walk() -> Fallible<()> {
    let [nig, ..] = cases()?;
    let continuous = || Problem::new(&nig.process, &[&*nig.payoff], 1.0);
    let plain = Estimator::paths(PLAIN_PATHS).method(Method::MonteCarlo);
    let on_dates = plain_seconds(&plain, &continuous()?.on_dates(TRADING_DAYS.into())?)?;
    print_header(&["one plain path", "ns", "ratio"]);
    for (name, seconds) in [
        ("whole-step sticks on 252 dates", on_dates),
        ("15 sticks, continuous", plain_seconds(&plain.sticks(15), &continuous()?)?),
        ("252 steps of the vector sampler", Walk::time(&nig, TRADING_DAYS)?.seconds_per_path),
    ] {
        println!("| {name} | {:.0} | {:.1}× |", seconds * 1e9, seconds / on_dates);
    }

    println!();
    print_header(&["job", "RMSE", "`auto`", "against", "which needs", "ratio"]);
    for dates in [12, TRADING_DAYS, 10_000] {
        let walk = Walk::time(&nig, dates)?;
        let rival = ("the walk", Some(walk.seconds_per_path * walk.variance / (RMSE * RMSE)));
        let problem = || continuous()?.on_dates(dates.into());
        print_row(&format!("{}, {dates} dates", nig.name), problem, RMSE, rival)?;
    }
    let (process, call) = brownian_call()?;
    let problem = || Problem::new(&process, &[&call], 1.0)?.on_dates(TRADING_DAYS.into());
    let rival = ("QuantLib", quantlib_seconds(&["--daily"]));
    print_row("Brownian up-and-out call, 252 dates", problem, RMSE, rival)
}

fn plain_seconds(estimator: &Estimator, problem: &Problem<'_>) -> Fallible<f64> {
    let mut threads = Threads::with_count(1)?;
    estimator.run(problem, &mut threads)?;
    Ok(fastest(|| estimator.run(problem, &mut threads)) / PLAIN_PATHS as f64)
}

struct Walk {
    seconds_per_path: f64,
    /// Of the discounted payoff.
    variance: f64,
}

impl Walk {
    fn time(case: &Case, dates: u32) -> Fallible<Self> {
        let (walk, profile) = (RandomWalk::new(&case.process, 1.0, dates)?, case.payoff.profile());
        let blocks = (WALK_STEPS / dates).div_ceil(Block::MAX_PATHS as u32);
        let draw = || {
            let (mut triplets, mut stream) = (Triplets::new(), Stream::new(1));
            let (mut values, mut sum, mut squares) = ([0.0; Block::MAX_PATHS], 0.0, 0.0);
            for _ in 0..blocks {
                walk.fill(profile.side, &mut triplets, Block::MAX_PATHS as u64, &mut stream);
                case.payoff.values(&triplets, &mut values);
                sum += values.iter().sum::<f64>();
                squares += values.iter().map(|value| value * value).sum::<f64>();
            }
            (sum, squares)
        };
        let paths = f64::from(blocks) * Block::MAX_PATHS as f64;
        let (_, (sum, squares)) = timed(draw);
        let variance = (squares / paths - (sum / paths).powi(2)) * (-2.0 * profile.rate).exp();
        Ok(Self { seconds_per_path: fastest(draw) / paths, variance })
    }
}
