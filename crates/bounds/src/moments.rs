//! Moments of the supremum over a short time, from which all other bounds follow.

use std::f64::consts::{FRAC_2_PI, LN_2, PI};
use std::sync::Arc;

use libm::{ceil, lgamma, log, sqrt};
use stickbreak_increments::{Allowed, Side};

use crate::Bounds;
use crate::bounds::{ORDER, from_ln};
use crate::error::{Result, smallest};
use crate::path::Path;
use crate::power_sum::{PowerSum, ln_sum};

impl Bounds {
    /// A bound on E (sup X)^p at the horizon.
    ///
    /// # Errors
    ///
    /// If p is not from 1e-6 to 100, the moment is infinite, or the bound overflows.
    pub fn supremum_moment(&self, p: f64) -> Result<f64> {
        from_ln(self.ln_moment(Path::whole(Side::Up), ORDER.check("p", p)?, 0)?)
    }

    /// The bound m_X^p(t) on E (sup X)^p up to a time t ≤ T, with the [`Constants`](crate::Constants):
    ///
    /// 4^max(p - 1, 0)·(c_p1 t^(p/beta_plus) + c_p2 t^(p/2) + c_p3 t^p + c_p4 t^min(1, p/beta_plus)).
    ///
    /// # Errors
    ///
    /// If p or the time is out of range, the moment is infinite, or the bound overflows.
    pub fn moment_until(&self, p: f64, time: f64) -> Result<f64> {
        ORDER.check("p", p)?;
        self.best_until(time, |beta_plus| self.moment_sum(Path::whole(Side::Up), p, beta_plus))
    }

    /// A bound on E sup X up to a time t ≤ T that is sharper than m_X^1(t). It is
    /// |sigma|·√(2t/π), plus
    ///
    /// - (b_0⁺ + ∫ x⁺ ν(dx))·t if beta_plus ≤ 1,
    /// - (b⁺ + I_+^1)·t + 2√(t I_0^2) if beta_plus = 2,
    /// - (b⁺ + I_+^1)·t + (2√(T I) + T I)·(t/T)^(1/beta_plus) in between, with I = I_0^beta_plus.
    ///
    /// The paper has 2 T I in the last line. Once is enough: the compensator and the upward jumps
    /// that it is added to take their shares of I from opposite sides.
    ///
    /// # Errors
    ///
    /// If the time is out of range, the mean is infinite, or the bound overflows.
    pub fn mean_until(&self, time: f64) -> Result<f64> {
        self.best_until(time, |beta_plus| self.mean_sum(Path::whole(Side::Up), beta_plus))
    }

    fn best_until(&self, time: f64, sum: impl Fn(f64) -> Result<PowerSum>) -> Result<f64> {
        if Allowed::between(0.0, self.horizon).check("time", time)? == 0.0 {
            return Ok(0.0);
        }
        let at_time = |beta_plus| Ok(sum(beta_plus)?.ln_at(log(time) - log(self.horizon)));
        from_ln(smallest(self.beta_plus_choices().into_iter().map(at_time))?)
    }

    /// ln of the best bound on E (sup path)^p, over the time left after `sticks` sticks.
    pub(crate) fn ln_moment(&self, path: Path, p: f64, sticks: u32) -> Result<f64> {
        if self.horizon == 0.0 || !self.measure.triplet.can_move(path.side) {
            return Ok(f64::NEG_INFINITY);
        }
        let sums = self.cache.moments.get((path, p.to_bits()), || {
            let sum = |beta_plus| {
                if p == 1.0 {
                    self.mean_sum(path, beta_plus)
                } else {
                    self.moment_sum(path, p, beta_plus)
                }
            };
            self.beta_plus_choices().into_iter().map(sum).collect::<Result<Arc<[_]>>>()
        })?;
        Ok(PowerSum::ln_best_after(&sums, sticks))
    }

    fn moment_sum(&self, path: Path, p: f64, beta_plus: f64) -> Result<PowerSum> {
        let terms = self.moment_terms(path, p, beta_plus)?;
        Ok(PowerSum::new(terms.map(|(ln_size, power)| (ln_size + 2.0 * ln_convexity(p), power))))
    }

