//! Bounds on E exp(u·sup X).

use libm::{exp, exp2, floor, log, log1p, log2};
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::Bounds;
use crate::bounds::from_ln;
use crate::error::{Result, smallest};
use crate::measure::SIDES;
use crate::path::Path;
use crate::power_sum::ln_sum;

impl Bounds {
    /// A bound on E exp(rate·sup X) at the horizon.
    ///
    /// With ψ the exponent of X and u the rate, it is the smallest of
    ///
    /// - (r/(r - 1))^r·exp(Tψ(u) + rT·max(-ψ(u/r), 0)) for r > 1, by Doob's L^r inequality,
    /// - w/(w - u)·exp(uT·max(ψ(w), 0)/w) for w > u, by Doob's maximal inequality,
    /// - the paper's bound, which [`with_c`](Self::with_c) selects alone.
    ///
    /// # Errors
    ///
    /// If the rate is negative, the moment is infinite, a fixed c is too small, or the bound
    /// overflows.
    pub fn exponential_moment(&self, rate: f64) -> Result<f64> {
        from_ln(self.ln_exponential_moment(Allowed::NON_NEGATIVE.check("rate", rate)?)?)
    }

    pub(crate) fn ln_exponential_moment(&self, rate: f64) -> Result<f64> {
        if rate == 0.0 || self.horizon == 0.0 || !self.measure.triplet.can_move(Side::Up) {
            return Ok(0.0);
        }
        self.cache.exponential_moments.get(rate.to_bits(), || {
            self.measure.require_exponential_moment(Side::Up, rate)?;
            let by_shift = self.ln_by_shift(rate);
            if self.c.is_some() {
                return by_shift;
            }
            let limit = self.measure.exponential_limit(Side::Up);
            let others = rates_between(rate / 16.0, limit.min(16.0 * rate));
            smallest([by_shift].into_iter().chain(others.map(|other| self.ln_by_doob(rate, other))))
        })
    }

    /// From the martingale exp(other·X_t - tψ(other)).
    fn ln_by_doob(&self, rate: f64, other: f64) -> Result<f64> {
        let growth = |u| self.measure.exponent(u, &SIDES).map(|exponent| self.horizon * exponent);
        let ratio = rate / other;
        Ok(if ratio > 1.0 {
            growth(rate)? + ratio * ((-growth(other)?).max(0.0) - log1p(-1.0 / ratio))
        } else {
            ratio * growth(other)?.max(0.0) - log1p(-ratio)
        })
    }

    fn ln_by_shift(&self, rate: f64) -> Result<f64> {
        let mean = |path| self.ln_moment(path, 1.0, 0).and_then(from_ln);
        let least = 2.0 * (mean(Path::whole(Side::Up))? + mean(Path::truncated(Side::Down))?);
        let growth = |u| self.measure.exponent(u, &[Side::Up]).map(|psi| self.horizon * psi);
        let ln_both = ln_sum([growth(rate)?, growth(-rate)?]);
        let ln_excess = ln_both + log1p(-exp(-ln_both));
        let at = |c: f64| {
            if c <= least {
                return Err(ParameterError::new("c", c, format_args!("above {least}")).into());
            }
            Ok(rate * c + ln_sum([0.0, ln_excess - log((c - least) / c)]))
        };
        // The best c is within 1/rate of the least.
        let margin = |step: i32| exp2(-f64::from(step) / 2.0) / rate;
        let grid = (0..40).map(|step| (least + margin(step)).max(least.next_up()));
        self.c.map_or_else(|| smallest(grid.map(at)), at)
    }
}

/// The powers of √2 strictly between two rates. One grid for all lets their integrals be reused.
pub(crate) fn rates_between(low: f64, high: f64) -> impl Iterator<Item = f64> {
    let first = floor(2.0 * log2(low));
    let powers = (0..64).map(move |step| exp2((first + f64::from(step)) / 2.0));
    powers.take_while(move |&rate| rate < high).filter(move |&rate| rate > low)
}
