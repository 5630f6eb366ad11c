//! Payments that depend on whether the extremum passes a level: the heart of every barrier payoff.

use stickbreak_bounds::{Holder, Regularity};
use stickbreak_core::Conditional;
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Mask, Real, math};

use crate::lognormal::Normal;
use crate::payoff::values_from_formula;
use crate::vanilla::Vanilla;
use crate::{Growth, Market, Payoff, Profile};

#[derive(Clone, Debug)]
pub(crate) struct Passage {
    side: Side,
    /// The extremum passes if it is further than this from 0. If negative, it has passed already.
    distance: f64,
    rate: f64,
    /// The outcome on which the cash is paid. The option, if any, is paid on the other.
    cash_if_passed: bool,
    cash: f64,
    option: Option<Vanilla>,
    /// The interest on the cash from the passage to the horizon, if it is paid at the passage.
    interest: Option<Box<Self>>,
    pub(crate) holder: Option<Holder>,
    warning: Option<String>,
}

impl Passage {
    /// 1 if the extremum is strictly beyond `level`.
    pub(crate) fn of_level(side: Side, level: f64) -> Self {
        Self {
            side,
            distance: side.sign() * level,
            rate: 0.0,
            cash_if_passed: true,
            cash: 1.0,
            option: None,
            interest: None,
            holder: None,
            warning: None,
        }
    }

    /// A contract, for which touching the barrier is enough. It pays no cash until told to.
    pub(crate) fn of_barrier(
        market: &Market,
        side: Side,
        barrier: f64,
        cash_if_passed: bool,
        option: Option<Vanilla>,
    ) -> Self {
        let distance = (side.sign() * market.log_return(barrier)).next_down();
        let warning = (distance < 0.0).then(|| {
            format!("the barrier {barrier} is already reached at the spot {}", market.spot)
        });
        let plain = Self::of_level(side, 0.0);
        Self { distance, rate: market.rate, cash_if_passed, cash: 0.0, option, warning, ..plain }
    }

    pub(crate) fn pays_cash_if_passed(&self) -> bool {
        self.cash_if_passed
    }

    /// Cash at the passage equals cash at the horizon, plus interest while the level stands passed.
    pub(crate) fn with_cash(self, cash: f64, at_passage: bool) -> Self {
        let earns = at_passage && cash * self.rate != 0.0;
        let interest =
            Self { cash: cash * self.rate, option: None, interest: None, ..self.clone() };
        Self { cash, interest: earns.then(|| Box::new(interest)), ..self }
    }

    fn has_passed(&self) -> bool {
        self.distance < 0.0
    }

    /// The most that the option pays: at all, and on paths that end short of the level.
    fn option_bounds(&self) -> (f64, f64) {
        let Some(option) = self.option else { return (0.0, 0.0) };
        let barrier = option.spot * libm::exp(self.side.sign() * self.distance);
        let short = match self.side {
            Side::Up => option.most(0.0, barrier),
            Side::Down => option.most(barrier, f64::INFINITY),
        };
        // The barrier's round trip through logarithms must not revive a worthless option.
        let short = if short < 1e-14 * option.strike { 0.0 } else { short };
        (if self.cash_if_passed { short } else { option.most(0.0, f64::INFINITY) }, short)
    }
}

impl Formula<2, 1> for Passage {
    #[inline(always)]
    fn apply<R: Real>(&self, [position, extremum]: [R; 2]) -> [R; 1] {
        let passed = (extremum * self.side.sign()).gt(self.distance);
        let option = match &self.option {
            Some(option) => option.value(position),
            None => position.splat(0.0),
        };
        [if self.cash_if_passed { passed } else { !passed }
            .select(position.splat(self.cash), option)]
    }
}

