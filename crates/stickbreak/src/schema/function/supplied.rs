//! The payoffs that hand a block of paths to a supplied function in one call.

use std::sync::Arc;

use stickbreak_core::{Calendar, ChainBlock, Triplet, Triplets};
use stickbreak_payoffs::{OverPeriods, Payoff, PeriodPayoff, Profile};
use stickbreak_random::{Formula, Real, math};

use super::PayoffFunction;

/// A function, and the spot if it is one of prices.
#[derive(Clone)]
pub(super) struct Caller {
    pub(super) function: Arc<dyn PayoffFunction>,
    pub(super) spot: Option<f64>,
}

impl Caller {
    fn call(&self, positions: &[f64], extrema: &[f64], times: &[f64], out: &mut [f64]) {
        let Some(spot) = self.spot else {
            return self.function.evaluate(positions, extrema, times, out);
        };
        let [closes, records] = [positions, extrema].map(|logs| {
            let mut prices = vec![0.0; logs.len()];
            Price { spot }.map([logs], [&mut prices]);
            prices
        });
        self.function.evaluate(&closes, &records, times, out);
    }
}

struct Price {
    spot: f64,
}

impl Formula<1, 1> for Price {
    #[inline(always)]
    fn apply<R: Real>(&self, [x]: [R; 1]) -> [R; 1] {
        [math::exp(x) * self.spot]
    }
}

/// A function of one triplet.
pub(super) struct OfWholePath {
    pub(super) caller: Caller,
    pub(super) profile: Profile,
}

impl Payoff for OfWholePath {
    fn value(&self, path: Triplet) -> f64 {
        let mut out = [0.0];
        self.caller.call(&[path.position], &[path.extremum], &[path.time], &mut out);
        out[0]
    }

    fn profile(&self) -> Profile {
        self.profile.clone()
    }

    fn values(&self, paths: &Triplets, out: &mut [f64]) {
        self.caller.call(paths.positions(), paths.extrema(), paths.times(), out);
    }
}

/// A function of a triplet for each period.
#[derive(Clone)]
pub(super) struct OfPeriods {
    pub(super) caller: Caller,
    pub(super) profile: Profile,
    /// When each period ends.
    pub(super) ends: Vec<f64>,
    /// For each value that the function writes for a path, what 1 paid then is worth at the expiry.
    pub(super) compounding: Vec<f64>,
}

impl OfPeriods {
    /// The positions, the extrema and the times of so many paths that stand still.
    fn blank(&self, paths: usize) -> [Vec<f64>; 3] {
        [(); 3].map(|()| vec![0.0; paths * self.ends.len()])
    }

    fn pay(&self, [positions, extrema, times]: &[Vec<f64>; 3], out: &mut [f64]) {
        let mut payments = vec![0.0; out.len() * self.compounding.len()];
        self.caller.call(positions, extrema, times, &mut payments);
        for (total, payments) in out.iter_mut().zip(payments.chunks_exact(self.compounding.len())) {
            *total = payments.iter().zip(&self.compounding).map(|(paid, by)| paid * by).sum();
        }
    }
}

impl Payoff for OfPeriods {
    /// The value on a path that stands still until its last period.
    fn value(&self, path: Triplet) -> f64 {
        let (mut arrays, mut out) = (self.blank(1), [0.0]);
        for (array, number) in arrays.iter_mut().zip([path.position, path.extremum, path.time]) {
            array[self.ends.len() - 1] = number;
        }
        self.pay(&arrays, &mut out);
        out[0]
    }

    fn profile(&self) -> Profile {
        self.profile.clone()
    }

    fn over_periods(&self, _: &Calendar) -> OverPeriods<'_> {
        Ok(Some(Box::new(self.clone())))
    }
}

impl PeriodPayoff for OfPeriods {
    fn profile(&self) -> Profile {
        self.profile.clone()
    }

    fn cuts(&self) -> Vec<f64> {
        self.ends.clone()
    }

    fn values(&self, paths: &ChainBlock, out: &mut [f64]) {
        let (mut arrays, mut triplets) = (self.blank(out.len()), Triplets::new());
        let [positions, extrema, times] = &mut arrays;
        let mut from = 0.0;
        for (period, &until) in self.ends.iter().enumerate() {
            paths.triplets(from, until, self.profile.side, &mut triplets);
            // A price counts from the start of the path, and X from that of the period.
            let origins =
                paths.positions(if self.caller.spot.is_some() { paths.knot_at(from) } else { 0 });
            for (path, (triplet, origin)) in triplets.iter().zip(origins).enumerate() {
                let cell = path * self.ends.len() + period;
                positions[cell] = origin + triplet.position;
                extrema[cell] = origin + triplet.extremum;
                times[cell] = triplet.time;
            }
            from = until;
        }
        self.pay(&arrays, out);
    }
}
