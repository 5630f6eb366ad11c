//! The usual alternative to stick-breaking, for comparison.

use rand::Rng;
use stickbreak_increments::{Allowed, Increment, ParameterError, Process, Side, Stream};
use stickbreak_random::{Formula, Mask, Real};

use crate::{Block, Triplet, Triplets};

/// The extremum of a path over an even grid of times, 0 included.
///
/// Its error falls as a power of the number of steps, so it needs about 2ⁿ steps to match n sticks.
/// It is exact for a contract that is monitored only on that grid, but
/// [`Sampler::on_dates`](crate::Sampler::on_dates) has the same law in far fewer draws.
#[derive(Clone, Copy, Debug)]
pub struct RandomWalk<'a> {
    process: &'a dyn Process,
    steps: u32,
    step: f64,
}

impl<'a> RandomWalk<'a> {
    /// The walk of `steps` equal steps up to `horizon`.
    ///
    /// # Errors
    ///
    /// If `horizon` is negative or too long for the process, or `steps` is 0.
    pub fn new(process: &'a dyn Process, horizon: f64, steps: u32) -> Result<Self, ParameterError> {
        Increment::new(process, "horizon", horizon)?;
        Allowed::between(1.0, u32::MAX.into()).check("steps", steps.into())?;
        Ok(Self { process, steps, step: horizon / f64::from(steps) })
    }

    /// One path, from any generator.
    pub fn triplet<R: Rng + ?Sized>(&self, side: Side, mut rng: &mut R) -> Triplet {
        let [position, extremum, time] =
            self.advances(side).fold([0.0; 3], |[x, y, t], advance| {
                advance.at([x, y, t, self.process.sample(self.step, &mut rng)])
            });
        Triplet { position, extremum, time }
    }

    /// Replaces the contents of `out` by `wanted` new paths, at most [`Block::MAX_PATHS`], and
    /// returns their number.
    pub fn fill(&self, side: Side, out: &mut Triplets, wanted: u64, stream: &mut Stream) -> usize {
        let paths = wanted.min(Block::MAX_PATHS as u64) as usize;
        let (times, mut increments) = (vec![self.step; paths], vec![0.0; paths]);
        let mut now: [_; 3] = std::array::from_fn(|_| vec![0.0; paths]);
        let mut next = now.clone();
        for advance in self.advances(side) {
            self.process.sample_slice(&times, &mut increments, stream);
            advance
                .map([&now[0], &now[1], &now[2], &increments], next.each_mut().map(|v| &mut v[..]));
            std::mem::swap(&mut now, &mut next);
        }
        for (column, values) in out.reset(paths, paths).into_iter().zip(now) {
            column.copy_from_slice(&values);
        }
        paths
    }

    fn advances(&self, side: Side) -> impl Iterator<Item = Advance> {
        (1..=self.steps).map(move |k| Advance { sign: side.sign(), time: f64::from(k) * self.step })
    }
}

/// One step: from a triplet and an increment to the next triplet.
struct Advance {
    sign: f64,
    time: f64,
}

impl Formula<4, 3> for Advance {
    #[inline(always)]
    fn apply<R: Real>(&self, [position, extremum, time, increment]: [R; 4]) -> [R; 3] {
        let position = position + increment;
        let record = (position * self.sign).gt(extremum * self.sign);
        [position, record.select(position, extremum), record.select(time.splat(self.time), time)]
    }
}
