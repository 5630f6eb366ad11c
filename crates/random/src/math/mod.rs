//! Elementary and normal functions for any [`Real`], with the same bits on every machine.
//!
//! The stated errors are relative, in units of 2⁻⁵², and the tests hold the functions to them.

mod coefficients;
mod elementary;
mod normal;

pub(crate) use elementary::sin_pi_central;
pub use elementary::{exp, exp_m1, floor, ln, ln_1p, ln_normal, sin_pi, sinc_pi};
pub use normal::{normal_cdf, normal_quantile, scaled_normal_tail};

use crate::Real;

/// Horner's rule in x⁴ on four interleaved sets of coefficients, whose chains run side by side.
#[inline(always)]
fn polynomial<R: Real, const N: usize>(x: R, coefficients: &[f64; N]) -> R {
    let square = x * x;
    let fourth = square * square;
    let low = every_fourth(fourth, coefficients, 0) + every_fourth(fourth, coefficients, 1) * x;
    let high = every_fourth(fourth, coefficients, 2) + every_fourth(fourth, coefficients, 3) * x;
    low + high * square
}

#[inline(always)]
fn every_fourth<R: Real, const N: usize>(x: R, coefficients: &[f64; N], first: usize) -> R {
    let steps = (N - 1 - first) / 4;
    let mut sum = x.splat(coefficients[first + 4 * steps]);
    for step in (0..steps).rev() {
        sum = sum * x + coefficients[first + 4 * step];
    }
    sum
}
