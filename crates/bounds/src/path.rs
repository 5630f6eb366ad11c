//! Which process a moment is of.

use stickbreak_increments::Side;

/// The process whose supremum is bounded: X or -X, with or without its large jumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Path {
    pub(crate) side: Side,
    pub(crate) large_jumps: bool,
}

impl Path {
    pub(crate) fn whole(side: Side) -> Self {
        Self { side, large_jumps: true }
    }

    pub(crate) fn truncated(side: Side) -> Self {
        Self { side, large_jumps: false }
    }
}
