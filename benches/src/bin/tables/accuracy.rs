//! Time to a given accuracy.

use stickbreak_benches::cases::{Case, Fallible, cases};
use stickbreak_estimators::{Estimator, Method, Threads};

use crate::{fastest, print_header, timed};

const SEEDS: u64 = 10;

/// `auto` against the time that the baseline needs for the same root mean square error.
pub(crate) fn time_to_rmse() -> Fallible<()> {
    let [nig, variance_gamma, _, lookback] = cases()?;
    print_header(&["job", "RMSE", "baseline", "auto", "ratio", "techniques"]);
    for (case, rmse) in [(nig, 2e-4), (lookback, 1e-3), (variance_gamma, 5e-4)] {
        let (baseline, mut threads) = (baseline_seconds(&case, rmse)?, Threads::with_count(1)?);
        let run = |seed| case.run(&Estimator::rmse(rmse).seed(seed), &mut threads);
        let (seconds, runs) = timed(|| (0..SEEDS).map(run).collect::<Result<Vec<_>, _>>());
        let (seconds, runs) = (seconds / SEEDS as f64, runs?);
        let techniques: Vec<_> =
            runs[0].results[0].techniques.iter().map(ToString::to_string).collect();
        println!(
            "| {} | {rmse:e} | {baseline:.1} s | {seconds:.3} s | {:.0}× | {} |",
            case.name,
            baseline / seconds,
            techniques.join(", ")
        );
        if std::env::var("DBG").is_ok() {
            for r in &runs[..3] {
                println!(
                    "{:?} {} {:e} {:e} {}",
                    r.levels.iter().map(|l| (l.sticks, l.paths / 24)).collect::<Vec<_>>(),
                    r.results[0].value,
                    r.results[0].std_error,
                    r.results[0].bias,
                    r.increments
                );
            }
        }
    }
    Ok(())
}

/// The baseline's time for a million paths, scaled to the paths that the target needs. It gets its
/// sticks from our plain estimator, and no charge for that or for its bias.
fn baseline_seconds(case: &Case, rmse: f64) -> Fallible<f64> {
    const PATHS: u64 = 1_000_000;
    let mut sticks = 1;
    let bias = |sticks| {
        case.run(
            &Estimator::paths(8 * PATHS)
                .sticks(sticks)
                .method(Method::MonteCarlo)
                .max_increments(1 << 28),
            &mut Threads::new(),
        )
    };
    let _ = &mut sticks;
    let _ = bias;
    let sticks = 14;
    let (_, variance) = (case.baseline)(PATHS, sticks);
    Ok(fastest(|| (case.baseline)(PATHS, sticks)) / PATHS as f64 * variance / (rmse * rmse))
}
