//! The moments and densities of the jump laws.

use std::f64::consts::TAU;

use libm::{exp, expm1, log, log1p, pow};

use super::panels::Panels;
use super::{Jumps, Sizes};
use crate::{Complex, JumpMeasure, Side, Tail, complex};

/// Where quadrature should look, in standard deviations from a peak.
pub(super) const AROUND_PEAK: [f64; 5] = [-8.0, -3.0, 0.0, 3.0, 8.0];

impl Jumps {
    /// Whether more is known of the law than a sampler. The other methods here need that.
    pub(in crate::models) fn is_known(&self) -> bool {
        !matches!(self.sizes.uncapped(), Sizes::Own(own) if own.law.is_none())
    }

    /// E exp(uJ) - 1.
    pub(in crate::models) fn generating_m1(&self, u: f64) -> f64 {
        if !self.sizes.upper_tail().has_exponential_moment(u) {
            return f64::INFINITY;
        }
        match self.sizes {
            Sizes::Gamma { shape, rate } => expm1(-shape * log1p(-u / rate)),
            Sizes::Normal { mean, std } => expm1(u * (mean + std * std * u / 2.0)),
            Sizes::Empirical(ref sizes) => sizes.generating_m1(u),
            Sizes::Continuous(_) | Sizes::Capped { .. } | Sizes::Own(_) => {
                self.strip_generating_m1(u.into()).map_or(f64::INFINITY, |value| value.re)
            }
        }
    }

    /// The same for any complex u, if it has a closed form that continues it.
    pub(in crate::models) fn complex_generating_m1(&self, u: Complex) -> Option<Complex> {
        match self.sizes {
            Sizes::Gamma { shape, rate } => {
                Some(complex::exp_m1(-shape * complex::ln_1p(-u / rate)))
            }
            Sizes::Normal { mean, std } => Some(complex::exp_m1(u * (mean + std * std * u / 2.0))),
            _ => None,
        }
    }

    /// The same for a complex u, if the mean exists and a float can hold it.
    pub(in crate::models) fn strip_generating_m1(&self, u: Complex) -> Option<Complex> {
        if !(u.is_finite() && self.sizes.upper_tail().has_exponential_moment(u.re)) {
            return None;
        }
        let value = match self.sizes {
            Sizes::Gamma { .. } | Sizes::Normal { .. } => self.complex_generating_m1(u)?,
            Sizes::Empirical(ref sizes) => sizes.complex_generating_m1(u),
            _ => self.panels().map(|(side, panels)| panels.generating_m1(side.sign() * u)).sum(),
        };
        value.is_finite().then_some(value)
    }

    /// E J^order for an order of at least 1, if it is finite.
    pub(in crate::models) fn moment(&self, order: u32) -> Option<f64> {
        let (n, steps) = (f64::from(order), (0..order).map(f64::from));
        let tail = self.sizes.upper_tail();
        tail.has_moment(n).then(|| match self.sizes {
            Sizes::Gamma { shape, rate } => steps.map(|k| (shape + k) / rate).product(),
            Sizes::Normal { mean, std } => {
                steps
                    .fold((0.0, 1.0), |(older, last), k| {
                        (last, mean * last + k * std * std * older)
                    })
                    .1
            }
            Sizes::Continuous(sizes) => sizes.moment(order),
            Sizes::Empirical(ref sizes) => sizes.moment(order),
            Sizes::Capped { .. } | Sizes::Own(_) => self
                .panels()
                .map(|(side, panels)| {
                    pow(side.sign(), n) * panels.moment(order, tail.moment_limit())
                })
                .sum(),
        })
    }

    pub(super) fn panels(&self) -> impl Iterator<Item = &(Side, Panels)> {
        self.panels.get_or_init(|| self.sizes.panels()).iter()
    }
}

impl Sizes {
    pub(in crate::models) fn upper_tail(&self) -> Tail {
        match *self {
            Self::Gamma { rate, .. } => Tail::exponential(rate, false),
            Self::Normal { .. } | Self::Empirical(_) | Self::Capped { .. } => Tail::LIGHT,
            Self::Continuous(sizes) => sizes.upper_tail(),
            Self::Own(ref sizes) => sizes.law.as_ref().map_or(Tail::power(0.0), |law| law.tail),
        }
    }

    /// Whether a jump can have this sign.
    pub(in crate::models) fn can_be(&self, side: Side) -> bool {
        match *self {
            Self::Gamma { .. } | Self::Continuous(_) => side == Side::Up,
            Self::Normal { mean, std } => std > 0.0 || mean * side.sign() > 0.0,
            Self::Empirical(ref sizes) => sizes.can_be(side),
            Self::Capped { ref sizes, .. } => sizes.can_be(side),
            Self::Own(ref sizes) => side == Side::Up || sizes.law.is_none(),
        }
    }

    /// The Lévy measure at this intensity, if its density is known.
    pub(in crate::models) fn measures(&self, intensity: f64) -> Option<Vec<JumpMeasure>> {
        let (ln_intensity, tail) = (log(intensity), self.upper_tail());
        let sides = [Side::Up, Side::Down].into_iter();
        Some(match *self {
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
            Self::Capped { ref sizes, limit } => {
                let at_limit = intensity * exp(-sizes.hazard(limit));
                let below = sizes.measures(intensity)?.into_iter();
                below
                    .filter_map(|measure| cut_off(measure, limit))
                    .chain([JumpMeasure::single_size(Side::Up, limit, at_limit)])
                    .collect()
            }
            Self::Own(_) => return None,
        })
    }
}

/// A finite measure without its upward jumps from `limit` on.
fn cut_off(measure: JumpMeasure, limit: f64) -> Option<JumpMeasure> {
    if measure.side() == Side::Down {
        return Some(measure);
    }
    if let Some((size, _)) = measure.atom() {
        return (size < limit).then_some(measure);
    }
    let mut landmarks = measure.landmarks().to_vec();
    landmarks.retain(|&size| size < limit);
    landmarks.push(limit);
    let ln_density = move |size| {
        if size < limit { measure.ln_weight(size) - log(size) } else { f64::NEG_INFINITY }
    };
    Some(JumpMeasure::finite(Side::Up, Tail::LIGHT, ln_density).with_landmarks(landmarks))
}

pub(super) fn ln_normal_density(x: f64, mean: f64, std: f64) -> f64 {
    let z = (x - mean) / std;
    -z * z / 2.0 - log(std * TAU.sqrt())
}
