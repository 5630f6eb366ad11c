//! The standard normal distribution function Φ and its inverse.

use super::coefficients::{CENTRE, EDGE, TAIL};
use super::{exp, ln_normal, polynomial};
use crate::{Mask, Real};

/// exp(x²/2) Φ(-x) for a finite x ≥ 0, within 8 units. It neither underflows nor overflows.
#[inline(always)]
pub fn scaled_normal_tail<R: Real>(x: R) -> R {
    let inverse = x.splat(1.0) / (x + 4.0);
    polynomial((x - 4.0) * inverse, &TAIL) * inverse
}

/// Φ(x), within 8 + x² units.
#[inline(always)]
pub fn normal_cdf<R: Real>(x: R) -> R {
    let size = x.splat(40.0).min(x.abs());
    let tail = exp(size * size * -0.5) * scaled_normal_tail(size);
    x.lt(0.0).select(tail, -tail + 1.0)
}

/// Φ⁻¹(u) for `u` from 2⁻⁵⁵ to 1 - 2⁻⁵³, within 8 units.
///
/// The change of variable is that of M. Giles, "Approximating the erfinv function" (2011).
#[inline(always)]
pub fn normal_quantile<R: Real>(u: R) -> R {
    let w = -ln_normal(u * (-u + 1.0) * 4.0);
    let mut ratio = polynomial(w - 3.125, &CENTRE);
    let far = w.gt(6.25);
    if far.any() {
        ratio = far.select(polynomial(w.sqrt() - 4.3125, &EDGE), ratio);
    }
    ratio * (u + u - 1.0)
}
