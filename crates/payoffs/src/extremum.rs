use stickbreak_bounds::Regularity;
use stickbreak_core::Conditional;
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Real, math};

use crate::lognormal::Normal;
use crate::payoff::values_from_formula;
use crate::{Growth, Payoff, Profile};

/// sup X for [`Side::Up`], and inf X for [`Side::Down`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extremum(pub Side);

/// sup X - X_T: how far the path ends below its peak. It is not the maximum drawdown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Drawdown;

impl Payoff for Extremum {
    values_from_formula!(|self| Distance(self.0, self.0));

    fn profile(&self) -> Profile {
        Distance(self.0, self.0).profile()
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        Distance(self.0, self.0).smoothed_values(paths, out)
    }
}

/// Face by face, sup X - X_T is minus the infimum, which needs only the lower tail.
impl Payoff for Drawdown {
    values_from_formula!(|self| Distance(Side::Down, Side::Up));

    fn profile(&self) -> Profile {
        Distance(Side::Down, Side::Up).profile()
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        Distance(Side::Down, Side::Up).smoothed_values(paths, out)
    }
}

/// The size of the extremum on the first side, with the sign of the second.
struct Distance(Side, Side);

impl Distance {
    fn profile(&self) -> Profile {
        Profile {
            growth: Some(Growth::Linear { constant: 1.0 }),
            regularity: Some(Regularity::Lipschitz {
                extremum: 1.0,
                time: 0.0,
                cap: f64::INFINITY,
            }),
            monotone: Some(self.1),
            uses_position: false,
            range: if self.1 == Side::Up { [0.0, f64::INFINITY] } else { [f64::NEG_INFINITY, 0.0] },
            ..Profile::new(self.0)
        }
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        out.copy_from_slice(&paths.fold(0.0, self)[..out.len()]);
        true
    }
}

impl Formula<2, 1> for Distance {
    #[inline(always)]
    fn apply<R: Real>(&self, [_, extremum]: [R; 2]) -> [R; 1] {
        [extremum.abs() * self.1.sign()]
    }
}

/// Adds the mean outward part of one face.
impl Formula<4, 1> for Distance {
    #[inline(always)]
    fn apply<R: Real>(&self, [total, _, mean, deviation]: [R; 4]) -> [R; 1] {
        const PEAK_DENSITY: f64 = 0.398_942_280_401_432_7;
        let score = Normal { mean, deviation }.score(mean.splat(0.0)).abs();
        let loss = math::exp(score * score * -0.5)
            * (-score * math::scaled_normal_tail(score) + PEAK_DENSITY);
        [total + ((mean * self.0.sign()).max(0.0) + deviation * loss) * self.1.sign()]
    }
}
