//! What an estimator returns.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Method;

/// The estimate for one payoff. It displays as `1.7846 ± 0.0025`: the value and its interval.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimated mean, discounted.
    pub value: f64,
    /// The standard deviation of `value`.
    pub std_error: f64,
    /// The size of the bias from using finitely many sticks: a cautious estimate, or a proven bound
    /// for a certified interval.
    pub bias: f64,
    /// The confidence interval `[low, high]` for the true mean, bias included.
    pub interval: [f64; 2],
    /// Whether the run finished and met its target, with an interval that is valid. If not, the
    /// warnings say why.
    pub converged: bool,
    /// The method that was used, and never [`Method::Auto`].
    pub method: Method,
    /// What was added to the method.
    #[serde(default)]
    pub techniques: Vec<Technique>,
    /// What the user should know.
    pub warnings: Vec<String>,
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let radius = (self.value - self.interval[0]).max(self.interval[1] - self.value);
        let digits = self.decimals();
        write!(f, "{:.digits$} ± {radius:.digits$}", self.value)
    }
}

impl Estimate {
    /// How many decimals are worth showing: enough for two digits of the interval's radius.
    pub fn decimals(&self) -> usize {
        let radius = (self.interval[1] - self.interval[0]) / 2.0;
        if radius > 0.0 { (1.0 - libm::log10(radius).floor()).clamp(0.0, 15.0) as usize } else { 6 }
    }
}

/// A way to less variance or less work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Technique {
    /// The value is certain, and nothing was simulated.
    Exact,
    /// The exact extremum of a Brownian bridge, in place of sticks.
    BrownianBridge,
    /// Normals integrated in closed form, given the clocks or the jumps.
    Smoothing,
    /// X_T and exp(X_T) as control variates.
    Controls,
    /// Few sticks on most paths.
    Levels,
}

/// The name in reports.
impl fmt::Display for Technique {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The estimates for several payoffs, from shared paths.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimates {
    /// The work done, pilots included: increments, rejected proposals and single jumps.
    pub increments: u64,
    /// The terms of the telescoping sum. Plain Monte Carlo has one.
    #[serde(default)]
    pub levels: Vec<Level>,
    /// One for each payoff, in order.
    pub results: Vec<Estimate>,
}

/// One term of a telescoping sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Level {
    /// The sticks on its paths. It is 0 for the Brownian bridge.
    pub sticks: u32,
    /// How many paths were drawn.
    pub paths: u64,
}
