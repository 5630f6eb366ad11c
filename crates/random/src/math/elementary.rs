//! Logarithm, exponential and sine.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::coefficients::{ATANH, EXP, SIN};
use super::polynomial;
use crate::{Mask, Real};

const TWO_52: f64 = 4_503_599_627_370_496.0;
/// Adding this rounds to an integer, which then sits in the low bits.
const ROUNDER: f64 = 1.5 * TWO_52;
/// ln 2 in two parts; the first has few enough bits that its multiples are exact.
const LN_2_HIGH: f64 = f64::from_bits(0x3FE6_2E42_FEE0_0000);
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// The largest integer that is at most `x`.
#[inline(always)]
pub fn floor<R: Real>(x: R) -> R {
    let shift = x.splat(TWO_52).flip_sign(x);
    let nearest = x.abs().lt(TWO_52).select(x + shift - shift, x);
    nearest - x.splat(1.0).only(nearest.gt(x))
}

/// ln x for a positive, finite `x` that is not subnormal. It saves the checks of [`ln`].
#[inline(always)]
pub fn ln_normal<R: Real>(x: R) -> R {
    // x = 2^k m with m in [1/√2, √2), and ln m = 2 atanh((m - 1)/(m + 1)).
    let low = FRAC_1_SQRT_2.to_bits();
    let shifted = x.add_bits(x.splat(f64::from_bits(1f64.to_bits() - low)));
    let k = shifted.shift_right(52).xor_bits(x.splat(TWO_52)) - (TWO_52 + 1023.0);
    let m = shifted.and_bits(u64::MAX >> 12).add_bits(x.splat(FRAC_1_SQRT_2));
    let s = (m - 1.0) / (m + 1.0);
    let square = s * s;
    k * LN_2 + (s + s + s * square * polynomial(square, &ATANH))
}

/// The natural logarithm, within 3 units. It is -∞ at 0, and NaN below.
#[inline(always)]
pub fn ln<R: Real>(x: R) -> R {
    let ordinary = x.ge(f64::MIN_POSITIVE) & x.le(f64::MAX);
    let value = ln_normal(x);
    if !(!ordinary).any() {
        return value;
    }
    let subnormal = ln_normal(x * TWO_52) - 52.0 * LN_2;
    let edge = x.ge(0.0).select(x.splat(f64::NEG_INFINITY), x.splat(f64::NAN));
    ordinary.select(value, x.gt(1.0).select(x, x.gt(0.0).select(subnormal, edge)))
}

/// ln(1 + x) for a finite `x` above -1, within 4 units.
#[inline(always)]
pub fn ln_1p<R: Real>(x: R) -> R {
    let sum = x + 1.0;
    // What rounding took from the sum matters only near 0, where 1/(1 + x) is 1 - x.
    ln_normal(sum) + (x - (sum - 1.0)) * (-x + 1.0).max(0.0)
}

/// Splits exp(x) into 2^k and exp(x - k ln 2) - 1, for `x` from -708 to 709.
#[inline(always)]
fn reduce<R: Real>(x: R) -> (R, R) {
    let rounded = x * LOG2_E + (ROUNDER + 1023.0);
    let k = rounded - (ROUNDER + 1023.0);
    let r = x - k * LN_2_HIGH - k * LN_2_LOW;
    (rounded.shift_left(52), r + r * r * polynomial(r, &EXP))
}

/// The exponential, within 2 units. It is 0 below -708 and ∞ above 709.
#[inline(always)]
pub fn exp<R: Real>(x: R) -> R {
    let (power, rest) = reduce(x);
    x.gt(709.0).select(x.splat(f64::INFINITY), power * (rest + 1.0)).only(!x.lt(-708.0))
}

/// exp(x) - 1, within 4 units. It is ∞ above 709.
#[inline(always)]
pub fn exp_m1<R: Real>(x: R) -> R {
    let (power, rest) = reduce(x.splat(-708.0).max(x));
    x.gt(709.0).select(x.splat(f64::INFINITY), power * rest + (power - 1.0))
}

/// sin(πx) for |x| < 2⁵¹, within 3 units.
#[inline(always)]
pub fn sin_pi<R: Real>(x: R) -> R {
    let rounded = x + ROUNDER;
    let r = x - (rounded - ROUNDER);
    sin_pi_central(r).xor_bits(rounded.shift_left(63))
}

/// sin(πx) for |x| ≤ 1/2.
#[inline(always)]
pub(crate) fn sin_pi_central<R: Real>(x: R) -> R {
    x * polynomial(x * x, &SIN)
}

/// sin(πx)/(πx) for `x` from 0 to 1, within 4 units. It is 1 at 0.
#[inline(always)]
pub fn sinc_pi<R: Real>(x: R) -> R {
    let r = x.min(-x + 1.0);
    let value = polynomial(r * r, &SIN) * FRAC_1_PI;
    x.gt(0.5).select(value * r / x, value)
}
