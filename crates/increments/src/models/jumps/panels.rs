//! Integrals of a survival function S(x) = P(J > x), for laws whose transform has no closed form.
//!
//! E exp(uJ) - 1 = u·∫ exp(ux)·S(x) dx. On each of some panels S is a sum of Legendre polynomials,
//! whose integrals against exp(ux) are spherical Bessel functions. So the accuracy and the cost are
//! the same however fast exp(ux) turns, and however narrow or heavy the law is.

use libm::{exp, log};

use crate::gauss::{self, POINTS};
use crate::{Complex, complex};

/// A panel is halved until its polynomial is within this share of S.
const TOLERANCE: f64 = 1e-12;
/// No panel is narrower than this share of the typical size.
const NARROWEST: f64 = 1e-15;
/// Panels end at this size, or where -ln S reaches the next number: floats end soon after.
const LARGEST_SIZE: f64 = 1e300;
pub(super) const LARGEST_HAZARD: f64 = 690.0;
/// A function that needs more panels is noisy.
const MOST_PANELS: usize = 20_000;
/// exp of this is lost in the rounding of 1.
pub(super) const LN_NEGLIGIBLE: f64 = -42.0;

#[derive(Debug)]
pub(super) struct Panels(Vec<Panel>);

#[derive(Debug)]
struct Panel {
    low: f64,
    high: f64,
    /// ln S(low).
    ln_top: f64,
    /// Of S/S(low), in the Legendre polynomials of the panel.
    coefficients: [f64; POINTS],
}

impl Panels {
    /// For the hazard -ln S up to `limit`, beyond which S counts as 0. A panel ends at `typical`,
    /// so a kink there costs nothing.
    pub(super) fn new(hazard: &dyn Fn(f64) -> f64, typical: f64, limit: f64) -> Self {
        let (mut panels, end) = (Vec::new(), limit.min(LARGEST_SIZE));
        let (mut low, mut ends) = (0.0, vec![typical.min(end)]);
        while low < end && hazard(low) < LARGEST_HAZARD && panels.len() < MOST_PANELS {
            let high = ends.pop().unwrap_or((2.0 * low).min(end));
            let panel = Panel::new(hazard, low, high);
            if high - low <= NARROWEST * typical.max(low) || panel.fits(hazard) {
                panels.push(panel);
                low = high;
            } else {
                ends.extend([high, (low + high) / 2.0]);
            }
        }
        Self(panels)
    }

    /// Whether the panels follow a function that never rises, to its end.
    pub(super) fn are_sound(&self, hazard: &dyn Fn(f64) -> f64) -> bool {
        let falls = |pair: &[Panel]| pair[1].ln_top <= pair[0].ln_top + TOLERANCE;
        let ends_well = self.0.last().is_some_and(|last| !hazard(last.high).is_nan());
        ends_well && self.0.len() < MOST_PANELS && self.0.windows(2).all(falls)
    }

    /// E exp(uJ) - 1.
    pub(super) fn generating_m1(&self, u: Complex) -> Complex {
        let mut sum = Complex::ZERO;
        for panel in self.0.iter().take_while(|panel| u.re * panel.low > LN_NEGLIGIBLE) {
            let ln_peak = panel.ln_top + (u.re * panel.low).max(u.re * panel.high);
            if exp(ln_peak - LN_NEGLIGIBLE) * (panel.high - panel.low) > sum.l1_norm() {
                sum += panel.transform(u);
            }
        }
        u * sum
    }

    /// E J^order, for an order of at least 1. Beyond the panels S falls as x^-power.
    pub(super) fn moment(&self, order: u32, power: f64) -> f64 {
        let order = f64::from(order);
        let of_panel = |panel: &Panel| -> f64 {
            let nodes = gauss::rule(panel.low, panel.high).zip(gauss::rule(-1.0, 1.0));
            let term = |((size, weight), (t, _))| {
                exp(panel.ln_top + log(weight) + (order - 1.0) * log(size)) * panel.at(t)
            };
            nodes.map(term).sum()
        };
        let beyond = self.0.last().filter(|_| power.is_finite()).map_or(0.0, |last| {
            exp(last.ln_top + order * log(last.high)) * last.at(1.0) / (power - order)
        });
        order * (self.0.iter().map(of_panel).sum::<f64>() + beyond)
    }
}

