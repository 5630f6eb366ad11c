//! The integrals of the Lévy measure ν, as users see them.

use stickbreak_increments::{Allowed, Side};

use crate::Bounds;
use crate::bounds::HIGHEST_ORDER;
use crate::error::{Result, finite};
use crate::measure::SIDES;

impl Bounds {
    /// I_0^p = ∫ |x|^p ν(dx) over |x| < 1.
    ///
    /// # Errors
    ///
    /// Unless beta < p ≤ 100, or if quadrature fails.
    pub fn small_jump_moment(&self, p: f64) -> Result<f64> {
        Allowed::between(self.measure.beta(), HIGHEST_ORDER).excluding_low().check("p", p)?;
        finite(self.measure.small(p)?)
    }

    /// I_+^p or I_-^p = ∫ |x|^p ν(dx) over |x| ≥ 1 on one side.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ p ≤ 100, or if the integral is infinite or quadrature fails.
    pub fn large_jump_moment(&self, side: Side, p: f64) -> Result<f64> {
        finite(self.measure.large(side, Allowed::between(0.0, HIGHEST_ORDER).check("p", p)?)?)
    }

    /// E_+^rate = ∫ exp(rate·x) ν(dx) over x ≥ 1.
    ///
    /// # Errors
    ///
    /// If the rate is negative, the integral is infinite or quadrature fails.
    pub fn large_jump_exponential_moment(&self, rate: f64) -> Result<f64> {
        finite(self.measure.large_exponential(Allowed::NON_NEGATIVE.check("rate", rate)?)?)
    }

    /// ν(|x| ≥ 1), the rate of large jumps.
    ///
    /// # Errors
    ///
    /// If quadrature fails.
    pub fn large_jump_rate(&self) -> Result<f64> {
        finite(self.measure.large(Side::Up, 0.0)? + self.measure.large(Side::Down, 0.0)?)
    }

    /// The drift b of the triplet with the cutoff 1{|x| < 1}.
    ///
    /// # Errors
    ///
    /// If quadrature fails.
    pub fn triplet_drift(&self) -> Result<f64> {
        self.measure.cutoff_drift()
    }

    /// ln E exp(u X₁), by the Lévy-Khintchine formula. It checks a triplet against a closed form.
    ///
    /// # Errors
    ///
    /// If `u` is out of range, the mean is infinite or quadrature fails.
    pub fn exponent(&self, u: f64) -> Result<f64> {
        self.measure.exponent(Allowed::REAL.check("u", u)?, &SIDES)
    }
}
