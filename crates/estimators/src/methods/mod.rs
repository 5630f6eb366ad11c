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

pub(crate) use diagnostics::diagnose;
pub use diagnostics::{DecayRates, LevelDiagnostics, LevelStatistics, PayoffLevels};

pub(crate) use sensitivities::check;
use stickbreak_payoffs::Profile;

use self::conclusion::Conclusion;
use self::proof::Proof;

use crate::execution::{Series, Session};
use crate::per_payoff::PerPayoff;
use crate::planning::{Measurements, choose, measure};
use crate::{Estimate, EstimateError, Estimator, Interval, Level, Method, Technique};

/// The share of what is left of the budget that the first paths of the main run may take.
const START_BUDGET_SHARE: f64 = 0.5;

/// What a method hands back.
struct Run {
    series: Vec<Series>,
    conclusions: PerPayoff<Conclusion>,
}

/// What is known of a group once its pilots have run.
pub(crate) struct Plan {
    /// For certified intervals.
    proofs: Option<PerPayoff<Proof>>,
    measured: Measurements,
}

impl Plan {
    /// A forecast of the work of the main run.
    pub(crate) fn work(&self, settings: &Estimator) -> f64 {
        choose(settings, &self.measured).work()
    }
}

/// The results of a group whose values are all certain.
pub(crate) fn run_certain(session: &mut Session<'_>) -> Result<Vec<Estimate>, EstimateError> {
    let (none, method) = (PerPayoff::default(), session.settings.method);
    let mut results =
        session.group.in_order(none, |entry, value| certain(&entry.profile, value, method));
    sensitivities::add(session, None, &mut results)?;
    Ok(results)
}

pub(crate) fn plan(session: &mut Session<'_>) -> Result<Plan, EstimateError> {
    // Proofs come first, so that a job that has none is refused at once.
    let proofs = match session.settings.interval {
        Interval::Certified => Some(Proof::of_each(session.settings, session.group)?),
        Interval::Asymptotic => None,
    };
    Ok(Plan { proofs, measured: measure(session)? })
}

/// The main run: a result for each payoff of the group, and the levels that they come from.
pub(crate) fn run(
    session: &mut Session<'_>,
    plan: Plan,
) -> Result<(Vec<Estimate>, Vec<Level>), EstimateError> {
    let (Plan { proofs, mut measured }, group) = (plan, session.group);
    // Other groups may have left more than the pilots could count on.
    measured.last_survey.budget = session.budget;
    let design = choose(session.settings, &measured);
    let method = design.method;
    let run = match proofs {
        Some(proofs) => certified::run(session, &design, &proofs)?,
        None if method.is_unbiased() => unbiased::run(session, &design)?,
        None => telescope::run(session, &measured, design.clone())?,
    };

    let report = |(payoff, conclusion): (_, &Conclusion)| {
        // Smoothing may leave all paths with one value. Only plain paths show that an event is rare.
        let is_rare = conclusion.is_rare && measured.first_survey.findings[payoff].is_rare;
        let conclusion = Conclusion { is_rare, ..conclusion.clone() };
        conclusion.report(session, &group.simulated[payoff], method)
    };
    let simulated = run.conclusions.iter().map(report).collect::<Result<_, _>>()?;
    let levels = run
        .series
        .iter()
        .filter(|series| series.paths() > 0)
        .map(|series| Level { sticks: series.term.quantity.sticks(), paths: series.paths() });
    let mut results =
        group.in_order(simulated, |entry, value| certain(&entry.profile, value, method));
    let values = sensitivities::Values { design: &design, run: &run };
    sensitivities::add(session, Some(values), &mut results)?;
    Ok((results, levels.collect()))
}

pub(crate) fn certain(profile: &Profile, value: f64, method: Method) -> Estimate {
    let method = if method == Method::Auto { Method::MonteCarlo } else { method };
    let warnings = profile.warning.iter().cloned().collect();
    Estimate { techniques: vec![Technique::Exact], warnings, ..Estimate::exact(value, method) }
}
