//! Calls and puts at many expiries, with their changes under nearby laws: what a fit needs.

use std::fmt;

use stickbreak_increments::{Characteristics, Side};

use super::integrand::Integrand;
use super::inverter::{Digits, Inverter, Mean};

/// A price has 11 digits near the money, and at least 6 far from it.
const DIGITS: Digits = Digits { aimed: 11.0, lost: 5.0 };

/// Prices of calls and puts, with no error estimate, for programs that need very many.
///
/// Each law is that of ln(price/forward), so that its exponent is 0 at 1. The exponents are
/// evaluated once for all strikes and expiries.
pub struct Surface<'a>(Inverter<'a>);

/// The price of an option of a [`Surface`].
pub struct SurfacePrice<'s, 'a> {
    inverter: &'s mut Inverter<'a>,
    side: Side,
    /// What turns the mean into the price.
    factor: f64,
    mean: Mean,
}

impl<'a> Surface<'a> {
    /// The surface of these laws, which the other methods know by their indices.
    pub fn new(laws: Vec<&'a dyn Characteristics>) -> Self {
        Self(Inverter::for_prices(laws, DIGITS))
    }

    /// Turns to the expiry that is reached after these times under the first laws.
    pub fn set_expiry(&mut self, times: Vec<f64>) {
        self.0.set_times(times);
    }

    /// The call for [`Side::Up`] and the put for [`Side::Down`], at the strike forward·exp(`level`).
    ///
    /// It is `None` if a law has no complex exponent, or the integral does not converge.
    pub fn price(&mut self, side: Side, level: f64) -> Option<SurfacePrice<'_, 'a>> {
        let mean = self.0.mean(Integrand::VANILLA, side, level)?;
        let factor = side.sign() * libm::exp(level);
        Some(SurfacePrice { inverter: &mut self.0, side, factor, mean })
    }
}

impl SurfacePrice<'_, '_> {
    /// The mean payoff over the forward.
    pub fn value(&self) -> f64 {
        self.factor * self.mean.value
    }

    /// Its change to first order, for each unit of time in which the law `to` replaces `from`.
    ///
    /// # Panics
    ///
    /// If the surface has no law of such an index.
    pub fn change(&mut self, from: usize, to: usize) -> f64 {
        self.factor * self.inverter.change(&self.mean, self.side, [from, to])
    }
}

impl fmt::Debug for Surface<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Surface").finish_non_exhaustive()
    }
}

impl fmt::Debug for SurfacePrice<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SurfacePrice").field("value", &self.value()).finish_non_exhaustive()
    }
}
