//! Elementary functions of a complex number, with the same bits on every machine.
//!
//! The methods of [`Complex`] with these names call the platform's maths library. Logarithms and
//! roots are the principal ones, cut along the negative real axis.

use libm::{atan2, expm1, hypot, log, log1p, sin, sincos};

/// A complex number, from the `num-complex` crate.
pub type Complex = num_complex::Complex<f64>;

/// |z|.
pub fn abs(z: Complex) -> f64 {
    hypot(z.re, z.im)
}

/// exp(z).
pub fn exp(z: Complex) -> Complex {
    let (sine, cosine) = sincos(z.im);
    Complex::new(cosine, sine) * libm::exp(z.re)
}

/// exp(z) - 1, without cancellation near 0.
pub fn exp_m1(z: Complex) -> Complex {
    let (sine, cosine) = sincos(z.im);
    let half_sine = sin(z.im / 2.0);
    Complex::new(expm1(z.re) * cosine - 2.0 * half_sine * half_sine, libm::exp(z.re) * sine)
}

/// ln z.
pub fn ln(z: Complex) -> Complex {
    Complex::new(log(abs(z)), atan2(z.im, z.re))
}

/// ln(1 + z), without cancellation near 0.
pub fn ln_1p(z: Complex) -> Complex {
    if z.norm_sqr() > 0.25 {
        return ln(1.0 + z);
    }
    Complex::new(log1p(z.re * (2.0 + z.re) + z.im * z.im) / 2.0, atan2(z.im, 1.0 + z.re))
}

/// √z.
pub fn sqrt(z: Complex) -> Complex {
    let larger = ((abs(z) + z.re.abs()) / 2.0).sqrt();
    if larger == 0.0 {
        return Complex::ZERO;
    }
    let smaller = z.im.abs() / (2.0 * larger);
    let (re, im) = if z.re >= 0.0 { (larger, smaller) } else { (smaller, larger) };
    Complex::new(re, im.copysign(z.im))
}
