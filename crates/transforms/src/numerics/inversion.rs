//! Inverts a Laplace transform by Euler summation, after Abate and Whitt.
//!
//! The trapezoid rule on a vertical line gives f(t) as an alternating series. Its partial sums are
//! averaged, which converges fast if f is smooth near t.

use std::f64::consts::{LN_10, PI};

use stickbreak_increments::{Complex, complex};

/// The share of the partial sums that are averaged.
const AVERAGED: f64 = 0.7;
/// Binomial weights of a higher order than this fall below the rounding error at their ends. They
/// are then flattened, which resolves a kink at half the distance.
const HIGHEST_ORDER: f64 = 44.0;
/// The share of the terms in the shorter sum, which shows whether the series has settled.
const SHORTER: f64 = 0.875;

/// The vertical line on which a transform F(q) = ∫ exp(-qt) f(t) dt is taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    /// The error is 10^-digits times f(3t)·exp(-2·growth·t). Errors in F are multiplied by
    /// 10^(digits/2), so rounding leaves at most about 10.5 digits.
    pub(crate) digits: f64,
    /// A rate at which f may grow.
    pub(crate) growth: f64,
    /// For a smooth f, 16 terms give about five digits, 24 give eight and 32 give eleven.
    pub(crate) terms: usize,
}

impl Line {
    /// The rule for f(time).
    pub(crate) fn at(self, time: f64) -> Inversion {
        let shorter = (self.terms as f64 * SHORTER) as usize;
        self.rule(time, &tapered(self.terms), &tapered(shorter))
    }

    /// The rule for f(time) from F(q) = Δ·Σ exp(-qjΔ) f(jΔ) over j ≥ 0, where Δ = time/dates. The
    /// terms then repeat, and fewer dates than terms leave a finite sum.
    pub(crate) fn on_dates(self, time: f64, dates: usize) -> Inversion {
        if dates > self.terms {
            return self.at(time);
        }
        let mut shares = vec![1.0; dates + 1];
        shares[dates] = 0.5;
        self.rule(time, &shares, &shares)
    }

    fn rule(self, time: f64, shares: &[f64], shorter: &[f64]) -> Inversion {
        let damping = self.digits * LN_10 / 2.0 + self.growth * time;
        let size = libm::exp(damping) / time;
        let weight = |k: usize| match k {
            0 => size / 2.0,
            _ if k.is_multiple_of(2) => size,
            _ => -size,
        };
        let terms = 0..shares.len();
        let excess = |k: usize| shares[k] - shorter.get(k).unwrap_or(&0.0);
        Inversion {
            rates: terms.clone().map(|k| Complex::new(damping, PI * k as f64) / time).collect(),
            weights: terms.clone().map(|k| weight(k) * shares[k]).collect(),
            excesses: terms.map(|k| weight(k) * excess(k)).collect(),
        }
    }
}

/// The share of each term in the average of the partial sums.
fn tapered(terms: usize) -> Vec<f64> {
    let order = ((terms as f64 * AVERAGED) as usize).min(terms - 1);
    let power = (HIGHEST_ORDER / order as f64).min(1.0);
    let mut shares = vec![0.0; terms];
    let (mut binomial, mut total) = (1.0, 0.0);
    for (from_end, share) in shares.iter_mut().rev().enumerate() {
        total += binomial;
        *share = total;
        binomial *= libm::pow(order.saturating_sub(from_end) as f64 / (from_end + 1) as f64, power);
    }
    shares.iter().map(|share| share / total).collect()
}

/// f(t) is the real part of the sum of weight·F(rate).
#[derive(Clone, Debug)]
pub(crate) struct Inversion {
    /// They have one real part, and go up from the real axis.
    pub(crate) rates: Vec<Complex>,
    pub(crate) weights: Vec<f64>,
    /// The weights less those of a shorter sum.
    excesses: Vec<f64>,
}

impl Inversion {
    /// f(t), from F at each rate.
    pub(crate) fn value(&self, transform: &[Complex]) -> f64 {
        transform.iter().zip(&self.weights).map(|(value, weight)| value.re * weight).sum()
    }

    /// The sum of the sizes of the terms, to which the rounding error is in proportion.
    pub(crate) fn size(&self, transform: &[Complex]) -> f64 {
        transform.iter().zip(&self.weights).map(|(value, by)| value.l1_norm() * by.abs()).sum()
    }

    /// How far the series is from having settled. Near a kink its sums swing about their limit,
    /// and this is the size of the swing whatever its phase, so it is not small by chance.
    pub(crate) fn unsettled(&self, transform: &[Complex]) -> f64 {
        complex::abs(transform.iter().zip(&self.excesses).map(|(value, by)| value * by).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn transform(rule: &Inversion, function: impl Fn(Complex) -> Complex) -> Vec<Complex> {
        rule.rates.iter().copied().map(function).collect()
    }

    #[test]
    fn a_growing_function_keeps_its_digits() {
        let rule = Line { digits: 9.0, growth: 3.0, terms: 32 }.at(10.0);
        let value = rule.value(&transform(&rule, |q| 1.0 / (q - 3.0)));
        assert!((value / libm::exp(30.0) - 1.0).abs() < 2e-9);
    }

    #[test]
    fn dates_have_a_finite_sum_or_a_tapered_one() {
        for dates in [1, 2, 7, 32, 33, 1000] {
            let rule = Line { digits: 9.0, growth: 0.0, terms: 32 }.on_dates(1.0, dates);
            let step = 1.0 / dates as f64;
            let value =
                rule.value(&transform(&rule, |q| -step / complex::exp_m1(-(q + 1.0) * step)));
            assert!((value - libm::exp(-1.0)).abs() < 1e-9, "{dates}: {value}");
        }
    }

    #[test]
    fn more_terms_resolve_a_kink_and_too_few_say_so() {
        let errors = |terms| {
            let rule = Line { digits: 10.0, growth: 0.0, terms }.at(1.0);
            let ramp = transform(&rule, |q| complex::exp(-0.8 * q) / (q * q));
            ((rule.value(&ramp) - 0.2).abs(), rule.unsettled(&ramp))
        };
        let (error, unsettled) = errors(32);
        assert!(1e-6 < error && error < 2.0 * unsettled, "{error} {unsettled}");
        assert!(errors(160).0 < 1e-9, "{:?}", errors(160));
    }
}
