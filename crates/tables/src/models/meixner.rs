use std::f64::consts::PI;

use libm::{expm1, log, tan};
use stickbreak_increments::{
    Allowed, Characteristics, Compensation, Complex, JumpMeasure, LevyTriplet, ParameterError,
    Side, Tail, complex,
};

use super::cumulants::cumulant;
use crate::Tabulated;
use crate::tabulated::forward_tabulated;

/// The Meixner process, whose jumps of size x have the density
/// delta·exp(beta·x/alpha)/(x·sinh(πx/alpha)). It is [`Tabulated`].
///
/// ```text
/// ln E exp(uX₁) = 2·delta·ln(cos(beta/2)/cos((alpha·u + beta)/2)).
/// ```
///
/// # Parameters
///
/// - `alpha`: the scale.
/// - `beta`: the skewness, between -π and π.
/// - `delta`: how many jumps there are.
///
/// # Example
///
/// ```
/// use stickbreak_increments::Process;
/// use stickbreak_tables::Meixner;
///
/// let model = Meixner::new(0.4, 0.0, 0.5)?;
/// let variance = model.characteristics().and_then(|law| law.cumulant(2)).unwrap();
/// assert!((variance - 0.4 * 0.4 * 0.5 / 2.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// W. Schoutens, *Lévy Processes in Finance*, Wiley, 2003, chapter 5.
#[derive(Clone, Debug)]
pub struct Meixner(Tabulated);

#[derive(Clone, Copy)]
struct Law {
    alpha: f64,
    beta: f64,
    delta: f64,
}

impl Meixner {
    /// The process with the scale `alpha`, the skewness `beta` and the activity `delta`.
    ///
    /// # Errors
    ///
    /// Unless `alpha` and `delta` are positive and in range, and |`beta`| < π.
    pub fn new(alpha: f64, beta: f64, delta: f64) -> Result<Self, ParameterError> {
        Allowed::POSITIVE.check("alpha", alpha)?;
        Allowed::between(-PI, PI).excluding_low().excluding_high().check("beta", beta)?;
        Allowed::POSITIVE.check("delta", delta)?;
        Ok(Self(Tabulated::new(Law { alpha, beta, delta })))
    }
}

forward_tabulated!(Meixner);

impl Law {
    /// The ratio of the cosines is written with exp(i·alpha·u), which stays small in the upper
    /// half plane. Then the principal logarithm is the continuous one.
    fn at(&self, u: Complex) -> Complex {
        if u.im < 0.0 {
            return self.at(u.conj()).conj();
        }
        let turn = Complex::I * self.alpha * u;
        let factor = Complex::new(1.0, tan(self.beta / 2.0)) / 2.0;
        self.delta * (turn - 2.0 * complex::ln_1p(factor * complex::exp_m1(turn)))
    }

    fn jumps(self, side: Side) -> JumpMeasure {
        let tail = self.tail(side);
        let ln_weight = move |x: f64| {
            let doubled = (2.0 * PI * x / self.alpha).clamp(f64::MIN_POSITIVE, f64::MAX);
            log(self.delta * self.alpha / PI) + log(doubled / -expm1(-doubled))
                - tail.exponential_limit() * x
        };
        JumpMeasure::new(side, 1.0, tail, ln_weight)
            .compensated(Compensation::All)
            .with_landmarks([self.alpha / PI, 1.0 / tail.exponential_limit()])
    }
}

impl Characteristics for Law {
    fn exponent(&self, u: f64) -> f64 {
        if (self.alpha * u + self.beta).abs() < PI { self.at(u.into()).re } else { f64::INFINITY }
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        Some(self.at(u))
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        if order == 1 {
            Some(self.alpha * self.delta * tan(self.beta / 2.0))
        } else {
            cumulant(self, order)
        }
    }

    fn tail(&self, side: Side) -> Tail {
        Tail::exponential((PI - side.sign() * self.beta) / self.alpha, false)
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        Some(LevyTriplet::new(
            self.cumulant(1)?,
            0.0,
            vec![self.jumps(Side::Up), self.jumps(Side::Down)],
        ))
    }
}
