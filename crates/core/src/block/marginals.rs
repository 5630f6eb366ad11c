//! The paths of a block given their sticks, with faces left to integrate over their tabulated laws.

use std::borrow::Cow;

use stickbreak_increments::Side;
use stickbreak_random::{Kernel, Vector};
use stickbreak_tables::{FaceLaws, OutwardMeans};

use super::Block;

/// A value for each path of a block. Those beyond [`Block::paths`] mean nothing.
type Column = [f64; Block::MAX_PATHS];
const ZEROS: Column = [0.0; Block::MAX_PATHS];

/// The faces that [`Marginals::without_longest`] works on: the free one, and those that it draws
/// again. A fourth costs about as much as it saves.
pub(super) const LEADING_FACES: usize = 3;

/// A [`Block`] whose increments are quantiles of [`FaceLaws`].
///
/// Each method sets faces free, so that a payoff can take their expectation from the tables. That
/// keeps its mean, lowers its variance, and removes the jumps that hold quasi-Monte Carlo back.
#[derive(Clone, Copy, Debug)]
pub struct Marginals<'a> {
    block: &'a Block,
    laws: &'a FaceLaws,
}

/// Limits on how far the faces of a path may move in all. A path beyond either is worth nothing.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// For the faces towards the extremum: its distance from 0.
    pub outward: f64,
    /// For the others: the distance from the extremum back to the position.
    pub inward: f64,
}

impl Limits {
    /// Every path counts.
    pub const NONE: Self = Self { outward: f64::INFINITY, inward: f64::INFINITY };
}

/// Paths with one long face taken out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Remains {
    /// The length of that face.
    pub lengths: Column,
    /// The position that the other faces make.
    pub positions: Column,
    /// The extremum that they make.
    pub extrema: Column,
    /// The weight of the path, from 0 to 1. It is 0 if the other faces are beyond the limits.
    pub weights: Column,
}

/// One row of faces.
#[derive(Clone)]
struct Faces {
    lengths: Column,
    increments: Column,
    uniforms: Column,
}

impl<'a> Marginals<'a> {
    pub(crate) fn of(block: &'a Block, laws: &'a FaceLaws) -> Option<Self> {
        (!block.uniforms.is_empty()).then_some(Self { block, laws })
    }