impl Panel {
    fn new(hazard: &dyn Fn(f64) -> f64, low: f64, high: f64) -> Self {
        let (ln_top, mut coefficients) = (-hazard(low), [0.0; POINTS]);
        for ((size, _), (t, weight)) in gauss::rule(low, high).zip(gauss::rule(-1.0, 1.0)) {
            let weighted = weight * exp(-hazard(size) - ln_top);
            for (degree, value) in legendre(t).into_iter().enumerate() {
                coefficients[degree] += (degree as f64 + 0.5) * weighted * value;
            }
        }
        Self { low, high, ln_top, coefficients }
    }

    /// The polynomial, at t from -1 to 1.
    fn at(&self, t: f64) -> f64 {
        legendre(t).iter().zip(&self.coefficients).map(|(value, factor)| value * factor).sum()
    }

    /// S is monotone, so whatever the nodes miss shows at the ends or in the last coefficient.
    fn fits(&self, hazard: &dyn Fn(f64) -> f64) -> bool {
        let bottom = exp(-hazard(self.high) - self.ln_top);
        let miss = (self.at(-1.0) - 1.0).abs()
            + (self.at(1.0) - bottom).abs()
            + self.coefficients[POINTS - 1].abs();
        // Where S is steep or tiny, the rounding of the size or of the hazard is all that is left.
        let steepness = (1.0 - bottom) * self.high / (self.high - self.low);
        let noise = steepness * (1.0 + log(self.high).abs()) - self.ln_top;
        miss <= TOLERANCE + 100.0 * f64::EPSILON * noise
    }

    /// ∫ exp(ux)·S(x) dx over the panel, taken from the end where exp(ux) is larger.
    fn transform(&self, u: Complex) -> Complex {
        let (width, mut coefficients) = (self.high - self.low, self.coefficients);
        let (end, z) = if u.re >= 0.0 {
            (self.high, u * width / 2.0)
        } else {
            coefficients.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = -*odd);
            (self.low, -u * width / 2.0)
        };
        complex::exp(u * end + self.ln_top) * width * bessel_sum(&coefficients, z)
    }
}

fn legendre(t: f64) -> [f64; POINTS] {
    let mut values = [1.0; POINTS];
    values[1] = t;
    for degree in 2..POINTS {
        let n = degree as f64;
        values[degree] =
            ((2.0 * n - 1.0) * t * values[degree - 1] - (n - 1.0) * values[degree - 2]) / n;
    }
    values
}

/// exp(-z)·Σ c_n·i_n(z) for Re z ≥ 0, with the modified spherical Bessel functions i_n.
fn bessel_sum(coefficients: &[f64; POINTS], z: Complex) -> Complex {
    let size = complex::abs(z);
    if size > POINTS as f64 {
        // The recurrence is stable upwards while the order is below |z|.
        let (inverse, far) = (z.conj() / size / size, complex::exp(-2.0 * z));
        let (mut below, mut here) = ((1.0 + far) * inverse / 2.0, (1.0 - far) * inverse / 2.0);
        let mut sum = Complex::ZERO;
        for (order, coefficient) in coefficients.iter().enumerate() {
            sum += coefficient * here;
            (below, here) = (here, below - (2 * order + 1) as f64 * inverse * here);
        }
        return sum;
    }
    // Miller's downward recurrence for i_n/z^n, scaled by exp(z) = Σ (2n + 1)·i_n(z). It starts
    // where i_n is below the rounding.
    let (mut above, mut here, square) = (Complex::ZERO, Complex::ONE, z * z);
    let (mut sum, mut exponential) = (Complex::ZERO, Complex::ZERO);
    for order in (0..=POINTS + 1 + (2.0 * size) as usize).rev() {
        let weighted = (2 * order + 1) as f64 * here;
        sum = sum * z + coefficients.get(order).unwrap_or(&0.0) * here;
        exponential = exponential * z + weighted;
        (above, here) = (here, square * above + weighted);
    }
    sum / exponential
}
