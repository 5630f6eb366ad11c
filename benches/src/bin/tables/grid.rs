//! What a grid of contracts costs beside one of them.

use stickbreak_benches::cases::{Fallible, cases};
use stickbreak_estimators::{Estimator, Problem, Threads};
use stickbreak_increments::Process;
use stickbreak_payoffs::{Barrier, Knock, Market, OptionType, Payoff};

use crate::{print_header, timed};

const STRIKES: u32 = 50;
const BARRIERS: u32 = 20;
/// The first strike, the first barrier and the step between barriers. A relative target costs most
/// where a strike is just below a near barrier, as in the last.
const GRIDS: [(u32, u32, u32); 3] = [(60, 115, 5), (70, 120, 2), (75, 105, 1)];

pub(crate) fn against_one_contract() -> Fallible<()> {
    let [nig, ..] = cases()?;
    let market = Market::new(100.0, 0.05, 0.0)?;
    let single = mean_seconds(&*nig.process, &[&*nig.payoff], 10)?;
    print_header(&["strikes", "barriers", "time", "ratio"]);
    println!("| 100 | 115 | {single:.2} s | 1 |");

    for (first_strike, first_barrier, step) in GRIDS {
        let (last_strike, last_barrier) =
            (first_strike + STRIKES - 1, first_barrier + step * (BARRIERS - 1));
        let mut calls = Vec::new();
        for strike in (first_strike..=last_strike).map(f64::from) {
            for barrier in (first_barrier..=last_barrier).step_by(step as usize).map(f64::from) {
                calls.push(Barrier::new(
                    &market,
                    OptionType::Call,
                    Knock::UpAndOut,
                    strike,
                    barrier,
                )?);
            }
        }
        let payoffs: Vec<_> = calls.iter().map(|call| call as &dyn Payoff).collect();
        let seconds = mean_seconds(&*nig.process, &payoffs, 2)?;
        print!("| {first_strike} to {last_strike} | {first_barrier} to {last_barrier} ");
        println!("| {seconds:.2} s | {:.0} |", seconds / single);
    }
    Ok(())
}

/// With the default settings, on one thread.
fn mean_seconds(process: &dyn Process, payoffs: &[&dyn Payoff], seeds: u32) -> Fallible<f64> {
    let mut threads = Threads::with_count(1)?;
    let run = |seed: u32| {
        Estimator::default()
            .seed(seed.into())
            .run(&Problem::new(process, payoffs, 1.0)?, &mut threads)
    };
    let (seconds, runs) = timed(|| (0..seeds).map(run).collect::<Result<Vec<_>, _>>());
    if !runs?.iter().flat_map(|run| &run.results).all(|result| result.converged) {
        return Err("a contract did not converge".into());
    }
    Ok(seconds / f64::from(seeds))
}
