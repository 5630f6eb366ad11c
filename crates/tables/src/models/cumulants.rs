//! Cumulants as derivatives of the exponent, by Cauchy's integral.

use std::f64::consts::PI;

use stickbreak_increments::{Characteristics, Complex, Side, complex};

/// Points on the upper half of a circle with half the radius of convergence. The error is
/// 4^-this.
const POINTS: u32 = 32;
/// Where the search for a radius starts if every exponential moment is finite.
const LARGEST_RADIUS: f64 = 1e30;
/// An integral below this share of the exponent's size is the rounding of 0, as a symmetric law's
/// mean is.
const ROUNDING: f64 = 1e-13;

/// The cumulant of this order, if exponential moments exist on both sides.
pub(super) fn cumulant(law: &impl Characteristics, order: u32) -> Option<f64> {
    let limits = [Side::Down, Side::Up].map(|side| law.tail(side).exponential_limit());
    let mut radius = (limits[0].min(limits[1]) / 2.0).min(LARGEST_RADIUS);
    // Where the exponent is large, its rounding would drown the low orders.
    let is_moderate = |u: f64| law.exponent(u).abs() <= 1.0;
    while radius > 0.0 && !(is_moderate(radius) && is_moderate(-radius)) {
        radius /= 2.0;
    }
    if radius == 0.0 {
        return None;
    }

    let points = POINTS.saturating_add(order);
    let (mut total, mut size) = (0.0, 0.0);
    for index in 0..points {
        let angle = PI * (f64::from(index) + 0.5) / f64::from(points);
        let value = law.complex_exponent(radius * complex::exp(Complex::I * angle))?;
        total += (value * complex::exp(Complex::I * -angle * f64::from(order))).re;
        size += value.re.abs() + value.im.abs();
    }
    let is_zero = order == 0 || total.abs() < ROUNDING * size;
    let coefficient = if is_zero { 0.0 } else { total / f64::from(points) };
    Some((1..=order).fold(coefficient, |value, n| value * f64::from(n) / radius))
}
