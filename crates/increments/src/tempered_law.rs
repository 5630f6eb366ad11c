//! Closed forms for the Lévy density c x^(-1 - alpha) exp(-lambda x) on x > 0.

use libm::{expm1, log, log1p, pow};
use special::Gamma;

use crate::{Compensation, Complex, JumpMeasure, Side, Tail, complex};

/// The law with exponent c Γ(-alpha) ((lambda - u)^alpha - lambda^alpha), for alpha < 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TemperedLaw {
    /// c Γ(2 - alpha) lambda^alpha: the variance of lambda·X₁, which has no pole at index 0 or 1.
    pub(crate) spread: f64,
    pub(crate) lambda: f64,
    pub(crate) alpha: f64,
}

impl TemperedLaw {
    pub(crate) fn new(c: f64, lambda: f64, alpha: f64) -> Self {
        // The law is continuous at 0, where the samplers for other indices divide by the index.
        let alpha = if alpha.abs() < 1e-13 { 0.0 } else { alpha };
        Self { spread: c * Gamma::gamma(2.0 - alpha) * pow(lambda, alpha), lambda, alpha }
    }

    /// The gamma process with shape `shape·t`.
    pub(crate) fn gamma(shape: f64, rate: f64) -> Self {
        Self { spread: shape, lambda: rate, alpha: 0.0 }
    }

    /// The inverse Gaussian process with mean `mean·t` and variance `mean²·kappa·t`.
    pub(crate) fn inverse_gaussian(mean: f64, kappa: f64) -> Self {
        Self { spread: 0.25 / kappa, lambda: 0.5 / (mean * kappa), alpha: 0.5 }
    }

    /// The law of factor·X, for an index other than 1.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { lambda: self.lambda / factor, ..self }
    }

    /// The law with the density times exp(theta·x), if that is still tempered.
    pub(crate) fn tilted(self, theta: f64) -> Option<Self> {
        let lambda = self.lambda - theta;
        let spread = self.spread * pow(lambda / self.lambda, self.alpha);
        (lambda > 0.0 && spread.is_normal()).then_some(Self { spread, lambda, ..self })
    }

    pub(crate) fn ln_c(self) -> f64 {
        log(self.spread) - Gamma::ln_gamma(2.0 - self.alpha).0 - self.alpha * log(self.lambda)
    }

    pub(crate) fn mean(self) -> f64 {
        let factor =
            if self.alpha == 1.0 { -1.0 - log(self.lambda) } else { 1.0 / (1.0 - self.alpha) };
        factor * self.spread / self.lambda
    }

    pub(crate) fn cumulant(self, order: u32) -> f64 {
        let variance = self.spread / (self.lambda * self.lambda);
        match order {
            0 => 0.0,
            1 => self.mean(),
            _ => (2..order).fold(variance, |k, n| k * (f64::from(n) - self.alpha) / self.lambda),
        }
    }

    pub(crate) fn tail(self) -> Tail {
        Tail::exponential(self.lambda, self.alpha > 0.0)
    }

    /// Two numbers that add up to ψ(u). The first is the linear term where that dominates, so that
    /// two sides can cancel theirs before the rest is added.
    pub(crate) fn exponent_parts(self, u: f64) -> (f64, f64) {
        let Self { spread, lambda, alpha } = self;
        if !self.tail().has_exponential_moment(u) {
            return (0.0, f64::INFINITY);
        }
        let x = u / lambda;
        let ln_rest = log1p(-x);
        // ((1 - x)^power - 1)/power, and its limit.
        let box_cox =
            |power: f64| if power == 0.0 { ln_rest } else { expm1(power * ln_rest) / power };
        if x.abs() * (2.0 + alpha.abs()) < 0.2 {
            let ratio = |n: f64| x * (n - alpha) / (n + 1.0);
            let series = (2..20).rev().fold(1.0, |sum, n| 1.0 + sum * ratio(n.into()));
            (self.mean() * u, spread * x * x / 2.0 * series)
        } else if alpha < 1.0 {
            (0.0, -spread * box_cox(alpha) / (1.0 - alpha))
        } else {
            let curved = if x == 1.0 { 0.0 } else { (1.0 - x) * box_cox(alpha - 1.0) };
            (self.mean() * u, spread * (curved + x) / alpha)
        }
    }

    /// The same two numbers for a complex u.
    pub(crate) fn complex_exponent_parts(self, u: Complex) -> (Complex, Complex) {
        let Self { spread, lambda, alpha } = self;
        let x = u / lambda;
        if x == Complex::ONE {
            let (linear, rest) = self.exponent_parts(lambda);
            return (linear.into(), rest.into());
        }
        let ln_rest = complex::ln_1p(-x);
        let box_cox = |power: f64| {
            if power == 0.0 { ln_rest } else { complex::exp_m1(power * ln_rest) / power }
        };
        if alpha < 1.0 {
            (Complex::ZERO, -spread * box_cox(alpha) / (1.0 - alpha))
        } else {
            (self.mean() * u, spread * ((1.0 - x) * box_cox(alpha - 1.0) + x) / alpha)
        }
    }

    /// The jumps, sent to `side`. From index 1 on their mean is taken out.
    pub(crate) fn jumps(self, side: Side) -> JumpMeasure {
        let Self { lambda, alpha, .. } = self;
        let ln_c = self.ln_c();
        let mut jumps = if alpha < 0.0 {
            let ln_density = move |x| ln_c - (1.0 + alpha) * log(x) - lambda * x;
            let around_peak = [-8.0, -3.0, 0.0, 3.0, 8.0].map(|z| z * (-alpha).sqrt() - alpha);
            JumpMeasure::finite(side, self.tail(), ln_density)
                .with_landmarks(around_peak.into_iter().chain([1.0]).map(|x| x / lambda))
        } else {
            JumpMeasure::new(side, alpha, self.tail(), move |x| ln_c - lambda * x)
                .compensated(if alpha < 1.0 { Compensation::None } else { Compensation::All })
                .with_landmarks([1.0 / lambda])
        };
        jumps.tempered = Some(self);
        jumps
    }
}
