//! What a kind of payoff asks of the nodes, and the work that payoffs on the same nodes share.

use std::collections::BTreeMap;

use stickbreak_increments::Side;
use stickbreak_payoffs::terms::OptionTerms;

use super::Obstacle;
use super::exits::Exits;
use super::factors::Factors;
use super::nodes::Demands;
use super::order::Order;
use super::sides::{SIDES, Sides};
use super::watch::Watch;
use crate::case::Case;
use crate::european::Options;
use crate::method::{Answer, Asked, Number, Reason};

/// The distances of no barriers.
pub(super) const NO_BARRIERS: Sides<f64> = Sides { up: f64::INFINITY, down: f64::INFINITY };

pub(super) trait Question {
    /// Why it has no answer here, if that is known beforehand.
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str>;

    /// The distances of the barriers whose exits it needs.
    fn barriers(&self) -> Sides<f64> {
        NO_BARRIERS
    }

    /// If it pays nothing unless one of two distances is passed, those.
    fn needed_passage(&self, _: &Watch<'_>) -> Sides<f64> {
        NO_BARRIERS
    }

    fn demand(&self, watch: &Watch<'_>, demands: &mut Demands);

    /// The mean of what it pays at the expiry.
    fn mean(&self, work: &mut Work<'_, '_>, order: Order) -> Result<Number, Reason>;

    /// The least and the most that this can be.
    fn range(&self, watch: &Watch<'_>) -> [f64; 2];
}

/// The distances of one barrier.
pub(super) fn one_barrier(side: Side, distance: f64) -> Sides<f64> {
    Sides::from_fn(|at| if at == side { distance } else { f64::INFINITY })
}

/// Why nothing can be asked of the extremum on this side over an infinite horizon.
pub(super) fn refusal_for_ever(watch: &Watch<'_>, side: Side) -> Option<&'static str> {
    let is_bounded = || watch.lundberg_root().is_some_and(|(away, _)| away == side);
    (watch.is_for_ever() && !is_bounded())
        .then_some("an infinite horizon needs a process that drifts away, and a light tail")
}

/// Why no price can be paid.
pub(super) fn refusal_of_price(watch: &Watch<'_>) -> Option<&'static str> {
    (watch.law.tail(Side::Up).exponential_limit() <= 1.0).then_some(
        "its contour needs E exp(uX) for some u above 1, and the upper tail is too heavy",
    )
}

pub(super) struct Work<'a, 'p> {
    pub(super) factors: &'a Factors<'a>,
    asked: Asked<'a>,
    options: &'a mut Options<'p>,
    /// The options so far, by their terms and their spot.
    answers: BTreeMap<[u64; 4], Answer>,
    /// The latest of each order.
    exits: [Option<Exits<'a>>; 3],
}

impl<'a, 'p> Work<'a, 'p> {
    pub(super) fn new(
        factors: &'a Factors<'a>,
        options: &'a mut Options<'p>,
        asked: Asked<'a>,
    ) -> Self {
        Self { factors, asked, options, answers: BTreeMap::new(), exits: [None, None, None] }
    }

    pub(super) fn answer(
        &mut self,
        question: &dyn Question,
        case: &Case<'_>,
    ) -> Result<Answer, Reason> {
        if self.is_stopped() {
            return Err(Obstacle::Interrupted.into());
        }
        let discount = case.discount();
        let [least, most] = question.range(&self.factors.watch);
        let mean = question.mean(self, Order::Value)?;
        // Two precisions that both fall outside the range would seem to agree.
        let within = mean.value.clamp(least, most);
        let error = mean.error + (within - mean.value).abs();
        let value = Number { value: within, error } * discount;
        let mut answer = Answer { value, ..Answer::default() };
        if self.asked.has_spot_derivatives && case.spot().is_some() {
            answer.slope = question.mean(self, Order::Slope)? * discount;
            answer.bend = question.mean(self, Order::Bend)? * discount;
        }
        Ok(answer)
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.asked.stop.is_set()
    }

    /// The mean of an option on all paths.
    pub(super) fn option(
        &mut self,
        option: OptionTerms,
        spot: f64,
        order: Order,
    ) -> Result<Number, Reason> {
        let key =
            [option.option as u64, option.style as u64, option.strike.to_bits(), spot.to_bits()];
        if !self.answers.contains_key(&key) {
            self.answers.insert(key, self.options.answer(option, spot, 1.0, self.asked)?);
        }
        Ok(order.of_answer(&self.answers[&key]))
    }

    /// The mean of exp(X_T).
    pub(super) fn growth(&self) -> Number {
        let watch = &self.factors.watch;
        libm::exp(watch.horizon * watch.law.exponent(1.0)).into()
    }

    /// A mean that needs the paths which leave between barriers at these distances.
    pub(super) fn with_exits(
        &mut self,
        distances: Sides<f64>,
        order: Order,
        mean: impl Fn(&mut Self, &Exits<'a>) -> Result<Number, Reason>,
    ) -> Result<Number, Reason> {
        let factors = self.factors;
        let nearest = SIDES.map(|side| distances[side]).into_iter().fold(f64::INFINITY, f64::min);
        from_outside(factors, nearest, |least| {
            let distances = Sides::from_fn(|side| distances[side].max(least));
            let exits = match self.exits[order as usize].take() {
                Some(exits) if exits.distances == distances => exits,
                _ => Exits::new(factors, distances, order)?,
            };
            let mean = mean(self, &exits);
            self.exits[order as usize] = Some(exits);
            mean
        })
    }
}

/// A mean at a distance that may be 0, from the same with distances of at least some size.
///
/// A limit at 0 may be approached as slowly as a logarithm, so its error is judged from a distance
/// that is far larger.
pub(super) fn from_outside(
    factors: &Factors<'_>,
    distance: f64,
    mut mean: impl FnMut(f64) -> Result<Number, Reason>,
) -> Result<Number, Reason> {
    let least = factors.nodes.least_distance;
    let mut near = mean(least)?;
    if distance < least {
        near.error += 2.0 * (near.value - mean((least * factors.nodes.spread).sqrt())?.value).abs();
    }
    Ok(near)
}
