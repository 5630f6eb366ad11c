//! A passage whose cash may be paid at the hit, and not at the horizon.

use stickbreak_bounds::Holder;
use stickbreak_core::{Conditional, Marginals, Triplet, Triplets};
use stickbreak_tables::FaceLaws;

use crate::passage::{Passage, Payment};
use crate::{Cuts, Payoff, Profile, SmoothedPaths};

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
    pub(crate) is_paid_at_hit: bool,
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
                Self::of_contract(contract.0)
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
                let watched = $crate::Watched::from(self.clone());
                Ok(Some(Box::new($crate::Corridor::new(&watched, calendar)?)))
            }
        }
    };
}
pub(crate) use forward_contract;
