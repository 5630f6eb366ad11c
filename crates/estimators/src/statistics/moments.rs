//! Centred moments, which stay accurate when the mean dwarfs the spread.

use serde::{Deserialize, Serialize};
use stickbreak_random::{Kernel, LANES, Vector};

/// Below this effective count, a sample variance is not to be trusted.
pub(crate) const FEW_OUTLIERS: f64 = 10.0;
/// Values that differ by less than this share of their size differ only by rounding.
pub(crate) const ROUNDING: f64 = 1e-13;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    count: f64,
    mean: f64,
    /// The sums of the second, third and fourth powers of the deviations from the mean.
    squares: f64,
    cubes: f64,
    fourths: f64,
}

impl Moments {
    pub(crate) fn of(values: &[f64]) -> Self {
        if values.is_empty() { Self::default() } else { TwoPasses(values).dispatch() }
    }

    /// The pairwise formulas of P. Pébay, Sandia report SAND2008-6212.
    pub(crate) fn merge(&mut self, other: &Self) {
        if other.count == 0.0 {
            return;
        }
        if self.count == 0.0 {
            *self = *other;
            return;
        }
        let count = self.count + other.count;
        let (p, q) = (self.count / count, other.count / count);
        let gap = other.mean - self.mean;
        let cross_squares = self.count * q * gap * gap;
        let cross_cubes =
            cross_squares * gap * (p - q) + 3.0 * gap * (p * other.squares - q * self.squares);
        let cross_fourths = cross_squares * gap * gap * (p * p - p * q + q * q)
            + 6.0 * gap * gap * (p * p * other.squares + q * q * self.squares)
            + 4.0 * gap * (p * other.cubes - q * self.cubes);
        *self = Self {
            count,
            mean: self.mean + q * gap,
            squares: self.squares + other.squares + cross_squares,
            cubes: self.cubes + other.cubes + cross_cubes,
            fourths: self.fourths + other.fourths + cross_fourths,
        };
    }

    pub(crate) fn is_finite(&self) -> bool {
        [self.mean, self.squares, self.cubes, self.fourths].iter().all(|sum| sum.is_finite())
    }

    pub(crate) fn count(&self) -> f64 {
        self.count
    }

    pub(crate) fn mean(&self) -> f64 {
        self.mean
    }

    pub(crate) fn variance(&self) -> f64 {
        self.squares / (self.count - 1.0).max(1.0)
    }

    pub(crate) fn mean_square(&self) -> f64 {
        self.mean * self.mean + self.squares / self.count.max(1.0)
    }

    /// The count over the kurtosis: about how many values the variance rests on.
    pub(crate) fn effective_count(&self) -> f64 {
        if self.fourths > 0.0 { self.squares * (self.squares / self.fourths) } else { 0.0 }
    }

    /// The size of the deviations that the variance comes from.
    pub(crate) fn outlier_size(&self) -> f64 {
        if self.squares > 0.0 { (self.fourths / self.squares).sqrt() } else { 0.0 }
    }

    /// Whether too few values stand out for their variance to be known, where `scale` is the size
    /// that one might have.
    pub(crate) fn is_sparse(&self, scale: f64) -> bool {
        self.effective_count() < FEW_OUTLIERS || self.outlier_size() < ROUNDING * scale
    }
}

struct TwoPasses<'a>(&'a [f64]);

impl Kernel for TwoPasses<'_> {
    type Output = Moments;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> Moments {
        let (count, first) = (self.0.len() as f64, self.0[0]);
        let (whole, rest) = self.0.as_chunks::<LANES>();
        // Measured from the first value, equal values have exactly their own mean.
        let mut total = zero;
        for lanes in whole {
            total = total + (zero.load(lanes, 0) - first);
        }
        let mean = first + rest.iter().fold(total.sum(), |total, x| total + (x - first)) / count;

        let (mut second, mut third, mut fourth) = (zero, zero, zero);
        for lanes in whole {
            let gap = zero.load(lanes, 0) - mean;
            let square = gap * gap;
            second = second + square;
            third = third + square * gap;
            fourth = fourth + square * square;
        }
        let mut moments = Moments {
            count,
            mean,
            squares: second.sum(),
            cubes: third.sum(),
            fourths: fourth.sum(),
        };
        for gap in rest.iter().map(|x| x - mean) {
            let square = gap * gap;
            moments.squares += square;
            moments.cubes += square * gap;
            moments.fourths += square * square;
        }
        moments
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn merged_moments_are_accurate_beside_a_huge_mean() {
        // A Bernoulli(1/5) law has variance 0.16 and kurtosis 3.25.
        let values: Vec<f64> = (0..1000).map(|i| 1e9 + f64::from(i % 50 < 10)).collect();
        for size in [1, 7, 100, 1000] {
            let mut moments = Moments::default();
            values.chunks(size).for_each(|chunk| moments.merge(&Moments::of(chunk)));
            assert_relative_eq!(moments.mean(), 1e9 + 0.2, max_relative = 1e-14);
            assert_relative_eq!(moments.variance(), 160.0 / 999.0, max_relative = 1e-5);
            assert_relative_eq!(moments.effective_count(), 1000.0 / 3.25, max_relative = 1e-5);
        }
        let constant = Moments { count: 77.0, mean: 0.1, ..Moments::default() };
        assert_eq!(Moments::of(&[0.1; 77]), constant);
    }
}
