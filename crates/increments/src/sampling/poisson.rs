//! The Poisson law at any mean, as a float.

use std::f64::consts::TAU;

use stickbreak_random::Variate::{self, Uniform};
use stickbreak_random::{Mask, Real, math};

use super::{ByTime, Proposal, Sampler, accept};

/// The mean from which rejection is faster than counting, and Stirling's series is exact enough.
const SWITCH: f64 = 30.0;

/// Poisson(intensity·t).
pub(crate) fn sampler(intensity: f64) -> impl Sampler {
    ByTime { short: Inversion(intensity), long: Rejection(intensity), switch: SWITCH / intensity }
}

struct Inversion(f64);

impl Proposal for Inversion {
    const VARIATES: &'static [Variate] = &[Uniform];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [uniform, ..]: [R; 5]) -> R {
        let mean = t * self.0;
        let mut mass = math::exp(-mean);
        let (mut left, mut count) = (uniform - mass, t.splat(0.0));
        let mut k = 0.0;
        loop {
            // Rounding can leave a remainder that the whole tail does not cover.
            let more = left.gt(0.0) & mass.gt(1e-20);
            if !more.any() {
                return count;
            }
            k += 1.0;
            count = more.select(t.splat(k), count);
            mass = mass * (mean * (1.0 / k));
            left = left - mass;
        }
    }
}

/// W. Hörmann, "The transformed rejection method for generating Poisson random variables" (1993).
struct Rejection(f64);

/// Centres the hat. With Hörmann's 0.43 the law pokes through it, by 0.35% at a mean of 30.2.
const OFFSET: f64 = 0.445;

impl Proposal for Rejection {
    const VARIATES: &'static [Variate] = &[Uniform, Uniform];
    const REJECTS: bool = true;

    #[inline(always)]
    fn propose<R: Real>(&self, t: R, [u, v, ..]: [R; 5]) -> R {
        let one = t.splat(1.0);
        let mean = t * self.0;
        let b = mean.sqrt() * 2.53 + 0.931;
        let a = b * 0.02483 - 0.059;
        let centred = u - 0.5;
        let edge = one / (-centred.abs() + 0.5);
        let count = math::floor((a * edge * 2.0 + b) * centred + mean + OFFSET);
        let hat = v * (one * 1.1328 / (b - 3.4) + 1.1239) / (a * edge * edge + b);

        // ln of the mass at the count, with Stirling's series arranged so that nothing cancels.
        let n = count.max(0.0) + 1.0;
        let (gap, r) = (n - mean, one / n);
        let s = r * r;
        let stirling =
            r * (((s * (-1.0 / 1680.0) + 1.0 / 1260.0) * s - 1.0 / 360.0) * s + 1.0 / 12.0);
        let ln_mass = gap - n * math::ln_1p(gap / mean) - stirling;
        accept(count.ge(0.0) & math::ln(hat * mean * (r * TAU).sqrt()).le(ln_mass), count)
    }
}

#[cfg(test)]
mod tests {
    use stickbreak_random::Formula;

    use super::*;

    /// The proposal at a mean, from its two uniforms.
    struct Attempt;

    impl Formula<3, 1> for Attempt {
        #[inline(always)]
        fn apply<R: Real>(&self, [mean, u, v]: [R; 3]) -> [R; 1] {
            [Rejection(1.0).propose(mean, [u, v, u, u, u])]
        }
    }

    /// Where the law is above the hat, even a second uniform of 1 is accepted.
    #[test]
    fn the_hat_dominates() {
        const POINTS: usize = 8192;
        let firsts: Vec<_> = (0..POINTS).map(|k| (k as f64 + 0.5) / POINTS as f64).collect();
        let near_the_switch = (0..1000).map(|k| SWITCH + 0.02 * f64::from(k));
        let beyond = (0..1000).map(|k| 50.0 * libm::pow(1.02, k.into()));
        let mut counts = vec![0.0; POINTS];
        for mean in near_the_switch.chain(beyond) {
            Attempt.map([&vec![mean; POINTS], &firsts, &vec![1.0; POINTS]], [&mut counts]);
            assert_eq!(counts.iter().find(|count| !count.is_nan()), None, "at the mean {mean}");
        }
    }
}
