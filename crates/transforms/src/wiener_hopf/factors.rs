//! The Wiener–Hopf factors at every rate, and the way back from rates to the horizon.
//!
//! Let S(u) be q - ψ(u), or its like on dates, over its value at the origin o. For the side of
//! sign σ, with the integral along its contour and u on the other side of that,
//!
//! ```text
//! ln φ(u) = -σ·(u - o) ∫ ln S(w) / ((w - o)(w - u)) dw.
//! ```
//!
//! φ(u)/φ(0) is E exp(u·extremum) at an exponential horizon of rate q. The product of the two
//! factors is 1/S, which gives each on its own contour.

use std::cell::OnceCell;

use stickbreak_increments::{Complex, Side, complex};

use super::Obstacle;
use super::nodes::Nodes;
use super::sides::{SIDES, Sides};
use super::watch::Watch;
use crate::method::Number;
use crate::numerics::inversion::Inversion;
use crate::numerics::sheet::Operand::{Columns, Entries, Rows};
use crate::numerics::sheet::Sheet;

/// A series whose terms have stopped alternating, as at a kink, can be this many times further
/// from its limit than from a shorter sum. A jump at the horizon itself comes to 12.
const UNSETTLED_FACTOR: f64 = 15.0;
/// The relative rounding error of a transform, after the sums and logarithms that make it.
const ROUNDING: f64 = 2e-15;
/// Where |ψ|·T is below this, a logarithm of S would lose three digits or more.
const SMALL_EXPONENT: f64 = 0.01;

pub(crate) struct Factors<'a> {
    pub(crate) watch: Watch<'a>,
    pub(crate) nodes: &'a Nodes,
    pub(crate) rates: Vec<Complex>,
    inversion: Option<Inversion>,
    /// The transform of the constant 1.
    transform_of_one: Vec<Complex>,
    /// ψ on each contour.
    exponents: Sides<Vec<Complex>>,
    /// ln S on each contour.
    pub(crate) ln_symbols: Sides<Sheet>,
    /// ln of the opposite side's factor, on the extent of each contour.
    ln_opposites: Sides<Sheet>,
    /// Each side's factor on the extent of its own contour.
    pub(crate) own: Sides<Sheet>,
    ratios: OnceCell<Sides<Sheet>>,
}

impl<'a> Factors<'a> {
    pub(crate) fn new(watch: Watch<'a>, nodes: &'a Nodes) -> Result<Self, Obstacle> {
        let inversion = nodes.inversion(&watch);
        let rates = inversion.as_ref().map_or(vec![Complex::ZERO], |rule| rule.rates.clone());
        let exponents = Sides::from_fn(|side| nodes.contours[side].sample(|u| watch.exponent(u)));
        let is_clear =
            |side| nodes.forbidden.is_avoided_by(exponents[side].iter().step_by(2).copied());
        if !SIDES.into_iter().all(is_clear) {
            return Err(Obstacle::NoLean);
        }

        let at_origin = watch.law.exponent(nodes.origin).into();
        let ln_at_origin = ln_killing(&watch, &rates, &[at_origin]).row(0);
        let ln_symbols = Sides::from_fn(|side| {
            ln_killing(&watch, &rates, &exponents[side]).minus(Columns(&ln_at_origin))
        });
        let ln_opposites = Sides::from_fn(|side| {
            let (source, extent) = (side.opposite(), nodes.extents[side]);
            let from_origin =
                |side: Side| nodes.contours[side].nodes.iter().map(|u| u - nodes.origin);
            let inside: Vec<Complex> = from_origin(source).map(|gap| gap.inv()).collect();
            let outside: Vec<Complex> = from_origin(side).map(|gap| -source.sign() * gap).collect();
            let integrand = ln_symbols[source].clone().times(Rows(&inside));
            nodes.across[source].apply(&integrand, extent).times(Rows(&outside))
        });
        let own = Sides::from_fn(|side| {
            ln_opposites[side].clone().plus(Entries(&ln_symbols[side])).exp_of_negative()
        });
        let transform_of_one = rates.iter().map(|&rate| watch.killing(rate).inv()).collect();
        let ratios = OnceCell::new();
        Ok(Self {
            watch,
            nodes,
            rates,
            inversion,
            transform_of_one,
            exponents,
            ln_symbols,
            ln_opposites,
            own,
            ratios,
        })
    }

    /// One side's factor over the other's, on the extent of its own contour.
    pub(crate) fn ratio(&self, side: Side) -> &Sheet {
        let ratio = |side| {
            self.ln_opposites[side].clone().exp_of_negative().times(Entries(&self.own[side]))
        };
        &self.ratios.get_or_init(|| Sides::from_fn(ratio))[side]
    }

