use stickbreak_bounds::Regularity;
use stickbreak_core::{Calendar, Conditional, Marginals, Triplet};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Real, math};
use stickbreak_tables::FaceLaws;

use crate::lognormal::Normal;
use crate::payoff::values_from_formula;
use crate::period_payoff::OfTriplets;
use crate::{Growth, OverPeriods, Payoff, Profile, Terms};

/// sup X for [`Side::Up`], and inf X for [`Side::Down`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extremum(pub Side);

/// sup X - X_T: how far the path ends below its peak. It is not the maximum drawdown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Drawdown;

impl Extremum {
    fn distance(self) -> Distance {
        Distance { side: self.0, sign: self.0 }
    }
}

/// Face by face, sup X - X_T is minus the infimum, which needs only the lower tail.
const DRAWDOWN: Distance = Distance { side: Side::Down, sign: Side::Up };

impl Payoff for Extremum {
    values_from_formula!(|self| OnePath(self.distance()));

    fn profile(&self) -> Profile {
        self.distance().profile()
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        self.distance().smoothed_values(paths, out)
    }

    fn tabulated_values(&self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        self.distance().tabulated_values(paths, out)
    }

    fn tabulated_error(&self, laws: &FaceLaws) -> Option<f64> {
        laws.linear_means().and(Some(0.0))
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::Extremum { side: self.0 })
    }
}

impl Payoff for Drawdown {
    values_from_formula!(|self| OnePath(DRAWDOWN));

    fn profile(&self) -> Profile {
        DRAWDOWN.profile()
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        DRAWDOWN.smoothed_values(paths, out)
    }

    fn tabulated_values(&self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        DRAWDOWN.tabulated_values(paths, out)
    }

    fn tabulated_error(&self, laws: &FaceLaws) -> Option<f64> {
        laws.linear_means().and(Some(0.0))
    }

    /// Over unlike periods the infimum has another law, so this takes the definition.
    fn over_periods(&self, calendar: &Calendar) -> OverPeriods<'_> {
        let (mut profile, horizon) = (self.profile(), calendar.horizon());
        if !calendar.watches(horizon, horizon) {
            (profile.range, profile.uses_position) = (Profile::default().range, true);
        }
        let function = |whole: &[Triplet]| whole[0].extremum - whole[0].position;
        Ok(Some(Box::new(OfTriplets {
            profile,
            ends: vec![0.0, horizon],
            side: Side::Up,
            function,
        })))
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::Drawdown)
    }
}

/// The distance from 0 of the extremum on `side`, given the sign of `sign`.
#[derive(Clone, Copy)]
struct Distance {
    side: Side,
    sign: Side,
}

impl Distance {
    fn profile(self) -> Profile {
        let regularity = Regularity::Lipschitz { extremum: 1.0, time: 0.0, cap: f64::INFINITY };
        let range = match self.sign {
            Side::Up => [0.0, f64::INFINITY],
            Side::Down => [f64::NEG_INFINITY, 0.0],
        };
        Profile {
            growth: Some(Growth::Linear { constant: 1.0 }),
            regularity: Some(regularity),
            monotone: Some(self.sign),
            uses_position: false,
            range,
            ..Profile::new(self.side)
        }
    }

    fn smoothed_values(self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        out.copy_from_slice(&paths.fold(0.0, &AddFace(self))[..out.len()]);
        true
    }

    fn tabulated_values(self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        let Some(means) = paths.laws().linear_means() else { return false };
        for (out, extremum) in out.iter_mut().zip(paths.sum_of_means(means, self.side)) {
            *out = extremum.abs() * self.sign.sign();
        }
        true
    }
}

/// The value on one path.
struct OnePath(Distance);

impl Formula<2, 1> for OnePath {
    #[inline(always)]
    fn apply<R: Real>(&self, [_, extremum]: [R; 2]) -> [R; 1] {
        [extremum.abs() * self.0.sign.sign()]
    }
}

/// Adds the mean outward part of one face.
struct AddFace(Distance);

impl Formula<4, 1> for AddFace {
    #[inline(always)]
    fn apply<R: Real>(&self, [total, _, mean, deviation]: [R; 4]) -> [R; 1] {
        const PEAK_DENSITY: f64 = 0.398_942_280_401_432_7;
        let Distance { side, sign } = self.0;
        let score = Normal { mean, deviation }.score(mean.splat(0.0)).abs();
        let loss = math::exp(score * score * -0.5)
            * (-score * math::scaled_normal_tail(score) + PEAK_DENSITY);
        [total + ((mean * side.sign()).max(0.0) + deviation * loss) * sign.sign()]
    }
}
