//! Why the contours cannot give an answer.

use crate::method::Reason;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    NoLean,
    NoScale,
    NoLundbergRoot,
    TooManyNodes,
    NarrowCorridor,
    Interrupted,
}

impl From<Obstacle> for Reason {
    fn from(obstacle: Obstacle) -> Self {
        Self::from(match obstacle {
            Obstacle::NoLean => {
                "the exponent grows off the imaginary axis, so that no contour can lean, as when \
                 jumps are bounded or nearly of one size, or a drift outruns all else between dates"
            }
            Obstacle::NoScale => {
                "the process hardly moves, or its tails leave no room for a contour"
            }
            Obstacle::NoLundbergRoot => {
                "an infinite horizon needs a process that drifts away, and a light tail"
            }
            Obstacle::TooManyNodes => "its contours would need too many nodes",
            Obstacle::NarrowCorridor => {
                "its barriers are too close together, so that paths would cross between them \
                 thousands of times"
            }
            Obstacle::Interrupted => "it was interrupted",
        })
    }
}
