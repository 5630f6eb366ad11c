//! Contracts with one barrier or two.
//!
//! Every path either leaves on one side or stays. What those that stay pay is what all would pay,
//! less what those that leave would.

use stickbreak_increments::{Complex, Side};
use stickbreak_payoffs::OptionType;
use stickbreak_payoffs::terms::{BarrierTerms, OptionTerms, Payout, Style};

use super::exits::Exits;
use super::nodes::Demands;
use super::order::Order;
use super::question::{NO_BARRIERS, Question, Work, refusal_for_ever, refusal_of_price};
use super::sides::{SIDES, Sides};
use super::watch::Watch;
use crate::method::{Number, Reason};

pub(super) struct Barriers<'a> {
    terms: &'a BarrierTerms,
    /// From the start, and ∞ on a side with no barrier.
    distances: Sides<f64>,
    spot: f64,
}

impl<'a> Barriers<'a> {
    pub(super) fn new(terms: &'a BarrierTerms) -> Self {
        let distances = Sides::from_fn(|side| {
            let step = terms.steps(side).first();
            step.map_or(f64::INFINITY, |step| side.sign() * terms.position_of(step.level))
        });
        Self { terms, distances, spot: terms.market.map_or(1.0, |market| market.spot()) }
    }

    /// Those with a barrier.
    fn sides(&self) -> impl Iterator<Item = Side> {
        SIDES.into_iter().filter(|&side| self.distances[side] < f64::INFINITY)
    }

    fn payouts(&self) -> [Payout; 3] {
        [self.terms.on_upper, self.terms.on_lower, self.terms.on_miss]
    }

    fn options(&self) -> impl Iterator<Item = OptionTerms> {
        self.payouts().into_iter().filter_map(|payout| match payout {
            Payout::Option(option) => Some(option),
            Payout::Cash(_) => None,
        })
    }

    fn has_price(&self) -> bool {
        self.options().any(|option| option.style != Style::Digital)
    }

    /// The rate that cash for a hit earns until the expiry.
    fn interest(&self) -> f64 {
        let market = self.terms.market.filter(|_| self.terms.is_paid_at_hit);
        market.map_or(0.0, |market| market.rate())
    }

    /// How far inside the barrier of this side the strike is.
    fn depth(&self, side: Side, option: OptionTerms) -> f64 {
        let barrier = self.terms.steps(side)[0].level;
        side.sign() * libm::log(barrier / option.strike)
    }

    /// The mean of a payout on the paths that stay.
    fn staying(
        &self,
        work: &mut Work<'_, '_>,
        exits: &Exits<'_>,
        order: Order,
    ) -> Result<Number, Reason> {
        let chance = || order.of_cash(1.0) - exits.chance(Side::Up) - exits.chance(Side::Down);
        let option = match self.terms.on_miss {
            Payout::Cash(amount) => return Ok(chance() * amount),
            Payout::Option(option) => option,
        };
        // A strike beyond a barrier is on one side of all those paths.
        if let Some(side) = self.sides().find(|&side| self.depth(side, option) <= 0.0) {
            if paying_side(option) == side {
                return Ok(Number::default());
            }
            let (asset, cash) = self.formula(option);
            let all = order.of_cash(cash)
                + if asset == 0.0 { Number::default() } else { work.growth() * asset };
            return Ok(self
                .sides()
                .fold(all, |rest, side| rest - self.ignoring_strike(exits, side, option)));
        }
        let all = work.option(option, self.spot, order)?;
        Ok(self.sides().fold(all, |rest, side| rest - self.struck_inside(exits, side, option)))
    }

    /// The mean of an option on the paths that leave on this side.
    fn leaving(
        &self,
        work: &mut Work<'_, '_>,
        exits: &Exits<'_>,
        side: Side,
        option: OptionTerms,
        order: Order,
    ) -> Result<Number, Reason> {
        if self.depth(side, option) > 0.0 {
            return Ok(self.struck_inside(exits, side, option));
        }
        // Every path that ends beyond the strike has left, on this side or first on the other.
        let outward = paying_on(side, option);
        let mut mean = work.option(outward, self.spot, order)?;
        for other in self.sides().filter(|&other| other != side) {
            mean = mean - self.struck_inside(exits, other, outward);
        }
        Ok(self.by_parity(exits, side, option, side, mean))
    }

