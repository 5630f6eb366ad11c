//! What to compute on each path, and how.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Control;
use crate::paths::Sampling;
use crate::per_payoff::PayoffId;
use crate::quantity::Quantity;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Term {
    pub(crate) quantity: Quantity,
    pub(crate) sampling: Sampling,
    /// The payoffs to evaluate, by rising id.
    pub(crate) requests: Vec<Request>,
    /// These are tallied too, and adjustments may subtract them.
    pub(crate) controls: Vec<Control>,
    /// Into how many pieces the time between two barriers is split. The session sets it.
    pub(crate) pieces: u32,
    /// Whether payoffs share their work over tables. The session sets it.
    pub(crate) is_grid: bool,
    /// Whether the gaps between the bounds of double barriers are tallied too.
    pub(crate) has_gaps: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Request {
    pub(crate) payoff: PayoffId,
    /// If given, the adjusted value is tallied beside the plain one.
    pub(crate) adjustment: Option<Adjustment>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Adjustment {
    /// Subtracts these multiples of the term's controls.
    Slopes(Vec<f64>),
    /// Moves the value into this range.
    Clamp { low: f64, high: f64 },
    /// The request is for these rungs of a difference, and not for a payoff.
    Rungs(Range<usize>),
}

impl Request {
    pub(crate) fn rungs(&self) -> Option<Range<usize>> {
        if let Some(Adjustment::Rungs(rungs)) = &self.adjustment {
            Some(rungs.clone())
        } else {
            None
        }
    }
}

impl Term {
    /// The term with no controls and no adjustments.
    pub(crate) fn new(
        quantity: Quantity,
        sampling: Sampling,
        payoffs: impl IntoIterator<Item = PayoffId>,
    ) -> Self {
        let requests = payoffs.into_iter().map(|payoff| Request { payoff, adjustment: None });
        Self {
            quantity,
            sampling,
            requests: requests.collect(),
            controls: Vec::new(),
            pieces: 1,
            is_grid: false,
            has_gaps: false,
        }
    }

    /// Such a term has ids of its own, and is charged to no budget.
    pub(crate) fn is_of_differences(&self) -> bool {
        self.requests.first().is_some_and(|request| request.rungs().is_some())
    }

    pub(crate) fn payoffs(&self) -> impl Iterator<Item = PayoffId> {
        self.requests.iter().map(|request| request.payoff)
    }
}
