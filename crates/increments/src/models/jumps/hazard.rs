//! The cumulative hazard -ln P(J > x) of each law, and its inverse. Caps, tilts and transforms are
//! all built on these two.

use std::f64::consts::{LN_2, SQRT_2, TAU};

use libm::{erfc, exp, log, log1p, pow};
use stickbreak_random::{Formula, Real, math};

use super::Sizes;
use super::continuous::{Continuous, Family};
use super::panels::Panels;
use crate::Side;

impl Sizes {
    /// -ln P(J > size).
    pub(super) fn hazard(&self, size: f64) -> f64 {
        match *self {
            Self::Gamma { shape: 1.0, rate } => rate * size,
            Self::Gamma { shape, rate } => -log(xsf::gammaincc(shape, rate * size)),
            Self::Normal { mean, std } => normal_hazard((size - mean) / std),
            Self::Continuous(Continuous { family, ln_scale, power }) => {
                let ratio = size / exp(ln_scale);
                match family {
                    Family::Lognormal => normal_hazard(log(ratio) / power),
                    Family::Pareto => log(ratio).max(0.0) / power,
                    Family::Lomax => log1p(ratio) / power,
                    Family::Weibull => pow(ratio, 1.0 / power),
                }
            }
            Self::Empirical(ref sizes) => sizes.hazard(size),
            Self::Capped { ref sizes, .. } => sizes.hazard(size),
            Self::Own(ref sizes) => sizes.hazard(size),
        }
    }

    /// The size with this hazard. At an exponential variate that is a draw.
    pub(super) fn size_at(&self, hazard: f64) -> f64 {
        let normal = || normal_at(hazard);
        match *self {
            Self::Gamma { shape: 1.0, rate } => hazard / rate,
            Self::Gamma { shape, rate } => xsf::gammainccinv(shape, exp(-hazard)) / rate,
            Self::Normal { mean, std } => mean + std * normal(),
            Self::Continuous(sizes) if sizes.family == Family::Lognormal => sizes.at([normal()])[0],
            Self::Continuous(sizes) => sizes.at([hazard])[0],
            Self::Empirical(ref sizes) => sizes.pick(1.0 - exp(-hazard)),
            Self::Capped { ref sizes, limit } => sizes.size_at(hazard).min(limit),
            Self::Own(ref sizes) => sizes.size_at(hazard),
        }
    }

    /// The cap, where [`hazard`](Self::hazard) stops holding, or ∞.
    pub(super) fn limit(&self) -> f64 {
        if let Self::Capped { limit, .. } = *self { limit } else { f64::INFINITY }
    }

    /// The panels of each side that has jumps.
    pub(super) fn panels(&self) -> Vec<(Side, Panels)> {
        let upward =
            |sizes: &Self, limit| Panels::new(&|x| sizes.hazard(x), sizes.typical(), limit);
        let mut panels = vec![(Side::Up, upward(self.uncapped(), self.limit()))];
        if let Self::Normal { mean, std } = *self.uncapped() {
            panels.push((Side::Down, upward(&Self::Normal { mean: -mean, std }, f64::INFINITY)));
        }
        panels
    }

    pub(super) fn uncapped(&self) -> &Self {
        if let Self::Capped { sizes, .. } = self { sizes } else { self }
    }

    /// A positive size on the scale of the law.
    fn typical(&self) -> f64 {
        match *self {
            Self::Gamma { shape, rate } => shape.max(1.0) / rate,
            Self::Normal { mean, std } => mean.max(0.0) + std,
            Self::Continuous(sizes) => exp(sizes.ln_scale),
            _ => self.size_at(self.hazard(0.0) + LN_2),
        }
    }
}

fn normal_hazard(z: f64) -> f64 {
    -log(erfc(z / SQRT_2) / 2.0)
}

/// The inverse of [`normal_hazard`].
fn normal_at(hazard: f64) -> f64 {
    /// The vector quantile reaches no further.
    const FAR: f64 = 36.0;
    if hazard < FAR {
        return -NormalQuantile.at([exp(-hazard).min(1.0 - f64::EPSILON)])[0];
    }
    // Newton's method, from a start that is within 5%.
    (0..4).fold((2.0 * hazard).sqrt(), |z, _| {
        let here = normal_hazard(z);
        z - (here - hazard) * TAU.sqrt() * exp(z * z / 2.0 - here)
    })
}

struct NormalQuantile;

impl Formula<1, 1> for NormalQuantile {
    #[inline(always)]
    fn apply<R: Real>(&self, [chance]: [R; 1]) -> [R; 1] {
        [math::normal_quantile(chance)]
    }
}
