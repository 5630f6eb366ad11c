//! What a payoff says about itself.

use stickbreak_bounds::Regularity;
use stickbreak_increments::Side;

/// What is known of a payoff g, before discounting. Start from [`new`](Self::new) and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// The extremum that g sees.
    pub side: Side,
    /// The interest rate at which g is discounted from the horizon.
    pub rate: f64,
    /// How large g can be, and so which moments it needs.
    pub growth: Option<Growth>,
    /// How g changes with the extremum and its time, which bounds the bias.
    pub regularity: Option<Regularity>,
    /// The only way in which g can move as sticks are added, if there is just one.
    pub monotone: Option<Side>,
    /// False if g ignores the position.
    pub uses_position: bool,
    /// A typical size of g. It sets the error bar when no path has shown one.
    pub scale: f64,
    /// The least and the greatest that is paid in all, an accrual included. Either may be infinite.
    /// Estimates are kept within it, and within a [`Growth::Bounded`].
    pub range: [f64; 2],
    /// The distances of the extremum from 0 at which g jumps or bends, such as a barrier's. An
    /// estimator allows for each side of them until its paths have been there often enough.
    pub extremum_breaks: Vec<f64>,
    /// Likewise the positions X_T at which g jumps or bends, such as a strike's.
    pub position_breaks: Vec<f64>,
    /// A distance from 0 that the extremum must pass for g, or an accrual, to be other than 0. If
    /// that is rare, an estimator may tilt its paths towards it.
    pub least_reach: Option<f64>,
    /// If given, the extremum's quantile at this probability is wanted, and not the mean of g.
    pub quantile: Option<f64>,
    /// Something that the user should hear, such as that a barrier is already passed.
    pub warning: Option<String>,
    /// True if one triplet is not enough, so that only
    /// [`Payoff::over_periods`](crate::Payoff::over_periods) gives the payoff.
    pub needs_periods: bool,
    /// True if only [`Payoff::face_values`](crate::Payoff::face_values) gives the payoff. Paths must
    /// then be drawn by sticks, even where an exact sampler of the triplet exists.
    pub needs_faces: bool,
    /// Why no paths can give the payoff at all, and what can.
    pub refusal: Option<&'static str>,
}

/// A bound on a payoff g.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Growth {
    /// low ≤ g ≤ high. If the two are equal, nothing is simulated.
    Bounded {
        /// The least value.
        low: f64,
        /// The greatest value.
        high: f64,
    },
    /// g lies between 0 and the horizon.
    Time,
    /// |g| ≤ constant·|extremum|. Its k-th moment needs the k-th moment of that side's jumps.
    Linear {
        /// The slope.
        constant: f64,
    },
    /// |g| ≤ offset + constant·exp(sup X). Its k-th moment needs E exp(kX).
    Exponential {
        /// The bounded part.
        offset: f64,
        /// The factor.
        constant: f64,
    },
}

impl Profile {
    /// An undiscounted payoff of the extremum on `side`, of which nothing else is known.
    pub fn new(side: Side) -> Self {
        Self {
            side,
            rate: 0.0,
            growth: None,
            regularity: None,
            monotone: None,
            uses_position: true,
            scale: 1.0,
            range: [f64::NEG_INFINITY, f64::INFINITY],
            extremum_breaks: Vec::new(),
            position_breaks: Vec::new(),
            least_reach: None,
            quantile: None,
            warning: None,
            needs_periods: false,
            needs_faces: false,
            refusal: None,
        }
    }
}

impl Default for Profile {
    fn default() -> Self {
        Self::new(Side::Up)
    }
}
