//! Derivatives of a payoff's mean, by finite differences on common random numbers.
//!
//! [`Bumps`] builds a problem again at a few values of one parameter. A [`Difference`] is a
//! weighted sum of one payoff over those copies, and joins the problem as one more entry. So it is
//! surveyed, guarded and tallied like a payoff. But it has no target: it *follows* its payoff, and
//! gets paths for as long as that does.

mod bumps;
mod difference;
mod scales;
mod scenario;
mod stencil;
mod steps;

use serde::{Deserialize, Serialize};

pub use self::bumps::Bumps;
pub(crate) use self::difference::{Combination, Derivatives, Difference, Source};
pub(crate) use self::scales::has_smooth_means;
pub use self::scenario::Scenario;

/// The estimate of a derivative of one payoff's mean. See [`Bumps`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The estimated derivative.
    pub value: f64,
    /// The standard deviation of `value`.
    pub std_error: f64,
    /// A cautious estimate of the size of the bias, from the sticks and from the finite step.
    pub bias: f64,
    /// The confidence interval `[low, high]` for the true derivative, bias included.
    pub interval: [f64; 2],
    /// What the user should know, such as that the derivative may not exist.
    pub warnings: Vec<String>,
}

impl Sensitivity {
    /// A derivative that a transform gave to within `error`, with no paths.
    pub fn of_transform(value: f64, error: f64) -> Self {
        Self { value, bias: error, interval: [value - error, value + error], ..Self::default() }
    }
}
