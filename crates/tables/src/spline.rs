//! B-splines on even grids, named by the number N of coefficients that one value depends on.
//!
//! A cubic one is off by step⁴/720 times the fourth derivative, and a quintic one by step⁶/30240
//! times the sixth. Both errors average to 0 over a cell.

use stickbreak_random::{LANES, Real, Vector};

pub(crate) const CUBIC: usize = 4;
pub(crate) const QUINTIC: usize = 6;

/// (asin(y)/y)^N in powers of δ² = -4y², from the first: what undoes the smoothing of a B-spline.
const CUBIC_SHARPENING: [f64; 4] = [-1.0 / 6.0, 7.0 / 240.0, -41.0 / 7560.0, 479.0 / 453_600.0];
const QUINTIC_SHARPENING: [f64; 6] = [
    -1.0 / 4.0,
    13.0 / 240.0,
    -139.0 / 12_096.0,
    37.0 / 15_120.0,
    -4_201.0 / 7_983_360.0,
    3_739_217.0 / 32_691_859_200.0,
];

/// Adding this rounds to a whole number, which then sits in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// Evenly spaced nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(crate) first: f64,
    pub(crate) step: f64,
    pub(crate) len: usize,
}

impl Axis {
    /// Nodes that reach `spare` steps beyond `low`, and at least that far beyond `high`.
    pub(crate) fn covering(low: f64, high: f64, step: f64, spare: usize) -> Self {
        let len = ((high - low) / step).ceil() as usize + 1 + 2 * spare;
        Self { first: low - spare as f64 * step, step, len }
    }

    pub(crate) fn node(self, index: usize) -> f64 {
        self.first + index as f64 * self.step
    }

    pub(crate) fn nodes(self) -> impl DoubleEndedIterator<Item = f64> {
        (0..self.len).map(move |index| self.node(index))
    }

    pub(crate) fn last(self) -> f64 {
        self.node(self.len - 1)
    }

    /// Where each lane's value lies. One beyond the splines' range, or NaN, is moved to an end.
    #[inline(always)]
    pub(crate) fn locate<V: Vector, const N: usize>(self, value: V) -> Stencil<V, N> {
        let position = (value - self.node(N / 2 - 1)) * (1.0 / self.step);
        let position = position.max(0.0).min((self.len - N) as f64);
        let start = position - 0.5 + ROUNDER - ROUNDER;
        let fraction = position - start;
        let (falling, rising) =
            (half_weights::<V, N>(-fraction + 1.0), half_weights::<V, N>(fraction));
        let mut weights = [value; N];
        for index in 0..N / 2 {
            weights[index] = falling[index];
            weights[N - 1 - index] = rising[index];
        }
        Stencil { start, weights }
    }
}

/// The N/2 pieces of a B-spline's rising half, from its foot.
#[inline(always)]
fn half_weights<R: Real, const N: usize>(x: R) -> [R; QUINTIC / 2] {
    let square = x * x;
    if N == CUBIC {
        let foot = square * x * (1.0 / 6.0);
        return [foot, (x + square) * 0.5 + 1.0 / 6.0 - foot * 3.0, x];
    }
    let fourth = square * square;
    let foot = fourth * x * (1.0 / 120.0);
    let flank = (x + fourth) * (1.0 / 24.0) + (x + 1.0) * square * (1.0 / 12.0) + 1.0 / 120.0;
    let crown = ((-x + 1.0) * square - fourth) * (1.0 / 6.0) + x * (5.0 / 12.0) + 13.0 / 60.0;
    [foot, flank - foot * 5.0, crown + foot * 10.0]
}

/// For each lane, the index of its first coefficient on an axis, and the weights from there on.
#[derive(Clone, Copy)]
pub(crate) struct Stencil<V, const N: usize> {
    pub(crate) start: V,
    weights: [V; N],
}

/// Splines side by side that share their rows.
#[derive(Clone, Debug)]
pub(crate) struct Splines<const N: usize> {
    width: usize,
    coefficients: Vec<f64>,
}

