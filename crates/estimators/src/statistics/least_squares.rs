//! Linear least squares.

use nalgebra::{DMatrix, DVector};

/// The slopes of `observed` on `predictors`, with an intercept, and the sum of squared residuals.
///
/// A predictor that is constant, or that the others determine, gets no slope of its own.
pub(crate) fn regress(predictors: &[Vec<f64>], observed: &[f64]) -> Option<(Vec<f64>, f64)> {
    // Plain loops, since nalgebra's matrix products may use fused instructions on some CPUs.
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let centred = |values: &[f64]| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.iter().map(|value| value - mean).collect::<Vec<_>>()
    };
    let columns: Vec<_> = predictors.iter().map(|column| centred(column)).collect();
    let norms: Vec<_> =
        columns.iter().map(|column| dot(column, column).sqrt().max(1e-150)).collect();
    let (size, mut residuals) = (columns.len(), centred(observed));

    // The small ridge settles dependent columns.
    let gram = DMatrix::from_fn(size, size, |i, j| {
        dot(&columns[i], &columns[j]) / norms[i] / norms[j] + if i == j { 1e-10 } else { 0.0 }
    });
    let overlap = DVector::from_fn(size, |i, _| dot(&columns[i], &residuals) / norms[i]);
    let solution = gram.cholesky()?.solve(&overlap);
    let slopes: Vec<_> = solution.iter().zip(&norms).map(|(slope, norm)| slope / norm).collect();

    for (column, slope) in columns.iter().zip(&slopes) {
        residuals.iter_mut().zip(column).for_each(|(residual, x)| *residual -= slope * x);
    }
    let squares = dot(&residuals, &residuals);
    squares.is_finite().then_some((slopes, squares))
}

/// The r of the best fit c·r^x to at least two points (x, y) with positive y.
pub(crate) fn decay_ratio(points: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (xs, logs): (Vec<_>, Vec<_>) = points.map(|(x, y)| (x, libm::log(y))).unzip();
    (xs.len() >= 2).then(|| Some(libm::exp(regress(&[xs], &logs)?.0[0])))?
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn a_plane_and_a_decay_are_recovered() {
        let (x, y): (Vec<_>, Vec<_>) =
            (0..9).map(|i| (f64::from(i), f64::from(i * i) * 1e-8)).unzip();
        let observed: Vec<_> = x.iter().zip(&y).map(|(x, y)| 5.0 + 2.0 * x - 3e8 * y).collect();
        let (slopes, squares) = regress(&[x, vec![1.0; 9], y], &observed).unwrap();
        assert_relative_eq!(&slopes[..], &[2.0, 0.0, -3e8][..], max_relative = 1e-6);
        assert!(squares < 1e-10);

        let halving = (3..7).map(|n| (f64::from(n), 0.5f64.powi(n)));
        assert_relative_eq!(decay_ratio(halving).unwrap(), 0.5, max_relative = 1e-8);
    }
}
