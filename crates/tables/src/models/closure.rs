use std::ops::Range;

use stickbreak_increments::{Allowed, Characteristics, Complex, Side, Tail};

use super::cumulants::cumulant;
use crate::TableError;

/// The real arguments at which a new exponent is tried, as shares of the way to each limit.
const TRIED_SHARES: [f64; 3] = [0.1, 0.5, 0.99];
/// The steps in which each half of the range is searched for a singularity.
const STEPS: u32 = 128;
/// With no limit, the steps are even in log₂ |u|, from minus this to this.
const OCTAVES: f64 = 16.0;
/// How far rounding may take a value from the real axis, or above a chord, relative to its size.
const ROUNDING: f64 = 1e-6;

/// The characteristics that follow from a user's exponent.
pub(crate) struct Closure<F> {
    exponent: F,
    moments: Range<f64>,
}

impl<F: Fn(Complex) -> Complex> Closure<F> {
    pub(crate) fn new(exponent: F, moments: Range<f64>) -> Result<Self, TableError> {
        Allowed::between(f64::NEG_INFINITY, 0.0).check("moments.start", moments.start)?;
        Allowed::between(0.0, f64::INFINITY).check("moments.end", moments.end)?;
        for limit in [moments.start, moments.end].into_iter().filter(|&limit| limit != 0.0) {
            // An exponent with no limit may soon overflow, so it is tried only near 0.
            let limit = if limit.is_finite() { limit } else { limit.signum() };
            for u in TRIED_SHARES.map(|share| Complex::from(share * limit)) {
                let value = exponent(u);
                if !value.is_finite() {
                    return Err(TableError::NotFinite { u, value });
                }
                if value.im.abs() > 1e-9 * value.re.abs().max(1.0) {
                    return Err(TableError::NotLevy(format!(
                        "it is {value:.3e} at u = {:.3e}, and must be real within the range of moments",
                        u.re
                    )));
                }
            }
        }
        Ok(Self { exponent, moments })
    }

    /// Refuses a range that reaches past a branch point or a pole, where the exponent stops being
    /// real and convex. The tables would be right, but the cumulants and the tilts would not.
    pub(crate) fn check_range(&self) -> Result<(), TableError> {
        for limit in [self.moments.start, self.moments.end].into_iter().filter(|&end| end != 0.0) {
            let (mut last_u, mut last_value, mut slope) = (0.0, 0.0, None);
            for u in (1..STEPS).map(|step| on_the_way(limit, f64::from(step) / f64::from(STEPS))) {
                let value = (self.exponent)(u.into());
                // An overflow says nothing of the range.
                if !value.is_finite() {
                    continue;
                }
                let slack = ROUNDING * value.re.abs().max(1.0);
                let least =
                    slope.map_or(f64::NEG_INFINITY, |slope: f64| last_value + slope * (u - last_u));
                if value.im.abs() > slack || value.re < least - slack {
                    return Err(TableError::NotLevy(format!(
                        "it must be real and convex within the range of moments, which ends at \
                         {limit}, and is not at u = {u:.3e}"
                    )));
                }
                slope = Some((value.re - last_value) / (u - last_u));
                (last_u, last_value) = (u, value.re);
            }
        }
        Ok(())
    }
}

/// The argument at this share of the way from 0 to `limit`.
fn on_the_way(limit: f64, share: f64) -> f64 {
    if limit.is_finite() {
        share * limit
    } else {
        limit.signum() * libm::exp2(OCTAVES * (2.0 * share - 1.0))
    }
}

impl<F: Fn(Complex) -> Complex> Characteristics for Closure<F> {
    fn exponent(&self, u: f64) -> f64 {
        if u == 0.0 {
            0.0
        } else if self.moments.start < u && u < self.moments.end {
            (self.exponent)(u.into()).re
        } else {
            f64::INFINITY
        }
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        Some((self.exponent)(u))
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        cumulant(self, order)
    }

    /// Without an exponential moment, no moment at all is known to be finite.
    fn tail(&self, side: Side) -> Tail {
        let rate = if side == Side::Up { self.moments.end } else { -self.moments.start };
        if rate > 0.0 { Tail::exponential(rate, false) } else { Tail::power(0.0) }
    }
}
