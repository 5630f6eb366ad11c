//! What a solver returns.

use std::collections::BTreeMap;
use std::fmt;

/// The value of one request. It displays as `1.7845881 ± 2.1e-7`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The value, discounted.
    pub value: f64,
    /// A cautious estimate of how far that is from the truth.
    pub error: f64,
    /// Whether the error meets the solver's target.
    pub converged: bool,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The book's Greeks, by [name](stickbreak_book::Greek::name).
    pub sensitivities: BTreeMap<String, Derivative>,
}

/// One Greek of a [`Solution`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Derivative {
    /// Its value.
    pub value: f64,
    /// A cautious estimate of how far that is from the truth.
    pub error: f64,
    /// What the user should know, such as that it may not exist.
    pub warnings: Vec<String>,
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// A float has no more digits after its first.
        const MOST_DECIMALS: f64 = 15.0;
        let Self { value, error, .. } = *self;
        let leading = |x: f64| libm::log10(x.abs()).floor();
        let decimals = |first: f64| (first - leading(error)).clamp(0.0, MOST_DECIMALS) as usize;
        if error == 0.0 || value == 0.0 {
            write!(f, "{value} ± {error:.1e}")
        } else if (1e-4..1e9).contains(&value.abs()) {
            write!(f, "{value:.*} ± {error:.1e}", decimals(0.0))
        } else {
            write!(f, "{value:.*e} ± {error:.1e}", decimals(leading(value)))
        }
    }
}