    /// For each of C_p1 to C_p4, ln(C·T^power) and the power of t that C multiplies.
    pub(crate) fn moment_terms(
        &self,
        path: Path,
        p: f64,
        beta_plus: f64,
    ) -> Result<[(f64, f64); 4]> {
        let (horizon, ln_horizon) = (self.horizon, log(self.horizon));
        let (large, large_rate) = (self.large_on(path, p)?, self.large_on(path, 0.0)?);
        let small = self.measure.small(beta_plus)?;
        let ln_activity = ln_horizon + log(small);
        // Without small jumps their martingale is 0, which the exponential estimate does not see.
        let martingale = if p <= 2.0 || small == 0.0 {
            p * (LN_2 + ln_activity / 2.0)
        } else {
            LN_2 + p * log(p * p / (p - 1.0)) + horizon * small - p
        };
        let small_jumps = ln_sum([ln_convexity(p) + p * ln_activity, martingale]);
        let ln_sigma = log(self.measure.triplet.sigma.abs());
        let brownian =
            p * (ln_sigma + (LN_2 + ln_horizon) / 2.0) + lgamma((p + 1.0) / 2.0) - log(PI) / 2.0;
        let drift = ln_convexity(p) + p * (log(self.rising_drift(path, beta_plus)?) + ln_horizon);
        let rising = self.measure.small_on(path.side, beta_plus)?;
        let count = poisson_moment_over_mean(ceil(p) as usize, horizon * (rising + large_rate));
        let rising_jumps = ln_horizon + log(large + rising) + log(count);
        Ok([
            (small_jumps, p / beta_plus),
            (brownian, p / 2.0),
            (drift, p),
            (rising_jumps, (p / beta_plus).min(1.0)),
        ])
    }

    fn mean_sum(&self, path: Path, beta_plus: f64) -> Result<PowerSum> {
        let ln_horizon = log(self.horizon);
        let mut speed = self.large_on(path, 1.0)? + self.rising_drift(path, beta_plus)?;
        let small_jumps = if beta_plus <= 1.0 {
            speed += self.measure.small_on(path.side, 1.0)?;
            f64::NEG_INFINITY
        } else {
            let ln_activity = ln_horizon + log(self.measure.small(beta_plus)?);
            let compensator = if beta_plus == 2.0 { f64::NEG_INFINITY } else { ln_activity };
            ln_sum([LN_2 + ln_activity / 2.0, compensator])
        };
        let brownian = log(self.measure.triplet.sigma.abs() * sqrt(FRAC_2_PI)) + ln_horizon / 2.0;
        let linear = log(speed) + ln_horizon;
        Ok(PowerSum::new([(brownian, 0.5), (linear, 1.0), (small_jumps, 1.0 / beta_plus)]))
    }

    fn large_on(&self, path: Path, order: f64) -> Result<f64> {
        if path.large_jumps { self.measure.large(path.side, order) } else { Ok(0.0) }
    }

    /// b_0⁺ or b⁺. The choice follows beta_plus and not the variation: the mean of the jumps below
    /// a level k is at most k^(1 - beta_plus)·I_0 only if beta_plus ≤ 1.
    fn rising_drift(&self, path: Path, beta_plus: f64) -> Result<f64> {
        let measure = &self.measure;
        let drift = if beta_plus <= 1.0 { measure.natural_drift() } else { measure.cutoff_drift() };
        Ok((path.side.sign() * drift?).max(0.0))
    }
}

/// ln of the factor in (a + b)^p ≤ 2^max(p - 1, 0)·(a^p + b^p).
pub(crate) fn ln_convexity(p: f64) -> f64 {
    (p - 1.0).max(0.0) * LN_2
}

/// E N^order/mean for a Poisson variable N: Σ S(order, k)·mean^(k - 1), with Stirling's numbers S.
fn poisson_moment_over_mean(order: usize, mean: f64) -> f64 {
    let mut stirling = vec![0.0; order + 1];
    stirling[1] = 1.0;
    for row in 2..=order {
        for k in (1..=row).rev() {
            stirling[k] = k as f64 * stirling[k] + stirling[k - 1];
        }
    }
    stirling[1..].iter().rev().copied().reduce(|sum, number| sum * mean + number).unwrap_or(1.0)
}
