//! The messages between an estimator and an executor.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::controls::Controls;
use crate::statistics::Moments;

/// How many levels a survey compares with its deepest.
pub(crate) const RUNGS: u32 = 17;
/// How far that lies beyond the last rung.
const SURVEY_MARGIN: u32 = 24;

/// About a millisecond of paths, which [`Problem::execute`](crate::Problem::execute) can run
/// anywhere. Its serialised form is only for the same release.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    pub(crate) term: Arc<Term>,
    pub(crate) seed: u64,
    /// Tells apart the series of one run.
    pub(crate) series: u64,
    pub(crate) replicate: usize,
    pub(crate) first_path: u64,
    pub(crate) paths: u64,
}

/// The moments and the work of one [`Task`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub(crate) columns: Vec<Moments>,
    pub(crate) work: u64,
}

/// What to compute on each path, and how.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Term {
    pub(crate) quantity: Quantity,
    pub(crate) smooth: bool,
    pub(crate) sobol: bool,
    pub(crate) controls: Controls,
}

/// One column for each payoff, except in a survey.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Quantity {
    /// P itself, from the Brownian bridge.
    Exact,
    /// P_n.
    Level(u32),
    /// P_fine - P_coarse.
    Difference { coarse: u32, fine: u32 },
    /// For each payoff, |P_deep - P_n| at every rung n = 0, stride, 2·stride …, and then P_deep.
    Survey { stride: u32 },
}

impl Quantity {
    pub(crate) fn sticks(self) -> u32 {
        match self {
            Self::Exact => 0,
            Self::Level(sticks) | Self::Difference { fine: sticks, .. } => sticks,
            Self::Survey { stride } => {
                stride.saturating_mul(RUNGS - 1).saturating_add(SURVEY_MARGIN)
            }
        }
    }

    /// The increments of one path. The bridge's two pieces take four variates.
    pub(crate) fn increments(self) -> u32 {
        if self == Self::Exact { 4 } else { self.sticks().saturating_add(1) }
    }

    /// How often each payoff is evaluated on a path.
    pub(crate) fn evaluations(self) -> u32 {
        match self {
            Self::Exact | Self::Level(_) => 1,
            Self::Difference { .. } => 2,
            Self::Survey { .. } => RUNGS + 1,
        }
    }
}

impl Term {
    pub(crate) fn plain(quantity: Quantity) -> Self {
        Self { quantity, smooth: false, sobol: false, controls: Controls::None }
    }

    pub(crate) fn columns(&self, payoffs: usize) -> usize {
        let each = if let Quantity::Survey { .. } = self.quantity { RUNGS as usize + 1 } else { 1 };
        payoffs * each + self.controls.recorded()
    }
}
