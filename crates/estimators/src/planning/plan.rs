//! Puts the settings and the pilots together.

use stickbreak_core::{Block, Sampler};
use stickbreak_random::Stream;

use super::pilot::Pilot;
use super::{Survey, central_limit_sticks, cheapest_ladder, rungs};
use crate::execution::controls::{COUNT, Controls};
use crate::execution::{Quantity, Session, Term};
use crate::settings::Target;
use crate::{EstimateError, Ladder, Method, Technique};

/// A job that plain Monte Carlo finishes with fewer paths is not worth a second pilot.
const SMALL_JOB: f64 = 60_000.0;
/// What Sobol points gain in the main run beyond the pilot's few, and on a difference of levels.
const SOBOL_GAIN: f64 = 2.0;
const SOBOL_DIFFERENCE_GAIN: f64 = 2.0;
/// The deepest that the central-limit rule may go: its rate nears 1 as exponential moments vanish.
const DEEPEST_BY_RULE: u32 = 100;
/// Independent scramblings. Fewer would each gain more from Sobol points, but estimate the
/// variance too roughly to stop by.
const REPLICATES: usize = 24;

pub(crate) struct Plan {
    /// Never `Auto`.
    pub(crate) method: Method,
    pub(crate) survey: Survey,
    /// The error that each payoff is planned for.
    pub(crate) tolerances: Vec<f64>,
    /// The variance of each payoff on one path of the first term.
    pub(crate) variances: Vec<f64>,
    /// Whether variance reduction was tried.
    is_reduced: bool,
    bridge: bool,
    smooth: bool,
    controls: Controls,
}

impl Plan {
    pub(crate) fn new(session: &mut Session<'_>) -> Result<Self, EstimateError> {
        let (settings, problem) = (session.settings, session.problem);
        let survey = Survey::run(session, false)?;
        let variances = survey.variances();
        let tolerances = survey.tolerances(session, &variances);

        let is_tight = session.remaining() < SMALL_JOB * session.path_work(Quantity::Level(5));
        let is_small = is_tight || paths_needed(&variances, &tolerances) < SMALL_JOB;
        let method = match settings.method {
            Method::Auto if is_small || !settings.reduces_variance() => Method::MonteCarlo,
            Method::Auto => Method::QuasiMonteCarlo,
            method => method,
        };
        let bridge = settings.reduces_variance()
            && settings.sticks.is_none()
            && matches!(method, Method::MonteCarlo | Method::QuasiMonteCarlo)
            && Sampler::new(problem.process, problem.horizon, 0)?.exact().is_some();
        let mut plan = Self {
            method,
            survey,
            tolerances,
            variances,
            is_reduced: false,
            bridge,
            smooth: false,
            controls: Controls::None,
        };

        if settings.reduces_variance()
            && !is_tight
            && !(is_small && settings.method == Method::Auto)
        {
            plan.reduce_variance(session)?;
        } else if !bridge {
            plan.survey.refine(session, |survey, session| {
                forecast(survey, session, &survey.variances())
            })?;
            plan.variances = plan.survey.variances();
        }
        plan.tolerances = plan.survey.tolerances(session, &plan.variances);
        Ok(plan)
    }

    fn reduce_variance(&mut self, session: &mut Session<'_>) -> Result<(), EstimateError> {
        self.is_reduced = true;
        // Most first levels lie near half the depth.
        let level = Quantity::Level(self.depth(session).div_ceil(2).min(DEEPEST_BY_RULE));
        let quantity = if self.bridge { Quantity::Exact } else { level };
        let plain_paths = paths_needed(&self.variances, &self.tolerances);
        let paths_each = if plain_paths > 3e7 { 512 } else { 128 };

        self.smooth = !self.bridge && smoothed_payoffs(session)?.contains(&true);
        let mut pilot = Pilot::run(session, self.term(quantity), paths_each)?;
        let effort = |paths: f64, smooth| paths * session.path_effort(quantity, smooth);
        let smoothed_paths = paths_needed(&pilot.variances, &self.tolerances);
        if self.smooth && effort(smoothed_paths, true) > effort(plain_paths, false) {
            self.smooth = false;
            pilot = Pilot::run(session, self.term(quantity), paths_each)?;
        }
        let gains_little = 2.0 * paths_needed(&pilot.variances, &self.tolerances) > plain_paths;
        if session.settings.method == Method::Auto && !self.smooth && !self.bridge && gains_little {
            // Sobol points make an increment up to twice as slow.
            let has_target = session.settings.target.paths().is_none();
            self.method = if has_target { Method::Multilevel } else { Method::MonteCarlo };
        }
        let gain = if self.sobol() { SOBOL_GAIN } else { 1.0 };
        self.variances = pilot.variances.iter().map(|variance| variance / gain).collect();
        self.controls = pilot.controls;

        if self.smooth {
            self.survey = Survey::run(session, true)?;
        }
        if !self.bridge {
            self.survey
                .refine(session, |survey, session| forecast(survey, session, &self.variances))?;
        }
        Ok(())
    }

    fn sobol(&self) -> bool {
        self.method == Method::QuasiMonteCarlo
    }

    /// The replicates of each term, and the paths that it starts with.
    pub(crate) fn first_paths(&self) -> (usize, u64) {
        if self.sobol() { (REPLICATES, 128 * REPLICATES as u64) } else { (1, 1024) }
    }

    pub(crate) fn term(&self, quantity: Quantity) -> Term {
        let is_difference = matches!(quantity, Quantity::Difference { .. });
        let controls = if is_difference { Controls::None } else { self.controls.clone() };
        Term { quantity, smooth: self.smooth, sobol: self.sobol(), controls }
    }

