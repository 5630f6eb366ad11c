//! The trapezoid rule along one contour, and the signs by which it may be trusted.

use std::f64::consts::TAU;

use libm::{exp, log};
use stickbreak_increments::Complex;

use super::path::Path;
use crate::numerics::split::exponentials;

/// A term below exp(-this) of the largest is lost in rounding.
pub(super) const DEEPEST: f64 = 33.0;
/// On a contour exp(Ψ - uk) may be exp(this) times its value at the crossing.
const LN_GROWTH: f64 = 5.0;
/// How many times its expected error the rule with twice the step may have.
const COARSE_SLACK: f64 = 4.0;
/// A term that turns fully from one node to the next looks constant at either step. On a good
/// contour, terms die out as they turn faster, and are negligible by a full turn. They must do so at
/// this share of that pace, after a grace of exp(`LN_GRACE`).
const LEAST_PACE: f64 = 0.9;
const LN_GRACE: f64 = 5.0;

pub(super) struct Sum {
    pub(super) value: f64,
    /// The sum of the sizes of the terms, to which the error is in proportion.
    pub(super) size: f64,
    /// Those at the first nodes. The others are negligible.
    pub(super) terms: Vec<Complex>,
}

impl Sum {
    /// The integral for a strike at this level, if its error is about exp(-`depth`) of its size.
    pub(super) fn along(path: &Path, level: f64, depth: f64) -> Option<Self> {
        let terms = terms(path, level, depth)?;
        let [even, odd]: [f64; 2] =
            [0, 1].map(|first| terms.iter().skip(first).step_by(2).map(|term| term.re).sum());
        let size: f64 = terms.iter().map(Complex::l1_norm).sum();
        // The error of the rule is about the square of that with twice the step.
        let is_settled = (even - odd).abs() <= COARSE_SLACK * exp(-depth / 2.0) * size;
        (size.is_finite() && is_settled).then_some(Self { value: even + odd, size, terms })
    }
}

/// The terms as far as they matter, unless they grow, turn too fast or do not die out.
fn terms(path: &Path, level: f64, depth: f64) -> Option<Vec<Complex>> {
    let pairs = path.exponents.iter().zip(&path.nodes);
    let powers: Vec<Complex> = pairs.map(|(exponent, u)| exponent - level * u).collect();
    if powers[0].re < log(f64::MIN_POSITIVE) {
        return Some(Vec::new());
    }
    if !powers.iter().all(|power| power.re < powers[0].re + LN_GROWTH) {
        return None;
    }
    let sizes = || powers.iter().zip(&path.ln_weights).map(|(power, weight)| power.re + weight);
    let largest = sizes().fold(f64::MIN, f64::max);
    let count = sizes().rposition(|size| size > largest - depth.min(DEEPEST))? + 1;
    let is_resolved = |(pair, size): (&[Complex], f64)| {
        let turns = ((pair[1].im - pair[0].im).abs() * (1.0 / TAU)).min(1.0);
        size <= largest + LN_GRACE - LEAST_PACE * depth * turns
    };
    if !powers.get(..=count)?.windows(2).zip(sizes().skip(1)).all(is_resolved) {
        return None;
    }
    let values = exponentials(powers[..count].iter().copied());
    Some(values.into_iter().zip(&path.weights).map(|(value, weight)| value * weight).collect())
}
