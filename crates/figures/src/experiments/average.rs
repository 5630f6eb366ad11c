//! A running mean with its standard error.

use crate::Point;

/// Plain sums, which are accurate because no payoff here has a mean far above its spread.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Average {
    count: u64,
    sum: f64,
    squares: f64,
}

impl Average {
    pub(super) fn add(&mut self, values: impl IntoIterator<Item = f64>) {
        for value in values {
            self.merge(Self { count: 1, sum: value, squares: value * value });
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
    }

    pub(super) fn point(self, x: u32) -> Point {
        let count = self.count as f64;
        let mean = self.sum / count;
        let variance = (self.squares - mean * self.sum).max(0.0) / (count - 1.0);
        Point::average(x, mean, (variance / count).sqrt(), self.count)
    }
}
