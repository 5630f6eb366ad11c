//! The first step of a run: drawing the pilot paths that `choose` asks for.

use super::choose::{
    effort_of_run, larger_trial, next_trial, sampling_to_survey, table_trial, wants_tables,
};
use super::measurements::{SurveyResult, TableFindings};
use super::pieces::choose_pieces;
use super::survey::Survey;
use super::{Measurements, trial};
use crate::approximation::bias_from;
use crate::execution::Session;
use crate::paths::Sampling;
use crate::per_payoff::PerPayoff;
use crate::{EstimateError, Group};

/// The share of a run's effort that may go into a larger survey.
const SURVEY_SHARE: f64 = 0.015;

pub(crate) fn measure(session: &mut Session<'_>) -> Result<Measurements, EstimateError> {
    let (settings, group) = (session.settings, session.group);
    choose_pieces(session)?;
    let mut survey = Survey::run(session, Sampling::PLAIN)?;
    let first_survey = survey.result(session);
    let is_conditionally_normal = group.paths.are_conditionally_normal();
    let rates = group.simulated.values().filter_map(|entry| group.proven_rate(entry, 1.0));
    let mut measured = Measurements {
        has_exact_bridge: group.paths.have_exact_bridge()
            && !group.simulated.values().any(|entry| entry.profile.needs_faces),
        end_of_sticks: group.paths.end_of_sticks().map(|end| end.depth),
        can_smooth: (group.simulated)
            .map(|_, entry| is_conditionally_normal && entry.payoff.can_smooth()),
        sampler_biases: sampler_biases(group, session.pieces, &first_survey)?,
        tables: None,
        proven_rate: rates.filter(|&rate| rate > 1.0).reduce(f64::min),
        last_survey: first_survey.clone(),
        first_survey,
        trials: Vec::new(),
    };

    while let Some(plan) = next_trial(settings, &measured) {
        measured.trials.push(trial::run(session, plan)?);
    }
    if wants_tables(settings, &measured) && session.stop.is_none() {
        measured.tables = table_findings(group, &measured.first_survey);
    }
    if let Some(plan) = table_trial(settings, &measured) {
        measured.trials.push(trial::run(session, plan)?);
    }
    if let Some(plan) = larger_trial(settings, &measured) {
        measured.trials.push(trial::run(session, plan)?);
    }

    let Some(sampling) = sampling_to_survey(settings, &measured) else { return Ok(measured) };
    if sampling != Sampling::PLAIN {
        survey = Survey::run(session, sampling)?;
    }
    loop {
        measured.last_survey = survey.result(session);
        let effort = effort_of_run(settings, &measured).min(session.budget.work_left());
        if !survey.can_grow_for(session, SURVEY_SHARE * effort) {
            return Ok(measured);
        }
        survey.grow(session)?;
    }
}

fn sampler_biases(
    group: &Group<'_>,
    pieces: u32,
    survey: &SurveyResult,
) -> Result<Option<PerPayoff<f64>>, EstimateError> {
    let Some(error) = group.paths.approximation_in(pieces)? else { return Ok(None) };
    let biases = group.simulated.iter().map(|(payoff, entry)| {
        let bias = bias_from(error, entry, &group.paths, survey.findings[payoff].value);
        let reason = "the model's sampler is not exact, and its error in the tail that this payoff depends on has no bound";
        if bias.is_finite() { Ok(bias) } else { Err(EstimateError::Unstated { payoff: entry.number, reason }) }
    });
    biases.collect::<Result<_, _>>().map(Some)
}

fn table_findings(group: &Group<'_>, survey: &SurveyResult) -> Option<TableFindings> {
    // An exact sampler is far faster than a search for quantiles, which a jump diffusion needs.
    let has_exact_sampler = group.paths.approximation.is_none();
    if has_exact_sampler && group.paths.is_jump_diffusion() {
        return None;
    }
    let laws = group.paths.laws()?;
    if has_exact_sampler && laws.table().quantile_work() > 1 {
        return None;
    }
    let errors = group.simulated.map(|_, entry| entry.payoff.tabulated_error(laws));
    let biases = group.simulated.map(|payoff, entry| {
        let of_draws = bias_from(laws.error(), entry, &group.paths, survey.findings[payoff].value);
        of_draws + entry.discount * errors[payoff].unwrap_or(0.0)
    });
    Some(TableFindings { can_smooth: errors.map(|_, error| error.is_some()), biases })
}
