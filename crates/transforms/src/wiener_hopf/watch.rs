//! One process, watched continuously or on equal dates until a horizon.

use stickbreak_increments::{Characteristics, Complex, Side, complex};

use crate::numerics::band::{frequency, room};

/// A frequency at which the exponent of a compound Poisson process has reached its limit.
const BEYOND_ALL_JUMPS: f64 = 1e20;

#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    pub(crate) law: &'a dyn Characteristics,
    /// It may be infinite, and then there are no dates.
    pub(crate) horizon: f64,
    /// The number of equal steps, unless the path is watched continuously.
    pub(crate) dates: Option<usize>,
}

impl Watch<'_> {
    /// ψ(u), or NaN if the law has none off the real axis.
    pub(crate) fn exponent(&self, u: Complex) -> Complex {
        self.law.complex_exponent(u).unwrap_or(f64::NAN.into())
    }

    /// ψ at this distance from 0 to one side.
    pub(crate) fn exponent_towards(&self, side: Side, distance: f64) -> f64 {
        self.law.exponent(side.sign() * distance)
    }

    pub(crate) fn is_for_ever(&self) -> bool {
        self.horizon == f64::INFINITY
    }

    /// The time between dates.
    pub(crate) fn step(&self) -> Option<f64> {
        self.dates.map(|dates| self.horizon / dates as f64)
    }

    /// The reciprocal of the Laplace transform of exp(-rate·t) at 0: the rate itself, or on dates
    /// (1 - exp(-rate·step))/step.
    pub(crate) fn killing(&self, rate: Complex) -> Complex {
        self.step().map_or(rate, |step| -complex::exp_m1(-rate * step) / step)
    }

    /// The horizon, or if that is infinite about the time by which the extremum is reached.
    pub(crate) fn time_scale(&self) -> f64 {
        let root = self.is_for_ever().then(|| self.lundberg_root()).flatten();
        root.map_or(self.horizon, |(side, root)| -1.0 / self.exponent_towards(side, root / 2.0))
    }

    /// About how far the process moves in that time, or in one jump if that is likely all.
    pub(crate) fn spread(&self) -> f64 {
        if self.is_for_ever() {
            return self.lundberg_root().map_or(f64::INFINITY, |(_, root)| 1.0 / root);
        }
        let spread = |size| 1.0 / frequency(|u| self.exponent(u), size);
        match spread(1.0 / self.horizon) {
            0.0 => spread(complex::abs(self.exponent(Complex::I * BEYOND_ALL_JUMPS)) / 2.0),
            usual => usual,
        }
    }

    /// The side that the process drifts away from, and how far ψ stays below 0 there.
    pub(crate) fn lundberg_root(&self) -> Option<(Side, f64)> {
        let mean = self.law.cumulant(1).filter(|&mean| mean != 0.0)?;
        let side = if mean < 0.0 { Side::Up } else { Side::Down };
        let has_strip = self.law.tail(side).exponential_limit() > 0.0;
        let root = has_strip.then(|| room(|u| self.law.exponent(u), 0.0, side, 0.0))?;
        root.is_normal().then_some((side, root))
    }
}
