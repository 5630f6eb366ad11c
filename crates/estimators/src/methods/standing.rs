//! Where one payoff stands against its target.

use super::summary::Summary;
use crate::execution::{Session, Shortfall};
use crate::per_payoff::PayoffId;
use crate::planning::HEAVY_TAIL_PATHS;
use crate::target::Target;

/// A bias above this share of the tolerance leaves too little room for the variance.
pub(super) const BIAS_MISSES_TARGET: f64 = 0.9;
/// How many paths with hardly an event it takes to give up on a target that is out of reach.
const PATIENCE: f64 = (1 << 21) as f64;
/// So many events may be due, and yet none have come, less than one time in a hundred.
const EVENTS_DUE_AT_BEST: f64 = 5.0;

pub(super) struct Standing {
    pub(super) payoff: PayoffId,
    /// They are independent, and add up to the estimate.
    pub(super) terms: Vec<Summary>,
    pub(super) bias: f64,
    /// The variance at which the payoff is done.
    pub(super) allowed_variance: f64,
}

impl Standing {
    pub(super) fn new(
        session: &Session<'_>,
        payoff: PayoffId,
        terms: Vec<Summary>,
        bias: f64,
    ) -> Self {
        let bias = bias + session.gaps[payoff];
        let mut standing = Self { payoff, terms, bias, allowed_variance: f64::INFINITY };
        let Some(tolerance) = standing.tolerance(session) else { return standing };
        if session.group.simulated[payoff].infinite_variance.is_some() {
            let growth = HEAVY_TAIL_PATHS / standing.terms[0].paths;
            standing.allowed_variance = standing.cautious_variance(|_| growth);
        } else if !standing.is_hopeless(session) {
            // If the bias alone misses the target, the standard error still meets it.
            let counted_bias = if bias < BIAS_MISSES_TARGET * tolerance { bias } else { 0.0 };
            standing.allowed_variance = tolerance * tolerance - counted_bias * counted_bias;
        }
        standing
    }

    pub(super) fn value(&self) -> f64 {
        self.terms.iter().map(|term| term.mean).sum()
    }

    /// The error that the target allows at the present value, unless the paths are fixed.
    pub(super) fn tolerance(&self, session: &Session<'_>) -> Option<f64> {
        let entry = &session.group.simulated[self.payoff];
        session.settings.target.tolerance(entry.clip(self.value()))
    }

    /// A forecast of the variance, if the paths of each term grow by its factor.
    pub(super) fn cautious_variance(&self, growth: impl Fn(usize) -> f64) -> f64 {
        let terms = self.terms.iter().enumerate();
        terms.map(|(index, term)| term.cautious_variance(growth(index))).sum()
    }

    pub(super) fn is_done(&self) -> bool {
        self.cautious_variance(|_| 1.0) <= self.allowed_variance
    }

    /// The variance over what is allowed: about the factor by which the paths have yet to grow.
    pub(super) fn excess(&self) -> f64 {
        if self.is_done() { 1.0 } else { self.cautious_variance(|_| 1.0) / self.allowed_variance }
    }

    pub(super) fn shortfall(&self, session: &Session<'_>) -> Shortfall {
        Shortfall {
            number: session.group.simulated[self.payoff].number,
            error: self.cautious_variance(|_| 1.0).sqrt(),
            tolerance: self.allowed_variance.sqrt(),
            value: self.value(),
            work: session.budget.work as f64,
        }
    }

    /// Whether the event is so rare that the target would take more than the budget, even if the
    /// next paths showed it.
    fn is_hopeless(&self, session: &Session<'_>) -> bool {
        let first = &self.terms[0];
        let Target::Error { rmse, relative_rmse } = session.settings.target else { return false };
        if !first.is_sparse || first.paths < PATIENCE {
            return false;
        }
        // With no event the error falls as 1/paths, and with events as 1/√paths.
        let to_meet_rmse = first.unseen() / rmse.unwrap_or(0.0);
        let best_value = self.value().abs() + EVENTS_DUE_AT_BEST * first.unseen();
        let errors_over_share = first.unseen() / (relative_rmse.unwrap_or(0.0) * best_value);
        let growth = to_meet_rmse.min(errors_over_share * errors_over_share);
        session.budget.work as f64 * growth > session.budget.work_left()
    }
}
