//! Means of European payoffs, strike after strike, from as few fans of contours as will do.

use libm::{exp, log};
use stickbreak_increments::{Characteristics, Side};

use super::crossing::{Crossing, ln_size};
use super::fan::{Fan, Integral};
use super::integrand::Integrand;
use super::mixture::Mixture;

/// Beyond this many fans, a new one takes the place of the last.
const MOST_FANS: usize = 24;
/// A term's rounding is in proportion to its exponent. That is uk at the crossing, and up to about
/// this much more along the contour.
const USUAL_EXPONENT: f64 = 100.0;

/// How many digits a mean gets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Digits {
    /// Those of the integrand's size.
    pub(super) aimed: f64,
    /// How many of them a small mean may lose before it gets contours of its own.
    pub(super) lost: f64,
}

/// A mean, and the integral that gave it.
pub(crate) struct Mean {
    pub(crate) value: f64,
    /// What the rule and rounding should leave at most.
    pub(crate) error: f64,
    /// The sum of the sizes of all that was added up.
    size: f64,
    fan: usize,
    integral: Integral,
}

/// Inverts the exponent of a position that spends given times under given laws.
pub(crate) struct Inverter<'a> {
    mixture: Mixture<'a>,
    digits: Digits,
    fans: Vec<Fan>,
    /// Ψ at each fan's crossing.
    at_crossings: Vec<f64>,
}

impl<'a> Inverter<'a> {
    /// For the position after `times[j]` under each `laws[j]`. Further laws have no time.
    pub(super) fn new(laws: Vec<&'a dyn Characteristics>, times: Vec<f64>, digits: Digits) -> Self {
        Self {
            mixture: Mixture::new(laws, times),
            digits,
            fans: Vec::new(),
            at_crossings: Vec::new(),
        }
    }

    /// Starts with the contours that suit all but far strikes under any law of a price.
    pub(super) fn for_prices(laws: Vec<&'a dyn Characteristics>, digits: Digits) -> Self {
        let mut inverter = Self::new(laws, Vec::new(), digits);
        inverter.open(Integrand::VANILLA, Crossing::MIDDLE);
        inverter
    }

    /// Turns to another position under the same laws, whose exponents are kept.
    pub(super) fn set_times(&mut self, times: Vec<f64>) {
        self.mixture.times = times;
        for (fan, exponent) in self.fans.iter_mut().zip(&mut self.at_crossings) {
            fan.forget_times();
            *exponent = self.mixture.at(fan.crossing.at);
        }
    }

    /// The mean of the integrand's payoff over the positions beyond `level` on `side`, if the
    /// integral converges. For a put that is the mean of a negative number.
    ///
    /// The payoff must have a finite mean.
    pub(crate) fn mean(&mut self, integrand: Integrand, side: Side, level: f64) -> Option<Mean> {
        let size = |fan: usize| ln_size(self.at_crossings[fan], self.fans[fan].crossing.at, level);
        let nearest = (0..self.fans.len())
            .filter(|&fan| self.fans[fan].integrand == integrand && size(fan).is_finite())
            .min_by(|&one, &other| size(one).total_cmp(&size(other)));
        let cancellation = libm::exp10(self.digits.lost);
        let shared = nearest.and_then(|fan| self.mean_on(fan, side, level));
        if shared.as_ref().is_some_and(|mean| mean.size <= cancellation * mean.value.abs()) {
            return shared;
        }
        let mut crossing = Crossing::best(&self.mixture, level);
        // Then no two precisions have a node in common.
        crossing.at += crossing.width / (self.digits.aimed * self.digits.aimed);
        let fan = self.open(integrand, crossing);
        self.mean_on(fan, side, level)
    }

    /// The first-order change of the latest mean, for each unit of time in which the second law
    /// replaces the first. Both must have the same ψ(1).
    pub(super) fn change(&mut self, mean: &Mean, side: Side, laws: [usize; 2]) -> f64 {
        side.sign() * self.fans[mean.fan].change(&self.mixture, &mean.integral, laws)
    }

    fn open(&mut self, integrand: Integrand, crossing: Crossing) -> usize {
        self.fans.truncate(MOST_FANS - 1);
        self.at_crossings.truncate(MOST_FANS - 1);
        self.fans.push(Fan::new(
            integrand,
            crossing,
            self.digits.aimed * log(10.0),
            self.mixture.shape,
        ));
        // Between two heavy tails Ψ is infinite at the crossing, and all but 0 just above it.
        let exponent = self.mixture.at(crossing.at);
        self.at_crossings.push(if exponent.is_finite() { exponent } else { 0.0 });
        self.fans.len() - 1
    }

    fn mean_on(&mut self, fan: usize, side: Side, level: f64) -> Option<Mean> {
        let integral = self.fans[fan].integral(&self.mixture, level)?;
        let Fan { integrand, crossing, .. } = self.fans[fan];
        // The contour that gives the mean lies beyond every pole on this side.
        let passed = integrand.poles().filter(|(pole, _)| side.sign() * (pole - crossing.at) > 0.0);
        let of_pole = |(pole, residue): (f64, f64)| match integrand {
            // Its pole is double.
            Integrand::EXCESS => Some(self.mixture.mean()? - level),
            _ => Some(residue * exp(self.mixture.at(pole) - pole * level)),
        };
        let residues: f64 = passed.map(of_pole).sum::<Option<f64>>()?;
        let value = side.sign() * integral.sum.value + residues;
        let size = integral.sum.size + residues.abs();
        let rounding = 4.0 * f64::EPSILON * ((crossing.at * level).abs() + USUAL_EXPONENT);
        let error = size * (libm::exp10(-self.digits.aimed) + rounding);
        value.is_finite().then_some(Mean { value, error, size, fan, integral })
    }
}
