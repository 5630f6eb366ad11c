//! Stick-breaking as a careful scalar loop on `rand_distr`, with every parameter a constant.

use std::f64::consts::PI;
use std::hint::black_box;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, Gamma, StandardNormal};

/// The NIG increment of the paper's Figure 3.3.
#[inline]
pub fn nig(t: f64, rng: &mut SmallRng) -> f64 {
    let half_chi = rng.sample::<f64, _>(StandardNormal).powi(2) * (1.2819 / 2.0);
    let large = t + half_chi + (half_chi * (half_chi + 2.0 * t)).sqrt();
    let clock = if rng.random::<f64>() * (t + large) < large { t * t / large } else { large };
    0.1571 * t - 0.1313 * clock + 0.1836 * clock.sqrt() * rng.sample::<f64, _>(StandardNormal)
}

/// The drift of [`variance_gamma`]: risk-neutral for a carry of 3%.
pub const VARIANCE_GAMMA_DRIFT: f64 = 0.164701919;

/// A variance gamma increment.
#[inline]
pub fn variance_gamma(t: f64, rng: &mut SmallRng) -> f64 {
    let clock = Gamma::new(t / 0.1686, 0.1686).map_or(0.0, |law| rng.sample(law));
    VARIANCE_GAMMA_DRIFT * t - 0.1436 * clock
        + 0.1213 * clock.sqrt() * rng.sample::<f64, _>(StandardNormal)
}

/// The normal tempered stable increment of Figure 3.1, by Kanter's formula and plain rejection.
#[inline]
pub fn normal_tempered_stable(t: f64, rng: &mut SmallRng) -> f64 {
    const ALPHA: f64 = 0.75;
    const MINUS_GAMMA_OF_MINUS_ALPHA: f64 = 4.834_146_544_295_877;
    let scale = (t * 0.1 * MINUS_GAMMA_OF_MINUS_ALPHA).powf(1.0 / ALPHA);
    let jumps = loop {
        let angle = PI * rng.random::<f64>();
        let ratio = ((1.0 - ALPHA) * angle).sin() / rng.sample::<f64, _>(Exp1);
        let stable = scale * (ALPHA * angle).sin() / angle.sin().powf(1.0 / ALPHA)
            * ratio.powf((1.0 - ALPHA) / ALPHA);
        if 4.0 * stable < rng.sample(Exp1) {
            break stable;
        }
    };
    (0.05 * t + jumps).sqrt() * rng.sample::<f64, _>(StandardNormal) - 0.05 * t
}

/// The up-and-out call of Figure 3.3, from the position and the supremum.
#[inline]
pub fn up_and_out_call(position: f64, supremum: f64) -> f64 {
    let alive = position > 0.0 && supremum < 1.15f64.ln();
    if alive { 100.0 * (-0.05f64).exp() * position.exp_m1() } else { 0.0 }
}

/// The lookback put in the same market.
#[inline]
pub fn lookback_put(position: f64, supremum: f64) -> f64 {
    100.0 * (-0.05f64).exp() * (supremum.exp() - position.exp())
}

/// The mean and the variance of a payoff over `paths` paths of one year.
pub fn run(
    increment: impl Fn(f64, &mut SmallRng) -> f64,
    payoff: impl Fn(f64, f64) -> f64,
    paths: u64,
    sticks: u32,
) -> (f64, f64) {
    let mut rng = SmallRng::seed_from_u64(1);
    let (mut total, mut total_square) = (0.0, 0.0);
    for _ in 0..paths {
        let (mut left, mut position, mut supremum, mut time) = (1.0, 0.0, 0.0, 0.0);
        for stick in 0..=sticks {
            let length = if stick < sticks { left * rng.random::<f64>() } else { left };
            let rise = increment(length, &mut rng);
            left -= length;
            position += rise;
            supremum += rise.max(0.0);
            time += if rise > 0.0 { length } else { 0.0 };
        }
        black_box(time);
        let value = payoff(position, supremum);
        total += value;
        total_square += value * value;
    }
    let mean = total / paths as f64;
    (mean, total_square / paths as f64 - mean * mean)
}
