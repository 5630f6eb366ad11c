//! Centred moments, which stay accurate when the mean dwarfs the spread.

use serde::{Deserialize, Serialize};
use stickbreak_random::{Kernel, LANES, Vector};

/// A count, a mean, and the sums of the second to fourth powers of the deviations from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments(f64, f64, [f64; 3]);

impl Moments {
    pub(crate) fn of(values: &[f64]) -> Self {
        if values.is_empty() { Self::default() } else { TwoPasses(values).dispatch() }
    }

    /// The pairwise formulas of P. Pébay, Sandia report SAND2008-6212.
    pub(crate) fn merge(&mut self, other: &Self) {
        let (Self(m, mean, [a2, a3, a4]), &Self(n, other_mean, [b2, b3, b4])) = (*self, other);
        if m == 0.0 || n == 0.0 {
            return *self = if m == 0.0 { *other } else { *self };
        }
        let (p, q, gap) = (m / (m + n), n / (m + n), other_mean - mean);
        let cross = m * q * gap * gap;
        let third = cross * gap * (p - q) + 3.0 * gap * (p * b2 - q * a2);
        let fourth = cross * gap * gap * (p * p - p * q + q * q)
            + 6.0 * gap * gap * (p * p * b2 + q * q * a2)
            + 4.0 * gap * (p * b3 - q * a3);
        *self = Self(m + n, mean + q * gap, [a2 + b2 + cross, a3 + b3 + third, a4 + b4 + fourth]);
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.1.is_finite() && self.2.iter().all(|sum| sum.is_finite())
    }

    pub(crate) fn count(&self) -> f64 {
        self.0
    }

    pub(crate) fn mean(&self) -> f64 {
        self.1
    }

    pub(crate) fn variance(&self) -> f64 {
        self.2[0] / (self.0 - 1.0).max(1.0)
    }

    pub(crate) fn mean_square(&self) -> f64 {
        self.1 * self.1 + self.2[0] / self.0.max(1.0)
    }

    /// The count over the kurtosis: about how many values the variance rests on.
    pub(crate) fn effective_count(&self) -> f64 {
        let [second, _, fourth] = self.2;
        if fourth > 0.0 { second * (second / fourth) } else { 0.0 }
    }

    /// The size of the deviations that the variance comes from.
    pub(crate) fn outlier_size(&self) -> f64 {
        let [second, _, fourth] = self.2;
        if second > 0.0 { (fourth / second).sqrt() } else { 0.0 }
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
            (second, third, fourth) =
                (second + square, third + square * gap, fourth + square * square);
        }
        let mut sums = [second.sum(), third.sum(), fourth.sum()];
        for gap in rest.iter().map(|x| x - mean) {
            let square = gap * gap;
            sums = [sums[0] + square, sums[1] + square * gap, sums[2] + square * square];
        }
        Moments(count, mean, sums)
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
        assert_eq!(Moments::of(&[0.1; 77]), Moments(77.0, 0.1, [0.0; 3]));
    }
}
