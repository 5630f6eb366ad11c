//! A stretch's exponent, less a drift that no contour could lean with.

use stickbreak_increments::{Characteristics, Complex};

use super::grid::Grid;
use crate::case::Case;

/// A frequency beyond every node, at which an exponent shows its order and its drift.
pub(super) const HIGHEST_FREQUENCY: f64 = 1e17;

/// Jumps have finite variation if -Re ψ grows more slowly than the frequency. Above this order they
/// outweigh a drift at every node anyway.
const HIGHEST_ORDER: f64 = 0.97;

#[derive(Clone, Copy)]
pub(super) struct Exponent<'a> {
    law: &'a dyn Characteristics,
    pub(super) length: f64,
    /// What was taken out.
    pub(super) drift: f64,
}

impl<'a> Exponent<'a> {
    /// Those of a case's stretches, with their drifts in them.
    pub(super) fn all_of(case: &Case<'a>) -> Vec<Self> {
        let each = case.stretches();
        each.map(|stretch| Self { law: stretch.law(), length: stretch.length(), drift: 0.0 })
            .collect()
    }

    /// The drift beside jumps of finite variation, if it outgrows them. Otherwise it is 0.
    pub(super) fn ruling_drift(self) -> f64 {
        let [high, highest] =
            [0.5, 1.0].map(|share| self.at(Complex::new(0.0, share * HIGHEST_FREQUENCY)));
        let has_finite_variation = highest.re >= high.re * libm::exp2(HIGHEST_ORDER);
        let rules = has_finite_variation && highest.im.abs() > highest.re.abs();
        if rules { highest.im / HIGHEST_FREQUENCY } else { 0.0 }
    }

    /// ψ(u) less the drift's part. It is NaN if it is not known.
    pub(super) fn at(self, u: Complex) -> Complex {
        self.law.complex_exponent(u).map_or(f64::NAN.into(), |value| value - self.drift * u)
    }

    /// The same on the real axis, where it is +∞ outside its strip.
    pub(super) fn at_real(self, u: f64) -> f64 {
        self.law.exponent(u) - self.drift * u
    }

    pub(super) fn on(self, grid: &Grid) -> Vec<Complex> {
        let upper = grid.nodes.iter().step_by(2).map(|&node| match node.im {
            0.0 => self.at_real(node.re).into(),
            _ => self.at(node),
        });
        upper.flat_map(|value| [value, value.conj()]).collect()
    }
}
