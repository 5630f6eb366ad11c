//! A block's paths with the normal of one face set free.

use stickbreak_core::{Block, Conditional};
use stickbreak_increments::Side;

type Column = [f64; Block::MAX_PATHS];

/// [`Conditional::widest_face`], with names.
pub(crate) struct WidestFace {
    /// What the other faces make.
    pub(crate) positions: Column,
    pub(crate) extrema: Column,
    /// The law of the free face's increment.
    pub(crate) means: Column,
    pub(crate) deviations: Column,
}

impl WidestFace {
    pub(crate) fn of(paths: Conditional<'_>, side: Side) -> Self {
        let [positions, extrema, means, deviations] = paths.widest_face(side);
        Self { positions, extrema, means, deviations }
    }
}
