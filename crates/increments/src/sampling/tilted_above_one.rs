//! The tempered stable law of index α in [1, 2), exactly and at a bounded cost.
//!
//! Tilting the Chambers-Mallows-Stuck formula by exp(-λX) gives, with ρ = (α - 1)/α and
//! μ = t c Γ(2 - α) λ^α / α,
//!
//! ```text
//! λ (X - E X) = μ (q(u) y^ρ - v),    v = (y^ρ - 1)/ρ,
//! q(u) = (1 - sinc(αu) / (sinc(u)^(1/α) sinc((α-1)u)^ρ)) / ρ,
//! ```
//!
//! where (u, y) has a density on (0, π) × (0, ∞) proportional to exp(μ (v - y - q(u) y^ρ)). All of
//! this has a limit at α = 1. The pair is drawn by rejection, so no tail is cut and no time split.

use std::f64::consts::PI;

use stickbreak_random::Variate::{self, Exponential, Normal, Uniform};
use stickbreak_random::{Mask, Real, math};

use super::{ByTime, Proposal, Sampler, accept};
use crate::tempered_law::TemperedLaw;

/// The μ at which the two envelopes are about equally good.
const SWITCH: f64 = 0.7;
/// q(u) ≥ CURVATURE·α·u²/2 on (0, π), with equality at α = 2 and u = π.
const CURVATURE: f64 = 4.0 / (PI * PI);

pub(crate) fn sampler(law: TemperedLaw) -> impl Sampler {
    let TemperedLaw { spread, lambda, alpha } = law;
    let tilted = Tilted {
        rate: spread / alpha,
        lambda,
        alpha,
        rho: (alpha - 1.0) / alpha,
        mean: law.mean(),
    };
    ByTime { short: Short(tilted), long: Long(tilted), switch: SWITCH / tilted.rate }
}

#[derive(Clone, Copy)]
struct Tilted {
    /// μ/t.
    rate: f64,
    lambda: f64,
    alpha: f64,
    rho: f64,
    mean: f64,
}

impl Tilted {
    /// (y^ρ - 1)/ρ from ln y.
    #[inline(always)]
    fn box_cox<R: Real>(&self, ln_y: R) -> R {
        if self.rho == 0.0 { ln_y } else { math::exp_m1(ln_y * self.rho) * (1.0 / self.rho) }
    }

    /// q(πu), rearranged so that nothing is divided by α - 1.
    #[inline(always)]
    fn q<R: Real>(&self, u: R) -> R {
        let excess = self.alpha - 1.0;
        let half_square = u * u * (PI * PI / 2.0);
        let half_sinc = math::sinc_pi(u * (excess / 2.0));
        let ratio = math::sinc_pi(u * excess) / math::sinc_pi(u);
        let first =
            half_square * half_sinc * half_sinc * excess - math::sin_pi(-u + 0.5) * ratio + 1.0;
        let direct = first + (first * self.rho - 1.0) * self.box_cox(-math::ln(ratio));
        u.lt(5e-5).select(half_square * self.alpha, direct)
    }

    /// The increment at time t, from q(u) y^ρ - v.
    #[inline(always)]
    fn increment<R: Real>(&self, t: R, centred: R) -> R {
        t * (centred * (self.rate / self.lambda) + self.mean)
    }
}

/// A uniform u, and an exponential y from the tangent to v at y₀ = 1 + 1/μ.
struct Short(Tilted);

impl Proposal for Short {
    const VARIATES: &'static [Variate] = &[Uniform, Exponential, Exponential];
    const REJECTS: bool = true;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [u, e, test, ..]: [R; 5]) -> R {
        let law = &self.0;
        let mu = (t * law.rate).max(f64::MIN_POSITIVE);
        let ln_touch = math::ln((mu + 1.0) / mu);
        let v_touch = law.box_cox(ln_touch);
        let power_touch = v_touch * law.rho + 1.0;

        // y/y₀, and then v - v₀ in units of y₀^ρ.
        let ratio = e / (mu + 1.0 - mu * power_touch);
        let step = law.box_cox(math::ln(ratio));
        let angular = law.q(u) * (step * law.rho + 1.0);
        let ln_acceptance = mu * power_touch * (step - ratio + 1.0 - angular);
        accept(ln_acceptance.gt(-test), law.increment(t, power_touch * (angular - step) - v_touch))
    }
}

