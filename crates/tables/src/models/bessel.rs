//! The modified Bessel function K at a complex argument, by the methods of N. M. Temme, "On the
//! numerical evaluation of the modified Bessel function of the third kind" (1975).
//!
//! The `xsf` crate has the function, but not its continuous logarithm, and calls the platform's
//! maths library.

use std::f64::consts::{EULER_GAMMA, FRAC_PI_2, PI};

use libm::{sin, tgamma};
use stickbreak_increments::{Complex, complex};

/// The series serves up to this |z|, where it takes [`SERIES_TERMS`] terms.
const SERIES_LIMIT: f64 = 2.0;
const SERIES_TERMS: u32 = 14;

/// ln K at an order from -1/2 to 1/2, and the ratio of K at the next order to K at this one.
struct Start {
    ln_value: Complex,
    ratio: Complex,
}

/// The logarithm of K_order(z) that is continuous for Re z ≥ 0, for an order that is not negative.
pub(super) fn ln_bessel_k(order: f64, z: Complex) -> Complex {
    let steps = order.round();
    let fraction = order - steps;
    let Start { mut ln_value, mut ratio } =
        if complex::abs(z) <= SERIES_LIMIT { series(fraction, z) } else { recurrence(fraction, z) };
    // Each ratio lies in the right half plane, so its principal logarithm is continuous.
    for step in 1..=steps as u32 {
        ln_value += complex::ln(ratio);
        ratio = ratio.inv() + 2.0 * (fraction + f64::from(step)) / z;
    }
    ln_value
}

fn series(order: f64, z: Complex) -> Start {
    let (gamma_above, gamma_below) = (tgamma(1.0 + order), tgamma(1.0 - order));
    let square = order * order;
    let odd_part = if order.abs() < 0.01 {
        // The Taylor series of 1/Γ, where the difference would cancel.
        -EULER_GAMMA + square * (0.042_002_635_034_095_2 + square * 0.042_197_734_555_544_3)
    } else {
        (1.0 / gamma_below - 1.0 / gamma_above) / (2.0 * order)
    };
    let even_part = (1.0 / gamma_below + 1.0 / gamma_above) / 2.0;

    let ln_size = -complex::ln(z / 2.0);
    let (power, inverse_power) = (complex::exp(order * ln_size), complex::exp(-order * ln_size));
    let (sinh_over_order, reflection) = if order == 0.0 {
        (ln_size, 1.0)
    } else {
        let difference = complex::exp_m1(order * ln_size) - complex::exp_m1(-order * ln_size);
        (difference / (2.0 * order), PI * order / sin(PI * order))
    };

    let mut term =
        reflection * (odd_part * (power + inverse_power) / 2.0 + even_part * sinh_over_order);
    let (mut rising, mut falling) = (power * gamma_above / 2.0, inverse_power * gamma_below / 2.0);
    let (mut factor, mut value, mut next_value) = (Complex::ONE, term, rising);
    for n in (1..=SERIES_TERMS).map(f64::from) {
        term = (n * term + rising + falling) / (n * n - square);
        rising /= n - order;
        falling /= n + order;
        factor *= z * z / (4.0 * n);
        value += factor * term;
        next_value += factor * (rising - n * term);
    }
    Start { ln_value: complex::ln(value), ratio: 2.0 * (next_value / value) / z }
}

/// Runs the recurrence of the confluent hypergeometric functions U backwards, and normalises it.
fn recurrence(order: f64, z: Complex) -> Start {
    // The terms fall like exp(-2√(n|z|)) on the imaginary axis, and faster elsewhere.
    let terms = 12 + (330.0 / complex::abs(z)) as u32;
    let coefficient = |n: f64| (n - 0.5) * (n - 0.5) - order * order;
    let (mut ratio, mut sum) = (Complex::ZERO, Complex::ONE);
    for n in (1..=terms).rev().map(f64::from) {
        ratio = (2.0 * (n + z) - coefficient(n + 1.0) * ratio).inv();
        sum = 1.0 + coefficient(n) / n * ratio * sum;
    }
    Start {
        ln_value: -complex::ln(z / FRAC_PI_2) / 2.0 - z - complex::ln(sum),
        ratio: (order + 0.5 + z - coefficient(1.0) * ratio) / z,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_amos_and_has_no_jumps() {
        for order in [0.0, 0.004, 0.3, 0.5, 0.6, 1.0, 2.49, 7.5, 25.0] {
            for angle in [-FRAC_PI_2, -0.7, 0.0, 1.2, FRAC_PI_2] {
                let mut last_phase = None::<f64>;
                for step in -120..120 {
                    let z = complex::exp(Complex::new(f64::from(step) / 20.0, angle));
                    let scaled = ln_bessel_k(order, z) + z;
                    let ratio = complex::exp(scaled) / xsf::bessel_ke(order, z);
                    assert!(complex::abs(ratio - 1.0) < 1e-12, "order {order} at {z}: {ratio}");
                    assert!(
                        (scaled.im - last_phase.unwrap_or(scaled.im)).abs() < 2.0,
                        "order {order} at {z}"
                    );
                    last_phase = Some(scaled.im);
                }
            }
        }
    }
}
