//! The Laplace exponent of a process with jumps on one side, and its roots.

use stickbreak_increments::{Characteristics, Complex, Side, complex};

use crate::method::Reason;

/// Ψ(s)/s is taken to have reached its limit here, if it is the same at both.
pub(super) const FAR: [f64; 2] = [1e120, 1e60];
/// A mean that is this small beside the drift is the rounding of 0.
const ROUNDING: f64 = 1e-14;
/// Halvings of ln s, which leave a real root to a part in a thousand.
const BISECTIONS: u32 = 20;
/// The secant method takes about six steps.
const MOST_STEPS: u32 = 60;
/// A change in Ψ of less than this many roundings says nothing of its slope.
const NOISY: f64 = 1e4;

/// Ψ(s) = ln E exp(-sY₁), where Y is X or -X and has no downward jumps. It exists for Re s ≥ 0.
#[derive(Clone, Copy)]
pub(super) struct Exponent<'a> {
    law: &'a dyn Characteristics,
    /// The side of X's jumps.
    side: Side,
    /// The size of the drift, which the jumps may nearly cancel.
    drift: f64,
    /// The rate at which Y falls between jumps. It is infinite if no rate bounds its falls, and at
    /// most 0 if it never falls.
    pub(super) speed: f64,
}

/// The s with Ψ(s) = q and Re s > 0.
#[derive(Clone, Copy)]
pub(super) struct Root {
    pub(super) at: Complex,
    /// Its error, as a share of itself.
    pub(super) noise: f64,
}

impl<'a> Exponent<'a> {
    pub(super) fn new(law: &'a dyn Characteristics, drift: f64, side: Side) -> Self {
        let mut own = Self { law, side, drift: drift.abs(), speed: 0.0 };
        let [far, nearer] = FAR.map(|s| own.real(s) / s);
        let is_limit = far.is_finite() && (far - nearer).abs() <= ROUNDING * far;
        own.speed = if is_limit || far <= 0.0 { far } else { f64::INFINITY };
        own.drift = own.drift.max(if is_limit { far } else { 0.0 });
        own
    }

    /// Ψ(s), or NaN where it does not exist.
    pub(super) fn at(&self, s: Complex) -> Complex {
        let exists = s.re >= 0.0 || self.law.tail(self.side).has_exponential_moment(-s.re);
        let value = exists.then(|| self.law.strip_exponent(-self.side.sign() * s));
        value.flatten().unwrap_or(f64::NAN.into())
    }

    /// Ψ(s), or ∞ where it does not exist.
    pub(super) fn real(&self, s: f64) -> f64 {
        let value = self.at(s.into()).re;
        if value.is_nan() { f64::INFINITY } else { value }
    }

    /// The rounding error of `value` = Ψ(s).
    pub(super) fn noise(&self, s: Complex, value: Complex) -> f64 {
        2.0 * f64::EPSILON * (value.l1_norm() + self.drift * s.l1_norm())
    }

    /// E Y₁, which may be ∞.
    pub(super) fn mean(&self) -> f64 {
        let mean = self.law.cumulant(1).map_or(f64::INFINITY, |mean| self.side.sign() * mean);
        if mean.abs() <= ROUNDING * self.drift { 0.0 } else { mean }
    }

    /// The rounding error of the mean.
    pub(super) fn mean_noise(&self) -> f64 {
        4.0 * f64::EPSILON * self.drift
    }

    /// An even cumulant of Y₁, which may be ∞.
    pub(super) fn cumulant(&self, order: u32) -> f64 {
        self.law.cumulant(order).unwrap_or(f64::INFINITY)
    }

    /// The root for each rate, if Y can fall. The first rate is real and each is near the last, so
    /// that a root follows from the one before it.
    pub(super) fn roots(&self, rates: &[Complex]) -> Result<Vec<Root>, Reason> {
        // Ψ is convex and may dip below 0, so only its sign against q says where the root lies.
        let (mut low, mut high) = (1.0 / FAR[0], FAR[0]);
        for _ in 0..BISECTIONS {
            let middle = (low * high).sqrt();
            if self.real(middle) < rates[0].re { low = middle } else { high = middle }
        }
        let mut slope = Complex::from((self.real(high) - self.real(low)) / (high - low));
        let (mut last_root, mut last_rate) = (Complex::from(high), self.real(high).into());
        let follow = |&rate: &Complex| {
            let root = self.root_near(last_root + (rate - last_rate) / slope, rate, &mut slope)?;
            (last_root, last_rate) = (root.at, rate);
            Some(root)
        };
        let roots: Option<_> = rates.iter().map(follow).collect();
        roots.ok_or_else(|| "the root of the model's exponent was not found".to_owned())
    }

    /// The secant method, from a start and the `slope` there, which it keeps up to date.
    fn root_near(&self, start: Complex, rate: Complex, slope: &mut Complex) -> Option<Root> {
        let (mut s, mut miss) = (start, self.at(start) - rate);
        for _ in 0..MOST_STEPS {
            let noise = self.noise(s, rate) + f64::EPSILON * (*slope * s).l1_norm();
            let mut next = s - miss / *slope;
            next.re = next.re.max(s.re / 2.0);
            let next_miss = self.at(next) - rate;
            let has_stalled = next_miss.l1_norm() >= miss.l1_norm() / 2.0;
            if next_miss.l1_norm() <= noise || (has_stalled && miss.l1_norm() <= NOISY * noise) {
                let noise = (noise + next_miss.l1_norm()) / complex::abs(*slope * next);
                return (next.re > 0.0).then_some(Root { at: next, noise });
            }
            if (next_miss - miss).l1_norm() > NOISY * noise {
                *slope = (next_miss - miss) / (next - s);
            }
            (s, miss) = (next, next_miss);
        }
        None
    }
}