/// A half-normal u given y. That leaves a log-concave density of v, under two of its tangents.
struct Long(Tilted);

/// A point on the log-density of v, and the slope there.
struct Tangent<R> {
    v: R,
    height: R,
    slope: R,
}

impl Long {
    /// The power of y that the change of variable and the half-normal's width leave.
    fn power(&self) -> f64 {
        1.0 - 1.5 * self.0.rho
    }

    /// The log-density of v. Its two terms cancel near y = 1, where μ may be huge.
    #[inline(always)]
    fn height<R: Real>(&self, mu: R, v: R, ln_y: R) -> R {
        let rho = self.0.rho;
        let series = ln_y * ln_y * (ln_y * ((1.0 + rho) / 3.0) + 1.0) * ((rho - 1.0) / 2.0);
        mu * ln_y.abs().lt(1e-5).select(series, v - math::exp_m1(ln_y)) + ln_y * self.power()
    }

    #[inline(always)]
    fn tangent<R: Real>(&self, mu: R, ln_y: R) -> Tangent<R> {
        let (v, excess) = (self.0.box_cox(ln_y), math::exp_m1(ln_y));
        let slope = (mu * (v * self.0.rho - excess) + self.power()) / (v * self.0.rho + 1.0);
        Tangent { v, height: self.height(mu, v, ln_y), slope }
    }
}

impl Proposal for Long {
    const VARIATES: &'static [Variate] = &[Uniform, Normal, Exponential];
    const REJECTS: bool = true;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [uniform, normal, test, ..]: [R; 5]) -> R {
        let (law, power) = (&self.0, self.power());
        let mu = t * law.rate;
        let inverse_curvature = t.splat(1.0) / (mu * (1.0 - law.rho) + power);
        let (centre, width) = (inverse_curvature * power, inverse_curvature.sqrt());
        let (left, right) = (self.tangent(mu, centre - width), self.tangent(mu, centre + width));
        let gap = left.slope - right.slope;
        let peak = (right.height - left.height + left.slope * left.v - right.slope * right.v) / gap;

        // The quantile of the two-sided exponential that the tangents make.
        let left_share = -right.slope / gap;
        let goes_left = uniform.lt(left_share);
        let drop =
            math::ln(goes_left.select(uniform / left_share, (-uniform + 1.0) * gap / left.slope));
        let v = peak + drop / goes_left.select(left.slope, right.slope);
        let envelope = left.height + left.slope * (peak - left.v) + drop;

        let y_power = v * law.rho + 1.0;
        let ln_y = if law.rho == 0.0 { v } else { math::ln_1p(v * law.rho) * (1.0 / law.rho) };
        let u = normal.abs() / (mu * y_power * (CURVATURE * law.alpha * PI * PI)).sqrt();
        let angular = law.q(u) * y_power;
        let ln_acceptance =
            self.height(mu, v, ln_y) - envelope - mu * angular + normal * normal * 0.5;
        let inside = y_power.gt(0.0) & u.lt(1.0);
        accept(inside & ln_acceptance.gt(-test), law.increment(t, angular - v))
    }
}

#[cfg(test)]
mod tests {
    use stickbreak_random::Formula;

    use super::*;

    impl Formula<1, 1> for Tilted {
        fn apply<R: Real>(&self, [u]: [R; 1]) -> [R; 1] {
            [self.q(u)]
        }
    }

    #[test]
    fn the_half_normal_lies_above_the_density_of_the_angle() {
        for alpha in (0..=100).map(|i| 1.0 + f64::from(i) / 100.0) {
            let law =
                Tilted { rate: 1.0, lambda: 1.0, alpha, rho: (alpha - 1.0) / alpha, mean: 0.0 };
            for u in (1..2000).map(|i| f64::from(i) / 2000.0) {
                assert!(
                    law.at([u])[0] >= CURVATURE * alpha * (PI * u).powi(2) / 2.0,
                    "{alpha} {u}"
                );
            }
        }
    }
}
