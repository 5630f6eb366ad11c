use stickbreak_core::Triplet;
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::{Payoff, Profile, Terms};

/// The largest fall of X from a running peak, for [`Side::Down`], or its largest rise from a running
/// trough, for [`Side::Up`]. The latter is the most that a queue with the net input X ever holds.
///
/// It depends on the order of a path's faces, which stick-breaking does not draw. So only a
/// transform gives its mean, and estimators refuse it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MaxDrawdown(pub Side);

/// 1 if the [`MaxDrawdown`] is above a level, as when a buffer of that size overflows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaxDrawdownAbove {
    side: Side,
    level: f64,
}

impl MaxDrawdown {
    /// The event that it is above `level`.
    ///
    /// # Errors
    ///
    /// If `level` is not positive, or out of range.
    pub fn above(self, level: f64) -> Result<MaxDrawdownAbove, ParameterError> {
        Ok(MaxDrawdownAbove { side: self.0, level: Allowed::POSITIVE.check("level", level)? })
    }
}

fn profile(side: Side, most: f64) -> Profile {
    let refusal = "a maximum drawdown depends on the order of a path's faces, which stick-breaking \
                   does not draw; only the transforms of solve can give it";
    Profile { range: [0.0, most], refusal: Some(refusal), ..Profile::new(side) }
}

impl Payoff for MaxDrawdown {
    /// NaN, since no triplet tells it.
    fn value(&self, _: Triplet) -> f64 {
        f64::NAN
    }

    fn profile(&self) -> Profile {
        profile(self.0, f64::INFINITY)
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::MaxDrawdown { side: self.0 })
    }
}

impl Payoff for MaxDrawdownAbove {
    /// NaN, since no triplet tells it.
    fn value(&self, _: Triplet) -> f64 {
        f64::NAN
    }

    fn profile(&self) -> Profile {
        profile(self.side, 1.0)
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::MaxDrawdownAbove { side: self.side, level: self.level })
    }
}
