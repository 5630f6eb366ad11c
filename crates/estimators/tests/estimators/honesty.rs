//! Over many seeds, the error meets its target and 95% intervals cover 95% of the time.
//!
//! Each row fails by chance with a probability below 1e-4, if the estimator only just keeps its word.

use rayon::prelude::*;
use stickbreak_estimators::Estimator;

use crate::cases::*;

/// Prints a row of the table in the manual for each case and method. `digits` are the targets, as
/// the payoff's standard deviation over the RMSE.
fn check(seeds: u64, digits: &[f64]) {
    let n = seeds as f64;
    let mut failures = Vec::new();
    for case in [barrier(), lookback(), brownian_supremum()] {
        for method in METHODS {
            let mut row = format!("| {} | `{method}` |", case.name);
            for rmse in digits.iter().map(|ratio| case.spread / ratio) {
                let run = |seed| {
                    case.estimate(&Estimator::rmse(rmse).method(method).confidence(0.95).seed(seed))
                };
                let runs: Vec<_> = (0..seeds).into_par_iter().map(run).collect();
                assert!(runs.iter().all(|run| run.converged));
                let observed =
                    (runs.iter().map(|run| (run.value - case.value).powi(2)).sum::<f64>() / n)
                        .sqrt();
                let covered = runs
                    .iter()
                    .filter(|run| (run.interval[0]..run.interval[1]).contains(&case.value));
                let coverage = covered.count() as f64 / n;
                row += &format!(" {:.2}, {:.1}% |", observed / rmse, 100.0 * coverage);

                // An error bar that is far too wide is not honest either.
                let stated =
                    (runs.iter().map(|run| run.std_error.powi(2) + run.bias.powi(2)).sum::<f64>()
                        / n)
                        .sqrt();
                let slack = 1.0 + 4.2 / (2.0 * n).sqrt();
                let covers = coverage >= 0.95 - 4.5 * (0.95 * 0.05 / n).sqrt();
                if !(observed <= rmse * slack && covers && stated <= 1.5 * observed * slack) {
                    failures.push(format!(
                        "{} by {method} at {rmse}: {observed}, {stated}, {coverage}",
                        case.name
                    ));
                }
            }
            println!("{row}");
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn errors_and_intervals_are_honest() {
    check(200, &[20.0, 270.0]);
}

#[test]
#[ignore = "long"]
fn errors_and_intervals_are_honest_over_many_seeds() {
    check(1000, &[20.0, 100.0, 400.0]);
}
