//! What an estimator returns.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Method, Sensitivity};

/// The estimate for one payoff. It displays as `1.7846 ± 0.0025`: the value and its interval.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimated mean, discounted.
    pub value: f64,
    /// The standard deviation of `value`.
    pub std_error: f64,
    /// The size of the bias from using finitely many sticks, and from any tables: a cautious
    /// estimate, or a proven bound for a certified interval.
    pub bias: f64,
    /// The confidence interval `[low, high]` for the true mean, bias included.
    pub interval: [f64; 2],
    /// Whether the payoff met its target, or got all its fixed paths, with an interval that is
    /// valid. That may be so even if the run ended early. If not, the warnings say why.
    pub converged: bool,
    /// The method that was used, and never [`Method::Auto`].
    pub method: Method,
    /// What was added to the method.
    #[serde(default)]
    pub techniques: Vec<Technique>,
    /// What the user should know.
    pub warnings: Vec<String>,
    /// The derivatives that were [asked for](crate::Problem::with_sensitivities), by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub sensitivities: BTreeMap<String, Sensitivity>,
    /// Why it was simulated, if a transform was tried first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let radius = (self.value - self.interval[0]).max(self.interval[1] - self.value);
        write!(f, "{} ± {}", self.rounded(self.value), self.rounded(radius))
    }
}

/// The digits that are shown of an exact value, and the most that a float has.
const EXACT_DIGITS: i32 = 7;
const FLOAT_DIGITS: i32 = 15;
/// The places of a last digit, as powers of ten, that are shown without an exponent.
const PLAIN_PLACES: std::ops::RangeInclusive<i32> = -10..=0;
/// From here on an exponent would save no zeros, however many decimals follow.
const LEAST_PLAIN: f64 = 1e-3;

impl Estimate {
    /// A value that a transform gave to within `error`, with no paths.
    pub fn of_transform(value: f64, error: f64) -> Self {
        let interval = [value - error, value + error];
        Self { bias: error, interval, ..Self::exact(value, Method::Transform) }
    }

    /// A converged value with no error, and nothing to add.
    pub(crate) fn exact(value: f64, method: Method) -> Self {
        Self {
            value,
            std_error: 0.0,
            bias: 0.0,
            interval: [value; 2],
            converged: true,
            method,
            techniques: Vec::new(),
            warnings: Vec::new(),
            sensitivities: BTreeMap::new(),
            reason: None,
        }
    }

    /// How many decimals are worth showing: enough for two digits of the interval's radius.
    pub fn decimals(&self) -> usize {
        let radius = (self.interval[1] - self.interval[0]) / 2.0;
        if radius > 0.0 { (1.0 - libm::log10(radius).floor()).clamp(0.0, 15.0) as usize } else { 6 }
    }

    /// A number, such as the value or an end of the interval, to the digits that mean something:
    /// down to the second digit of the interval's radius, and at least its own first two.
    pub fn rounded(&self, number: f64) -> String {
        let [low, high] = self.interval;
        let leading = |x: f64| if x == 0.0 { 0 } else { libm::log10(x.abs()).floor() as i32 };
        let first = leading(low.abs().max(high.abs()));
        let last = if high > low {
            (leading((high - low) / 2.0) - 1).max(first - FLOAT_DIGITS + 1)
        } else {
            first - EXACT_DIGITS + 1
        };
        let last = if number == 0.0 { last } else { last.min(leading(number) - 1) };
        if PLAIN_PLACES.contains(&last) || (last < 0 && number.abs() >= LEAST_PLAIN) {
            return format!("{number:.*}", -last as usize);
        }
        match usize::try_from(leading(number) - last) {
            Ok(decimals) if number != 0.0 => format!("{number:.decimals$e}"),
            _ => "0".to_owned(),
        }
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
    /// Part of each path integrated in closed form: normals given their clocks, or tabulated faces.
    Smoothing,
    /// X_T and exp(X_T) as control variates.
    Controls,
    /// Few sticks on most paths.
    Levels,
    /// Increments from tables of their law, whose error is in the bias.
    Tables,
    /// Paths that are tilted towards a rare passage, and weighted to undo that.
    ImportanceSampling,
}

/// The name in reports.
impl fmt::Display for Technique {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The estimates for several payoffs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimates {
    /// The work done, pilots included: increments, rejected proposals and single jumps.
    pub increments: u64,
    /// The terms of the telescoping sum of each group of payoffs. Plain Monte Carlo has one.
    #[serde(default)]
    pub levels: Vec<Level>,
    /// One for each payoff, in order.
    pub results: Vec<Estimate>,
}

/// One term of a telescoping sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Level {
    /// The sticks on its paths. It is 0 for the Brownian bridge. On dates it is the most that a
    /// path may have, and most have far fewer.
    pub sticks: u32,
    /// How many paths were drawn.
    pub paths: u64,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(value: f64, interval: [f64; 2]) -> String {
        Estimate { interval, ..Estimate::exact(value, Method::MonteCarlo) }.to_string()
    }

    #[test]
    fn digits_end_with_the_second_of_the_radius_at_any_size() {
        assert_eq!(shown(1.784_567, [1.782_067, 1.787_067]), "1.7846 ± 0.0025");
        assert_eq!(shown(3.456_78e-14, [3.336_78e-14, 3.576_78e-14]), "3.46e-14 ± 1.2e-15");
        assert_eq!(shown(1_234_567.0, [1_222_567.0, 1_246_567.0]), "1.235e6 ± 1.2e4");
        assert_eq!(shown(0.0, [0.0, 4e-12]), "0 ± 4.0e-12");
        assert_eq!(shown(24.5, [24.5 - 2e-11, 24.5 + 2e-11]), "24.500000000000 ± 2.0e-11");
        assert_eq!(shown(2.853_688_27, [2.853_688_27; 2]), "2.853688 ± 0.000000");
    }

    #[test]
    fn a_large_error_never_rounds_the_value_away() {
        assert_eq!(shown(3.245, [0.0, 1660.0]), "3.2 ± 1.66e3");
        assert_eq!(shown(-412.0, [-1e30, -400.0]), "-4.1e2 ± 1.00e30");
        assert_eq!(shown(0.000_031, [-0.04, 0.04]), "0.000031 ± 0.040");
        assert_eq!(shown(1.5e-200, [0.0, 4e-12]), "1.5e-200 ± 4.0e-12");
    }
}
