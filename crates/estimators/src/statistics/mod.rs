//! Statistics that know nothing of paths.

mod least_squares;
mod moments;

pub(crate) use least_squares::{Regression, decay_ratio};
pub(crate) use moments::{FEW_OUTLIERS, Moments, ROUNDING};

/// The r with P(|T| ≤ r) = `confidence` under Student's law. Infinite `freedom` gives the normal.
pub(crate) fn student_radius(confidence: f64, freedom: f64) -> f64 {
    -xsf::stdtri(freedom.max(1.0), (1.0 - confidence) / 2.0)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn radii_match_the_tables() {
        for (confidence, freedom, radius) in [
            (0.95, 1.0, 12.706_205),
            (0.99, 15.0, 2.946_713),
            (0.95, 1000.001, 1.962_339),
            (0.99, 1e17, 2.575_829),
            (0.99, f64::INFINITY, 2.575_829),
        ] {
            assert_relative_eq!(student_radius(confidence, freedom), radius, max_relative = 1e-6);
        }
    }
}
