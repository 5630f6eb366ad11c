//! The paths of a block given their clocks, with some of the normals left to integrate.

use std::sync::LazyLock;

use stickbreak_increments::Side;
use stickbreak_random::{Formula, Kernel, LANES, Mask, Vector};

use super::Block;

/// A value for each path of a block. Those beyond [`Block::paths`] mean nothing.
type Column = [f64; Block::MAX_PATHS];

/// Stands for ∞, but gives 0 when it is multiplied by 0.
const FAR: f64 = 1e250;

/// A [`Block`] whose increments are independent normals, given the sticks and the clocks.
///
/// Each method sets some of those normals free, so that a payoff can take their expectation in
/// closed form. That keeps its mean, lowers its variance, and removes the jumps that hold
/// quasi-Monte Carlo back. A deviation may be 0.
#[derive(Clone, Copy, Debug)]
pub struct Conditional<'a> {
    pub(super) block: &'a Block,
}

impl Conditional<'_> {
    /// A block that holds no paths.
    pub fn of_no_paths() -> Self {
        static EMPTY: LazyLock<Block> = LazyLock::new(Block::new);
        Self { block: &EMPTY }
    }

    /// The mean and the standard deviation of X_T.
    pub fn position_law(self) -> [Column; 2] {
        PositionLaw(self.block).dispatch()
    }

    /// The value of X_T beyond which the extremum on `side` is more than `distance` from 0.
    ///
    /// This frees X_T and fixes the bridge: each increment moves in proportion to its variance.
    /// The extremum is then monotone in X_T, so that one threshold decides the passage.
    ///
    /// The first column is for the bridge as drawn. The second is for its mirror image, in which
    /// every normal has the other sign: an antithetic path that costs no draws.
    pub fn passage_thresholds(self, side: Side, distance: f64) -> [Column; 2] {
        let (block, sign) = (self.block, side.sign());
        [
            Threshold::<false> { block, sign, distance }.dispatch(),
            Threshold::<true> { block, sign, distance }.dispatch(),
        ]
    }

    /// Frees the face with the most variance. Returns the position and the extremum that the other
    /// faces make, and the mean and the standard deviation of that face's increment.
    pub fn widest_face(self, side: Side) -> [Column; 4] {
        WidestFace { block: self.block, sign: side.sign() }.dispatch()
    }

    /// Frees every face, for a payoff that is a sum or a product over them. `step` maps the value
    /// so far and a face's length, mean and standard deviation to the next value.
    pub fn fold(self, start: f64, step: &impl Formula<4, 1>) -> Column {
        Fold { block: self.block, start, step }.dispatch()
    }
}

struct PositionLaw<'a>(&'a Block);

impl Kernel for PositionLaw<'_> {
    type Output = [Column; 2];

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> [Column; 2] {
        let (block, mut out) = (self.0, [[0.0; Block::MAX_PATHS]; 2]);
        let (means, variances) = (&block.means[..], &block.variances[..]);
        for column in block.columns() {
            let (mut mean, mut variance) = (zero, zero);
            for cell in block.cells(column) {
                mean = mean + zero.load(means, cell);
                variance = variance + zero.load(variances, cell);
            }
            mean.store(&mut out[0], column);
            variance.sqrt().store(&mut out[1], column);
        }
        out
    }
}

struct Threshold<'a, const MIRRORED: bool> {
    block: &'a Block,
    sign: f64,
    distance: f64,
}

impl<const MIRRORED: bool> Threshold<'_, MIRRORED> {
    /// The increment in a cell, positive towards the level.
    #[inline(always)]
    fn increment<V: Vector>(&self, zero: V, cell: usize) -> V {
        let drawn = zero.load(&self.block.increments, cell);
        if MIRRORED {
            let mean = zero.load(&self.block.means, cell);
            (mean - drawn + mean) * self.sign
        } else {
            drawn * self.sign
        }
    }
}

impl<const MIRRORED: bool> Kernel for Threshold<'_, MIRRORED> {
    type Output = Column;

    /// Solves Σ max(ξ + v·δ, 0) = distance for δ. The sum is convex and piecewise linear, so
    /// Newton's method from the right is exact after at most one step for each face.
    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> Column {
        let Self { block, sign, distance } = self;
        let (variances, mut out) = (&block.variances[..], [0.0; Block::MAX_PATHS]);
        for column in block.columns() {
            let (mut position, mut variance) = (zero, zero);
            for cell in block.cells(column) {
                position = position + self.increment(zero, cell);
                variance = variance + zero.load(variances, cell);
            }
            let mut shift =
                variance.gt(0.0).select((-position + distance) / variance, zero.splat(FAR));
            for _ in 0..=block.rows {
                let (mut height, mut slope) = (zero, zero);
                for cell in block.cells(column) {
                    let (increment, weight) =
                        (self.increment(zero, cell), zero.load(variances, cell));
                    // A face at 0 up to rounding must leave, or it would hide far smaller ones.
                    let outwards = (increment + weight * shift).gt(increment.abs() * 1e-14);
                    height = height + increment.only(outwards);
                    slope = slope + weight.only(outwards);
                }
                let flat = height.gt(distance).select(zero.splat(-FAR), shift);
                let next = slope.gt(0.0).select((-height + distance) / slope, flat);
                if !next.lt(shift).any() {
                    break;
                }
                shift = next.min(shift);
            }
            let offset = variance.gt(0.0).select(variance * shift, shift);
            ((position + offset.max(-FAR).min(FAR)) * sign).store(&mut out, column);
        }
        out
    }
}

struct WidestFace<'a> {
    block: &'a Block,
    sign: f64,
}

impl Kernel for WidestFace<'_> {
    type Output = [Column; 4];

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> [Column; 4] {
        let (block, mut out) = (self.block, [[0.0; Block::MAX_PATHS]; 4]);
        for column in block.columns() {
            let (mut position, mut extremum) = (zero, zero);
            let (mut held, mut mean, mut variance) = (zero, zero, zero);
            for cell in block.cells(column) {
                let (increment, next) =
                    (zero.load(&block.increments, cell), zero.load(&block.variances, cell));
                let wider = next.gt(variance);
                let fixed = wider.select(held, increment);
                position = position + fixed;
                extremum = extremum + fixed.only((fixed * self.sign).gt(0.0));
                held = wider.select(increment, held);
                mean = wider.select(zero.load(&block.means, cell), mean);
                variance = next.max(variance);
            }
            for (value, out) in [position, extremum, mean, variance.sqrt()].iter().zip(&mut out) {
                value.store(out, column);
            }
        }
        out
    }
}

struct Fold<'a, F> {
    block: &'a Block,
    start: f64,
    step: &'a F,
}

impl<F: Formula<4, 1>> Kernel for Fold<'_, F> {
    type Output = Column;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> Column {
        let (block, mut out) = (self.block, [self.start; Block::MAX_PATHS]);
        for cell in (0..block.lengths.len()).step_by(LANES) {
            let column = cell % block.width;
            let (length, mean) = (zero.load(&block.lengths, cell), zero.load(&block.means, cell));
            let deviation = zero.load(&block.variances, cell).sqrt();
            let [next] = self.step.apply([zero.load(&out, column), length, mean, deviation]);
            next.store(&mut out, column);
        }
        out
    }
}
