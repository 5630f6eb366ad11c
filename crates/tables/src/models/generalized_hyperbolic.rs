use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::{Arc, LazyLock};

use libm::{exp, hypot, log};
use stickbreak_increments::{
    Allowed, Characteristics, Compensation, Complex, JumpMeasure, LevyTriplet, ParameterError,
    Side, Tail, complex,
};

use super::bessel::ln_bessel_k;
use super::cumulants::cumulant;
use crate::Tabulated;
use crate::spline::Axis;
use crate::tabulated::forward_tabulated;

/// The Bessel function costs one step for each unit of the order, and the Lévy density's
/// integrand grows steeper with it.
const LAMBDA: Allowed = Allowed::between(-25.0, 25.0);

/// The generalised hyperbolic process. With K for the modified Bessel function of the second kind,
///
/// ```text
/// ln E exp(uX₁) = f(u) - f(0),    f(u) = ln K_lambda(z) - lambda·ln z,
///                                    z = delta·√(alpha² - (beta + u)²).
/// ```
///
/// It is [`Tabulated`].
///
/// # Parameters
///
/// - `lambda`: the family. -1/2 gives NIG, and 1 the hyperbolic law.
/// - `alpha`: how fast the tails fall.
/// - `beta`: the skewness, smaller in size than `alpha`.
/// - `delta`: the scale.
///
/// # Example
///
/// ```
/// use stickbreak_increments::Process;
/// use stickbreak_tables::GeneralizedHyperbolic;
///
/// // NIG with no skew has the variance delta/alpha.
/// let model = GeneralizedHyperbolic::new(-0.5, 10.0, 0.0, 0.4)?;
/// let variance = model.characteristics().and_then(|law| law.cumulant(2)).unwrap();
/// assert!((variance - 0.4 / 10.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// E. Eberlein and U. Keller, "Hyperbolic distributions in finance", *Bernoulli* 1, 1995.
#[derive(Clone, Debug)]
pub struct GeneralizedHyperbolic(Tabulated);

#[derive(Clone, Copy)]
struct Law {
    lambda: f64,
    alpha: f64,
    beta: f64,
    delta: f64,
    /// f(0).
    at_zero: f64,
}

impl GeneralizedHyperbolic {
    /// The process whose value at time 1 has the generalised hyperbolic law with no location.
    ///
    /// # Errors
    ///
    /// Unless |`lambda`| ≤ 25, |`beta`| < `alpha` and `delta` is positive, all in range.
    pub fn new(lambda: f64, alpha: f64, beta: f64, delta: f64) -> Result<Self, ParameterError> {
        LAMBDA.check("lambda", lambda)?;
        Allowed::POSITIVE.check("alpha", alpha)?;
        let inside = Allowed::between(-alpha, alpha).excluding_low().excluding_high();
        if inside.check("beta", beta).is_err() {
            return Err(ParameterError::new("beta", beta, format!("{inside}, as |beta| < alpha")));
        }
        Allowed::POSITIVE.check("delta", delta)?;
        let law = Law { lambda, alpha, beta, delta, at_zero: 0.0 };
        Ok(Self(Tabulated::new(Law { at_zero: law.at(Complex::ZERO).re, ..law })))
    }
}

forward_tabulated!(GeneralizedHyperbolic);

impl Law {
    fn at(&self, u: Complex) -> Complex {
        /// Stands for z = 0, at the ends of the moments, where f has a limit if lambda < 0.
        const LEAST_Z: f64 = 1e-140;
        let Self { lambda, alpha, beta, delta, at_zero } = *self;
        // Two roots keep z in the right half plane, with no cut off the real axis.
        let z = delta * complex::sqrt(alpha - beta - u) * complex::sqrt(alpha + beta + u);
        let z = if z == Complex::ZERO { LEAST_Z.into() } else { z };
        ln_bessel_k(lambda.abs(), z) - lambda * complex::ln(z) - at_zero
    }
}

impl Characteristics for Law {
    fn exponent(&self, u: f64) -> f64 {
        let side = if u > 0.0 { Side::Up } else { Side::Down };
        if self.tail(side).has_exponential_moment(u.abs()) {
            self.at(u.into()).re
        } else {
            f64::INFINITY
        }
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        Some(self.at(u))
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        cumulant(self, order)
    }

    fn tail(&self, side: Side) -> Tail {
        Tail::exponential(self.alpha - side.sign() * self.beta, self.lambda < 0.0)
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        let law = *self;
        let mixture = Arc::new(LazyLock::new(move || Mixture::new(law)));
        let jumps = [Side::Up, Side::Down].map(|side| {
            let (tail, mixture) = (self.tail(side), Arc::clone(&mixture));
            let rate = tail.exponential_limit();
            JumpMeasure::new(side, 1.0, tail, move |x| mixture.ln_weight(x) - rate * x)
                .compensated(Compensation::All)
                .with_landmarks([self.delta, 1.0 / self.alpha, 1.0 / rate])
        });
        Some(LevyTriplet::new(self.cumulant(1)?, 0.0, jumps.into()))
    }
}

/// |x|·exp(alpha·|x| - beta·x) times the Lévy density, which is a mixture of exponentials:
///
/// ```text
/// max(lambda, 0) + ∫ exp(-|x|·(√(alpha² + z²/delta²) - alpha)) dz / (2z·|K_lambda(iz)|²)
/// ```
struct Mixture {
    /// The mass with no rate to speak of.
    constant: f64,
    /// The rate and the mass of each node of the trapezoid rule in ln z.
    terms: Vec<(f64, f64)>,
    /// Smaller jumps would need further nodes, and have the same weight as this size.
    least_size: f64,
}

impl Mixture {
    /// The step in ln z, and how far the nodes go beyond the scales 1 and alpha·delta.
    const STEP: f64 = 0.05;
    const LN_BELOW: f64 = 14.0;
    const LN_ABOVE: f64 = 28.0;
    /// A term is negligible once its rate times the size is this large.
    const DECAYED: f64 = 40.0;

    fn new(Law { lambda, alpha, delta, .. }: Law) -> Self {
        let ln_scale = log(alpha * delta);
        let axis = Axis::covering(
            ln_scale.min(0.0) - Self::LN_BELOW,
            ln_scale.max(0.0) + Self::LN_ABOVE,
            Self::STEP,
            0,
        );
        let ln_bessel = |ln_z: f64| ln_bessel_k(lambda.abs(), Complex::I * exp(ln_z));
        let term = |ln_z: f64| {
            let frequency = exp(ln_z) / delta;
            let rate = frequency * frequency / (hypot(alpha, frequency) + alpha);
            (rate, Self::STEP / 2.0 * exp(-2.0 * ln_bessel(ln_z).re))
        };
        let terms: Vec<_> = axis.nodes().map(term).collect();
        // The measure is the change in the phase of K, over π. That gives the mass before the nodes.
        let before = (-ln_bessel(axis.first).im - FRAC_PI_2 * lambda.abs()) / PI - terms[0].1 / 2.0;
        let least_size = Self::DECAYED * delta / exp(axis.last());
        Self { constant: lambda.max(0.0) + before.max(0.0), terms, least_size }
    }

    /// ln(x·mixture).
    fn ln_weight(&self, x: f64) -> f64 {
        let x = x.clamp(self.least_size, f64::MAX);
        let terms = self.terms.iter().take_while(|(rate, _)| rate * x < Self::DECAYED);
        log(x) + log(self.constant + terms.map(|(rate, mass)| mass * exp(-rate * x)).sum::<f64>())
    }
}
