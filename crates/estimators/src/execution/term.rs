//! What to compute on each path, and how.

use serde::{Deserialize, Serialize};

use super::Control;
use crate::paths::Sampling;
use crate::per_payoff::PayoffId;

/// How many depths a survey compares with its deepest.
pub(crate) const SURVEY_DEPTHS: u32 = 17;
/// How far that lies beyond the last of them. These sticks leave about e⁻²⁴ of its remainder.
const SURVEY_MARGIN: u32 = 24;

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

/// What is averaged, for a payoff P with the value P_n after n sticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Quantity {
    /// P itself, from the exact sampler of Brownian motion.
    Bridge,
    /// P_n.
    Level(u32),
    /// P_fine - P_coarse.
    Difference { coarse: u32, fine: u32 },
    /// P_deep, and |P_deep - P_n| at the depths n = 0, stride, 2·stride …
    Survey { stride: u32 },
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
    /// Replaces a difference by what doubling its step adds to it.
    StepError,
}

impl Quantity {
    pub(crate) fn sticks(self) -> u32 {
        match self {
            Self::Bridge => 0,
            Self::Level(sticks) | Self::Difference { fine: sticks, .. } => sticks,
            Self::Survey { stride } => {
                stride.saturating_mul(SURVEY_DEPTHS - 1).saturating_add(SURVEY_MARGIN)
            }
        }
    }

    /// The same quantity with another number of sticks at its finer level.
    pub(crate) fn deepened_to(self, sticks: u32) -> Self {
        match self {
            Self::Level(_) => Self::Level(sticks),
            Self::Difference { coarse, .. } => Self::Difference { coarse, fine: sticks },
            Self::Bridge | Self::Survey { .. } => self,
        }
    }

    pub(crate) fn is_difference(self) -> bool {
        matches!(self, Self::Difference { .. })
    }

    /// The most increments on one path. The bridge's two pieces take four variates.
    pub(crate) fn increments(self) -> u32 {
        if self == Self::Bridge { 4 } else { self.sticks().saturating_add(1) }
    }

    /// How often each payoff is evaluated on a path.
    pub(crate) fn evaluations(self) -> u32 {
        match self {
            Self::Bridge | Self::Level(_) => 1,
            Self::Difference { .. } => 2,
            Self::Survey { .. } => SURVEY_DEPTHS + 1,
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

    pub(crate) fn payoffs(&self) -> impl Iterator<Item = PayoffId> {
        self.requests.iter().map(|request| request.payoff)
    }
}
