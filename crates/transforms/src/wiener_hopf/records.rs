//! Lookbacks and hindsight options.
//!
//! All are made of the forward and of G(H), the mean of how far the record of the path itself goes
//! beyond a price H. With h = ln(H/spot), and along the contour of the record's side,
//!
//! ```text
//! G(H) = H ∫ φ(w)·exp(-wh) / (w(w - 1)) dw.
//! ```

use stickbreak_increments::{Complex, Side, complex};
use stickbreak_payoffs::OptionType;
use stickbreak_payoffs::terms::RecordTerms;

use super::factors::Factors;
use super::nodes::Demands;
use super::order::Order;
use super::question::{NO_BARRIERS, Question, Work, from_outside, one_barrier, refusal_of_price};
use super::sides::Sides;
use super::watch::Watch;
use crate::method::{Number, Reason};

pub(super) struct Record {
    terms: RecordTerms,
    /// A lookback has none.
    strike: Option<Strike>,
}

#[derive(Clone, Copy)]
struct Strike {
    price: f64,
    /// Whether the option gains as the record grows: a call on the maximum, or a put on the minimum.
    is_outward: bool,
}

impl Record {
    pub(super) fn lookback(terms: RecordTerms) -> Self {
        Self { terms, strike: None }
    }

    pub(super) fn hindsight(terms: RecordTerms, option: OptionType, price: f64) -> Self {
        let is_outward = (option == OptionType::Call) == (terms.side == Side::Up);
        Self { terms, strike: Some(Strike { price, is_outward }) }
    }

    /// How far a price is beyond the spot, as a value of X.
    fn distance(&self, price: f64) -> f64 {
        self.terms.side.sign() * self.terms.market.log_return(price)
    }

    /// The running extremum, unless the spot is further and so stands for it.
    fn seasoned(&self) -> Option<f64> {
        self.terms.running_extremum.filter(|&price| self.distance(price) >= 0.0)
    }

    /// How far the strike is beyond the record so far.
    fn lead(&self, strike: Strike) -> f64 {
        self.distance(strike.price) - self.seasoned().map_or(0.0, |price| self.distance(price))
    }

    /// G of a price that stays as the spot moves.
    fn beyond(&self, factors: &Factors<'_>, price: f64, order: Order) -> Result<Number, Reason> {
        let (side, distance) = (self.terms.side, self.distance(price));
        if distance == 0.0 && order == Order::Value {
            return Ok(self.beyond_spot(factors));
        }
        from_outside(factors, distance, |least| {
            let transform = |w: Complex| side.sign() * order.of_power(w) / (w * (w - 1.0));
            let means = factors.tail_integral(side, distance.max(least), transform);
            Ok(factors.at_horizon(&means, size(factors, order)) * price)
        })
    }

    /// G of the spot, which is σ·spot·(φ(1) - 1).
    fn beyond_spot(&self, factors: &Factors<'_>) -> Number {
        let side = self.terms.side;
        let means: Vec<_> = factors.ln_factor(side, 1.0).into_iter().map(complex::exp_m1).collect();
        factors.at_horizon(&means, size(factors, Order::Value))
            * (side.sign() * self.terms.market.spot())
    }

    /// The mean of the record.
    fn record(&self, factors: &Factors<'_>, order: Order) -> Result<Number, Reason> {
        let sign = self.terms.side.sign();
        Ok(match self.seasoned() {
            Some(price) => order.of_cash(price) + self.beyond(factors, price, order)? * sign,
            None => Number::from(self.terms.market.spot()) + self.beyond_spot(factors) * sign,
        })
    }

    fn option(
        &self,
        factors: &Factors<'_>,
        strike: Strike,
        order: Order,
    ) -> Result<Number, Reason> {
        // How far the record is beyond the strike, which may be negative.
        let excess = || {
            let gap = self.record(factors, order)? - order.of_cash(strike.price);
            Ok::<_, Reason>(gap * self.terms.side.sign())
        };
        let if_passed = || if strike.is_outward { excess() } else { Ok(Number::default()) };
        let if_ahead = || {
            let beyond = self.beyond(factors, strike.price, order)?;
            Ok::<_, Reason>(if strike.is_outward { beyond } else { beyond - excess()? })
        };
        let lead = self.lead(strike);
        if lead > 0.0 {
            if_ahead()
        } else if lead < 0.0 || self.seasoned().is_some() || order == Order::Value {
            if_passed()
        } else {
            // With the strike at the spot, a derivative has two sides, which may differ.
            let (ahead, passed) = (if_ahead()?, if_passed()?);
            let gap = Number { value: 0.0, error: (ahead.value - passed.value).abs() };
            Ok((ahead + passed + gap) * 0.5)
        }
    }
}

/// About the most that G can be, over its price.
fn size(factors: &Factors<'_>, order: Order) -> f64 {
    factors.nodes.bound_of(order) * factors.nodes.spread.min(1.0)
}

impl Question for Record {
    fn refusal(&self, watch: &Watch<'_>) -> Option<&'static str> {
        let is_bounded = self.terms.side == Side::Down && self.strike.is_some();
        if is_bounded { None } else { refusal_of_price(watch) }
    }

    fn needed_passage(&self, _: &Watch<'_>) -> Sides<f64> {
        let rare = self.strike.filter(|&strike| strike.is_outward && self.lead(strike) > 0.0);
        rare.map_or(NO_BARRIERS, |strike| one_barrier(self.terms.side, self.distance(strike.price)))
    }

    fn demand(&self, _: &Watch<'_>, demands: &mut Demands) {
        demands.has_asset |= self.terms.side == Side::Up;
        let ahead = self.strike.filter(|&strike| self.lead(strike) >= 0.0).map(|own| own.price);
        for price in self.seasoned().into_iter().chain(ahead) {
            demands.barrier(self.terms.side, self.distance(price));
        }
    }

    fn mean(&self, work: &mut Work<'_, '_>, order: Order) -> Result<Number, Reason> {
        let Some(strike) = self.strike else {
            let forward = work.growth() * self.terms.market.spot();
            return Ok((self.record(work.factors, order)? - forward) * self.terms.side.sign());
        };
        self.option(work.factors, strike, order)
    }

    fn range(&self, _: &Watch<'_>) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }
}
