//! A passage whose cash may be paid at the hit, and not at the horizon.

use stickbreak_bounds::Holder;
use stickbreak_core::{Calendar, Conditional, Marginals, Triplet, Triplets};
use stickbreak_increments::{ParameterError, Side};
use stickbreak_tables::FaceLaws;

use crate::passage::{Level, Passage};
use crate::payment::Payment;
use crate::terms::{BarrierTerms, Step, Window};
use crate::{Corridor, Cuts, OverPeriods, Payoff, Profile, SmoothedPaths, Terms};

/// When the cash for a hit is paid.
#[derive(Clone, Debug)]
enum Timing {
    Horizon,
    /// At a hit that is still to come. That is worth the same cash at the horizon, plus the
    /// interest on it for as long as the level stands hit.
    Hit {
        interest: Passage,
    },
    /// At once, since the level is hit already.
    Now,
}

#[derive(Clone, Debug)]
pub(crate) struct Contract {
    pub(crate) passage: Passage,
    timing: Timing,
    /// As agreed, even if the rate is 0 and the timing makes nothing of it.
    is_paid_at_hit: bool,
}

impl Contract {
    pub(crate) fn paid_at_horizon(passage: Passage) -> Self {
        Self { passage, timing: Timing::Horizon, is_paid_at_hit: false }
    }

    /// Cash for a hit is paid at the hit. Anything else is paid at the horizon.
    pub(crate) fn paid_at_hit(passage: Passage) -> Self {
        let level = &passage.level;
        let timing = match passage.on_hit {
            Payment::Cash(amount) if amount * level.rate == 0.0 => Timing::Horizon,
            Payment::Cash(_) if level.is_already_hit() => Timing::Now,
            Payment::Cash(amount) => {
                let interest = Payment::Cash(amount * level.rate);
                Timing::Hit { interest: Passage::new(level.clone(), interest, Payment::NOTHING) }
            }
            Payment::Option(_) => Timing::Horizon,
        };
        Self { passage, timing, is_paid_at_hit: true }
    }

    /// The contract with only the first level of these checked terms, the upper one if there are
    /// two.
    pub(crate) fn of_terms(terms: &BarrierTerms) -> Result<Self, ParameterError> {
        let side = if terms.upper.is_empty() { Side::Down } else { Side::Up };
        let (market, first) = (terms.market.as_ref(), terms.steps(side)[0].level);
        let passage = Passage {
            level: match market {
                Some(market) => Level::of_price(market, side, first),
                None => Level::of_process(side, first),
            },
            on_hit: Payment::of_terms(market, terms.on_hit(side))?,
            on_miss: Payment::of_terms(market, terms.on_miss)?,
            holder: terms.holder,
        };
        let timed = if terms.is_paid_at_hit { Self::paid_at_hit } else { Self::paid_at_horizon };
        Ok(timed(passage))
    }

    pub(crate) fn barrier_terms(&self) -> BarrierTerms {
        let Passage { level, on_hit, on_miss, holder } = &self.passage;
        let mut terms = BarrierTerms {
            market: level.market,
            lower: Vec::new(),
            upper: Vec::new(),
            window: Window::ALL,
            on_lower: on_hit.terms(),
            on_upper: on_hit.terms(),
            on_miss: on_miss.terms(),
            is_paid_at_hit: self.is_paid_at_hit,
            holder: *holder,
        };
        terms.steps_mut(level.side).push(Step { after: 0.0, level: level.given });
        terms
    }

    pub(crate) fn set_holder(&mut self, holder: Holder) {
        self.passage.holder = Some(holder);
    }
}

impl Payoff for Contract {
    fn value(&self, path: Triplet) -> f64 {
        self.passage.value(path)
    }

    fn values(&self, paths: &Triplets, out: &mut [f64]) {
        self.passage.values(paths, out);
    }

    fn profile(&self) -> Profile {
        match self.timing {
            Timing::Now => Profile { rate: 0.0, ..self.passage.profile() },
            Timing::Horizon | Timing::Hit { .. } => self.passage.profile(),
        }
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        self.passage.smoothed_values(paths, out)
    }

    fn tabulated_values(&self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        self.passage.tabulated_values(paths, out)
    }

    fn shared_values(&self, paths: SmoothedPaths<'_>, cuts: &mut Cuts, out: &mut [f64]) -> bool {
        self.passage.shared_values(paths, cuts, out)
    }

    fn tabulated_error(&self, laws: &FaceLaws) -> Option<f64> {
        self.passage.tabulated_error(laws)
    }

    fn accrual(&self) -> Option<&dyn Payoff> {
        match &self.timing {
            Timing::Hit { interest } => Some(interest),
            Timing::Horizon | Timing::Now => None,
        }
    }

    fn over_periods(&self, calendar: &Calendar) -> OverPeriods<'_> {
        let rates = [(0.0, self.passage.level.rate)];
        let corridor = Corridor::new(&self.passage, &self.barrier_terms(), &rates, calendar)?;
        Ok(Some(Box::new(corridor)))
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::Barriers(self.barrier_terms()))
    }
}

/// Implements [`Payoff`] and `with_holder` for a wrapper of [`Contract`].
macro_rules! forward_contract {
    ($type:ty) => {
        impl $type {
            /// States how the extremum's law behaves at the level, in terms of X. Certified
            /// intervals need that under continuous monitoring, and rely on it.
            #[must_use]
            pub fn with_holder(mut self, holder: stickbreak_bounds::Holder) -> Self {
                self.0.set_holder(holder);
                self
            }
        }

        impl From<$type> for $crate::Watched {
            fn from(contract: $type) -> Self {
                let terms = contract.0.barrier_terms();
                Self::new(contract.0.passage, terms)
            }
        }

        impl $crate::Payoff for $type {
            fn value(&self, path: stickbreak_core::Triplet) -> f64 {
                self.0.value(path)
            }
            fn values(&self, paths: &stickbreak_core::Triplets, out: &mut [f64]) {
                self.0.values(paths, out);
            }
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
            fn tabulated_values(
                &self,
                paths: stickbreak_core::Marginals<'_>,
                out: &mut [f64],
            ) -> bool {
                self.0.tabulated_values(paths, out)
            }
            fn shared_values(
                &self,
                paths: $crate::SmoothedPaths<'_>,
                cuts: &mut $crate::Cuts,
                out: &mut [f64],
            ) -> bool {
                self.0.shared_values(paths, cuts, out)
            }
            fn tabulated_error(&self, laws: &stickbreak_tables::FaceLaws) -> Option<f64> {
                self.0.tabulated_error(laws)
            }
            fn accrual(&self) -> Option<&dyn $crate::Payoff> {
                self.0.accrual()
            }
            fn over_periods(
                &self,
                calendar: &stickbreak_core::Calendar,
            ) -> $crate::OverPeriods<'_> {
                self.0.over_periods(calendar)
            }
            fn terms(&self) -> Option<$crate::Terms> {
                self.0.terms()
            }
        }
    };
}
pub(crate) use forward_contract;
