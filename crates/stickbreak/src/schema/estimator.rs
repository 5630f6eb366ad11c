//! The `[estimator]` table.

use stickbreak_estimators::{EstimateError, Estimator, Interval, Ladder, LevelLaw, Method};
use stickbreak_transforms::Solver;

use crate::error::Places;
use crate::input::{Fault, Table};
use crate::limits::MAX_STICKS;

const METHODS: &[(&str, Method)] = &[
    ("auto", Method::Auto),
    ("monte-carlo", Method::MonteCarlo),
    ("multilevel", Method::Multilevel),
    ("single-term", Method::SingleTerm),
    ("independent-sum", Method::IndependentSum),
    ("quasi-monte-carlo", Method::QuasiMonteCarlo),
];
const INTERVALS: &[(&str, Interval)] =
    &[("asymptotic", Interval::Asymptotic), ("certified", Interval::Certified)];
const LEVEL_LAWS: &[(&str, LevelLaw)] = &[("tuned", LevelLaw::Tuned), ("paper", LevelLaw::Paper)];

/// An estimator, and what the other commands need from its table.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) estimator: Estimator,
    /// For the same target.
    pub(crate) solver: Solver,
    /// Whether the job gives no target, so that the resolved one has the default.
    pub(crate) has_default_target: bool,
    pub(crate) is_certified: bool,
    pub(crate) confidence: f64,
    pub(crate) seed: u64,
    pub(crate) sticks: Option<u32>,
    pub(crate) places: Places,
}

pub(super) fn settings(t: &mut Table<'_>, payoffs: usize) -> Result<Settings, Fault> {
    let method = t.choice_or("method", METHODS, 0);
    let (rmse, share) = (t.optional_number("rmse"), t.optional_number("relative_rmse"));
    let solver = rmse.into_iter().fold(Solver::new(), Solver::error);
    let solver = share.into_iter().fold(solver, Solver::relative_error);
    let has_default_target = !["rmse", "relative_rmse", "paths"].iter().any(|key| t.has(key));
    let mut estimator = target(t, rmse, share).method(method);
    let sticks = stick_count(t, "sticks");
    if let Some(sticks) = sticks {
        estimator = estimator.sticks(sticks);
    }
    estimator = estimator.ladder(ladder(t)).level_law(t.choice_or("level_law", LEVEL_LAWS, 0));
    let (confidence, interval) =
        (t.number_or("confidence", 0.99), t.choice_or("interval", INTERVALS, 0));
    estimator = estimator.confidence(confidence).interval(interval);

    // These defaults depend on the settings above. Fixing them makes the resolved job the same job.
    let reduces = t.flag("variance_reduction").unwrap_or(estimator.reduces_variance());
    estimator = estimator.variance_reduction(t.record("variance_reduction", reduces));
    let seed = t.count("seed", u64::MAX).unwrap_or(0);
    estimator = estimator.seed(t.record("seed", seed));
    let budget = t.count("max_increments", u64::MAX).unwrap_or(estimator.budget(payoffs));
    estimator = estimator.max_increments(t.record("max_increments", budget));

    let error_target = ["rmse", "relative_rmse"].into_iter().find(|key| t.has(key));
    if let Some(key) = error_target.filter(|_| t.has("paths")) {
        let rest = "give at most one of paths and an error, which is rmse, relative_rmse or both";
        return Err(t.error("paths", format_args!(" is not allowed with {key}: {rest}")).into());
    }
    // A conflict waits for the run: level diagnostics take a ladder whatever the method.
    if let Err(EstimateError::Parameter(error)) = estimator.check() {
        return Err(error.into());
    }
    let is_certified = interval == Interval::Certified;
    Ok(Settings {
        estimator,
        solver,
        has_default_target,
        is_certified,
        confidence,
        seed,
        sticks,
        places: t.places().clone(),
    })
}

fn target(t: &mut Table<'_>, rmse: Option<f64>, share: Option<f64>) -> Estimator {
    match (rmse, share, t.count("paths", u64::MAX)) {
        (Some(rmse), Some(share), _) => Estimator::rmse_or_relative(rmse, share),
        (Some(rmse), None, _) => Estimator::rmse(rmse),
        (None, Some(share), _) => Estimator::relative_rmse(share),
        (None, None, Some(paths)) => Estimator::paths(paths),
        (None, None, None) => Estimator::relative_rmse(t.record("relative_rmse", 1e-3)),
    }
}

fn ladder(t: &mut Table<'_>) -> Ladder {
    match [stick_count(t, "first_level"), stick_count(t, "level_step")] {
        [None, None] => Ladder::Cheapest,
        [first, step] => Ladder::Every {
            first: t.record("first_level", first.unwrap_or(1)),
            step: t.record("level_step", step.unwrap_or(1)),
        },
    }
}

fn stick_count(t: &mut Table<'_>, key: &'static str) -> Option<u32> {
    t.count(key, MAX_STICKS.into()).and_then(|count| count.try_into().ok())
}
