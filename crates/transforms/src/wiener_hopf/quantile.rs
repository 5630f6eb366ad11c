//! A quantile of an extremum, and the mean of those beyond it.

use stickbreak_increments::{Complex, Side};

use super::factors::Factors;
use super::nodes::Demands;
use super::order::Order;
use super::question::{Question, Work, one_barrier, refusal_for_ever};
use super::sides::Sides;
use super::statistics::refusal_of_mean;
use super::tilt::distance_of_bound;
use super::watch::Watch;
use crate::method::{Number, Reason};
use crate::numerics::band::largest_size;

/// A quantile is not looked for nearer to 0 than this share of the spread.
const NEAREST: f64 = 1e-7;
/// The search comes in from afar by this factor. Tilted contours serve only near their own level.
const APPROACH: f64 = 0.8;
/// Halvings of that bracket, which leave the rounding error.
const HALVINGS: usize = 50;
/// The error is that of the chance over the density, and then widened by this factor until the
/// chances at its ends are surely on either side.
const WIDENING: f64 = 2.0;

pub(super) struct Quantile {
    side: Side,
    /// The chance of going beyond it.
    chance: f64,
    is_shortfall: bool,
}

impl Quantile {
    pub(super) fn new(side: Side, probability: f64) -> Self {
        let chance = if side == Side::Up { 1.0 - probability } else { probability };
        Self { side, chance, is_shortfall: false }
    }

    /// The mean of the quantiles further from 0.
    pub(super) fn beyond(self) -> Self {
        Self { is_shortfall: true, ..self }
    }

    /// The mean of a function of how far the extremum is beyond a distance, from its transform.
    fn tail(
        &self,
        factors: &Factors<'_>,
        distance: f64,
        transform: fn(Complex) -> Complex,
    ) -> Number {
        let means = factors.tail_integral(self.side, distance, transform);
        factors.at_horizon(&means, factors.nodes.bound)
    }

    /// The distance that is passed with the chance.
    fn distance(&self, factors: &Factors<'_>) -> Result<Number, Reason> {
        let chance_at = |distance| self.tail(factors, distance, |w| w.inv());
        let is_short = |distance| chance_at(distance).value > self.chance;
        let nearest = NEAREST * factors.nodes.spread;
        let mut far = distance_of_bound(&factors.watch, self.side, self.chance);
        if far == f64::INFINITY {
            far = largest_size(|distance| distance < nearest || is_short(distance));
        }
        far /= APPROACH;
        if !far.is_finite() || is_short(far) {
            return Err("the quantile is too far out for the digits of its chance".to_owned());
        }
        while far > nearest && !is_short(APPROACH * far) {
            far *= APPROACH;
        }
        let mut near = if far > nearest { APPROACH * far } else { 0.0 };
        for _ in 0..if near > 0.0 { HALVINGS } else { 0 } {
            let middle = (near + far) / 2.0;
            *(if is_short(middle) { &mut near } else { &mut far }) = middle;
        }

        let is_surely = |distance: f64, sign: f64| {
            let chance = chance_at(distance);
            sign * (chance.value - self.chance) >= chance.error
        };
        let density = self.tail(factors, far, |_| Complex::ONE).value.abs();
        let mut error =
            (chance_at(far).error / density).min(far).max(far - near).max(f64::EPSILON * far);
        while !(is_surely(near + error, -1.0) && (error >= near || is_surely(near - error, 1.0))) {
            error *= WIDENING;
            if error > WIDENING * far.max(factors.nodes.spread) {
                return Err("the chances near the quantile have too few digits".to_owned());
            }
        }
        Ok(Number { value: near, error })
    }
}

impl Question for Quantile {
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str> {
        let refusal = if self.is_shortfall { refusal_of_mean } else { refusal_for_ever };
        refusal(watch, self.side)
    }

    fn needed_passage(&self, watch: &Watch<'_>) -> Sides<f64> {
        one_barrier(self.side, distance_of_bound(watch, self.side, self.chance))
    }

    fn demand(&self, watch: &Watch<'_>, demands: &mut Demands) {
        demands.barrier(self.side, APPROACH * NEAREST * watch.spread());
        demands.has_mean |= self.is_shortfall;
    }

    fn mean(&self, work: &mut Work<'_, '_>, _: Order) -> Result<Number, Reason> {
        let factors = work.factors;
        let mut distance = self.distance(factors)?;
        if self.is_shortfall {
            // Rockafellar and Uryasev's formula, which holds at an atom too.
            let from = distance.value.max(distance.error);
            let excess = self.tail(factors, from, |w| (w * w).inv()) * self.side.sign();
            distance = Number { value: from, ..distance } + excess * (1.0 / self.chance);
        }
        Ok(distance * self.side.sign())
    }

    fn range(&self, _: &Watch<'_>) -> [f64; 2] {
        [f64::NEG_INFINITY, f64::INFINITY]
    }
}
