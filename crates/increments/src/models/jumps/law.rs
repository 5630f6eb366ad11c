//! The moments and densities of the jump laws.

use std::f64::consts::TAU;

use libm::{exp, expm1, log, log1p};
use stickbreak_random::Variate;

use super::{LogLinear, Sizes};
use crate::{Complex, JumpMeasure, Side, Tail, complex};

/// Where quadrature should look, in standard deviations from a peak.
const AROUND_PEAK: [f64; 5] = [-8.0, -3.0, 0.0, 3.0, 8.0];

impl Sizes {
    pub(in crate::models) fn upper_tail(self) -> Tail {
        match self {
            Self::Gamma { rate, .. } => Tail::exponential(rate, false),
            Self::Normal { .. } => Tail::LIGHT,
            Self::OneByOne(sizes) if sizes.is_lognormal() => Tail::power(f64::INFINITY),
            Self::OneByOne(sizes) => Tail::power(1.0 / sizes.slope),
        }
    }

    /// E exp(uJ) - 1.
    pub(in crate::models) fn generating_m1(self, u: f64) -> f64 {
        if !self.upper_tail().has_exponential_moment(u) {
            return f64::INFINITY;
        }
        match self {
            Self::Gamma { shape, rate } => expm1(-shape * log1p(-u / rate)),
            Self::Normal { mean, std } => expm1(u * (mean + std * std * u / 2.0)),
            Self::OneByOne(sizes) => sizes.mean_of(|size| expm1(u * size)),
        }
    }

    /// The same for a complex u, if it has a closed form.
    pub(in crate::models) fn complex_generating_m1(self, u: Complex) -> Option<Complex> {
        match self {
            Self::Gamma { shape, rate } => {
                Some(complex::exp_m1(-shape * complex::ln_1p(-u / rate)))
            }
            Self::Normal { mean, std } => Some(complex::exp_m1(u * (mean + std * std * u / 2.0))),
            Self::OneByOne(_) => None,
        }
    }

    /// E J^order, if it is finite.
    pub(in crate::models) fn moment(self, order: u32) -> Option<f64> {
        let (n, steps) = (f64::from(order), (0..order).map(f64::from));
        self.upper_tail().has_moment(n).then(|| match self {
            Self::Gamma { shape, rate } => steps.map(|k| (shape + k) / rate).product(),
            Self::Normal { mean, std } => {
                steps
                    .fold((0.0, 1.0), |(older, last), k| {
                        (last, mean * last + k * std * std * older)
                    })
                    .1
            }
            Self::OneByOne(sizes) if sizes.is_lognormal() => {
                exp(n * (sizes.location + n * sizes.slope * sizes.slope / 2.0))
            }
            Self::OneByOne(sizes) => exp(n * sizes.location) / (1.0 - n * sizes.slope),
        })
    }

    /// The Lévy measure at this intensity.
    pub(in crate::models) fn measures(self, intensity: f64) -> Vec<JumpMeasure> {
        let (ln_intensity, tail) = (log(intensity), self.upper_tail());
        let sides = [Side::Up, Side::Down].into_iter();
        match self {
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
            Self::OneByOne(sizes) => {
                let ln_density = move |x| ln_intensity + sizes.ln_density(x);
                let landmarks = AROUND_PEAK.map(|z| exp(sizes.location + z * sizes.slope));
                vec![JumpMeasure::finite(Side::Up, tail, ln_density).with_landmarks(landmarks)]
            }
        }
    }
}

fn ln_normal_density(x: f64, mean: f64, std: f64) -> f64 {
    let z = (x - mean) / std;
    -z * z / 2.0 - log(std * TAU.sqrt())
}

impl LogLinear {
    fn is_lognormal(self) -> bool {
        self.variate == Variate::Normal
    }

    fn ln_density(self, size: f64) -> f64 {
        let ln_size = log(size);
        if self.is_lognormal() {
            ln_normal_density(ln_size, self.location, self.slope) - ln_size
        } else if ln_size < self.location {
            f64::NEG_INFINITY
        } else {
            (self.location - ln_size) / self.slope - log(self.slope) - ln_size
        }
    }

    /// E f(J) for a bounded, smooth f. The trapezoid rule converges geometrically on the real line,
    /// so an exponential variate is written as exp(s).
    fn mean_of(self, f: impl Fn(f64) -> f64) -> f64 {
        const STEP: f64 = 0.005;
        let term = |s: f64| {
            let (variate, ln_density) = if self.is_lognormal() {
                (s, ln_normal_density(s, 0.0, 1.0))
            } else {
                (exp(s), s - exp(s))
            };
            exp(ln_density) * f(exp(self.location + self.slope * variate).min(f64::MAX))
        };
        (-8000..4000).map(|i| term(f64::from(i) * STEP)).sum::<f64>() * STEP
    }
}