    /// The same, if the strike is inside that barrier.
    fn struck_inside(&self, exits: &Exits<'_>, side: Side, option: OptionTerms) -> Number {
        let (inward, depth) = (side.opposite(), self.depth(side, option));
        let sign = inward.sign();
        let mean = match option.style {
            Style::Linear => {
                exits.returned(side, depth, exits.usual_move(), |u| (u * (u - 1.0)).inv())
                    * option.strike
            }
            Style::Digital => exits.returned(side, depth, 1.0, |u: Complex| sign * u.inv()),
            Style::Asset => {
                exits.returned(side, depth, 1.0, |u| sign * (u - 1.0).inv()) * option.strike
            }
        };
        self.by_parity(exits, side, option, inward, mean)
    }

    /// The mean of an option on the paths that leave on `side`, from that of its twin which pays
    /// on `known`.
    fn by_parity(
        &self,
        exits: &Exits<'_>,
        side: Side,
        option: OptionTerms,
        known: Side,
        twin: Number,
    ) -> Number {
        if paying_side(option) == known {
            return twin;
        }
        let everywhere = self.ignoring_strike(exits, side, option);
        if option.style == Style::Linear { everywhere + twin } else { everywhere - twin }
    }

    /// What an option's formula pays on both sides of its strike, on the paths that leave on this side.
    fn ignoring_strike(&self, exits: &Exits<'_>, side: Side, option: OptionTerms) -> Number {
        match self.formula(option) {
            (0.0, cash) => exits.chance(side) * cash,
            (asset, cash) => exits.forward(side, asset, cash),
        }
    }

    /// That formula is asset·exp(X_T) + cash.
    fn formula(&self, option: OptionTerms) -> (f64, f64) {
        let sign = paying_side(option).sign();
        match option.style {
            Style::Linear => (sign * self.spot, -sign * option.strike),
            Style::Digital => (0.0, 1.0),
            Style::Asset => (self.spot, 0.0),
        }
    }
}

fn paying_side(option: OptionTerms) -> Side {
    if option.option == OptionType::Call { Side::Up } else { Side::Down }
}

fn paying_on(side: Side, option: OptionTerms) -> OptionTerms {
    let kind = if side == Side::Up { OptionType::Call } else { OptionType::Put };
    OptionTerms { option: kind, ..option }
}

impl Question for Barriers<'_> {
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str> {
        let of_price = || self.has_price().then(|| refusal_of_price(watch)).flatten();
        self.sides().find_map(|side| refusal_for_ever(watch, side)).or_else(of_price)
    }

    fn barriers(&self) -> Sides<f64> {
        self.distances
    }

    fn needed_passage(&self, _: &Watch<'_>) -> Sides<f64> {
        let pays = |payout| payout != Payout::Cash(0.0);
        if pays(self.terms.on_miss) {
            return NO_BARRIERS;
        }
        Sides::from_fn(|side| {
            if pays(self.terms.on_hit(side)) { self.distances[side] } else { f64::INFINITY }
        })
    }

    fn demand(&self, _: &Watch<'_>, demands: &mut Demands) {
        demands.has_asset |= self.has_price();
        demands.interest = demands.interest.max(self.interest());
        for side in self.sides() {
            demands.barrier(side, self.distances[side]);
            let depths = self.options().map(|option| self.depth(side, option));
            depths
                .filter(|&depth| depth > 0.0)
                .for_each(|depth| demands.decay(side.opposite(), depth));
        }
    }

    fn mean(&self, work: &mut Work<'_, '_>, order: Order) -> Result<Number, Reason> {
        work.with_exits(self.distances, order, |work, exits| {
            let mut mean = self.staying(work, exits, order)?;
            for side in self.sides() {
                mean = mean
                    + match self.terms.on_hit(side) {
                        Payout::Cash(0.0) => Number::default(),
                        Payout::Cash(amount) => exits.invested(side, self.interest()) * amount,
                        Payout::Option(option) => self.leaving(work, exits, side, option, order)?,
                    };
            }
            Ok(mean)
        })
    }

    fn range(&self, watch: &Watch<'_>) -> [f64; 2] {
        let grown =
            if self.interest() > 0.0 { libm::exp(self.interest() * watch.horizon) } else { 1.0 };
        let extend = |[least, most]: [f64; 2], payout| match payout {
            Payout::Cash(amount) => [least.min(amount * grown), most.max(amount * grown)],
            Payout::Option(option) if option.style == Style::Digital => [least, most.max(1.0)],
            Payout::Option(_) => [least, f64::INFINITY],
        };
        self.payouts().into_iter().fold([0.0; 2], extend)
    }
}
