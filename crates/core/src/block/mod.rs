//! Many paths at once. Each quantity is a matrix with a row for each face and a column for each path.

mod conditional;
mod draw;
mod increments;
mod marginals;
mod sticks;
mod strongest;
mod tabulated;
mod tilted;

pub use conditional::Conditional;
pub use marginals::{Limits, Marginals, Remains};
use stickbreak_increments::Side;
use stickbreak_random::{Buffer, Kernel, LANES, Vector};

use crate::Triplets;

/// The faces of up to [`MAX_PATHS`](Self::MAX_PATHS) paths, from [`Sampler::fill`](crate::Sampler::fill).
///
/// ```
/// use stickbreak_core::{Block, Sampler, Triplets};
/// use stickbreak_increments::{Brownian, Side, Stream};
///
/// let model = Brownian::new(1.0)?;
/// let (mut block, mut fine, mut coarse) = (Block::new(), Triplets::new(), Triplets::new());
/// Sampler::new(&model, 1.0, 10)?.fill(&mut block, 100, &mut Stream::new(1));
/// block.triplets(Side::Up, &mut fine);
/// block.coarsen(9);
/// block.triplets(Side::Up, &mut coarse);
/// assert!(coarse.iter().zip(fine.iter()).all(|(c, f)| c.extremum <= f.extremum));
/// # Ok::<(), stickbreak_increments::ParameterError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Block {
    paths: usize,
    /// The number of columns: the paths, padded to whole vectors.
    width: usize,
    /// The sticks and the remainder.
    rows: usize,
    /// The increments that were drawn.
    drawn: u64,
    horizons: Buffer,
    lengths: Buffer,
    increments: Buffer,
    /// Of each increment given its clock. Both are empty unless the sampler keeps them.
    means: Buffer,
    variances: Buffer,
    /// Behind the increments of the first rows. It is empty unless they come from tables.
    uniforms: Buffer,
    /// The first rows whose increments are yet to be made from their uniforms.
    pending_rows: usize,
    /// One for each path, or none.
    weights: Buffer,
}

impl Block {
    /// The most paths in a block.
    pub const MAX_PATHS: usize = 256;

    /// An empty block. Fill the same one again and again, to reuse its memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of paths.
    pub fn paths(&self) -> usize {
        self.paths
    }

    /// The work that filling it took: one for each increment, or four for a path of the exact
    /// Brownian sampler. The stream [counts](stickbreak_random::Stream::work) any rejections.
    pub fn work(&self) -> u64 {
        self.drawn
    }

    /// The factor by which each path counts in a mean, unless that is 1 for all. It stays the same
    /// when the block is coarsened.
    pub fn weights(&self) -> Option<&[f64]> {
        (!self.weights.is_empty()).then(|| &self.weights[..self.paths])
    }

    /// The horizon of each path.
    pub fn horizons(&self) -> &[f64] {
        &self.horizons[..self.paths]
    }

    /// Writes the triplet of each path to `out`.
    ///
    /// # Panics
    ///
    /// If the block was [sketched](crate::Sampler::sketch) and not yet finished.
    pub fn triplets(&self, side: Side, out: &mut Triplets) {
        assert_eq!(self.pending_rows, 0, "a sketch has no triplets until it is finished");
        Reduce { block: self, sign: side.sign(), out: out.reset(self.paths, self.width) }
            .dispatch();
    }

    /// For each face, its length and its increment on every path. The remainder comes last.
    ///
    /// # Panics
    ///
    /// If the block was [sketched](crate::Sampler::sketch) and not yet finished.
    pub fn face_rows(&self) -> impl Iterator<Item = (&[f64], &[f64])> {
        assert_eq!(self.pending_rows, 0, "a sketch has no faces until it is finished");
        let cells = |row: usize| row * self.width..row * self.width + self.paths;
        (0..self.rows).map(move |row| (&self.lengths[cells(row)], &self.increments[cells(row)]))
    }

    /// Merges the later faces into the remainder, which leaves the same paths with `sticks` sticks.
    ///
    /// Sorting spoils the order of the sticks, so after a quasi-random stream only the sampler's
    /// [coarse level](crate::Sampler::with_coarse_level) has the right law.
    ///
    /// # Panics
    ///
    /// If the block was [sketched](crate::Sampler::sketch) and not yet finished.
    pub fn coarsen(&mut self, sticks: u32) {
        assert_eq!(self.pending_rows, 0, "a sketch cannot be coarsened until it is finished");
        let rows = self.rows.min(sticks as usize + 1);
        for matrix in
            [&mut self.lengths, &mut self.increments, &mut self.means, &mut self.variances]
        {
            if !matrix.is_empty() {
                MergeRows(&mut matrix[(rows - 1) * self.width..], self.width).dispatch();
                matrix.set_len(rows * self.width);
            }
        }
        self.rows = rows;
    }

    /// The paths given their clocks, if the sampler
    /// [kept that](crate::Sampler::keeping_conditional_laws).
    pub fn conditional(&self) -> Option<Conditional<'_>> {
        (!self.variances.is_empty()).then_some(Conditional { block: self })
    }

    /// Where the vectors of a row start.
    fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.width).step_by(LANES)
    }

    /// Where the vectors of one column start, from the remainder back, as `Faces` adds them.
    #[inline(always)]
    fn cells(&self, column: usize) -> impl Iterator<Item = usize> + use<> {
        let width = self.width;
        (0..self.rows).rev().map(move |row| row * width + column)
    }
}

struct Reduce<'a> {
    block: &'a Block,
    sign: f64,
    out: [&'a mut [f64]; 3],
}

impl Kernel for Reduce<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self { block, sign, out: [positions, extrema, times] } = self;
        let (lengths, increments) = (&block.lengths[..], &block.increments[..]);
        for column in block.columns() {
            let (mut position, mut extremum, mut time) = (zero, zero, zero);
            for cell in block.cells(column) {
                let increment = zero.load(increments, cell);
                let outwards = (increment * sign).gt(0.0);
                position = position + increment;
                extremum = extremum + increment.only(outwards);
                time = time + zero.load(lengths, cell).only(outwards);
            }
            position.store(positions, column);
            extremum.store(extrema, column);
            time.store(times, column);
        }
    }
}

/// Adds the rows of a matrix of this width into its first.
struct MergeRows<'a>(&'a mut [f64], usize);

impl Kernel for MergeRows<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self(matrix, width) = self;
        for column in (0..width).step_by(LANES) {
            let mut total = zero;
            for row in matrix.chunks_exact(width).rev() {
                total = total + zero.load(row, column);
            }
            total.store(matrix, column);
        }
    }
}
