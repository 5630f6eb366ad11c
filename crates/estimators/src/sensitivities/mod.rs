//! Derivatives of a payoff's mean, by finite differences on common random numbers.
//!
//! [`Bumps`] builds a problem again on a ladder of values of one parameter. A [`Difference`] is a
//! weighted sum of one payoff over those copies, once for each *rung*: a step that is half the one
//! before. The longest stays short of where the mean can bend, and once the values have been run,
//! pilot paths [`balance`] the noise of each rung against its bias.

mod balance;
mod bends;
mod bumps;
mod difference;
mod scenario;
mod stencil;
mod steps;

use serde::{Deserialize, Serialize};

pub(crate) use self::balance::{Balance, Rung, balance};
pub use self::bumps::Bumps;
pub(crate) use self::difference::{Combination, Derivatives, Difference, Source};
pub use self::scenario::Scenario;
pub(crate) use self::stencil::RUNGS;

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
    /// How far the parameter was moved, in its own unit, unless the payoff does not depend on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
    /// What the user should know, such as that the derivative may not exist.
    pub warnings: Vec<String>,
}

impl Sensitivity {
    /// A derivative that a transform gave to within `error`, with no paths.
    pub fn of_transform(value: f64, error: f64) -> Self {
        Self { value, bias: error, interval: [value - error, value + error], ..Self::default() }
    }
}
