//! Linear least squares.

use nalgebra::DMatrix;

/// A direction in which the predictors vary by less than this share of the widest gets no slope.
/// Its slope would be huge, and fitted to rounding or to a curvature that holds only in the sample.
const LEAST_SINGULAR_VALUE: f64 = 1e-4;
/// Far more sweeps than a matrix with a few columns needs. It keeps bad input from hanging.
const MOST_SWEEPS: usize = 1000;

/// Regression on a fixed set of predictors, with an intercept, by singular value decomposition.
pub(crate) struct Regression {
    directions: Vec<Direction>,
    predictors: usize,
}

struct Direction {
    /// A unit vector with one element for each observation.
    pattern: Vec<f64>,
    /// The slopes that reproduce `pattern`.
    slopes: Vec<f64>,
}

pub(crate) struct Fit {
    pub(crate) slopes: Vec<f64>,
    /// The mean square error of predicting each observation from a fit to all the others.
    pub(crate) error_on_fresh_data: f64,
}

impl Regression {
    /// The predictors should be of one scale, since that decides which of them count as constant.
    pub(crate) fn new(predictors: &[Vec<f64>]) -> Option<Self> {
        let columns: Vec<_> = predictors.iter().map(|column| centred(column)).collect();
        let observations = columns.first()?.len();
        let matrix = DMatrix::from_fn(observations, columns.len(), |i, j| columns[j][i]);
        let (wants_patterns, wants_slopes) = (true, true);
        let svd = matrix.try_svd(wants_patterns, wants_slopes, f64::EPSILON, MOST_SWEEPS)?;
        let (patterns, slopes) = (svd.u?, svd.v_t?);

        let least = LEAST_SINGULAR_VALUE * svd.singular_values.max();
        let kept = svd.singular_values.iter().enumerate().filter(|(_, size)| **size > least);
        let directions = kept.map(|(index, size)| Direction {
            pattern: patterns.column(index).iter().copied().collect(),
            slopes: slopes.row(index).iter().map(|slope| slope / size).collect(),
        });
        Some(Self { directions: directions.collect(), predictors: columns.len() })
    }

    // Plain loops, since nalgebra's matrix products may use fused instructions on some CPUs.
    pub(crate) fn fit(&self, observed: &[f64]) -> Fit {
        let count = observed.len() as f64;
        let mut residuals = centred(observed);
        let mut leverages = vec![1.0 / count; observed.len()];
        let mut slopes = vec![0.0; self.predictors];
        for direction in &self.directions {
            let weight = dot(&direction.pattern, &residuals);
            for (slope, part) in slopes.iter_mut().zip(&direction.slopes) {
                *slope += weight * part;
            }
            for (index, part) in direction.pattern.iter().enumerate() {
                residuals[index] -= weight * part;
                leverages[index] += part * part;
            }
        }

        // An observation that alone decides a slope has the leverage 1, and cannot be predicted.
        const ALONE: f64 = 1.0 - 1e-6;
        let left_out = residuals.iter().zip(&leverages).map(|(residual, &leverage)| {
            if leverage < ALONE { residual / (1.0 - leverage) } else { f64::INFINITY }
        });
        let squares: f64 = left_out.map(|error| error * error).sum();
        Fit { slopes, error_on_fresh_data: squares / count }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn centred(values: &[f64]) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| value - mean).collect()
}

/// The r of the best fit c·r^x to at least two points (x, y) with positive y.
pub(crate) fn decay_ratio(points: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (xs, logs): (Vec<_>, Vec<_>) = points.map(|(x, y)| (x, libm::log(y))).unzip();
    if xs.len() < 2 {
        return None;
    }
    let xs = centred(&xs);
    let ratio = libm::exp(dot(&xs, &logs) / dot(&xs, &xs));
    ratio.is_finite().then_some(ratio)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    fn column(value: impl Fn(f64) -> f64) -> Vec<f64> {
        (0..12).map(|index| value(f64::from(index))).collect()
    }

    #[test]
    fn a_plane_and_a_decay_are_recovered() {
        let predictors = [column(|x| x), column(|_| 1.0), column(|x| x * x)];
        let fit = Regression::new(&predictors).unwrap().fit(&column(|x| 5.0 + x * (2.0 - 3.0 * x)));
        assert_relative_eq!(&fit.slopes[..], &[2.0, 0.0, -3.0][..], epsilon = 1e-10);
        assert!(fit.error_on_fresh_data < 1e-18);

        let halving = (3..7).map(|n| (f64::from(n), 0.5f64.powi(n)));
        assert_relative_eq!(decay_ratio(halving).unwrap(), 0.5, max_relative = 1e-8);
    }

    #[test]
    fn predictors_that_differ_by_rounding_share_one_slope() {
        let predictors = [column(|x| x), column(|x| x + 1e-9 * x.sin())];
        let fit = Regression::new(&predictors).unwrap().fit(&column(|x| 2.0 * x + x.sin()));
        assert!(fit.slopes.iter().all(|slope| (0.9..1.1).contains(slope)), "{:?}", fit.slopes);
    }

    #[test]
    fn a_slope_that_rests_on_one_observation_predicts_nothing() {
        let spike = column(|x| f64::from(x == 3.0));
        let fit = Regression::new(std::slice::from_ref(&spike)).unwrap().fit(&spike);
        assert_eq!(fit.error_on_fresh_data, f64::INFINITY);
    }
}
