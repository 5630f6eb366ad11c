//! Positive jumps with a density, whose sums have no known law.

use libm::{exp, log, log1p, pow, tgamma};
use stickbreak_random::{Formula, Real, Variate, math};

use super::law::{AROUND_PEAK, ln_normal_density};
use crate::sampling::exp_in_range;
use crate::{JumpMeasure, Side, Tail};

/// scale·f(V)^power for a standard variate V, or for Lomax jumps that less the scale.
#[derive(Clone, Copy, Debug)]
pub(in crate::models) struct Continuous {
    pub(super) family: Family,
    pub(super) ln_scale: f64,
    pub(super) power: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Family {
    /// f(V) = exp(V), for a normal V.
    Lognormal,
    /// f(V) = exp(V), for an exponential V.
    Pareto,
    /// The same.
    Lomax,
    /// f(V) = V, for an exponential V. The power is not 1.
    Weibull,
}

/// The size, from the variate.
impl Formula<1, 1> for Continuous {
    #[inline(always)]
    fn apply<R: Real>(&self, [variate]: [R; 1]) -> [R; 1] {
        [match self.family {
            Family::Lognormal | Family::Pareto => {
                exp_in_range(variate * self.power + self.ln_scale)
            }
            Family::Lomax => {
                math::exp_m1(variate * self.power) * math::exp(variate.splat(self.ln_scale))
            }
            Family::Weibull => exp_in_range(math::ln(variate) * self.power + self.ln_scale),
        }]
    }
}

impl Continuous {
    pub(super) fn variate(self) -> Variate {
        if self.family == Family::Lognormal { Variate::Normal } else { Variate::Exponential }
    }

    pub(super) fn upper_tail(self) -> Tail {
        match self.family {
            Family::Weibull if self.power < 1.0 => Tail::LIGHT,
            Family::Lognormal | Family::Weibull => Tail::power(f64::INFINITY),
            Family::Pareto | Family::Lomax => Tail::power(1.0 / self.power),
        }
    }

    /// E J^order, which must be finite.
    pub(super) fn moment(self, order: u32) -> f64 {
        let (n, power) = (f64::from(order), self.power);
        let unscaled = match self.family {
            Family::Lognormal => return exp(n * (self.ln_scale + n * power * power / 2.0)),
            Family::Pareto => 1.0 / (1.0 - n * power),
            Family::Lomax => {
                (1..=order).map(f64::from).map(|k| k * power / (1.0 - k * power)).product()
            }
            Family::Weibull => tgamma(1.0 + n * power),
        };
        exp(n * self.ln_scale) * unscaled
    }

    pub(super) fn measure(self, intensity: f64) -> JumpMeasure {
        let ln_intensity = log(intensity);
        let landmarks = AROUND_PEAK.map(|z| match self.family {
            Family::Lognormal | Family::Pareto => exp(self.ln_scale + z * self.power),
            Family::Lomax | Family::Weibull => self.at([exp(z / 2.0)])[0],
        });
        JumpMeasure::finite(Side::Up, self.upper_tail(), move |x| ln_intensity + self.ln_density(x))
            .with_landmarks(landmarks)
    }

    fn ln_density(self, size: f64) -> f64 {
        let Self { family, ln_scale, power } = self;
        let (ln_size, shape) = (log(size), 1.0 / power);
        match family {
            Family::Lognormal => ln_normal_density(ln_size, ln_scale, power) - ln_size,
            Family::Pareto if ln_size < ln_scale => f64::NEG_INFINITY,
            Family::Pareto => (ln_scale - ln_size) * shape + log(shape) - ln_size,
            Family::Lomax => log(shape) - ln_scale - (shape + 1.0) * log1p(size / exp(ln_scale)),
            Family::Weibull => {
                log(shape) - ln_size + shape * (ln_size - ln_scale)
                    - pow(size / exp(ln_scale), shape)
            }
        }
    }
}
