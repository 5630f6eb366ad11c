//! Sums that are 0 but for rounding.
//!
//! Jumps of 0.1, 0.2 and -0.3 bring a path back to where it was, and so may claims and premiums on
//! a date. The time of the extremum depends on such ties, so rounding must not break them.

/// A sum that is smaller than this share of its terms is 0. That is a few hundred roundings.
const ROUNDING: f64 = 1e-13;

/// total + term.
#[inline(always)]
pub(crate) fn add(total: f64, term: f64) -> f64 {
    unless_rounding(total + term, term.abs())
}

/// The sum of the terms.
#[inline(always)]
pub(crate) fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (total, size) =
        terms.fold((0.0, 0.0), |(total, size), term| (total + term, size + term.abs()));
    unless_rounding(total, size)
}

#[inline(always)]
fn unless_rounding(total: f64, size: f64) -> f64 {
    if total.abs() < ROUNDING * size { 0.0 } else { total }
}
