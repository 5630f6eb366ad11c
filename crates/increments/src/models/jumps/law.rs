//! The moments and densities of the jump laws.

use std::f64::consts::TAU;

use libm::{expm1, log, log1p};

use super::Sizes;
use crate::{Complex, JumpMeasure, Side, Tail, complex};

/// Where quadrature should look, in standard deviations from a peak.
pub(super) const AROUND_PEAK: [f64; 5] = [-8.0, -3.0, 0.0, 3.0, 8.0];

impl Sizes {
    pub(in crate::models) fn upper_tail(&self) -> Tail {
        match *self {
            Self::Gamma { rate, .. } => Tail::exponential(rate, false),
            Self::Normal { .. } | Self::Empirical(_) => Tail::LIGHT,
            Self::Continuous(sizes) => sizes.upper_tail(),
        }
    }

    /// E exp(uJ) - 1.
    pub(in crate::models) fn generating_m1(&self, u: f64) -> f64 {
        if !self.upper_tail().has_exponential_moment(u) {
            return f64::INFINITY;
        }
        match *self {
            Self::Gamma { shape, rate } => expm1(-shape * log1p(-u / rate)),
            Self::Normal { mean, std } => expm1(u * (mean + std * std * u / 2.0)),
            Self::Continuous(sizes) => sizes.generating_m1(u),
            Self::Empirical(ref sizes) => sizes.generating_m1(u),
        }
    }

    /// The same for a complex u, if it has a closed form.
    pub(in crate::models) fn complex_generating_m1(&self, u: Complex) -> Option<Complex> {
        match *self {
            Self::Gamma { shape, rate } => {
                Some(complex::exp_m1(-shape * complex::ln_1p(-u / rate)))
            }
            Self::Normal { mean, std } => Some(complex::exp_m1(u * (mean + std * std * u / 2.0))),
            Self::Continuous(_) | Self::Empirical(_) => None,
        }
    }

    /// E J^order, if it is finite.
    pub(in crate::models) fn moment(&self, order: u32) -> Option<f64> {
        let (n, steps) = (f64::from(order), (0..order).map(f64::from));
        self.upper_tail().has_moment(n).then(|| match *self {
            Self::Gamma { shape, rate } => steps.map(|k| (shape + k) / rate).product(),
            Self::Normal { mean, std } => {
                steps
                    .fold((0.0, 1.0), |(older, last), k| {
                        (last, mean * last + k * std * std * older)
                    })
                    .1
            }
            Self::Continuous(sizes) => sizes.moment(order),
            Self::Empirical(ref sizes) => sizes.moment(order),
        })
    }

    /// The Lévy measure at this intensity.
    pub(in crate::models) fn measures(&self, intensity: f64) -> Vec<JumpMeasure> {
        let (ln_intensity, tail) = (log(intensity), self.upper_tail());
        let sides = [Side::Up, Side::Down].into_iter();
        match *self {
            Self::Gamma { shape, rate } => {
                let spread = intensity * shape * (shape + 1.0);
                vec![
                    crate::tempered_law::TemperedLaw { spread, lambda: rate, alpha: -shape }
                        .jumps(Side::Up),
                ]
            }
            Self::Normal { mean, std } if std <= 1e-9 * mean.abs() => sides
                .filter(|side| mean * side.sign() > 0.0)
                .map(|side| JumpMeasure::single_size(side, mean.abs(), intensity))
                .collect(),
            Self::Normal { mean, std } => sides
                .map(|side| {
                    let mean = mean * side.sign();
                    let ln_density = move |x| ln_intensity + ln_normal_density(x, mean, std);
                    JumpMeasure::finite(side, tail, ln_density)
                        .with_landmarks(AROUND_PEAK.map(|z| mean.max(0.0) + z * std))
                })
                .collect(),
            Self::Continuous(sizes) => vec![sizes.measure(intensity)],
            Self::Empirical(ref sizes) => sizes.measures(intensity),
        }
    }
}

pub(super) fn ln_normal_density(x: f64, mean: f64, std: f64) -> f64 {
    let z = (x - mean) / std;
    -z * z / 2.0 - log(std * TAU.sqrt())
}
