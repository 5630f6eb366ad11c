use stickbreak_increments::{ParameterError, Side};

use crate::first_passage::{FirstPassage, Measure, forward_first_passage};

/// |X_τ - level| if X first passes the level at a time τ ≤ T, and else 0: the deficit at ruin.
///
/// Divide its mean by that of the [`Crossing`](crate::Crossing) for the mean given a passage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overshoot(FirstPassage);

impl Overshoot {
    /// For the passage above `level` with [`Side::Up`], and below it with [`Side::Down`].
    ///
    /// # Errors
    ///
    /// If `level` is out of range.
    pub fn new(side: Side, level: f64) -> Result<Self, ParameterError> {
        FirstPassage::new(side, level, Measure::Overshoot).map(Self)
    }
}

forward_first_passage!(Overshoot);
