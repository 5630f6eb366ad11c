//! Every model beside its exponent, typed afresh from the formulas with complex numbers.

use std::f64::consts::PI;

use num_complex::Complex64 as C;
use stickbreak_increments::*;

pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) process: Box<dyn Process>,
    /// ln E exp(z X₁).
    pub(crate) exponent: Box<dyn Fn(C) -> C>,
}

macro_rules! case {
    ($process:expr, $name:expr, $exponent:expr) => {
        Case {
            name: format!("{} {:?}", stringify!($process), $name),
            process: Box::new($process.unwrap()),
            exponent: Box::new($exponent),
        }
    };
}

fn ln(z: C) -> C {
    C::new(z.re.hypot(z.im).ln(), z.arg())
}

fn tempered(c: f64, lambda: f64, alpha: f64, z: C) -> C {
    match alpha {
        0.0 => -c * ln(1.0 - z / lambda),
        1.0 => c * ((lambda - z) * ln(lambda - z) - lambda * lambda.ln()),
        _ => c * libm::tgamma(-alpha) * ((alpha * ln(lambda - z)).exp() - lambda.powf(alpha)),
    }
}

fn stable(alpha: f64, beta: f64, scale: f64, u: f64) -> C {
    let skew = if alpha == 1.0 { 2.0 / PI * u.ln() } else { -(PI * alpha / 2.0).tan() };
    -(scale * u).powf(alpha) * C::new(1.0, beta * skew)
}

/// A clock with only a scalar sampler: twice a Poisson process.
struct OwnClock;

impl Process for OwnClock {
    fn sample(&self, t: f64, rng: &mut dyn rand::Rng) -> f64 {
        CompoundPoisson::new(0.5, Jumps::normal(2.0, 0.0).unwrap()).unwrap().sample(t, rng)
    }
}

impl Clock for OwnClock {}

pub(crate) fn cases() -> Vec<Case> {
    let w = |sigma: f64, theta: f64, z: C| theta * z + sigma * sigma * z * z / 2.0;
    let root = |z: C| (ln(z) / 2.0).exp();
    let mut cases = vec![
        case!(Brownian::new(0.3).unwrap().with_drift(0.1), (), move |z| w(0.3, 0.1, z)),
        case!(Nig::from_alpha_beta_delta(6.0, -4.0, 0.5), (), move |z| 0.5
            * (20f64.sqrt() - root(36.0 - (z - 4.0) * (z - 4.0)))),
        case!(Gamma::new(3.0, 2.0), (), |z| tempered(3.0, 2.0, 0.0, z)),
        case!(InverseGaussian::new(2.0, 3.0), (), move |z| 1.5 * (1.0 - root(1.0 - 8.0 * z / 3.0))),
        case!(Merton::new(0.1, 3.0, -0.1, 0.2), (), move |z| w(0.1, 0.0, z)
            + 3.0 * (w(0.2, -0.1, z).exp() - 1.0)),
        case!(Kou::new(0.02, 3.0, 0.3, 5.0, 4.0), (), move |z| w(0.02, 0.0, z)
            + 3.0 * (0.3 * z / (5.0 - z) - 0.7 * z / (4.0 + z))),
        case!(CompoundPoisson::new(2.0, Jumps::exponential(3.0).unwrap()), (), |z| 2.0
            * (1.0 / (1.0 - 3.0 * z) - 1.0)),
        case!(CompoundPoisson::new(40.0, Jumps::gamma(0.3, 2.0).unwrap()), (), |z| 40.0
            * ((-0.3 * ln(1.0 - z / 2.0)).exp() - 1.0)),
        case!(Subordinated::new(OwnClock, 0.3, 0.1), (), move |z| 0.5
            * ((2.0 * w(0.3, 0.1, z)).exp() - 1.0)),
        case!(TemperedStable::new(1.0, 3.0, 0.3, 0.2, 2.0, 1.4), (), |z| tempered(
            1.0, 3.0, 0.3, z
        ) + tempered(
            0.2, 2.0, 1.4, -z
        )),
    ];
    for (sigma, theta, kappa) in [(0.1836, -0.1313, 1.2819), (1.0, 0.1, 0.01), (0.0, -1.0, 30.0)] {
        let name = (sigma, theta, kappa);
        cases.push(case!(Nig::new(sigma, theta, kappa), name, move |z| (1.0
            - root(1.0 - 2.0 * kappa * w(sigma, theta, z)))
            / kappa));
        cases.push(case!(VarianceGamma::new(sigma, theta, kappa), name, move |z| -ln(
            1.0 - kappa * w(sigma, theta, z)
        ) / kappa));
    }
    for (alpha, drift) in [(0.0, 0.0), (0.2, 0.0), (0.5, 0.05), (0.75, 0.05), (0.95, 0.0)] {
        cases.push(case!(
            NormalTemperedStable::new(alpha, 0.3, 4.0, drift, 0.5, -0.2),
            alpha,
            move |z| drift * w(0.5, -0.2, z) + tempered(0.3, 4.0, alpha, w(0.5, -0.2, z))
        ));
    }
    for alpha in [-1.5, -0.2, 0.001, 0.1, 0.32, 0.34, 0.7, 0.999, 1.0, 1.001, 1.3, 1.7, 1.99] {
        cases.push(case!(TemperedStable::new(0.4, 2.0, alpha, 0.0, 1.0, 0.5), alpha, move |z| {
            tempered(0.4, 2.0, alpha, z)
        }));
    }
    for y in [0.0, 0.5, 1.0, 1.5] {
        cases.push(case!(TemperedStable::cgmy(1.0, 4.0, 10.0, y), y, move |z| tempered(
            1.0, 10.0, y, z
        ) + tempered(
            1.0, 4.0, y, -z
        )));
    }
    for alpha in [0.05, 0.7, 1.0 - 1e-6, 1.0, 1.0 + 1e-6, 1.5, 1.99, 2.0] {
        for beta in [-1.0, 0.4, 1.0] {
            // A real argument means a Laplace exponent, which has its own test.
            let exponent = move |z: C| {
                if z.re == 0.0 { stable(alpha, beta, 3.0, z.im) } else { C::new(f64::NAN, 0.0) }
            };
            cases.push(case!(Stable::new(alpha, beta, 3.0), (alpha, beta), exponent));
        }
    }
    cases
}
