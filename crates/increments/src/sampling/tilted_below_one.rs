//! The tempered stable law of index α in (0, 1), exactly and at a bounded cost.
//!
//! Write Λ = t c Γ(1 - α) λ^α / α. Kanter's formula gives a stable draw S from an angle u and an
//! exponential, and accepting S with probability exp(-λS) succeeds once in exp(Λ) tries. That
//! serves short times. For long ones the tilted pair is drawn directly, the approach of Devroye
//! (2009) and of Qu, Dassios and Zhao (2021): λS = αΛ ζ(u) z, where u and y = z^(-α/(1-α)) have a
//! density proportional to
//!
//! ```text
//! ζ(u) exp(-Λ ζ(u) ((1 - α) y + α z)),   ζ(u) = sinc(αu)^α sinc((1-α)u)^(1-α) / sinc(u).
//! ```
//!
//! The envelope is a half-normal in u, as ln ζ(u) ≥ α(1 - α)u²/2, times a gamma in y or in z.

use std::f64::consts::{PI, TAU};

use stickbreak_random::Variate::{self, Exponential, Normal, Uniform};
use stickbreak_random::{Mask, Real, math};

use super::gamma::{Candidate, candidate};
use super::{ByTime, Output, Proposal, Sampler, accept};
use crate::tempered_law::TemperedLaw;

/// From this index on, the gamma envelope fits better in y than in z.
const GAMMA_IN_Y: f64 = 1.0 / 3.0;

pub(crate) fn sampler(law: TemperedLaw, output: Output) -> impl Sampler {
    let TemperedLaw { spread, lambda, alpha } = law;
    let tilted = Tilted { rate: spread / (alpha * (1.0 - alpha)), lambda, alpha, output };
    let switch = if alpha < GAMMA_IN_Y { 2.0 } else { 1.0 } / tilted.rate;
    ByTime { short: Short(tilted), long: Long(tilted), switch }
}

#[derive(Clone, Copy)]
struct Tilted {
    /// Λ/t.
    rate: f64,
    lambda: f64,
    alpha: f64,
    output: Output,
}

struct Short(Tilted);

impl Proposal for Short {
    const VARIATES: &'static [Variate] = &[Uniform, Exponential, Exponential];
    const REJECTS: bool = true;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [u, e, test, ..]: [R; 5]) -> R {
        let Tilted { rate, lambda, alpha, output } = self.0;
        let (rest, whole) = (math::sin_pi(u * (1.0 - alpha)), math::sin_pi(u));
        // Divisions are the bottleneck, so one serves for three.
        let inverse = t.splat(1.0) / (rest * whole * e);
        let base = t * (rest * rest * rate * inverse);
        let factor = math::sin_pi(u * alpha) * whole * (e * e * (1.0 / lambda)) * inverse;
        let draw = output.of_ln(math::ln(base) * (1.0 / alpha) + math::ln(factor));
        let value = if output == Output::Root { draw * draw } else { draw };
        accept((value * lambda).lt(test), draw)
    }
}

struct Long(Tilted);

impl Proposal for Long {
    const VARIATES: &'static [Variate] = &[Normal, Exponential, Uniform, Normal, Exponential];
    const REJECTS: bool = true;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [normal, boost, uniform, angle_normal, test]: [R; 5]) -> R {
        let Tilted { rate, lambda, alpha, output } = self.0;
        let (mass, rest) = (t * rate, 1.0 - alpha);

        // Where the half-normal would be wider than (0, π), a uniform is the better envelope.
        let precision = (mass - 1.0) * (alpha * rest);
        let narrow = precision.gt(1.0 / TAU);
        let u = narrow.select(angle_normal.abs() / (precision.sqrt() * PI), uniform);
        let ln_zeta = ln_zeta(u, alpha);

        let in_y = alpha >= GAMMA_IN_Y;
        let (weight, other_weight) = if in_y { (rest, alpha) } else { (alpha, rest) };
        let shape = mass * weight + if in_y { 1.0 } else { -alpha / rest };
        let Candidate { ln_ratio, ln_acceptance, inverse_shape, .. } = candidate(shape, normal);
        let excess = if in_y { 5.0 / 3.0 } else { 2.0 / 3.0 - alpha / rest };
        let ln_own =
            math::ln_1p(t.splat(excess) / (mass * weight)) + ln_ratio - boost * inverse_shape;
        let ln_other = ln_own * (-weight / other_weight);

        let own = (math::exp_m1(ln_own) - ln_own) * weight;
        let other = (math::exp_m1(ln_other) - ln_other) * other_weight;
        let ln_acceptance =
            ln_acceptance + ln_zeta + (angle_normal * angle_normal * 0.5).only(narrow)
                - mass * (math::exp_m1(ln_zeta) * (own + other + 1.0) + other);

        let ln_z = if in_y { ln_other } else { ln_own };
        let ln_value = math::ln(mass * (alpha / lambda)) + ln_zeta + ln_z;
        accept(u.lt(1.0) & ln_acceptance.gt(-test), output.of_ln(ln_value))
    }
}

/// ln ζ(πu), with a small relative error near 0 too, since Λ multiplies it.
#[inline(always)]
fn ln_zeta<R: Real>(u: R, alpha: f64) -> R {
    // ζ is symmetric in α and 1 - α, and the smaller one is known more precisely.
    let (a, b) = (alpha.min(1.0 - alpha), alpha.max(1.0 - alpha));
    let sinc = math::sinc_pi(u);
    let (sinc_a, sinc_b) = (math::sinc_pi(u * a), math::sinc_pi(u * b));
    let direct = math::ln(sinc_a / sinc_b) * a + math::ln(sinc_b / sinc);

    // 1 - a^k - b^k for k = 3, 5, 7 and 9, times the series of -ln sinc.
    let (p, s) = (a * b, u * u * (PI * PI));
    let ninth = 3.0 * p * (3.0 - p * (9.0 - p * (10.0 - 3.0 * p))) / 37800.0;
    let seventh = 7.0 * p * (1.0 - p) * (1.0 - p) / 2835.0;
    let series = (((s * ninth + seventh) * s + p * (1.0 - p) / 36.0) * s + p / 2.0) * s;
    u.lt(0.03).select(series, direct)
}
