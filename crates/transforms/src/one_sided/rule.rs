//! Euler summation on twice as many nodes, after Abate and Whitt.
//!
//! The line then lies half as far to the right, and rounding is multiplied by 10^(digits/4) in place
//! of its square. That leaves room to invert two variables at once.

use std::f64::consts::{FRAC_PI_2, LN_10, PI};

use stickbreak_increments::{Complex, complex};

use crate::method::{Number, Precision};
use crate::numerics::inversion::Line;

/// The lines have this many digits more than are asked for, since a value may be five times as
/// large at the points that are mistaken for it.
const SPARE_DIGITS: f64 = 1.0;
/// The terms of an inversion of a smooth function, and more for each digit.
const LEAST_TERMS: f64 = 10.0;
const TERMS_PER_DIGIT: f64 = 2.5;
/// Later precisions are for kinks and steep fronts, and take this many times the terms.
const MORE_TERMS: [f64; 5] = [1.0, 1.2, 2.5, 6.0, 14.0];
/// The share of the terms in the shorter sum, which shows whether the series has settled.
const SHORTER: f64 = 0.875;
/// At a jump of f the error is 12 times the distance between the two sums, and at a kink 7 times.
pub(super) const AT_A_JUMP: f64 = 14.0;
/// The share of the terms that count in full, so that their frequencies are resolved.
const RESOLVED: f64 = 0.45;

/// f(x)·exp(-growth·x) is the real part of the sum of weight·F(at) over the nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub(super) digits: f64,
    pub(super) terms: usize,
    /// The rate at which f grows, which may be negative.
    pub(super) growth: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) at: Complex,
    pub(super) weight: Complex,
    /// The weight less that in the shorter sum.
    pub(super) excess: Complex,
}

/// The factor on the terms at this rung of precision.
pub(super) fn more_terms(rung: usize) -> f64 {
    MORE_TERMS[rung.min(MORE_TERMS.len() - 1)]
}

impl Rule {
    /// For a function that does not grow.
    pub(super) fn of(precision: Precision) -> Self {
        let terms = more_terms(precision.rung) * (LEAST_TERMS + TERMS_PER_DIGIT * precision.digits);
        Self { digits: precision.digits + SPARE_DIGITS, terms: terms as usize, growth: 0.0 }
    }

    /// They have one real part, and go up from the real axis.
    pub(super) fn nodes(self, x: f64) -> Vec<Node> {
        let coarse = |terms| Line { digits: self.digits / 2.0, growth: 0.0, terms }.at(x);
        let (all, shorter) = (coarse(self.terms), coarse((self.terms as f64 * SHORTER) as usize));
        let mut nodes = Vec::new();
        for (term, (rate, &weight)) in all.rates.iter().zip(&all.weights).enumerate() {
            let excess = weight - shorter.weights.get(term).unwrap_or(&0.0);
            // Only the node on the real axis has no mirror image.
            let between = if term == 0 { Complex::I } else { Complex::I / 2.0 };
            for (offset, factor) in [(0.0, Complex::from(0.5)), (FRAC_PI_2 / x, between)] {
                let at = rate + Complex::new(self.growth, offset);
                nodes.push(Node { at, weight: factor * weight, excess: factor * excess });
            }
        }
        nodes
    }

    /// The real part of the nodes, times x.
    pub(super) fn damping(self, x: f64) -> f64 {
        self.digits * LN_10 / 4.0 + self.growth * x
    }

    /// The terms that see a wave in f which turns by this angle from 0 to x.
    pub(super) fn terms_to_see(angle: f64) -> f64 {
        angle / (RESOLVED * PI)
    }
}

/// A sum over nodes, with what is known of its error.
#[derive(Clone, Copy, Default)]
pub(super) struct Total {
    pub(super) value: Complex,
    pub(super) excess: Complex,
    pub(super) rounding: f64,
}

impl Total {
    /// Adds the term of a node where the transform has this value and this rounding error.
    pub(super) fn add(&mut self, node: &Node, value: Complex, noise: f64) {
        self.value += node.weight * value;
        self.excess += node.excess * value;
        self.rounding += node.weight.l1_norm() * (noise + f64::EPSILON * value.l1_norm());
    }

    pub(super) fn number(self) -> Number {
        Number { value: self.value.re, error: unsettled(self.excess) + self.rounding }
    }
}

/// The error of a series whose two sums are this far apart.
pub(super) fn unsettled(excess: Complex) -> f64 {
    AT_A_JUMP * complex::abs(excess)
}