    /// The sticks at the last level.
    pub(crate) fn depth(&self, session: &Session<'_>) -> u32 {
        let (settings, problem) = (session.settings, session.problem);
        let by_rule = match (&settings.target, self.method) {
            (Target::Allocation(paths), _) => return paths.len() as u32,
            (&Target::Paths(paths), Method::MonteCarlo) => (problem.simulated.iter())
                .filter_map(|entry| {
                    central_limit_sticks(paths, problem.known_rate(entry, 1.0)?).ok()
                })
                .fold(0, u32::max),
            _ => 0,
        };
        settings.sticks.unwrap_or_else(|| {
            self.survey.sticks_for(&self.tolerances).max(by_rule.min(DEEPEST_BY_RULE))
        })
    }

    /// The (first, step) of the ladder up to `last`.
    pub(crate) fn ladder(&self, session: &Session<'_>, last: u32) -> (u32, u32) {
        let settings = session.settings;
        let has_levels = match self.method {
            Method::MonteCarlo => false,
            Method::QuasiMonteCarlo => self.is_reduced && settings.target.paths().is_none(),
            _ => true,
        };
        match settings.ladder {
            _ if matches!(settings.target, Target::Allocation(_)) => (1, 1),
            Ladder::Every { first, step } => (first, step),
            Ladder::Cheapest if has_levels => {
                cheapest_ladder(last, self.first_paths().1 as f64, |quantity| {
                    (self.need(quantity), session.path_effort(quantity, self.smooth))
                })
            }
            Ladder::Cheapest => (last, 1),
        }
    }

    /// The terms of the whole sum.
    pub(crate) fn quantities(&self, session: &Session<'_>) -> Vec<Quantity> {
        if self.bridge {
            return vec![Quantity::Exact];
        }
        let last = self.depth(session);
        let (first, step) = self.ladder(session, last);
        rungs(first, step, last).collect()
    }

    /// A forecast of the paths that a term would need if it had the whole tolerance to itself.
    pub(crate) fn need(&self, quantity: Quantity) -> f64 {
        let Quantity::Difference { coarse, fine } = quantity else {
            return paths_needed(&self.variances, &self.tolerances);
        };
        let variances: Vec<_> =
            self.survey.findings.iter().map(|f| f.difference_variance(coarse, fine)).collect();
        paths_needed(&variances, &self.tolerances)
            / if self.sobol() { SOBOL_DIFFERENCE_GAIN } else { 1.0 }
    }

    /// The size of a value of this term that stands out.
    pub(crate) fn scale(&self, payoff: usize, quantity: Quantity) -> f64 {
        let finding = &self.survey.findings[payoff];
        if let Quantity::Difference { .. } = quantity {
            finding.difference_scale
        } else {
            finding.scale
        }
    }

    /// The bias of a sum that ends with this term.
    pub(crate) fn bias(&self, payoff: usize, last: Quantity) -> f64 {
        if last == Quantity::Exact {
            0.0
        } else {
            self.survey.findings[payoff].bias.at(last.sticks())
        }
    }

    /// The techniques used for each payoff, in a sum of this many terms.
    pub(crate) fn techniques(
        &self,
        session: &Session<'_>,
        terms: usize,
    ) -> Result<Vec<Vec<Technique>>, EstimateError> {
        let smoothed = if self.smooth { smoothed_payoffs(session)? } else { Vec::new() };
        let of_payoff = |payoff: usize| {
            let controlled = matches!(&self.controls, Controls::Subtract(slopes) if slopes[payoff] != [0.0; COUNT]);
            let used = [
                (Technique::BrownianBridge, self.bridge),
                (Technique::Smoothing, smoothed.get(payoff) == Some(&true)),
                (Technique::Controls, controlled),
                (Technique::Levels, self.sobol() && terms > 1),
            ];
            used.into_iter().filter_map(|(technique, used)| used.then_some(technique)).collect()
        };
        Ok((0..self.variances.len()).map(of_payoff).collect())
    }
}

/// The paths that the most demanding payoff needs.
fn paths_needed(variances: &[f64], tolerances: &[f64]) -> f64 {
    variances
        .iter()
        .zip(tolerances)
        .map(|(variance, tolerance)| variance / tolerance / tolerance)
        .fold(0.0, f64::max)
}

/// The effort of a run with one level.
fn forecast(survey: &Survey, session: &Session<'_>, variances: &[f64]) -> f64 {
    let tolerances = survey.tolerances(session, variances);
    let level =
        Quantity::Level(session.settings.sticks.unwrap_or_else(|| survey.sticks_for(&tolerances)));
    let paths = session
        .settings
        .target
        .paths()
        .map_or_else(|| paths_needed(variances, &tolerances), |n| n as f64);
    paths * session.path_effort(level, false)
}

/// Which payoffs have a smoothed form under this process, found by asking with no paths.
fn smoothed_payoffs(session: &Session<'_>) -> Result<Vec<bool>, EstimateError> {
    let (problem, mut block) = (session.problem, Block::new());
    let sampler = Sampler::new(problem.process, problem.horizon, 0)?.keeping_conditional_laws();
    sampler.fill(&mut block, 0, &mut Stream::new(0));
    let smoothed = |payoff: &dyn stickbreak_payoffs::Payoff| {
        block.conditional().is_some_and(|paths| payoff.smoothed_values(paths, &mut []))
    };
    Ok(problem.simulated.iter().map(|entry| smoothed(entry.payoff)).collect())
}