/// The mean over X_T and over a bridge and its mirror image, from the law and their two thresholds.
impl Formula<4, 1> for Passage {
    #[inline(always)]
    fn apply<R: Real>(&self, [mean, deviation, drawn, mirrored]: [R; 4]) -> [R; 1] {
        let position = Normal { mean, deviation };
        let option_side = if self.cash_if_passed { self.side.opposite() } else { self.side }.sign();
        let mut value = mean.splat(0.0);
        if self.cash != 0.0 {
            let chances = math::normal_cdf(position.score(drawn) * option_side)
                + math::normal_cdf(position.score(mirrored) * option_side);
            value = chances * (self.cash / 2.0);
        }
        if let Some(option) = &self.option {
            value = value
                + option.mean_beyond(position, drawn, option_side) * 0.5
                + option.mean_beyond(position, mirrored, option_side) * 0.5;
        }
        [value]
    }
}

impl Payoff for Passage {
    values_from_formula!(|self| *self);

    fn profile(&self) -> Profile {
        let (most, short) = self.option_bounds();
        let (low, high) = (self.cash.min(0.0), self.cash.max(most));
        let settled = self.has_passed() && (self.cash_if_passed || self.option.is_none());
        let growth = match self.option {
            _ if settled => {
                let value = if self.cash_if_passed { self.cash } else { 0.0 };
                Growth::Bounded { low: value, high: value }
            }
            Some(option) if most == f64::INFINITY => {
                Growth::Exponential { offset: self.cash, constant: option.spot }
            }
            _ => Growth::Bounded { low, high },
        };
        let regularity = if self.has_passed() {
            Regularity::Lipschitz { extremum: 0.0, time: 0.0, cap: 0.0 }
        } else {
            Regularity::Barrier { jump: short.max(self.cash.abs()), holder: self.holder }
        };
        let towards_cash = if self.cash >= short {
            Some(Side::Up)
        } else {
            (self.cash == 0.0).then_some(Side::Down)
        };
        Profile {
            // Cash for a passage in the past is paid now.
            rate: if settled && self.interest.is_some() { 0.0 } else { self.rate },
            growth: Some(growth),
            regularity: Some(regularity),
            monotone: towards_cash
                .map(|way| if self.cash_if_passed { way } else { way.opposite() }),
            uses_position: self.option.is_some(),
            scale: if high < f64::INFINITY {
                high - low
            } else {
                self.option.map_or(1.0, |o| o.spot)
            },
            range: [low, high],
            extremum_breaks: Vec::from_iter((!self.has_passed()).then_some(self.distance)),
            position_breaks: Vec::from_iter(self.option.map(|option| option.log_strike)),
            warning: self.warning.clone(),
            ..Profile::new(self.side)
        }
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        let [means, deviations] = paths.position_law();
        let [drawn, mirrored] = if self.has_passed() {
            [means.map(|_| -self.side.sign() * f64::INFINITY); 2]
        } else {
            paths.passage_thresholds(self.side, self.distance)
        };
        let inputs = [&means, &deviations, &drawn, &mirrored].map(|column| &column[..out.len()]);
        self.map(inputs, [out]);
        true
    }

    fn accrual(&self) -> Option<&dyn Payoff> {
        self.interest.as_deref().filter(|_| !self.has_passed()).map(|interest| interest as _)
    }
}

/// Implements [`Payoff`] and `with_holder` for a wrapper of [`Passage`].
macro_rules! forward_passage {
    ($type:ty) => {
        impl $type {
            /// States how the extremum's law behaves at the level, in terms of X. Certified
            /// intervals need that, and rely on it.
            #[must_use]
            pub fn with_holder(mut self, holder: stickbreak_bounds::Holder) -> Self {
                self.0.holder = Some(holder);
                self
            }
        }

        impl $crate::Payoff for $type {
            $crate::payoff::values_from_formula!(|self| self.0);

            fn profile(&self) -> $crate::Profile {
                self.0.profile()
            }
            fn smoothed_values(
                &self,
                paths: stickbreak_core::Conditional<'_>,
                out: &mut [f64],
            ) -> bool {
                self.0.smoothed_values(paths, out)
            }
            fn accrual(&self) -> Option<&dyn $crate::Payoff> {
                self.0.accrual()
            }
        }
    };
}
pub(crate) use forward_passage;
