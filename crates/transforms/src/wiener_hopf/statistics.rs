//! The means of an extremum, of its time, and of the time and the overshoot of a passage.

use stickbreak_increments::{Complex, Side};

use super::nodes::Demands;
use super::order::Order;
use super::question::{NO_BARRIERS, Question, Work, one_barrier, refusal_for_ever};
use super::sides::Sides;
use super::watch::Watch;
use crate::method::{Number, Reason};
use crate::numerics::sheet::Operand::Columns;

/// Under a tail with no moment of this order, the integral for a mean converges too slowly at 0.
const NEEDED_MOMENT: f64 = 1.25;

/// Why no mean of how far the path goes to this side can be had.
pub(super) fn refusal_of_mean(watch: &Watch<'_>, side: Side) -> Option<&'static str> {
    let is_heavy = !watch.law.tail(side).has_moment(NEEDED_MOMENT);
    refusal_for_ever(watch, side)
        .or(is_heavy.then_some("the tail is so heavy that its mean is infinite, or nearly so"))
}

pub(super) struct Extremum {
    side: Side,
    factor: f64,
}

impl Extremum {
    /// Seen backwards in time, sup X - X_T is -inf X.
    pub(super) const DRAWDOWN: Self = Self { side: Side::Down, factor: -1.0 };

    pub(super) fn of(side: Side) -> Self {
        Self { side, factor: 1.0 }
    }
}

impl Question for Extremum {
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str> {
        refusal_of_mean(watch, self.side)
    }

    fn demand(&self, _: &Watch<'_>, demands: &mut Demands) {
        demands.has_mean = true;
    }

    fn mean(&self, work: &mut Work<'_, '_>, _: Order) -> Result<Number, Reason> {
        let factors = work.factors;
        Ok(factors.at_horizon(&factors.mean_extremum(self.side), factors.nodes.spread)
            * self.factor)
    }

    fn range(&self, _: &Watch<'_>) -> [f64; 2] {
        if self.side.sign() == self.factor {
            [0.0, f64::INFINITY]
        } else {
            [f64::NEG_INFINITY, 0.0]
        }
    }
}

/// It has the mean of the time spent on that side of 0, by Sparre Andersen's identity.
pub(super) struct ExtremumTime(pub(super) Side);

impl Question for ExtremumTime {
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str> {
        refusal_for_ever(watch, self.0)
    }

    fn demand(&self, _: &Watch<'_>, demands: &mut Demands) {
        demands.has_time = true;
    }

    /// σ∫ (1/(q - ψ(w)))/w dw. On dates the start is taken out, as it is on neither side.
    fn mean(&self, work: &mut Work<'_, '_>, _: Order) -> Result<Number, Reason> {
        let (factors, watch) = (work.factors, work.factors.watch);
        let at_origin = watch.law.exponent(factors.nodes.origin);
        let killings: Vec<Complex> =
            factors.rates.iter().map(|rate| watch.killing(rate - at_origin)).collect();
        let start = vec![watch.step().unwrap_or(0.0).into(); killings.len()];
        let resolvent =
            factors.ln_symbols[self.0].clone().exp_of_negative().over(Columns(&killings));
        let means = factors.integral(self.0, &resolvent.minus(Columns(&start)), |w| w.inv());
        Ok(factors.at_horizon(&means, watch.time_scale()))
    }

    fn range(&self, watch: &Watch<'_>) -> [f64; 2] {
        [0.0, watch.horizon]
    }
}

/// The first passage of a level that the start is not beyond.
pub(super) struct Passage {
    side: Side,
    distance: f64,
    measure: Measure,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Time,
    Overshoot,
}

impl Passage {
    pub(super) fn time(side: Side, level: f64) -> Option<Self> {
        let distance = side.sign() * level;
        (distance >= 0.0).then_some(Self { side, distance, measure: Measure::Time })
    }

    pub(super) fn overshoot(side: Side, level: f64) -> Option<Self> {
        Some(Self { measure: Measure::Overshoot, ..Self::time(side, level)? })
    }
}

impl Question for Passage {
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str> {
        match self.measure {
            Measure::Time => {
                watch.is_for_ever().then_some("a mean time of passage needs a horizon")
            }
            Measure::Overshoot => refusal_of_mean(watch, self.side),
        }
    }

    fn barriers(&self) -> Sides<f64> {
        one_barrier(self.side, self.distance)
    }

    fn needed_passage(&self, _: &Watch<'_>) -> Sides<f64> {
        if self.measure == Measure::Overshoot { self.barriers() } else { NO_BARRIERS }
    }

    fn demand(&self, _: &Watch<'_>, demands: &mut Demands) {
        demands.barrier(self.side, self.distance);
        demands.has_mean |= self.measure == Measure::Overshoot;
    }

    fn mean(&self, work: &mut Work<'_, '_>, order: Order) -> Result<Number, Reason> {
        work.with_exits(self.barriers(), order, |_, exits| match self.measure {
            Measure::Time => Ok(exits.time(self.side)),
            Measure::Overshoot => Ok(exits.overshoot(self.side)),
        })
    }

    fn range(&self, watch: &Watch<'_>) -> [f64; 2] {
        [0.0, if self.measure == Measure::Time { watch.horizon } else { f64::INFINITY }]
    }
}
