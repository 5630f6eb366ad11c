//! Which column of a tally holds which output. Nothing else works that out.

use super::{Quantity, SURVEY_DEPTHS, Term};
use crate::per_payoff::PayoffId;
use crate::statistics::Moments;

/// A number that each path gives, and whose moments are tallied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Output {
    /// The term's quantity for a payoff.
    Value(PayoffId),
    /// The same after its adjustment.
    Adjusted(PayoffId),
    /// The gap between the bounds of a double barrier.
    Gap(PayoffId),
    /// In a survey, a payoff's error at the depth `index`·stride.
    Error {
        payoff: PayoffId,
        index: u32,
    },
    /// In a survey, the square of the share of the extremum's first error that is left at that
    /// depth. The share itself would be ruled by paths whose whole error is too small to matter.
    ErrorLeft {
        index: u32,
    },
    /// One rung of a difference, and how much that differs from the rung before.
    Rung {
        payoff: PayoffId,
        rung: usize,
    },
    Change {
        payoff: PayoffId,
        rung: usize,
    },
    /// The term's control with this index.
    Control(usize),
}

impl Output {
    pub(super) fn payoff(self) -> Option<PayoffId> {
        match self {
            Self::Value(payoff)
            | Self::Adjusted(payoff)
            | Self::Gap(payoff)
            | Self::Rung { payoff, .. }
            | Self::Change { payoff, .. }
            | Self::Error { payoff, .. } => Some(payoff),
            Self::ErrorLeft { .. } | Self::Control(_) => None,
        }
    }
}

/// The outputs of a term, in the order of their columns.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// Sorted.
    outputs: Vec<Output>,
}

/// The moments of a task's outputs so far.
pub(super) struct Columns {
    layout: Layout,
    pub(super) moments: Vec<Moments>,
}

impl Columns {
    pub(super) fn of(term: &Term) -> Self {
        let layout = Layout::of(term);
        Self { moments: vec![Moments::default(); layout.outputs.len()], layout }
    }

    pub(super) fn add(&mut self, output: Output, values: &[f64]) {
        if let Some(column) = self.layout.column(output) {
            self.moments[column].merge(&Moments::of(values));
        }
    }

    /// The first output whose moments are not finite.
    pub(super) fn not_finite(&self) -> Option<Output> {
        Some(self.layout.outputs[self.moments.iter().position(|moments| !moments.is_finite())?])
    }
}

impl Layout {
    pub(super) fn of(term: &Term) -> Self {
        let is_survey = matches!(term.quantity, Quantity::Survey { .. });
        let depths = 0..if is_survey { SURVEY_DEPTHS } else { 0 };
        let mut outputs = Vec::new();
        for request in &term.requests {
            let payoff = request.payoff;
            if let Some(rungs) = request.rungs() {
                outputs.extend(rungs.clone().map(|rung| Output::Rung { payoff, rung }));
                outputs.extend(rungs.skip(1).map(|rung| Output::Change { payoff, rung }));
                continue;
            }
            outputs.push(Output::Value(payoff));
            if request.adjustment.is_some() {
                outputs.push(Output::Adjusted(payoff));
            }
            outputs.extend(term.has_gaps.then_some(Output::Gap(payoff)));
            outputs.extend(depths.clone().map(|index| Output::Error { payoff, index }));
        }
        outputs.extend(depths.map(|index| Output::ErrorLeft { index }));
        outputs.extend((0..term.controls.len()).map(Output::Control));
        outputs.sort_unstable();
        Self { outputs }
    }

    pub(super) fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    pub(super) fn column(&self, output: Output) -> Option<usize> {
        self.outputs.binary_search(&output).ok()
    }
}
