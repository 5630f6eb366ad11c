//! Error against time on the paper's Figure 3.3, beside the random walk and the transforms.

use stickbreak_benches::cases::{Case, Fallible, cases};
use stickbreak_core::{Block, RandomWalk, Triplets};
use stickbreak_estimators::{Estimator, Method, Threads};
use stickbreak_figures::{Axis, ImageFormat, Line, lines_picture};
use stickbreak_increments::{Side, Stream};
use stickbreak_transforms::Solver;

use crate::{fastest, print_header, timed};

/// From Wiener-Hopf inversion, to 2e-7.
const PRICE: f64 = 1.784_588_07;
const PICTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/error-against-time.png");
const SEEDS: u64 = 20;

pub(crate) fn error_against_time() -> Fallible<()> {
    let [case, ..] = cases()?;
    let curves = [
        ("random walk, a forecast", random_walk(&case)?),
        ("stick-breaking, plain", estimator(&case, Method::MonteCarlo, &[0.03, 0.01, 3e-3, 1e-3])?),
        (
            "stick-breaking, auto",
            estimator(&case, Method::Auto, &[0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4])?,
        ),
        ("transforms, the stated error", transforms(&case)?),
    ];
    print_header(&["method", "CPU seconds", "RMSE"]);
    for (name, points) in &curves {
        points
            .iter()
            .for_each(|(seconds, error)| println!("| {name} | {seconds:.4} | {error:.1e} |"));
    }

    let lines = curves.map(|(name, points)| Line::new(name, points));
    let (x, y) =
        (Axis::logarithmic("CPU seconds, one thread"), Axis::logarithmic("root mean square error"));
    std::fs::write(
        PICTURE,
        lines_picture("An up-and-out call under NIG", x, y, &lines, ImageFormat::Png)?,
    )?;
    println!("\nThe plot is target/error-against-time.png.");
    Ok(())
}

/// The mean time, and the error observed over the seeds, for each target.
fn estimator(case: &Case, method: Method, targets: &[f64]) -> Fallible<Vec<(f64, f64)>> {
    let mut threads = Threads::with_count(1)?;
    let point = |&rmse: &f64| {
        let run = |seed| case.run(&Estimator::rmse(rmse).method(method).seed(seed), &mut threads);
        let (seconds, runs) = timed(|| (0..SEEDS).map(run).collect::<Result<Vec<_>, _>>());
        let squares: f64 = runs?.iter().map(|run| (run.results[0].value - PRICE).powi(2)).sum();
        Ok((seconds / SEEDS as f64, (squares / SEEDS as f64).sqrt()))
    };
    targets.iter().map(point).collect()
}

/// The reference price has too few digits to show their true error.
fn transforms(case: &Case) -> Fallible<Vec<(f64, f64)>> {
    let point = |error: f64| {
        let solve = || Solver::new().error(error).solve(&*case.process, &*case.payoff, 1.0);
        Ok((fastest(solve), solve()?.error))
    };
    [1e-3, 1e-4, 1e-5, 1e-6].into_iter().map(point).collect()
}

/// The vectorised walk at its best. Its bias is measured once, on a coarse grid, and taken to fall
/// as 1/steps. Each grid then gets the paths that minimise the error for the time.
fn random_walk(case: &Case) -> Fallible<Vec<(f64, f64)>> {
    const STEPS: u32 = 32;
    const BLOCKS: u32 = 40_000;
    let (walk, mut stream) = (RandomWalk::new(&case.process, 1.0, STEPS)?, Stream::new(1));
    let (mut triplets, mut values) = (Triplets::new(), [0.0; Block::MAX_PATHS]);
    let (mut sum, mut squares) = (0.0, 0.0);
    let (seconds, ()) = timed(|| {
        for _ in 0..BLOCKS {
            walk.fill(Side::Up, &mut triplets, u64::MAX, &mut stream);
            case.payoff.values(&triplets, &mut values);
            sum += values.iter().sum::<f64>();
            squares += values.iter().map(|value| value * value).sum::<f64>();
        }
    });
    let (paths, discount) = (f64::from(BLOCKS) * values.len() as f64, (-0.05f64).exp());
    let (mean, mean_square) = (discount * sum / paths, discount * discount * squares / paths);
    let point = |finer: f64| {
        let bias = (mean - PRICE) / finer;
        let needed = (mean_square - mean * mean) / (2.0 * bias * bias);
        (seconds * finer * needed / paths, 3f64.sqrt() * bias.abs())
    };
    Ok([2.0, 8.0, 32.0, 128.0].map(point).into())
}
