//! Bounds of the form Σ size·(t/T)^power, kept as logarithms.

use libm::{exp, log1p};

#[derive(Clone, Copy, Debug)]
struct Term {
    ln_size: f64,
    power: f64,
    /// ln(1 + power). The time L left after n sticks has E (L/T)^power = (1 + power)^-n.
    ln_decay: f64,
}

/// A bound on a moment of the supremum up to any time t ≤ T.
#[derive(Clone, Debug, Default)]
pub(crate) struct PowerSum(Vec<Term>);

impl PowerSum {
    /// From pairs of ln(size) and power.
    pub(crate) fn new(terms: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let nonzero = terms.into_iter().filter(|&(ln_size, _)| ln_size != f64::NEG_INFINITY);
        let term = |(ln_size, power): (f64, f64)| Term {
            // NaN comes from an overflow, and `max` and `min` would drop it silently.
            ln_size: if ln_size.is_nan() { f64::INFINITY } else { ln_size },
            power,
            ln_decay: log1p(power),
        };
        Self(nonzero.map(term).collect())
    }

    /// The logarithm of the bound at ln(t/T).
    pub(crate) fn ln_at(&self, ln_fraction: f64) -> f64 {
        ln_sum(self.0.iter().map(|term| term.ln_size + term.power * ln_fraction))
    }

    /// The logarithm of the smallest mean of these bounds, at the time left after `sticks` sticks.
    pub(crate) fn ln_best_after(sums: &[Self], sticks: u32) -> f64 {
        sums.iter().fold(f64::INFINITY, |best, sum| {
            let terms = sum.0.iter().map(|term| term.ln_size - f64::from(sticks) * term.ln_decay);
            if terms.clone().any(|term| term >= best) { best } else { best.min(ln_sum(terms)) }
        })
    }
}

/// ln Σ exp(term). NaN counts as an overflow, so that it cannot vanish from a bound.
pub(crate) fn ln_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    terms.into_iter().fold(f64::NEG_INFINITY, |sum, term| {
        let term = if term.is_nan() { f64::INFINITY } else { term };
        let (low, high) = if sum < term { (sum, term) } else { (term, sum) };
        if high.is_infinite() { high } else { high + log1p(exp(low - high)) }
    })
}

/// The logarithm of a bound on E (A + B)^p, from those on E A^p and E B^p: Minkowski's inequality.
pub(crate) fn ln_moment_of_sum(p: f64, ln_moments: [f64; 2]) -> f64 {
    let root = p.max(1.0);
    root * ln_sum(ln_moments.map(|ln_moment| ln_moment / root))
}