impl<const N: usize> Splines<N> {
    /// A curve down each column of `values`, whose rows hold `width` numbers.
    pub(crate) fn curves(mut values: Vec<f64>, width: usize) -> Self {
        sharpen::<N>(&mut values, width);
        Self { width, coefficients: values }
    }

    /// Two surfaces, each with `columns` numbers in every row of `values`.
    pub(crate) fn two_surfaces(mut values: Vec<f64>, columns: usize) -> Self {
        values.chunks_exact_mut(columns).for_each(|run| sharpen::<N>(run, 1));
        Self::curves(values, 2 * columns)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.coefficients[..])
    }

    /// The value of a surface at each lane's row and column.
    #[inline(always)]
    pub(crate) fn surface_at<V: Vector>(&self, row: &Stencil<V, N>, column: &Stencil<V, N>) -> V {
        let mixed: [V; N] = self.mix_rows(row, column.start);
        let mut total = mixed[0] * column.weights[0];
        for (&value, &weight) in mixed.iter().zip(&column.weights).skip(1) {
            total = total + value * weight;
        }
        total
    }

    /// The values of the first M curves at each lane's row.
    #[inline(always)]
    pub(crate) fn curves_at<V: Vector, const M: usize>(&self, row: &Stencil<V, N>) -> [V; M] {
        self.mix_rows(row, row.start.splat(0.0))
    }

    #[inline(always)]
    fn mix_rows<V: Vector, const M: usize>(&self, row: &Stencil<V, N>, column: V) -> [V; M] {
        let mut starts = [0.0; LANES];
        (row.start * self.width as f64 + column + ROUNDER).store(&mut starts, 0);
        // Slices of one length, so that one check of the bounds serves all rows.
        let len = self.coefficients.len() - (N - 1) * self.width;
        let (mut rows, mut weights) = ([&self.coefficients[..]; N], [[0.0; LANES]; N]);
        for offset in 0..N {
            rows[offset] = &self.coefficients[offset * self.width..][..len];
            row.weights[offset].store(&mut weights[offset], 0);
        }
        // Lanes read from different places, so here the compiler vectorises along a row instead.
        let mut by_lane = [[0.0; M]; LANES];
        for (lane, sums) in by_lane.iter_mut().enumerate() {
            let start = starts[lane].to_bits() as u32 as usize;
            let mut total = [0.0; M];
            for offset in 0..N {
                let coefficients = &rows[offset][start..start + M];
                for index in 0..M {
                    let term = weights[offset][lane] * coefficients[index];
                    total[index] = if offset == 0 { term } else { total[index] + term };
                }
            }
            *sums = total;
        }
        // Without this it would store the sums transposed, and so compute them one by one.
        let by_lane = std::hint::black_box(&by_lane);
        let mut mixed = [column; M];
        for (index, curve) in mixed.iter_mut().enumerate() {
            let mut lanes = [0.0; LANES];
            for lane in 0..LANES {
                lanes[lane] = by_lane[lane][index];
            }
            *curve = column.load(&lanes, 0);
        }
        mixed
    }
}

/// Turns values at nodes `stride` apart into the coefficients of a spline.
///
/// The filter is short, so that a rough patch spoils only its neighbours. At each end the second
/// differences repeat, which costs accuracy in the last few cells.
fn sharpen<const N: usize>(values: &mut [f64], stride: usize) {
    let filter: &[f64] = if N == CUBIC { &CUBIC_SHARPENING } else { &QUINTIC_SHARPENING };
    let (len, inner) = (values.len(), values.len() - 2 * stride);
    let (mut difference, mut next) = (values.to_vec(), vec![0.0; len]);
    for coefficient in filter {
        let (before, here, after) =
            (&difference[..inner], &difference[stride..][..inner], &difference[2 * stride..]);
        for (((out, before), here), after) in
            next[stride..].iter_mut().zip(before).zip(here).zip(after)
        {
            *out = (before - here) + (after - here);
        }
        next.copy_within(stride..2 * stride, 0);
        next.copy_within(inner..inner + stride, len - stride);
        std::mem::swap(&mut difference, &mut next);
        for (value, difference) in values.iter_mut().zip(&difference) {
            *value += coefficient * difference;
        }
    }
}