    /// The tables.
    pub fn laws(self) -> &'a FaceLaws {
        self.laws
    }

    /// The horizon of each path.
    pub fn horizons(self) -> &'a [f64] {
        self.block.horizons()
    }

    /// Frees every face, and adds up their `means` on one side.
    pub fn sum_of_means(self, means: &OutwardMeans, side: Side) -> Column {
        self.sum_over_faces(|lengths, out| means.means(side, lengths, out))
    }

    /// Frees every face, and returns the mean time of the extremum on `side`.
    pub fn mean_time(self, side: Side) -> Column {
        self.sum_over_faces(|lengths, out| {
            self.laws.table().distribution(lengths, &ZEROS[..out.len()], out);
            for (out, length) in out.iter_mut().zip(lengths) {
                *out = length * if side == Side::Up { 1.0 - *out } else { *out };
            }
        })
    }

    fn sum_over_faces(self, term: impl Fn(&[f64], &mut [f64])) -> Column {
        let (mut total, mut terms) = (ZEROS, ZEROS);
        for lengths in self.block.lengths.chunks_exact(self.block.width) {
            term(lengths, &mut terms[..lengths.len()]);
            total.iter_mut().zip(&terms).for_each(|(total, term)| *total += term);
        }
        total
    }

    /// Takes out the longest of the first faces, and adds up the others.
    ///
    /// The next longest are drawn again from their own uniforms, given that the path stays within
    /// `limits`, and the chance of that goes into the weight. So the weight fades to 0 where a
    /// plain path would jump out of the limits.
    pub fn without_longest(self, side: Side, limits: Limits) -> Remains {
        let (width, sign) = (self.block.width, side.sign());
        let is_limited = limits.outward.is_finite();
        let increments = self.increments_from(if is_limited { LEADING_FACES } else { 0 });
        let leading = self.leading_faces(&increments);
        let [mut outward, mut inward] =
            Movement { block: self.block, increments: &increments, first_row: leading.len(), sign }
                .dispatch();
        let mut weights = ZEROS;
        for path in 0..width {
            weights[path] =
                f64::from(outward[path] <= limits.outward && inward[path] <= limits.inward);
        }

        for faces in leading[1..].iter().rev() {
            let mut increments = faces.increments;
            if is_limited {
                let [outward_ends, inward_ends] =
                    self.probabilities(faces, side, limits, [&outward, &inward]);
                let (lows, highs) = if side == Side::Up {
                    (&inward_ends, &outward_ends)
                } else {
                    (&outward_ends, &inward_ends)
                };
                let mut uniforms = ZEROS;
                for path in 0..width {
                    let chance = (highs[path] - lows[path]).max(0.0);
                    uniforms[path] = lows[path] + chance * faces.uniforms[path];
                    weights[path] *= chance;
                }
                self.laws.table().quantiles(
                    &faces.lengths[..width],
                    &uniforms[..width],
                    &mut increments[..width],
                );
            }
            for path in 0..width {
                outward[path] += (sign * increments[path]).max(0.0);
                inward[path] += (-sign * increments[path]).max(0.0);
            }
        }
        Remains {
            lengths: leading[0].lengths,
            positions: std::array::from_fn(|path| sign * (outward[path] - inward[path])),
            extrema: outward.map(|distance| sign * distance),
            weights,
        }
    }

    /// The distribution function at the increments that use up what is left of the outward limit
    /// and of the inward one.
    fn probabilities(
        self,
        faces: &Faces,
        side: Side,
        limits: Limits,
        [outward, inward]: [&Column; 2],
    ) -> [Column; 2] {
        let (table, width, sign) = (self.laws.table(), self.block.width, side.sign());
        let ends = |sign: f64, limit: f64, used: &Column| {
            used.map(|used| sign * (limit - used).max(f64::MIN_POSITIVE))
        };
        let (lengths, outward_ends) =
            (&faces.lengths[..width], ends(sign, limits.outward, outward));
        let mut probabilities = [ZEROS, [f64::from(side == Side::Down); Block::MAX_PATHS]];
        let out = probabilities.each_mut().map(|column| &mut column[..width]);
        if limits.inward.is_finite() {
            let inward_ends = ends(-sign, limits.inward, inward);
            table.distribution_pairs(lengths, [&outward_ends[..width], &inward_ends[..width]], out);
        } else {
            table.distribution(lengths, &outward_ends[..width], out[0]);
        }
        probabilities
    }

    /// The block's increments. In a sketch, those before `first_row` mean nothing.
    fn increments_from(self, first_row: usize) -> Cow<'a, [f64]> {
        let Block { width, pending_rows, lengths, increments, uniforms, .. } = self.block;
        let mut increments = Cow::Borrowed(&increments[..]);
        if first_row < *pending_rows {
            let cells = first_row * width..pending_rows * width;
            let out = &mut increments.to_mut()[cells.clone()];
            self.laws.table().quantiles(&lengths[cells.clone()], &uniforms[cells], out);
        }
        increments
    }

    /// The first rows, the longest first. Any choice that looks only at lengths keeps the law.
    fn leading_faces(self, increments: &[f64]) -> Vec<Faces> {
        let Block { width, rows, lengths, uniforms, .. } = self.block;
        let column = |matrix: &[f64], row: usize| {
            let mut column = ZEROS;
            column[..*width].copy_from_slice(&matrix[row * width..][..*width]);
            column
        };
        let faces = |row| Faces {
            lengths: column(lengths, row),
            increments: column(increments, row),
            uniforms: column(uniforms, row),
        };
        let mut leading: Vec<Faces> = (0..LEADING_FACES.min(*rows)).map(faces).collect();
        for rank in 1..leading.len() {
            let (longest, later) = leading.split_at_mut(rank);
            let (longest, other) = (&mut longest[0], &mut later[0]);
            for path in 0..*width {
                if other.lengths[path] > longest.lengths[path] {
                    std::mem::swap(&mut longest.lengths[path], &mut other.lengths[path]);
                    std::mem::swap(&mut longest.increments[path], &mut other.increments[path]);
                    std::mem::swap(&mut longest.uniforms[path], &mut other.uniforms[path]);
                }
            }
        }
        leading
    }
}

/// How far the faces from one row on move in the direction of `sign`, and against it.
struct Movement<'a> {
    block: &'a Block,
    increments: &'a [f64],
    first_row: usize,
    sign: f64,
}

impl Kernel for Movement<'_> {
    type Output = [Column; 2];

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> [Column; 2] {
        let (block, mut out) = (self.block, [ZEROS; 2]);
        for column in block.columns() {
            let (mut outward, mut inward) = (zero, zero);
            for cell in block.cells(column).take(block.rows - self.first_row) {
                let increment = zero.load(self.increments, cell) * self.sign;
                outward = outward + increment.max(0.0);
                inward = inward - increment.min(0.0);
            }
            outward.store(&mut out[0], column);
            inward.store(&mut out[1], column);
        }
        out
    }
}
