//! Sticks of whole steps, for a path that is watched on equally spaced dates.
//!
//! A random walk's concave majorant has faces too (Spitzer 1956; Abramson and Pitman 2011). From
//! L = m steps, break off a number that is uniform on 1, …, L, and go on until none is left. The
//! usual three sums then have exactly the law of the position, the extremum over the start and the
//! dates, and the first date of that extremum.

use stickbreak_increments::{Allowed, ParameterError};
use stickbreak_random::{Formula, Real, math};

use crate::sampler::SHORTEST;

/// The most dates that a path may be watched on.
pub const MAX_DATES: u64 = 1_000_000_000_000;

/// Even on [`MAX_DATES`] dates, a path needs more sticks than this with a probability below 1e-40.
const AMPLE_STICKS: u32 = 127;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dates {
    pub(crate) count: f64,
    /// The time from one date to the next, or 0 if that is too short to draw.
    step: f64,
}

impl Dates {
    pub(crate) fn new(count: u64, horizon: f64) -> Result<Self, ParameterError> {
        let count = Allowed::between(1.0, MAX_DATES as f64).check("monitoring", count as f64)?;
        let step = horizon / count;
        Ok(Self { count, step: if step < SHORTEST { 0.0 } else { step } })
    }

    /// The sticks after which the remainder is at most one step, and hides nothing.
    pub(crate) fn exact_sticks(self) -> u32 {
        (self.count - 1.0).min(AMPLE_STICKS.into()) as u32
    }

    /// About 1 + 1/2 + … + 1/m, the mean number of faces. It is within 0.5% of that.
    pub(crate) fn mean_faces(self) -> f64 {
        let m = self.count;
        libm::log(m) + std::f64::consts::EULER_GAMMA + (0.5 - 1.0 / (12.0 * m)) / m
    }

    /// The whole steps up to a time before the horizon.
    pub(crate) fn steps_until(self, time: f64) -> f64 {
        if self.step > 0.0 { (time / self.step).floor().min(self.count - 1.0) } else { 0.0 }
    }

    pub(crate) fn length_of(self, steps: f64) -> f64 {
        steps * self.step
    }
}

/// One break: from the steps that are left and a uniform, to the stick's length and the steps kept.
impl Formula<2, 2> for Dates {
    #[inline(always)]
    fn apply<R: Real>(&self, [left, uniform]: [R; 2]) -> [R; 2] {
        let kept = math::floor(left * uniform);
        [(left - kept) * self.step, kept]
    }
}
