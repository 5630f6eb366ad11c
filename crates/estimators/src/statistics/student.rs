//! Quantiles of Student's law.

use std::f64::consts::SQRT_2;

use special::{Beta, Error};

/// The r with P(|T| ≤ r) = `confidence`, for `freedom` degrees of freedom.
pub(crate) fn student_radius(confidence: f64, freedom: f64) -> f64 {
    let z = SQRT_2 * confidence.inv_error();
    if freedom > 1000.0 {
        // Fisher's expansion in 1/freedom.
        let square = z * z;
        let second = ((5.0 * square + 16.0) * square + 3.0) / (96.0 * freedom);
        return z * (1.0 + ((square + 1.0) / 4.0 + second) / freedom);
    }
    let (a, b) = (freedom.max(1.0) / 2.0, 0.5);
    let ln_beta = a.ln_beta(b);
    let (mut low, mut high) = (z, 1e17);
    for _ in 0..45 {
        let middle = (low * high).sqrt();
        let outside = (a / (a + middle * middle / 2.0)).inc_beta(a, b, ln_beta);
        *if outside > 1.0 - confidence { &mut low } else { &mut high } = middle;
    }
    high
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
            (0.95, 1000.0, 1.962_339),
            (0.95, 1000.001, 1.962_339),
            (0.99, f64::INFINITY, 2.575_829),
        ] {
            assert_relative_eq!(student_radius(confidence, freedom), radius, max_relative = 1e-6);
        }
    }
}
