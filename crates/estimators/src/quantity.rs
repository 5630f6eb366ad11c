//! What is averaged over the paths of one term.

use serde::{Deserialize, Serialize};

/// How many depths a survey compares with its deepest.
pub(crate) const SURVEY_DEPTHS: u32 = 17;
/// How far that lies beyond the last of them. These sticks leave about e⁻²⁴ of its remainder.
const SURVEY_MARGIN: u32 = 24;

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
