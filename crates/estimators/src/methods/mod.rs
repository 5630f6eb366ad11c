//! The methods. Each draws the series of a design, and says what they amount to for each payoff.

mod certified;
mod conclusion;
mod diagnostics;
mod ledger;
mod level_law;
mod proof;
mod rounds;
mod sensitivities;
mod standing;
mod summary;
mod telescope;
mod unbiased;

use std::collections::BTreeMap;

pub(crate) use diagnostics::diagnose;
pub use diagnostics::{DecayRates, LevelDiagnostics, LevelStatistics, PayoffLevels};

use self::conclusion::Conclusion;
use self::proof::Proof;
use crate::entry::Entry;
use crate::execution::{Series, Session};
use crate::per_payoff::PerPayoff;
use crate::planning::{choose, measure};
use crate::{
    Estimate, EstimateError, Estimates, Estimator, Executor, Interval, Level, Method, Problem,
    Technique,
};

/// The share of what is left of the budget that the first paths of the main run may take.
const START_BUDGET_SHARE: f64 = 0.5;

/// What a method hands back.
struct Run {
    series: Vec<Series>,
    conclusions: PerPayoff<Conclusion>,
}

/// Measures, chooses and runs.
pub(crate) fn estimate(
    settings: &Estimator,
    problem: &Problem<'_>,
    executor: &mut dyn Executor,
) -> Result<Estimates, EstimateError> {
    sensitivities::check(settings, problem)?;
    if problem.simulated.is_empty() {
        let method =
            if settings.method == Method::Auto { Method::MonteCarlo } else { settings.method };
        let none = PerPayoff::from_iter([]);
        let mut results = problem.in_order(none, |entry, value| certain(entry, value, method));
        sensitivities::add_certain(problem, &mut results);
        return Ok(Estimates { increments: 0, levels: Vec::new(), results });
    }
    // Proofs come first, so that a job that has none is refused at once.
    let proofs = match settings.interval {
        Interval::Certified => Some(Proof::of_each(settings, problem)?),
        Interval::Asymptotic => None,
    };

    let mut session = Session::new(settings, problem, executor);
    let measured = measure(&mut session)?;
    let design = choose(settings, &measured);
    let method = design.method;
    sensitivities::guard(&mut session, &design);
    let run = match proofs {
        Some(proofs) => certified::run(&mut session, &design, &proofs)?,
        None if method.is_unbiased() => unbiased::run(&mut session, &design)?,
        None => telescope::run(&mut session, &measured, design.clone())?,
    };

    let conclusions = run.conclusions.values().cloned().zip(problem.simulated.values());
    let simulated = conclusions
        .map(|(conclusion, entry)| conclusion.report(&session, entry, method))
        .collect::<Result<_, _>>()?;
    let levels = run
        .series
        .iter()
        .filter(|series| series.paths() > 0)
        .map(|series| Level { sticks: series.term.quantity.sticks(), paths: series.paths() });
    let mut estimates = Estimates {
        increments: session.budget.work,
        levels: levels.collect(),
        results: problem.in_order(simulated, |entry, value| certain(entry, value, method)),
    };
    sensitivities::add_certain(problem, &mut estimates.results);
    sensitivities::add_simulated(&mut session, &design, &run, &mut estimates.results)?;
    Ok(estimates)
}

pub(crate) fn certain(entry: &Entry<'_>, value: f64, method: Method) -> Estimate {
    Estimate {
        value,
        std_error: 0.0,
        bias: 0.0,
        interval: [value; 2],
        converged: true,
        method,
        techniques: vec![Technique::Exact],
        warnings: entry.profile.warning.iter().cloned().collect(),
        sensitivities: BTreeMap::new(),
    }
}
