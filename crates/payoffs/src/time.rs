use stickbreak_bounds::Regularity;
use stickbreak_core::{Conditional, Marginals, Triplet, Triplets};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Mask, Real, math};
use stickbreak_tables::FaceLaws;

use crate::{Growth, Payoff, Profile, Terms};

/// The first time at which the supremum ([`Side::Up`]) or the infimum ([`Side::Down`]) is attained,
/// by the path or its left limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExtremumTime(pub Side);

impl Payoff for ExtremumTime {
    fn value(&self, path: Triplet) -> f64 {
        path.time
    }

    fn values(&self, paths: &Triplets, out: &mut [f64]) {
        out.copy_from_slice(paths.times());
    }

    fn profile(&self) -> Profile {
        Profile {
            growth: Some(Growth::Time),
            regularity: Some(Regularity::Lipschitz { extremum: 0.0, time: 1.0, cap: 0.0 }),
            uses_position: false,
            ..Profile::new(self.0)
        }
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        out.copy_from_slice(&paths.fold(0.0, &AddTime(self.0))[..out.len()]);
        true
    }

    fn tabulated_values(&self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        out.copy_from_slice(&paths.mean_time(self.0)[..out.len()]);
        true
    }

    fn tabulated_error(&self, _: &FaceLaws) -> Option<f64> {
        Some(0.0)
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::ExtremumTime { side: self.0 })
    }
}

/// Adds a face's length, times the probability that it leads to this side.
struct AddTime(Side);

impl Formula<4, 1> for AddTime {
    #[inline(always)]
    fn apply<R: Real>(&self, [total, length, mean, deviation]: [R; 4]) -> [R; 1] {
        let outwards = mean * self.0.sign();
        let random = length * math::normal_cdf(outwards / deviation);
        [total + deviation.gt(0.0).select(random, length.only(outwards.gt(0.0)))]
    }
}
