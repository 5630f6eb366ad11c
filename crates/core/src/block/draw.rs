//! Fills a block: first the sticks, then the increments over them.

use std::ops::Range;

use stickbreak_increments::{Process, Stream};
use stickbreak_random::{Formula, Kernel, LANES, Mask, Real, Variate, Vector};

use super::Block;
use crate::Sampler;
use crate::bridge::Bridge;
use crate::sampler::SHORTEST;

/// The most increments in a block, unless a path has so many that 32 paths exceed it.
const CAPACITY: usize = 1 << 14;
/// The increments asked of a process at once, so that its scratch memory stays in the first cache.
const SLICE: usize = 1024;
/// How many breaks take Sobol coordinates, and how many of the longest sticks then do.
const SOBOL_BREAKS: usize = 10;
const SOBOL_STICKS: usize = 10;
/// A normal part with less variance is left as drawn: dividing by it could overflow.
const LEAST_VARIANCE: f64 = 1e-200;

impl Block {
    pub(crate) fn draw(&mut self, sampler: &Sampler<'_>, wanted: u64, stream: &mut Stream) {
        self.rows = sampler.sticks as usize + 1;
        let most = 1 << (CAPACITY / self.rows).clamp(2 * LANES, Self::MAX_PATHS).ilog2();
        self.paths = wanted.min(most) as usize;
        self.width = self.paths.max(1).next_multiple_of(2 * LANES);

        let cells = self.rows * self.width;
        let conditional = sampler.conditional && sampler.bridge.is_none();
        self.horizons.set_len(self.width);
        self.lengths.set_len(cells);
        self.increments.set_len(cells);
        self.means.set_len(if conditional { cells } else { 0 });
        self.variances.set_len(self.means.len());

        if sampler.uniform_horizon {
            stream.fill(Variate::Uniform, &mut self.horizons);
            self.horizons.iter_mut().for_each(|share| *share *= sampler.horizon);
        } else {
            self.horizons.fill(sampler.horizon);
        }
        self.horizons[self.paths..].fill(0.0);

        match sampler.bridge {
            Some(bridge) => self.draw_bridge(bridge, stream),
            None if stream.is_quasi_random() => self.draw_sorted(sampler, stream),
            None => {
                self.break_sticks(0, stream);
                self.draw_increments(0..self.rows, sampler.process, stream);
            }
        }
    }

    fn draw_bridge(&mut self, bridge: Bridge, stream: &mut Stream) {
        stream.with_scratch(4 * self.width, |stream, variates| {
            for (row, variate) in variates.chunks_mut(self.width).zip(Bridge::VARIATES) {
                stream.fill(variate, row);
            }
            let [a, b, c, d] =
                std::array::from_fn(|row| &variates[row * self.width..][..self.width]);
            let (rise_times, rest_times) = self.lengths.split_at_mut(self.width);
            let (rises, rests) = self.increments.split_at_mut(self.width);
            bridge.map([&self.horizons, a, b, c, d], [rise_times, rest_times, rises, rests]);
        });
    }

    /// The triplet does not depend on the order of the faces, so the longest can be drawn first.
    /// With a coarse level, the faces that it merges are sorted among themselves.
    fn draw_sorted(&mut self, sampler: &Sampler<'_>, stream: &mut Stream) {
        self.break_sticks(SOBOL_BREAKS, stream);
        let split = sampler.coarse_level.map_or(0, |sticks| sticks as usize);
        for group in [split..self.rows, 0..split] {
            let longest = SOBOL_STICKS.min(group.len());
            let matrix = &mut self.lengths[group.start * self.width..group.end * self.width];
            LongestFirst { matrix, width: self.width, longest }.dispatch();
            for row in group.clone().take(longest) {
                self.draw_increments(row..row + 1, sampler.process, stream);
            }
            let others = group.start + longest..group.end;
            stream.pseudo_random(|stream| self.draw_increments(others, sampler.process, stream));
        }
    }

    fn break_sticks(&mut self, sobol_breaks: usize, stream: &mut Stream) {
        let breaks = &mut self.lengths[..(self.rows - 1) * self.width];
        let (first, later) = breaks.split_at_mut(sobol_breaks.min(self.rows - 1) * self.width);
        first.chunks_mut(self.width).for_each(|row| stream.fill(Variate::Uniform, row));
        stream.pseudo_random(|stream| stream.fill(Variate::Uniform, later));
        Break { horizons: &self.horizons, matrix: &mut self.lengths }.dispatch();
    }

    fn draw_increments(&mut self, rows: Range<usize>, process: &dyn Process, stream: &mut Stream) {
        let end = rows.end * self.width;
        for start in (rows.start * self.width..end).step_by(SLICE) {
            let cells = start..end.min(start + SLICE);
            let (lengths, out) =
                (&self.lengths[cells.clone()], &mut self.increments[cells.clone()]);
            if self.variances.is_empty() {
                process.sample_slice(lengths, out, stream);
                continue;
            }
            stream.with_scratch(3 * cells.len(), |stream, scratch| {
                let (means, rest) = scratch.split_at_mut(cells.len());
                let (deviations, normals) = rest.split_at_mut(cells.len());
                process.sample_conditional(lengths, means, deviations, stream);
                stream.fill(Variate::Normal, normals);
                let outputs = [out, &mut self.means[cells.clone()], &mut self.variances[cells]];
                Realise.map([means, deviations, normals], outputs);
            });
        }
    }
}

/// Turns a uniform in each row but the last into the length of a stick, and adds the remainder.
struct Break<'a> {
    horizons: &'a [f64],
    matrix: &'a mut [f64],
}

impl Kernel for Break<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let width = self.horizons.len();
        let (sticks, remainders) = self.matrix.split_at_mut(self.matrix.len() - width);
        remainders.copy_from_slice(self.horizons);
        for row in sticks.chunks_exact_mut(width) {
            for column in (0..width).step_by(LANES) {
                let left = zero.load(remainders, column);
                let kept = left * zero.load(row, column);
                (left - kept).store(row, column);
                kept.only(kept.ge(SHORTEST)).store(remainders, column);
            }
        }
    }
}

/// Brings the `longest` largest values of each column to the top, in order.
struct LongestFirst<'a> {
    matrix: &'a mut [f64],
    width: usize,
    longest: usize,
}

impl Kernel for LongestFirst<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        for rank in 0..self.longest {
            let (top, below) = self.matrix[rank * self.width..].split_at_mut(self.width);
            for column in (0..self.width).step_by(LANES) {
                let mut largest = zero.load(top, column);
                for row in below.chunks_exact_mut(self.width) {
                    let length = zero.load(row, column);
                    length.min(largest).store(row, column);
                    largest = length.max(largest);
                }
                largest.store(top, column);
            }
        }
    }
}

/// From a mean, a deviation and a normal to the increment, its mean and its variance.
struct Realise;

impl Formula<3, 3> for Realise {
    #[inline(always)]
    fn apply<R: Real>(&self, [mean, deviation, normal]: [R; 3]) -> [R; 3] {
        let (increment, variance) = (mean + deviation * normal, deviation * deviation);
        let random = variance.gt(LEAST_VARIANCE);
        [increment, random.select(mean, increment), variance.only(random)]
    }
}
