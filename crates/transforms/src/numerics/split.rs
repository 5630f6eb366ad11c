//! Complex numbers whose parts are vectors, with the same bits at every SIMD level.

use std::f64::consts::{FRAC_1_PI, FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};
use std::ops::{Add, Mul, Sub};

use stickbreak_increments::Complex;
use stickbreak_random::{Formula, Mask, Real, math};

/// (atan(t)/t - 1)/t² in t² for |t| ≤ √2 - 1, lowest power first, from mpmath's `chebyfit`.
const ATAN: [f64; 11] = [
    -0.3333333333333333,
    0.19999999999995516,
    -0.14285714284665682,
    0.11111111015187018,
    -0.0909090457530649,
    0.07692183125376892,
    -0.06664510525508936,
    0.05858140904866328,
    -0.050854078345894844,
    0.03923044778479309,
    -0.019175404711104935,
];

/// An angle this large has no digits left. Keeping to it keeps sines finite, so that a modulus of
/// 0 gives 0.
const MOST_HALF_TURNS: f64 = 1e15;

/// A complex number, or a vector of them, for use in a [`Formula`] or a kernel.
#[derive(Clone, Copy)]
pub(crate) struct Split<R> {
    pub(crate) re: R,
    pub(crate) im: R,
}

impl<R: Real> Split<R> {
    /// `value` in every lane. `like` only supplies the type.
    #[inline(always)]
    pub(crate) fn splat(like: R, value: Complex) -> Self {
        Self { re: like.splat(value.re), im: like.splat(value.im) }
    }

    /// 1/z, for |z| from 1e-150 to 1e150.
    #[inline(always)]
    pub(crate) fn recip(self) -> Self {
        let factor = self.re.splat(1.0) / (self.re * self.re + self.im * self.im);
        Self { re: self.re * factor, im: -self.im * factor }
    }

    /// exp(z).
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        let (sine, cosine) = sin_cos(self.im);
        let modulus = math::exp(self.re);
        Self { re: modulus * cosine, im: modulus * sine }
    }

    /// exp(z) - 1, without cancellation near 0.
    #[inline(always)]
    pub(crate) fn exp_m1(self) -> Self {
        let (half_sine, half_cosine) = sin_cos(self.im * 0.5);
        let growth = math::exp_m1(self.re);
        let chord = (growth + 1.0) * half_sine * 2.0;
        Self { re: growth - chord * half_sine, im: chord * half_cosine }
    }

    /// The principal logarithm, for |z| from 1e-150 to 1e150. Its error is absolute.
    #[inline(always)]
    pub(crate) fn ln(self) -> Self {
        Self { re: math::ln(self.re * self.re + self.im * self.im) * 0.5, im: self.arg() }
    }

    #[inline(always)]
    fn arg(self) -> R {
        let (across, up) = (self.re.abs(), self.im.abs());
        let (small, large) = (across.min(up), across.max(up));
        // Near the diagonal, the angle is measured from there.
        let is_diagonal = small.gt(large * (SQRT_2 - 1.0));
        let tangent = (small - large.only(is_diagonal)) / (large + small.only(is_diagonal));
        let square = tangent * tangent;
        let mut series = square.splat(ATAN[ATAN.len() - 1]);
        for index in (0..ATAN.len() - 1).rev() {
            series = series * square + ATAN[index];
        }
        let octant =
            tangent + tangent * square * series + square.splat(FRAC_PI_4).only(is_diagonal);
        let quadrant = up.gt(across).select(-octant + FRAC_PI_2, octant);
        self.re.lt(0.0).select(-quadrant + PI, quadrant).flip_sign(self.im)
    }
}

#[inline(always)]
fn sin_cos<R: Real>(angle: R) -> (R, R) {
    let half_turns = (angle * FRAC_1_PI).min(MOST_HALF_TURNS).max(-MOST_HALF_TURNS);
    (math::sin_pi(half_turns), math::sin_pi(half_turns + 0.5))
}

impl<R: Real> Add for Split<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<R: Real> Sub for Split<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<R: Real> Mul for Split<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

/// exp(z) of every value, several times sooner than one by one.
pub(crate) fn exponentials(values: impl IntoIterator<Item = Complex>) -> Vec<Complex> {
    struct Exp;
    impl Formula<2, 2> for Exp {
        #[inline(always)]
        fn apply<R: Real>(&self, [re, im]: [R; 2]) -> [R; 2] {
            let value = Split { re, im }.exp();
            [value.re, value.im]
        }
    }
    let (re, im): (Vec<f64>, Vec<f64>) = values.into_iter().map(|z| (z.re, z.im)).unzip();
    let (mut out_re, mut out_im) = (vec![0.0; re.len()], vec![0.0; re.len()]);
    Exp.map([&re, &im], [&mut out_re, &mut out_im]);
    out_re.into_iter().zip(out_im).map(|(re, im)| Complex::new(re, im)).collect()
}
