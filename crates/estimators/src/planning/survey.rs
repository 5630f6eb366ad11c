//! The survey: deep paths, each of which shows a payoff's error at every depth.

use std::f64::consts::LN_2;

use stickbreak_bounds::Regularity;
use stickbreak_increments::Side;

use super::curve::Decay;
use super::finding::{Evidence, Finding, is_measured};
use super::measurements::SurveyResult;
use crate::EstimateError;
use crate::entry::Entry;
use crate::execution::{
    Output, PILOT_BUDGET_SHARE, Quantity, SURVEY_DEPTHS, Series, Session, Term,
};
use crate::paths::Sampling;
use crate::per_payoff::PayoffId;

/// Enough to know a usual variance to 10%, in a fraction of a millisecond.
const FIRST_PATHS: u64 = 1024;
/// A survey grows by this factor at a time, up to a size that sees errors of one path in 20,000.
const GROWTH: u64 = 4;
const MOST_PATHS: u64 = 1 << 18;
/// Beyond this depth the remainder is too short for a float, on nearly every path.
pub(crate) const DEEPEST: u32 = 900;
/// The factor by which the stride widens when errors fall too late.
const WIDENING: u32 = 3;
/// Errors have begun to fall once the extremum has this much of its first error left.
const FALLING: f64 = 0.25;
/// That must happen within this many strides, so that the later depths show how fast they fall.
const LATEST_ONSET: u32 = 12;
/// What each stick leaves of the supremum's error under Brownian motion, the slowest of processes.
const SLOWEST_SUPREMUM: f64 = 2.0 / 3.0;
/// What it leaves of the remainder's mean length, and so at best of a continuous payoff's square.
const FASTEST_SQUARE: f64 = 0.5;

pub(super) struct Survey {
    series: [Series; 1],
    stride: u32,
}

impl Survey {
    /// A survey whose depths reach well past the point at which errors begin to fall.
    pub(super) fn run(
        session: &mut Session<'_>,
        sampling: Sampling,
    ) -> Result<Self, EstimateError> {
        let widest = DEEPEST / SURVEY_DEPTHS;
        let mut stride = known_onset(session).div_ceil(LATEST_ONSET).clamp(1, widest);
        loop {
            let quantity = Quantity::Survey { stride };
            let term = Term::new(quantity, sampling, session.group.simulated.ids());
            let mut survey = Self { series: [session.series(term, 1)], stride };
            session.start(&mut survey.series, &[FIRST_PATHS], PILOT_BUDGET_SHARE)?;
            session.costs.calibrate(quantity, survey.series[0].work_per_path());

            let is_too_shallow = survey.extremum_errors().len() > LATEST_ONSET as usize
                || survey.result(session).findings.values().any(|finding| finding.is_slow);
            stride *= WIDENING;
            if !is_too_shallow || stride > widest {
                return Ok(survey);
            }
        }
    }

    /// Whether the next larger survey would take no more than this effort.
    pub(super) fn can_grow_for(&self, session: &Session<'_>, effort: f64) -> bool {
        let [series] = &self.series;
        let paths = GROWTH * series.paths();
        let needed = paths as f64 * session.costs.of_path(&series.term).effort;
        paths <= MOST_PATHS && needed <= effort && session.stop.is_none()
    }

    pub(super) fn grow(&mut self, session: &mut Session<'_>) -> Result<(), EstimateError> {
        let paths = GROWTH * self.series[0].paths();
        session.extend(&mut self.series, &[paths])
    }

    pub(super) fn result(&self, session: &Session<'_>) -> SurveyResult {
        let group = session.group;
        // No error falls faster in the end than the supremum's own, whatever a short fit says.
        let proven = group.bounds(Side::Up).map(|bounds| 1.0 / bounds.indices().eta(1.0));
        let of_extremum = self.extremum_errors();
        let decay = Decay {
            stride: self.stride,
            onset: known_onset(session),
            of_extremum: &of_extremum,
            fastest: proven.unwrap_or(SLOWEST_SUPREMUM),
        };
        let finding = |payoff, entry: &Entry<'_>| {
            Finding::new(&self.evidence(session, payoff, entry), decay, square_decay(entry, decay))
        };
        SurveyResult {
            findings: group.simulated.map(finding),
            costs: session.costs,
            budget: session.budget,
        }
    }

    fn evidence(&self, session: &Session<'_>, payoff: PayoffId, entry: &Entry<'_>) -> Evidence {
        let [series] = &self.series;
        let errors = (0..SURVEY_DEPTHS).map(|index| series.pooled(Output::Error { payoff, index }));
        let end = session.group.paths.end_of_sticks();
        Evidence {
            value: series.pooled(Output::Value(payoff)),
            errors: errors.collect(),
            allowance: series.allowance(payoff, &session.outcomes[payoff]),
            stated_scale: entry.scale,
            exact_depth: if entry.ignores_sticks() { Some(0) } else { end.map(|end| end.depth) },
            has_infinite_variance: entry.infinite_variance.is_some(),
        }
    }

    /// The extremum's own error at each depth until it has begun to fall. Nearly every path shows
    /// this error, however rare a payoff's event is.
    fn extremum_errors(&self) -> Vec<f64> {
        let left = |index| self.series[0].pooled(Output::ErrorLeft { index });
        let falling = FALLING * left(0).mean();
        let errors = (0..SURVEY_DEPTHS).map(left).take_while(is_measured);
        errors.map(|error| error.mean()).take_while(|&error| error > falling).collect()
    }
}

/// The sticks that bring the remainder's mean length down to the process's own time scale. Until
/// then, the remainder hides all that matters.
pub(crate) fn known_onset(session: &Session<'_>) -> u32 {
    let time_scales = session.group.paths.horizon_in_time_scales().unwrap_or(1.0);
    ((libm::log(time_scales) / LN_2).ceil() as u32).min(DEEPEST / 2)
}

/// A payoff with a jump has errors of one size, so that their square falls only as their mean does.
fn square_decay<'a>(entry: &Entry<'_>, of_mean: Decay<'a>) -> Decay<'a> {
    match entry.profile.regularity {
        Some(Regularity::Lipschitz { .. } | Regularity::LocallyLipschitz { .. }) => {
            Decay { fastest: FASTEST_SQUARE, ..of_mean }
        }
        _ => of_mean,
    }
}
