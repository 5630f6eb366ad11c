//! Gives the strongest moves among a path's short faces Sobol coordinates of their own.
//!
//! A short face matters only on the few paths where it jumps. With one coordinate for each face,
//! that variance lies in the corners of many dimensions, where Sobol points gain little.
//!
//! Write a face's uniform as (1 ± exp(-length·wait))/2. The waits are then independent exponentials
//! whose rates are the lengths, and a short wait is a large jump, of about the same size on any
//! face. So draw the shortest wait of all, which has the total length as its rate, and give it to a
//! face chosen by length; then the next. The other faces wait afresh from there, since exponentials
//! have no memory. The uniforms stay independent, but one coordinate now sets the largest jump.

use stickbreak_increments::Stream;
use stickbreak_random::{Kernel, LANES, Mask, Variate, Vector, math};

use super::Block;
use crate::sampler::SHORTEST;

type Column = [f64; Block::MAX_PATHS];

/// The uniforms behind the two strongest moves of each path. A third gains nothing measurable.
pub(super) struct StrongestMoves {
    /// For the direction and the wait.
    sizes: [Column; 2],
    /// For the face that makes the move.
    places: [Column; 2],
}

impl StrongestMoves {
    pub(super) fn new() -> Self {
        Self { sizes: [[0.0; Block::MAX_PATHS]; 2], places: [[0.0; Block::MAX_PATHS]; 2] }
    }

    pub(super) const DIMENSIONS: usize = 4;

    /// Draws one of the [`DIMENSIONS`](Self::DIMENSIONS), which come in the order of their weight.
    pub(super) fn draw(&mut self, dimension: usize, width: usize, stream: &mut Stream) {
        let mut columns = self.sizes.iter_mut().chain(&mut self.places);
        if let Some(column) = columns.nth(dimension) {
            stream.fill(Variate::Uniform, &mut column[..width]);
        }
    }

    /// Works the moves into the uniforms of some faces. Both matrices have rows of this width.
    pub(super) fn place(&self, lengths: &[f64], uniforms: &mut [f64], width: usize) {
        Place { moves: self, lengths, uniforms, width }.dispatch();
    }
}

struct Place<'a> {
    moves: &'a StrongestMoves,
    lengths: &'a [f64],
    uniforms: &'a mut [f64],
    width: usize,
}

impl Kernel for Place<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self { moves, lengths, uniforms, width } = self;
        for column in (0..width).step_by(LANES) {
            let cells = (column..uniforms.len()).step_by(width);
            let mut total = zero;
            for cell in cells.clone() {
                total = total + zero.load(lengths, cell);
            }
            let first = Move::new(moves, 0, column, total);

            let (mut search, mut left) = (first, zero);
            for cell in cells.clone() {
                let length = zero.load(lengths, cell);
                left = left + length.only(!search.falls_in(length));
            }
            let mut second = Move::new(moves, 1, column, left);
            second.wait = second.wait + first.wait;

            let mut first = first;
            for cell in cells {
                let length = zero.load(lengths, cell);
                let is_first = first.falls_in(length);
                let is_second = second.falls_in(length.only(!is_first));
                let fresh = zero.load(uniforms, cell) - 0.5;
                let offset = is_first.select(first.edge, is_second.select(second.edge, fresh));
                let wait = is_first.select(first.wait, second.wait);
                (offset * math::exp(-(length * wait)) + 0.5).store(uniforms, cell);
            }
        }
    }
}

/// One move, in search of its face.
#[derive(Clone, Copy)]
struct Move<V> {
    wait: V,
    /// 1/2 upwards and -1/2 downwards.
    edge: V,
    /// How far it lies beyond the faces that it has passed, when they are laid end to end.
    distance: V,
}

impl<V: Vector> Move<V> {
    #[inline(always)]
    fn new(moves: &StrongestMoves, rank: usize, column: usize, total_length: V) -> Self {
        let size = total_length.load(&moves.sizes[rank], column) * 2.0 - 1.0;
        let exponential = -math::ln_normal(size.abs().max(f64::MIN_POSITIVE));
        Self {
            wait: exponential / total_length.max(SHORTEST),
            edge: size.splat(0.5).flip_sign(size),
            distance: total_length.load(&moves.places[rank], column) * total_length,
        }
    }

    /// Whether it belongs to the next face, which it then passes.
    #[inline(always)]
    fn falls_in(&mut self, length: V) -> V::Mask {
        let is_inside = self.distance.ge(0.0) & self.distance.lt(length);
        self.distance = self.distance - length;
        is_inside
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each cell's count is within 5 standard deviations, with a false alarm below 1e-3 in all.
    #[test]
    fn the_uniforms_stay_independent_and_uniform() {
        const LENGTHS: [f64; 5] = [0.3, 0.0, 0.1, 0.02, 0.15];
        const CUTS: [f64; 3] = [0.04, 0.5, 0.8];
        let (width, blocks) = (Block::MAX_PATHS, 4000);
        let lengths: Vec<f64> = LENGTHS.iter().flat_map(|&length| vec![length; width]).collect();
        let (mut stream, mut moves) = (Stream::new(1), StrongestMoves::new());
        let (mut uniforms, mut counts) = (lengths.clone(), [0.0; 1024]);
        for _ in 0..blocks {
            (0..StrongestMoves::DIMENSIONS).for_each(|index| moves.draw(index, width, &mut stream));
            stream.fill(Variate::Uniform, &mut uniforms);
            moves.place(&lengths, &mut uniforms, width);
            for path in 0..width {
                let bin = |row: &[f64]| CUTS.partition_point(|&cut| cut < row[path]);
                counts[uniforms.chunks(width).fold(0, |cell, row| 4 * cell + bin(row))] += 1.0;
            }
        }
        for (cell, count) in counts.iter().enumerate() {
            let chance = |row: usize| [0.04, 0.46, 0.3, 0.2][cell >> (2 * row) & 3];
            let expected = (0..5).map(chance).product::<f64>() * (width * blocks) as f64;
            // The square root makes small counts nearly normal, with a deviation of 1/2.
            assert!(
                (f64::sqrt(*count) - expected.sqrt()).abs() < 2.5,
                "{cell}: {count}, {expected}"
            );
        }
    }
}
