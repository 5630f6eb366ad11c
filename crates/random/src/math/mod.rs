//! Elementary and normal functions for any [`Real`], with the same bits on every machine.
//!
//! The stated errors are relative, in units of 2⁻⁵², and the tests hold the functions to them.

mod coefficients;
mod elementary;
mod normal;

pub use elementary::{exp, exp_m1, floor, ln, ln_1p, sin_pi, sinc_pi};
pub use normal::{normal_cdf, normal_quantile, scaled_normal_tail};

use crate::Real;

/// Horner's rule on the even and the odd powers side by side, which halves the latency.
#[inline(always)]
fn polynomial<R: Real, const N: usize>(x: R, coefficients: &[f64; N]) -> R {
    let square = x * x;
    let (mut top, mut next) = (x.splat(coefficients[N - 1]), x.splat(coefficients[N - 2]));
    for step in 1..N / 2 {
        top = top * square + coefficients[N - 1 - 2 * step];
        next = next * square + coefficients[N - 2 - 2 * step];
    }
    if N % 2 == 1 { (top * x + next) * x + coefficients[0] } else { top * x + next }
}

pub(crate) use elementary::ln_normal;
