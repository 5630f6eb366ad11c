//! The exponent as tables use it, and what it shows on the imaginary axis.

use libm::{exp, log};
use stickbreak_increments::{Characteristics, Complex, Side, complex};

use crate::TableError;

/// No search goes beyond the frequencies exp(±this), whose squares still fit a float with room.
const LN_FREQUENCY_LIMIT: f64 = 160.0;
/// The characteristic function counts as 0 once it is below exp(-this).
pub(crate) const DECAYED: f64 = 36.0;
/// It counts as 1 while it is this close.
const UNCHANGED: f64 = 1e-13;
/// What rounding may leave of a value that should be 0, relative to the sizes around it.
const ROUNDING: f64 = 1e-9;

/// ψ(tilt + u) - ψ(tilt): the exponent of a process under the weight exp(tilt·X).
#[derive(Clone, Copy)]
pub(crate) struct Exponent<'a> {
    law: &'a dyn Characteristics,
    tilt: f64,
    at_tilt: Complex,
}

impl<'a> Exponent<'a> {
    pub(crate) fn new(law: &'a dyn Characteristics, tilt: f64) -> Result<Self, TableError> {
        let plain = Self { law, tilt: 0.0, at_tilt: Complex::ZERO };
        let at_zero = plain.at(Complex::ZERO)?;
        if complex::abs(at_zero) > ROUNDING * complex::abs(plain.at(Complex::I)?).max(1.0) {
            return Err(TableError::NotLevy(format!("it is {at_zero} at u = 0, and must be 0")));
        }
        Ok(Self { law, tilt, at_tilt: plain.at(tilt.into())? })
    }

    pub(crate) fn at(self, u: Complex) -> Result<Complex, TableError> {
        let u = u + self.tilt;
        let value = self.law.complex_exponent(u).ok_or(TableError::UnknownExponent)?;
        if value.is_finite() {
            Ok(value - self.at_tilt)
        } else {
            Err(TableError::NotFinite { u, value })
        }
    }

    /// Whether either tail is heavier than every exponential.
    pub(crate) fn has_heavy_tail(self) -> bool {
        [Side::Down, Side::Up].iter().any(|&side| self.law.tail(side).exponential_limit() == 0.0)
    }

    fn on_axis(self, ln_frequency: f64) -> Result<Complex, TableError> {
        let u = Complex::new(0.0, exp(ln_frequency));
        let value = self.at(u)?;
        if value.re > ROUNDING * complex::abs(value).max(1.0 + self.at_tilt.re.abs()) {
            return Err(TableError::NotLevy(format!(
                "its real part is {:.3e} at u = {:.3e}i, and cannot be positive there",
                value.re, u.im
            )));
        }
        Ok(value)
    }

    /// -ln |E exp(i·frequency·X₁)|.
    fn decay(self, ln_frequency: f64) -> Result<f64, TableError> {
        Ok((-self.on_axis(ln_frequency)?.re).max(f64::MIN_POSITIVE))
    }

    /// ln of a frequency below which X_time is not seen at all.
    pub(crate) fn ln_lowest_frequency(self, time: f64) -> Result<f64, TableError> {
        let mut ln_frequency = 0.0;
        let is_seen =
            |at: f64| Ok::<_, TableError>(time * complex::abs(self.on_axis(at)?) > UNCHANGED);
        // Rounding can hide a small value at one frequency, so two in a row must agree.
        while is_seen(ln_frequency)? || is_seen(ln_frequency - 1.0)? {
            ln_frequency -= 1.0;
            if ln_frequency < -LN_FREQUENCY_LIMIT {
                return Err(TableError::TooWide);
            }
        }
        while !is_seen(ln_frequency + 1.0)? {
            ln_frequency += 1.0;
            if ln_frequency > LN_FREQUENCY_LIMIT {
                return Err(TableError::Atoms);
            }
        }
        Ok(ln_frequency)
    }

    /// ln of the first frequency from `low` to `high` at which |E exp(iuX_time)| is exp(-depth),
    /// or `high`. Its reciprocal is the width of the peak of X_time for a depth of 1.
    pub(crate) fn ln_frequency_at(
        self,
        depth: f64,
        time: f64,
        [low, high]: [f64; 2],
    ) -> Result<f64, TableError> {
        /// Enough to reach rounding from a bracket of 1, so that the result is smooth in time.
        const SECANT_STEPS: usize = 8;
        let excess = |at: f64| Ok::<_, TableError>(log(self.decay(at)?) + log(time / depth));
        let (mut older, mut older_excess) = (low, excess(low)?);
        let (mut newer, mut newer_excess) = (older, older_excess);
        while newer_excess < 0.0 {
            if newer >= high {
                return Ok(high);
            }
            (older, older_excess) = (newer, newer_excess);
            newer = (newer + 1.0).min(high);
            newer_excess = excess(newer)?;
        }
        let bracket = (older, newer);
        for _ in 0..SECANT_STEPS {
            if newer_excess.abs() < 1e-12 || newer_excess == older_excess {
                break;
            }
            let next = newer - newer_excess * (newer - older) / (newer_excess - older_excess);
            (older, older_excess) = (newer, newer_excess);
            newer = next.clamp(bracket.0, bracket.1);
            newer_excess = excess(newer)?;
        }
        Ok(newer)
    }

    /// The drift that cancels the phase of the characteristic function at this frequency.
    pub(crate) fn drift_at(self, ln_frequency: f64) -> Result<f64, TableError> {
        Ok(self.on_axis(ln_frequency)?.im / exp(ln_frequency))
    }

    /// The time at which the peak of X_t is as wide as the reciprocal of this frequency.
    pub(crate) fn time_to_blur(self, ln_frequency: f64) -> Result<f64, TableError> {
        Ok(1.0 / self.decay(ln_frequency)?)
    }

    /// Refuses an exponent that levels off at high frequencies, or grows faster than a square.
    pub(crate) fn check_growth(self, ln_frequency: f64) -> Result<(), TableError> {
        /// Even the logarithm of a gamma process grows by more than this over a factor e.
        const LEAST_GROWTH: f64 = 1e-3;
        let growth = log(self.decay(ln_frequency)? / self.decay(ln_frequency - 1.0)?);
        if growth < LEAST_GROWTH {
            Err(TableError::Atoms)
        } else if growth > 2.0 + LEAST_GROWTH {
            Err(TableError::NotLevy(format!(
                "it grows like |u|^{growth:.2}, and |u|² is the limit"
            )))
        } else {
            Ok(())
        }
    }
}
