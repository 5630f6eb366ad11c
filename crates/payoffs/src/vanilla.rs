//! Calls and puts, on whichever price a contract applies them to.

use stickbreak_increments::{Allowed, ParameterError, Side};
use stickbreak_random::{Mask, Real, math};

use crate::Market;
use crate::lognormal::{Normal, Tails};
use crate::terms::{OptionTerms, Style};

/// The relative error of a price that has been through a logarithm and back.
const ROUNDING: f64 = 1e-14;

/// A call or a put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OptionType {
    /// max(price - strike, 0).
    Call,
    /// max(strike - price, 0).
    Put,
}

/// An option on the price spot·exp(z).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vanilla {
    pub(crate) option: OptionType,
    style: Style,
    pub(crate) spot: f64,
    pub(crate) strike: f64,
    pub(crate) log_strike: f64,
}

impl Vanilla {
    pub(crate) fn new(
        market: &Market,
        option: OptionType,
        strike: f64,
    ) -> Result<Self, ParameterError> {
        Allowed::NON_NEGATIVE.check("strike", strike)?;
        let log_strike = market.log_return(strike);
        Ok(Self { option, style: Style::Linear, spot: market.spot, strike, log_strike })
    }

    pub(crate) fn of_terms(market: &Market, terms: OptionTerms) -> Result<Self, ParameterError> {
        Ok(Self::new(market, terms.option, terms.strike)?.styled(terms.style))
    }

    pub(crate) fn terms(&self) -> OptionTerms {
        OptionTerms { option: self.option, style: self.style, strike: self.strike }
    }

    pub(crate) fn styled(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// exp(z) itself: a call with no strike.
    pub(crate) const fn unit_price() -> Self {
        Self {
            option: OptionType::Call,
            style: Style::Linear,
            spot: 1.0,
            strike: 0.0,
            log_strike: f64::NEG_INFINITY,
        }
    }

    fn sign(&self) -> f64 {
        if self.option == OptionType::Call { 1.0 } else { -1.0 }
    }

    /// The side of the strike on which it pays.
    pub(crate) fn paying_side(&self) -> Side {
        if self.option == OptionType::Call { Side::Up } else { Side::Down }
    }

    /// The mean payment over a window in which it pays, from the window's probability and the mean
    /// of exp(z) on it.
    #[inline(always)]
    pub(crate) fn mean_on<R: Real>(&self, probability: R, mean_exp: R) -> R {
        match self.style {
            Style::Linear => (mean_exp * self.spot - probability * self.strike) * self.sign(),
            Style::Digital => probability,
            Style::Asset => mean_exp * self.spot,
        }
    }

    /// The most that errors in those two numbers change that mean.
    pub(crate) fn error_of_mean(&self, of_probability: f64, of_mean_exp: f64) -> f64 {
        match self.style {
            Style::Linear => of_mean_exp * self.spot + of_probability * self.strike,
            Style::Digital => of_probability,
            Style::Asset => of_mean_exp * self.spot,
        }
    }

    /// What it pays at a price, which may be infinite.
    fn at_price(&self, price: f64) -> f64 {
        let distance = (self.sign() * (price - self.strike)).max(0.0);
        match self.style {
            Style::Linear => distance,
            Style::Digital => f64::from(distance > 0.0),
            Style::Asset if distance > 0.0 => price,
            Style::Asset => 0.0,
        }
    }

    /// The most that it pays on prices from `low` to `high`.
    pub(crate) fn most(&self, low: f64, high: f64) -> f64 {
        // An asset put pays most just below its strike.
        let peak = self.strike.next_down().max(low).min(high);
        let inside = if self.style == Style::Asset { self.at_price(peak) } else { 0.0 };
        self.at_price(low).max(self.at_price(high)).max(inside)
    }

    /// The least that it pays on prices from `low` to `high`.
    pub(crate) fn least(&self, low: f64, high: f64) -> f64 {
        self.at_price(low).min(self.at_price(high))
    }

    /// The most that it pays on prices short of the barrier spot·exp(`level`), which lies on `side`.
    pub(crate) fn most_short_of(&self, side: Side, level: f64) -> f64 {
        let barrier = self.spot * libm::exp(level);
        // The barrier's round trip through logarithms must not revive a worthless option.
        let is_at_strike = (barrier - self.strike).abs() < ROUNDING * self.strike;
        let barrier = if is_at_strike { self.strike } else { barrier };
        match side {
            Side::Up => self.most(0.0, barrier),
            Side::Down => self.most(barrier, f64::INFINITY),
        }
    }

    #[inline(always)]
    pub(crate) fn value<R: Real>(&self, z: R) -> R {
        let pays = (z * self.sign()).gt(self.log_strike * self.sign());
        match self.style {
            Style::Linear => ((math::exp(z) * self.spot - self.strike) * self.sign()).max(0.0),
            Style::Digital => z.splat(1.0).only(pays),
            Style::Asset => (math::exp(z) * self.spot).only(pays),
        }
    }

    /// The mean payment on the event that a normal z lies on this side of `edge`.
    #[inline(always)]
    pub(crate) fn mean_beyond<R: Real>(&self, z: Normal<R>, edge: R, side: Side) -> R {
        let at_strike = z.tails_strictly(edge.splat(self.log_strike), self.paying_side());
        // An atom at the edge belongs to the other side.
        self.mean_between((edge, z.tails_strictly(edge, side)), at_strike, side, z.mean_exp())
    }

    /// The same for any law of z, from its tails at the edge and the strike, and E exp(z).
    #[inline(always)]
    pub(crate) fn mean_between<R: Real>(
        &self,
        (edge, at_edge): (R, Tails<R>),
        at_strike: Tails<R>,
        side: Side,
        mean_exp: R,
    ) -> R {
        // The option pays in a window, of which one end does not depend on the edge.
        let pays_at_edge = (edge * self.sign()).gt(self.log_strike * self.sign());
        let moving_end = Tails {
            plain: pays_at_edge.select(at_edge.plain, at_strike.plain),
            weighted: pays_at_edge.select(at_edge.weighted, at_strike.weighted),
        };
        let is_open = side == self.paying_side();
        let fixed_end = if is_open { Tails::at_the_end(edge, side) } else { at_strike };
        let window = moving_end.window_to(fixed_end, side, mean_exp);
        self.mean_on(window.probability, window.mean_exp)
    }
}
