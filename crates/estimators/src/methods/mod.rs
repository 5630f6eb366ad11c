//! The methods. Each draws its series, and says what they amount to for each payoff.

mod certified;
mod diagnostics;
mod growth;
mod outcome;
mod telescope;
mod unbiased;

pub(crate) use diagnostics::diagnose;
pub use diagnostics::{DecayRates, LevelDiagnostics, LevelStatistics, PayoffLevels};

use crate::execution::Session;
use crate::planning::Plan;
use crate::{
    Estimate, EstimateError, Estimates, Estimator, Executor, Interval, Level, Method, Problem,
    Technique,
};

pub(crate) fn estimate(
    settings: &Estimator,
    problem: &Problem<'_>,
    executor: &mut dyn Executor,
) -> Result<Estimates, EstimateError> {
    let mut session = Session::new(settings, problem, executor);
    let mut method =
        if settings.method == Method::Auto { Method::MonteCarlo } else { settings.method };
    let (mut simulated, mut levels) = (Vec::new(), Vec::new());

    if !problem.simulated.is_empty() {
        // Proofs come first, so that a job that has none is refused at once.
        let proofs = (settings.interval == Interval::Certified)
            .then(|| certified::prove(problem))
            .transpose()?;
        let mut plan = Plan::new(&mut session)?;
        let (series, outcomes) = match proofs {
            Some(proofs) => certified::run(&mut session, &plan, &proofs)?,
            None if plan.method.is_unbiased() => unbiased::run(&mut session, &plan)?,
            None => telescope::run(&mut session, &mut plan)?,
        };
        method = plan.method;
        let drawn = series.iter().filter(|series| series.paths() > 0);
        levels = drawn
            .map(|series| Level { sticks: series.term.quantity.sticks(), paths: series.paths() })
            .collect();
        let techniques = plan.techniques(&session, series.len())?;
        for ((outcome, entry), techniques) in
            outcomes.iter().zip(&problem.simulated).zip(techniques)
        {
            simulated.push(outcome.report(&session, entry, method, techniques)?);
        }
    }

    let results = problem.in_order(simulated, |entry, value| Estimate {
        value,
        std_error: 0.0,
        bias: 0.0,
        interval: [value; 2],
        converged: true,
        method,
        techniques: vec![Technique::Exact],
        warnings: entry.profile.warning.iter().cloned().collect(),
    });
    Ok(Estimates { increments: session.work, levels, results })
}
