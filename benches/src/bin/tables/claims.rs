//! What an insurer's questions cost by transform, with set-up and the errors, on one thread.

use stickbreak_benches::cases::Fallible;
use stickbreak_book::{Book, Model, Request, TermStructure};
use stickbreak_increments::{CompoundPoisson, Jumps, Process, Side};
use stickbreak_payoffs::{Crossing, Overshoot, PassageTime, Quantile, Shortfall};
use stickbreak_transforms::Solver;

use crate::{fastest, print_header, tick};

const LOADING: f64 = 0.1;
const RELATIVE_ERROR: f64 = 1e-3;

/// Two chances of ruin, its time, the deficit, the capital and the shortfall, over ten years.
pub(crate) fn time_to_solve() -> Fallible<()> {
    let tick = tick()?;
    print_header(&["claims listed", "claims a year", "time", "ticks", "target"]);
    for (count, intensity, target) in
        [(2000, 20.0, ""), (2000, 2000.0, "100"), (2000, 2e5, ""), (1_000_000, 2000.0, "10 s")]
    {
        // The quantiles of Pareto's law of shape 1.4, as large fire losses have.
        let loss = |rank: u32| ((f64::from(rank) + 0.5) / f64::from(count)).powf(-1.0 / 1.4);
        let losses: Vec<f64> = (0..count).map(loss).collect();
        solve(&losses, intensity)?;
        let seconds = fastest(|| solve(&losses, intensity));
        let (time, ticks) = (seconds * 1e3, seconds / tick);
        println!("| {count} | {intensity} | {time:.0} ms | {ticks:.1} | {target} |");
    }
    Ok(())
}

fn solve(losses: &[f64], intensity: f64) -> Fallible<()> {
    let mean = losses.iter().sum::<f64>() / losses.len() as f64;
    let claims = CompoundPoisson::new(intensity, Jumps::empirical(losses)?)?;
    let model = Model::of_process(claims.with_drift(-(1.0 + LOADING) * intensity * mean)?);
    let (capital, years) = (Quantile::new(Side::Up, 0.995)?, 10.0);
    let requests = [
        Request::new(Crossing::new(Side::Up, 40.0)?, years),
        Request::new(Crossing::new(Side::Up, 400.0)?, years),
        Request::new(PassageTime::new(Side::Up, 400.0)?, years),
        Request::new(Overshoot::new(Side::Up, 400.0)?, years),
        Request::new(capital, years),
        Request::new(Shortfall::beyond(capital), years),
    ];
    let solver = Solver::new().relative_error(RELATIVE_ERROR).threads(1);
    for solution in solver.run(&Book::new(TermStructure::new(model), requests))? {
        if !solution?.converged {
            return Err("an insurer's question missed its target".into());
        }
    }
    Ok(())
}
