//! Levenberg's method within a box, with the rule for the damping of H. B. Nielsen, "Damping
//! parameter in Marquardt's method" (1999).
//!
//! The `levenberg-marquardt` crate has no bounds, gives up at a point with no residuals, and would
//! bring a second version of `nalgebra`.

use nalgebra::{DMatrix, DVector};

/// No coordinate moves further in one step, so that none is thrown where it no longer matters.
const LONGEST_STEP: f64 = 1.0;
/// The first and the least damping, as shares of the largest curvature.
const FIRST_DAMPING: f64 = 1e-3;
const LEAST_DAMPING: f64 = 1e-15;
/// A step this short changes no digit that matters.
const SHORTEST_STEP: f64 = 1e-9;

/// The sum of squared residuals r near a point, to first order in their Jacobian J.
#[derive(Clone, Debug)]
pub(crate) struct Squares {
    /// rᵀr.
    pub(crate) sum: f64,
    /// Jᵀr.
    pub(crate) gradient: DVector<f64>,
    /// The lower triangle of JᵀJ.
    pub(crate) curvature: DMatrix<f64>,
}

impl Squares {
    pub(crate) fn new(dimension: usize) -> Self {
        let (gradient, curvature) =
            (DVector::zeros(dimension), DMatrix::zeros(dimension, dimension));
        Self { sum: 0.0, gradient, curvature }
    }

    /// Adds a residual, with its derivatives in the first coordinates. The others are 0.
    pub(crate) fn add(&mut self, residual: f64, slopes: &[f64]) {
        self.sum += residual * residual;
        for (index, &slope) in slopes.iter().enumerate() {
            self.gradient[index] += slope * residual;
            let mut column = self.curvature.column_mut(index);
            for (entry, other) in column.as_mut_slice()[index..].iter_mut().zip(&slopes[index..]) {
                *entry += slope * other;
            }
        }
    }

    fn largest_curvature(&self) -> f64 {
        self.curvature.diagonal().iter().fold(f64::MIN_POSITIVE, |most, &entry| most.max(entry))
    }

    /// The diagonal of the inverse of JᵀJ, which is huge for a coordinate that nothing determines.
    pub(crate) fn variances(&self) -> Vec<f64> {
        let dimension = self.gradient.len();
        let ridge = DMatrix::identity(dimension, dimension)
            * (1e2 * LEAST_DAMPING * self.largest_curvature());
        match (&self.curvature + ridge).cholesky() {
            Some(factor) => factor.inverse().diagonal().iter().copied().collect(),
            None => vec![f64::INFINITY; dimension],
        }
    }

    /// The damped step from `point`, in which no coordinate leaves its box.
    fn step(&self, point: &[f64], boxes: &[[f64; 2]], damping: f64) -> Option<Vec<f64>> {
        let (mut matrix, mut pull) = (self.curvature.clone(), -&self.gradient);
        for (index, (&at, &[low, high])) in point.iter().zip(boxes).enumerate() {
            if (at <= low && pull[index] < 0.0) || (at >= high && pull[index] > 0.0) {
                matrix.row_mut(index).fill(0.0);
                matrix.column_mut(index).fill(0.0);
                pull[index] = 0.0;
            }
            matrix[(index, index)] += damping;
        }
        let step = matrix.cholesky()?.solve(&pull);
        let next = point.iter().zip(&step).zip(boxes);
        let next = next.map(|((at, step), &[low, high])| (at + step).clamp(low, high));
        step.iter().all(|step| step.abs() <= LONGEST_STEP).then(|| next.collect())
    }

    /// What a step would take off the sum, if the residuals were linear.
    fn gain(&self, step: &[f64]) -> f64 {
        let of_coordinate = |index: usize| {
            let below = (index + 1..step.len()).map(|row| self.curvature[(row, index)] * step[row]);
            let slope = 2.0 * (self.gradient[index] + below.sum::<f64>());
            -step[index] * (slope + self.curvature[(index, index)] * step[index])
        };
        (0..step.len()).map(of_coordinate).sum()
    }
}

/// When a search ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    /// It has converged once a step promises less than this share of the sum.
    pub(crate) least_gain: f64,
    pub(crate) most_steps: usize,
}

