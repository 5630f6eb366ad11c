//! Work against probability.

use stickbreak_benches::cases::Fallible;
use stickbreak_estimators::{Estimator, Problem, Threads};
use stickbreak_increments::{CompoundPoisson, Jumps, Process, Side};
use stickbreak_payoffs::Crossing;

use crate::print_header;

const PREMIUM: f64 = 1.2;
const RELATIVE_RMSE: f64 = 0.01;
const SEEDS: u64 = 3;

/// Ruin at any time, with claims of mean 1 at the rate 1. The work of plain Monte Carlo is
/// (1 - p)/(p·error²) paths of as many sticks as `auto` took.
pub(crate) fn work_against_probability() -> Fallible<()> {
    let process = CompoundPoisson::new(1.0, Jumps::exponential(1.0)?)?.with_drift(-PREMIUM)?;
    print_header(&["chance of ruin", "`auto`, increments", "plain Monte Carlo, forecast"]);
    for chance in [1e-3, 1e-6, 1e-9, 1e-12] {
        let reserve = -f64::ln(PREMIUM * chance) / (1.0 - 1.0 / PREMIUM);
        let ruin = Crossing::new(Side::Up, reserve)?;
        let problem = Problem::new(&process, &[&ruin], f64::INFINITY)?;
        let (mut work, mut plain_work) = (0.0, 0.0);
        for seed in 0..SEEDS {
            let estimator = Estimator::relative_rmse(RELATIVE_RMSE).seed(seed);
            let run = estimator.run(&problem, &mut Threads::new())?;
            if !run.results[0].converged {
                return Err(format!("the chance {chance:e} did not converge").into());
            }
            let plain_paths = (1.0 - chance) / (chance * RELATIVE_RMSE * RELATIVE_RMSE);
            work += run.increments as f64 / SEEDS as f64;
            plain_work += plain_paths * f64::from(run.levels[0].sticks + 1) / SEEDS as f64;
        }
        println!("| {chance:e} | {work:.1e} | {plain_work:.1e} |");
    }
    Ok(())
}
