//! The sampling algorithms. Each is one [`Proposal`], which serves both numbers and slices.

pub(crate) mod gamma;
pub(crate) mod inverse_gaussian;
pub(crate) mod poisson;
mod proposal;
mod slices;
pub(crate) mod stable;
pub(crate) mod ties;
pub(crate) mod tilted_above_one;
pub(crate) mod tilted_below_one;

pub(crate) use proposal::{ByTime, Proposal, Sampler, accept};
pub(crate) use slices::{add_in_quadrature, add_scaled, on_subset};
use stickbreak_random::{Mask, Real, math};

/// A clock never stands quite still, so that the increment on it has a sign.
const LEAST_ROOT: f64 = 1e-303;

/// What the sampler of a positive law returns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Output {
    Value,
    /// The square root, for a clock.
    Root,
}

impl Output {
    /// The output for the value exp(`ln_value`).
    #[inline(always)]
    fn of_ln<R: Real>(self, ln_value: R) -> R {
        match self {
            Self::Value => exp_in_range(ln_value),
            Self::Root => math::exp(ln_value * 0.5).max(LEAST_ROOT),
        }
    }
}

/// exp(x), squeezed towards 1e±303 beyond those sizes so that it stays increasing.
///
/// An increment that underflowed to 0 would lose its sign, and one that overflowed would make NaN
/// of a sum. Keeping the order keeps the sign of a difference too.
#[inline(always)]
pub(crate) fn exp_in_range<R: Real>(x: R) -> R {
    const EDGE: f64 = 696.0;
    let beyond = x.abs().gt(EDGE);
    if !beyond.any() {
        return math::exp(x);
    }
    let squeezed = math::ln(x.abs().min(1e100).max(EDGE) * (1.0 / EDGE)) * 0.01 + EDGE;
    math::exp(beyond.select(squeezed.flip_sign(x), x))
}
