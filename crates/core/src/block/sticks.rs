//! The lengths of a block's sticks.

use stickbreak_increments::Stream;
use stickbreak_random::{Formula, Kernel, LANES, Variate, Vector};

use super::Block;
use crate::dates::Dates;
use crate::sampler::SHORTEST;

impl Block {
    /// Puts the uniforms of the first `sobol_breaks` breaks in their rows, a Sobol dimension each.
    pub(super) fn draw_first_breaks(&mut self, sobol_breaks: usize, stream: &mut Stream) {
        let rows = self.lengths.chunks_mut(self.width).take(sobol_breaks.min(self.rows - 1));
        rows.for_each(|row| stream.fill(Variate::Uniform, row));
    }

    /// Fills every row. The first `sobol_breaks` hold their uniforms already.
    pub(super) fn break_sticks(&mut self, sobol_breaks: usize, stream: &mut Stream) {
        let breaks = &mut self.lengths[..(self.rows - 1) * self.width];
        let later = &mut breaks[sobol_breaks.min(self.rows - 1) * self.width..];
        stream.pseudo_random(|stream| stream.fill(Variate::Uniform, later));
        Break { horizons: &self.horizons, matrix: &mut self.lengths }.dispatch();
    }

    /// Fills rows from each path's `steps` until no path has any left, and drops the other rows.
    /// The first `least_rows` stay in any case, so that Sobol dimensions do not depend on the draws.
    pub(super) fn break_whole_steps(
        &mut self,
        dates: Dates,
        steps: &mut [f64],
        least_rows: usize,
        sobol_breaks: usize,
        stream: &mut Stream,
    ) {
        let (width, last_row) = (self.width, self.rows - 1);
        let [uniforms, kept] = &mut [[0.0; Self::MAX_PATHS]; 2];
        let (uniforms, kept) = (&mut uniforms[..width], &mut kept[..width]);
        for (row, lengths) in self.lengths.chunks_exact_mut(width).enumerate() {
            if row >= least_rows.max(sobol_breaks).max(1) && steps.iter().all(|&left| left == 0.0) {
                self.rows = row;
                break;
            }
            if row == last_row {
                // A uniform of 0 keeps nothing, and so makes the remainder one stick.
                uniforms.fill(0.0);
            } else if row < sobol_breaks {
                uniforms.copy_from_slice(lengths);
            } else {
                stream.pseudo_random(|stream| stream.fill(Variate::Uniform, uniforms));
            }
            dates.map([steps, uniforms], [lengths, kept]);
            steps.copy_from_slice(kept);
        }
        self.lengths.set_len(self.rows * width);
    }

    /// Brings the `longest` longest sticks among these rows to the first of them, in order.
    pub(super) fn sort_sticks(&mut self, rows: std::ops::Range<usize>, longest: usize) {
        let matrix = &mut self.lengths[rows.start * self.width..rows.end * self.width];
        LongestFirst { matrix, width: self.width, longest }.dispatch();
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