/// The best point of a search.
#[derive(Clone, Debug)]
pub(crate) struct Minimum {
    pub(crate) point: Vec<f64>,
    pub(crate) squares: Squares,
    pub(crate) has_converged: bool,
}

/// A sum of squares over a box.
pub(crate) struct Search<'a> {
    /// It is `None` at a point that is not allowed.
    pub(crate) squares_at: &'a (dyn Fn(&[f64]) -> Option<Squares> + Sync),
    /// The ends of each coordinate. A change of 1 in any of them should be a large one.
    pub(crate) boxes: Vec<[f64; 2]>,
    pub(crate) is_stopped: &'a (dyn Fn() -> bool + Sync),
}

impl Search<'_> {
    /// Goes downhill from `point`, if that is allowed.
    pub(crate) fn descend(&self, point: Vec<f64>, patience: Patience) -> Option<Minimum> {
        let squares = (self.squares_at)(&point)?;
        let mut best = Minimum { point, squares, has_converged: false };
        let mut damping = FIRST_DAMPING * best.squares.largest_curvature();
        // How much the damping grows at the next failure.
        let mut growth = 2.0;
        // Whether steps are short only because longer ones were not allowed.
        let mut is_blocked = false;
        for _ in 0..patience.most_steps {
            if (self.is_stopped)() {
                break;
            }
            damping = damping.max(LEAST_DAMPING * best.squares.largest_curvature());
            let next = loop {
                match best.squares.step(&best.point, &self.boxes, damping) {
                    Some(next) => break next,
                    None if damping.is_finite() => damping *= 2.0,
                    None => return Some(best),
                }
            };
            let step: Vec<f64> = next.iter().zip(&best.point).map(|(to, from)| to - from).collect();
            let promised = best.squares.gain(&step);
            if promised.abs() <= patience.least_gain * best.squares.sum
                || step.iter().all(|step| step.abs() < SHORTEST_STEP)
            {
                best.has_converged = !is_blocked;
                break;
            }
            match (self.squares_at)(&next) {
                Some(squares) if squares.sum < best.squares.sum => {
                    let surprise = 2.0 * (best.squares.sum - squares.sum) / promised.abs() - 1.0;
                    damping *= (1.0 - surprise * surprise * surprise).max(1.0 / 10.0);
                    is_blocked &= growth > 2.0;
                    (best.point, best.squares, growth) = (next, squares, 2.0);
                }
                failure => {
                    is_blocked = failure.is_none();
                    damping *= growth;
                    growth *= 2.0;
                }
            }
        }
        Some(best)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    const PATIENCE: Patience = Patience { least_gain: 1e-14, most_steps: 200 };

    /// Rosenbrock's valley, whose least sum is at (1, 1).
    fn valley(point: &[f64]) -> Option<Squares> {
        let mut squares = Squares::new(2);
        squares.add(10.0 * (point[1] - point[0] * point[0]), &[-20.0 * point[0], 10.0]);
        squares.add(1.0 - point[0], &[-1.0]);
        Some(squares)
    }

    #[test]
    fn it_follows_a_valley_to_its_end_or_to_the_box() {
        for (end, expected) in [(5.0, 1.0), (0.5, 0.5)] {
            let boxes = vec![[-5.0, end], [-5.0, 5.0]];
            let search = Search { squares_at: &valley, boxes, is_stopped: &|| false };
            let least = search.descend(vec![-1.2, 1.0], PATIENCE).unwrap();
            assert!(least.has_converged);
            assert_abs_diff_eq!(least.point[0], expected, epsilon = 1e-7);
            assert_abs_diff_eq!(least.point[1], expected * expected, epsilon = 1e-7);
        }
    }

    #[test]
    fn a_search_that_ends_at_a_wall_has_not_converged() {
        let walled = |point: &[f64]| valley(point).filter(|_| point[0] < 0.5);
        let search =
            Search { squares_at: &walled, boxes: vec![[-5.0, 5.0]; 2], is_stopped: &|| false };
        let least = search.descend(vec![-1.2, 1.0], PATIENCE).unwrap();
        assert!(!least.has_converged);
        assert_abs_diff_eq!(least.point[0], 0.5, epsilon = 1e-4);
    }
}