    /// σ∫ function(w)·sheet(w) dw along one side's contour, over the rows that the sheet has.
    pub(crate) fn integral(
        &self,
        side: Side,
        sheet: &Sheet,
        function: impl Fn(Complex) -> Complex,
    ) -> Vec<Complex> {
        let contour = &self.nodes.contours[side];
        let upper = contour.nodes.iter().zip(&contour.weights).take(sheet.rows()).step_by(2);
        let weights = upper.map(|(&node, weight)| side.sign() * weight * function(node));
        sheet.sum_rows(&weights.flat_map(|weight| [weight, weight.conj()]).collect::<Vec<_>>())
    }

    /// ln φ(u) at each rate, for a real u short of the side's contour.
    pub(crate) fn ln_factor(&self, side: Side, u: f64) -> Vec<Complex> {
        let origin = self.nodes.origin;
        if u == origin {
            return vec![Complex::ZERO; self.rates.len()];
        }
        self.integral(side, &self.ln_symbols[side], |w| (origin - u) / ((w - origin) * (w - u)))
    }

    /// The mean of the extremum at each rate, which is the slope of ln φ at 0.
    pub(crate) fn mean_extremum(&self, side: Side) -> Vec<Complex> {
        let (contour, watch) = (&self.nodes.contours[side], &self.watch);
        // Near 0 the weights are large, and ln S needs its relative accuracy.
        let is_small = |exponent: &&Complex| exponent.l1_norm() * watch.horizon < SMALL_EXPONENT;
        let near = self.exponents[side].iter().take_while(is_small).count();
        let height = near.checked_sub(1).map_or(0.0, |last| contour.nodes[last].im.abs());
        let kernel = |w: Complex| -(w * w).inv();
        let far = |w: Complex| if w.im > height { kernel(w) } else { Complex::ZERO };
        let mut means = self.integral(side, &self.ln_symbols[side], far);
        let growth = |rate: Complex| watch.killing(-rate);
        for row in 0..near {
            let weight = side.sign() * contour.weights[row] * kernel(contour.nodes[row]);
            let own = growth(self.exponents[side][row]);
            for (mean, &rate) in means.iter_mut().zip(&self.rates) {
                *mean += weight * complex::ln_1p(-own / growth(rate));
            }
        }
        means
    }

    /// Those values over φ(u).
    pub(crate) fn over_factor(&self, side: Side, u: f64, values: Vec<Complex>) -> Vec<Complex> {
        if u == self.nodes.origin {
            return values;
        }
        let quotient = |(value, ln_factor): (Complex, Complex)| value * complex::exp(-ln_factor);
        values.into_iter().zip(self.ln_factor(side, u)).map(quotient).collect()
    }

    /// E[Y·exp(growth·(T - τ)); τ ≤ T] for an exponential T, from E[Y·exp(-qτ)] at each rate.
    pub(crate) fn grown(&self, mut means: Vec<Complex>, growth: f64) -> Vec<Complex> {
        for (mean, &rate) in means.iter_mut().zip(&self.rates).filter(|_| growth != 0.0) {
            *mean *= self.watch.killing(rate) / self.watch.killing(rate - growth);
        }
        means
    }

    /// A mean at the horizon, from the same at an exponential horizon of each rate.
    ///
    /// `size` is about the largest that the integrands behind it allow it to be.
    pub(crate) fn at_horizon(&self, means: &[Complex], size: f64) -> Number {
        let (value, error) = self.inversion.as_ref().map_or((means[0].re, 0.0), |rule| {
            let transform: Vec<Complex> =
                means.iter().zip(&self.transform_of_one).map(|(a, b)| a * b).collect();
            let error = UNSETTLED_FACTOR * rule.unsettled(&transform);
            (rule.value(&transform), error + ROUNDING * rule.size(&transform))
        });
        Number { value, error: error + self.nodes.tolerance * (value.abs() + size) }
    }
}

/// ln(q - ψ), or on dates ln(1 - exp(-step·(q - ψ))), for each of these values of ψ.
fn ln_killing(watch: &Watch<'_>, rates: &[Complex], exponents: &[Complex]) -> Sheet {
    let step = watch.step().unwrap_or(1.0);
    let per_step = |values: &[Complex]| values.iter().map(|value| value * step).collect::<Vec<_>>();
    let gaps =
        Sheet::repeating(&per_step(rates), exponents.len()).minus(Rows(&per_step(exponents)));
    if watch.dates.is_some() { gaps.one_minus_exp_of_negative().ln() } else { gaps.ln() }
}
