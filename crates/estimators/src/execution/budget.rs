//! How much a run may spend.

use super::cost::Cost;
use crate::Estimator;

/// The share of what is left of the budget that one pilot may take.
pub(crate) const PILOT_BUDGET_SHARE: f64 = 0.2;
/// The effort that the default budget allows: some minutes on one core.
const DEFAULT_EFFORT: f64 = 4e10;
/// The increments of a typical path, over which the evaluation of a payoff is spread.
const TYPICAL_INCREMENTS: f64 = 16.0;

/// The work that plain Monte Carlo can do for [`DEFAULT_EFFORT`].
pub(crate) fn default_budget(payoffs: usize, sticks: Option<u32>) -> u64 {
    let increments = sticks.map_or(TYPICAL_INCREMENTS, |sticks| f64::from(sticks) + 1.0);
    (DEFAULT_EFFORT / (1.0 + payoffs as f64 / increments)) as u64
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Budget {
    /// The job's `max_increments`.
    pub(crate) most_work: u64,
    most_effort: f64,
    /// What other parts of the job have spent, or may still spend.
    pub(crate) withheld: u64,
    pub(crate) work: u64,
    pub(super) effort: f64,
}

impl Budget {
    /// The default budget is a promise about time, so it limits the effort too: smoothing many
    /// payoffs takes far longer for each increment. A budget of the user's own limits only work.
    pub(crate) fn of(settings: &Estimator, payoffs: usize) -> Self {
        if let Some(allotment) = settings.allotment {
            return allotment;
        }
        let most_work = settings.budget(payoffs);
        let is_default = most_work == default_budget(payoffs, settings.sticks);
        let most_effort = if is_default { DEFAULT_EFFORT } else { f64::INFINITY };
        Self { most_work, most_effort, withheld: 0, work: 0, effort: 0.0 }
    }

    /// Leaves room to evaluate sensitivities, so that they cost the values no paths.
    pub(super) fn with_effort_times(self, factor: f64) -> Self {
        Self { most_effort: self.most_effort * factor.max(1.0), ..self }
    }

    pub(crate) fn work_left(&self) -> f64 {
        self.most_work.saturating_sub(self.withheld).saturating_sub(self.work) as f64
    }

    /// What is left, as the budget of a run of its own.
    pub(crate) fn rest(&self) -> Self {
        Self { withheld: self.withheld + self.work, work: 0, effort: 0.0, ..*self }
    }

    /// How many times what is left would pay for `cost`.
    pub(crate) fn affords(&self, cost: Cost) -> f64 {
        if cost.work == 0.0 {
            return f64::INFINITY;
        }
        let effort_left = (self.most_effort - self.effort).max(0.0);
        (self.work_left() / cost.work).min(effort_left / cost.effort)
    }
}
