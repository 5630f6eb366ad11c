//! How much a run may spend.

use super::cost::Cost;
use crate::estimator::{DEFAULT_EFFORT, Estimator, default_budget};

/// The share of what is left of the budget that one pilot may take.
pub(crate) const PILOT_BUDGET_SHARE: f64 = 0.2;

/// What all parts together may still spend after an interruption, so that each has a result within
/// a fraction of a second.
const WORK_AFTER_INTERRUPTION: f64 = 4e6;

/// Limits, and what has been spent towards them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Budget {
    /// The user's limit for the whole problem.
    pub(crate) max_increments: u64,
    most_work: u64,
    most_effort: f64,
    pub(crate) work: u64,
    pub(crate) effort: f64,
}

impl Budget {
    /// The default budget is a promise about time, so it limits the effort too: smoothing many
    /// payoffs takes far longer for each increment. A budget of the user's own limits only work.
    pub(crate) fn of(settings: &Estimator, payoffs: usize) -> Self {
        let most_work = settings.budget(payoffs);
        let is_default = most_work == default_budget(payoffs, settings.sticks);
        let most_effort = if is_default { DEFAULT_EFFORT } else { f64::INFINITY };
        Self { max_increments: most_work, most_work, most_effort, work: 0, effort: 0.0 }
    }

    pub(crate) fn work_left(&self) -> f64 {
        self.most_work.saturating_sub(self.work) as f64
    }

    /// With only this share of what is left, or all of it.
    pub(crate) fn share(self, share: f64) -> Self {
        if share >= 1.0 {
            return self;
        }
        let most_work = self.work + (share * self.work_left()) as u64;
        Self {
            most_work,
            most_effort: self.effort + share * (self.most_effort - self.effort),
            ..self
        }
    }

    pub(crate) fn with_limits_of(self, other: Self) -> Self {
        Self { work: self.work, effort: self.effort, ..other }
    }

    /// What is left, as the budget of a run that has itself spent `work` and `effort`.
    pub(super) fn for_run(self, work: u64, effort: f64) -> Self {
        let most_work = work + self.most_work.saturating_sub(self.work);
        Self {
            most_work,
            most_effort: effort + self.most_effort - self.effort,
            work,
            effort,
            ..self
        }
    }

    /// How many times what is left would pay for `cost`.
    pub(crate) fn affords(&self, cost: Cost) -> f64 {
        if cost.work == 0.0 {
            return f64::INFINITY;
        }
        let effort_left = (self.most_effort - self.effort).max(0.0);
        (self.work_left() / cost.work).min(effort_left / cost.effort)
    }

    pub(crate) fn after_interruption(self) -> Self {
        self.share(WORK_AFTER_INTERRUPTION / self.work_left())
    }
}
