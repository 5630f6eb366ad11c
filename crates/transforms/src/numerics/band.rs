//! Chooses a contour: how wide a strip it has, and how far it can lean.

use std::f64::consts::{LN_10, PI};

use stickbreak_increments::{Complex, Side, complex};

use super::contour::Hyperbola;

/// The widest band, as an angle. A right angle would lie on the exponent's cuts.
const WIDEST: f64 = 1.4;
/// Bands narrower than this would need tens of thousands of nodes.
const NARROWEST: f64 = 0.004;
/// Halvings of the logarithm of the angle between those two, which find it to a tenth.
const HALVINGS: usize = 6;
/// The gap in y between the first points that are tried on a hyperbola, and its growth from one
/// to the next. Far out an exponent is a power, and few points show its course.
const FIRST_GAP: f64 = 0.15;
const GAP_GROWTH: f64 = 1.06;
/// A search along an axis strides out from 1 by this factor, so that an exponent is asked for
/// nothing extreme without need.
const STRIDE: f64 = 16.0;
/// It gives up at this size, or its reciprocal.
const LARGEST: f64 = 1e40;
/// Halvings of the last stride, which end within 0.3%.
const STRIDE_HALVINGS: usize = 10;

/// The values that ψ must not take: those with a real part of at least `real`, and an imaginary
/// part of at most `height` in size.
///
/// If every q lies among them, q - ψ has no zero and its principal logarithm is continuous. With
/// an infinite height exp(tψ) is bounded too, which dates need.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Forbidden {
    pub(crate) real: f64,
    pub(crate) height: f64,
}

impl Forbidden {
    /// Whether a curve through these values, which starts near the real axis, keeps clear.
    pub(crate) fn is_avoided_by(self, values: impl IntoIterator<Item = Complex>) -> bool {
        let mut last = Complex::new(f64::NEG_INFINITY, 0.0);
        values.into_iter().all(|value| {
            let before = std::mem::replace(&mut last, value);
            let is_left = |value: Complex| value.re < self.real;
            let is_clear = match (is_left(before), is_left(value)) {
                (true, true) => true,
                (false, false) => value.im * before.im.signum() > self.height,
                _ => {
                    let share = (self.real - value.re) / (before.re - value.re);
                    let crossing = value.im + share * (before.im - value.im);
                    crossing.abs() > self.height && (is_left(value) || value.im.abs() > self.height)
                }
            };
            is_clear && value.re.is_finite() && value.im.is_finite()
        })
    }
}

/// The hyperbolas between the vertical line through `inner` and the one that crosses at `outer`
/// and leans by `angle`, to the side on which `outer` lies.
///
/// If a function is analytic there, the trapezoid rule on the middle one has an error of
/// exp(-π·angle/step), in units of the function's size on the two edges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub(crate) inner: f64,
    pub(crate) outer: f64,
    pub(crate) angle: f64,
}

impl Band {
    /// The widest band whose outer edge `is_clear`, if there is one.
    ///
    /// That is given points along the upper half of an edge, out to the distance `reach`. For one
    /// exponent it is `|points| forbidden.is_avoided_by(points.map(ψ))`.
    pub(crate) fn widest(
        inner: f64,
        outer: f64,
        reach: f64,
        is_clear: impl Fn(std::iter::Copied<std::slice::Iter<'_, Complex>>) -> bool,
    ) -> Option<Self> {
        let band = |angle| Self { inner, outer, angle };
        let fits = |angle| is_clear(band(angle).outer_edge(reach).iter().copied());
        if fits(WIDEST) {
            return Some(band(WIDEST));
        }
        let (mut narrow, mut wide) = (NARROWEST, WIDEST);
        for _ in 0..HALVINGS {
            let middle = (narrow * wide).sqrt();
            *(if fits(middle) { &mut narrow } else { &mut wide }) = middle;
        }
        (narrow > NARROWEST).then(|| band(narrow))
    }

    /// The hyperbola in the middle.
    pub(crate) fn middle(self) -> Hyperbola {
        self.hyperbola(self.angle / 2.0)
    }

    /// The step at which the rule on the middle has this many digits. Halve it for principal values.
    pub(crate) fn step(self, digits: f64) -> f64 {
        PI * self.angle / (digits * LN_10)
    }

    fn hyperbola(self, angle: f64) -> Hyperbola {
        let width = self.outer - self.inner;
        let scale = width.abs() / libm::sin(self.angle);
        Hyperbola { center: self.inner, scale, lean: angle.copysign(width) }
    }

    fn outer_edge(self, reach: f64) -> Vec<Complex> {
        let edge = self.hyperbola(self.angle);
        let last = libm::asinh(reach / edge.scale);
        let next = |&(y, gap): &(f64, f64)| (y < last).then_some((y + gap, gap * GAP_GROWTH));
        let ys = std::iter::successors(Some((FIRST_GAP / 2.0, FIRST_GAP)), next).map(|(y, _)| y);
        edge.points(ys).map(|(point, _)| point).collect()
    }
}

/// The largest size at which something `holds` that holds for small sizes, from below and within
/// 0.3%. It is 0 if that never holds, and ∞ if it always does.
pub(crate) fn largest_size(holds: impl Fn(f64) -> bool) -> f64 {
    let mut low = 1.0;
    if holds(low) {
        while holds(low * STRIDE) {
            low *= STRIDE;
            if low > LARGEST {
                return f64::INFINITY;
            }
        }
    } else {
        low /= STRIDE;
        while !holds(low) {
            low /= STRIDE;
            if low < 1.0 / LARGEST {
                return 0.0;
            }
        }
    }
    let mut stride = STRIDE;
    for _ in 0..STRIDE_HALVINGS {
        stride = stride.sqrt();
        if holds(low * stride) {
            low *= stride;
        }
    }
    low
}

/// How far one can go from `start` to this side, on the real axis, before ψ exceeds `level`. The
/// exponent must be +∞ outside its strip, and at most `level` at the start.
pub(crate) fn room(exponent: impl Fn(f64) -> f64, start: f64, side: Side, level: f64) -> f64 {
    largest_size(|distance| exponent(start + side.sign() * distance) <= level)
}

/// The frequency ξ at which |ψ(iξ)| reaches `size`. With a size of 1/t, 1/ξ is how far the
/// process moves in the time t. It is ∞ if jumps are too few and nothing else moves.
pub(crate) fn frequency(exponent: impl Fn(Complex) -> Complex, size: f64) -> f64 {
    largest_size(|frequency| complex::abs(exponent(Complex::new(0.0, frequency))) <= size)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_4;

    use super::*;

    fn widest(exponent: fn(Complex) -> Complex, height: f64) -> Option<Band> {
        let forbidden = Forbidden { real: 8.0, height };
        Band::widest(0.0, 2.0, 1e12, |points| forbidden.is_avoided_by(points.map(exponent)))
    }

    #[test]
    fn a_band_fills_the_cone_of_brownian_motion() {
        let angle = widest(|u| u * u / 2.0, f64::INFINITY).unwrap().angle;
        assert!(0.9 * FRAC_PI_4 < angle && angle <= FRAC_PI_4, "{angle}");
    }

    #[test]
    fn a_drift_leaves_room_only_below_the_highest_rate() {
        let angle = widest(|u| u, 80.0).unwrap().angle;
        assert!(0.085 < angle && angle < 0.1, "{angle}");
        assert!(widest(|u| u, f64::INFINITY).is_none());
    }

    #[test]
    fn jumps_of_one_size_leave_no_band() {
        assert!(widest(|u| complex::exp_m1(u / 2.0), 80.0).is_none());
    }
}
