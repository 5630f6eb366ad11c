//! What every payoff offers.

use std::fmt;

use stickbreak_core::{Block, Calendar, Conditional, Marginals, Triplet, Triplets};
use stickbreak_tables::FaceLaws;

use crate::{Cuts, OverPeriods, Profile, SmoothedPaths, Terms};

/// A function g of the triplet, paid at the horizon.
///
/// Only [`value`](Self::value) is required, and closures have it. Values are not discounted:
/// estimators do that at the profile's [`rate`](Profile::rate).
pub trait Payoff: Send + Sync {
    /// g on one path, whose extremum is on the profile's [`side`](Profile::side).
    fn value(&self, path: Triplet) -> f64;

    /// What is known of g. The default knows nothing, and asks for the supremum.
    fn profile(&self) -> Profile {
        Profile::default()
    }

    /// g on each path, written to `out` of the same length.
    fn values(&self, paths: &Triplets, out: &mut [f64]) {
        for (path, value) in paths.iter().zip(out) {
            *value = self.value(path);
        }
    }

    /// For a payoff that [needs the faces](Profile::needs_faces): something with its mean on each
    /// path, written to `out` of the same length.
    fn face_values(&self, _paths: &Block, out: &mut [f64]) {
        out.fill(f64::NAN);
    }

    /// Writes a conditional expectation of g on each path and returns true, if it has one.
    fn smoothed_values(&self, _paths: Conditional<'_>, _out: &mut [f64]) -> bool {
        false
    }

    /// Whether [`smoothed_values`](Self::smoothed_values) has something to write. The default asks
    /// it for the values of no paths.
    fn can_smooth(&self) -> bool {
        self.smoothed_values(Conditional::of_no_paths(), &mut [])
    }

    /// Writes a conditional expectation of g over tabulated faces on each path and returns true,
    /// if it has one.
    fn tabulated_values(&self, _paths: Marginals<'_>, _out: &mut [f64]) -> bool {
        false
    }

    /// If [`tabulated_values`](Self::tabulated_values) has something to write with these tables,
    /// the error that its closed form adds to that of drawing from them.
    fn tabulated_error(&self, _laws: &FaceLaws) -> Option<f64> {
        None
    }

    /// Writes a conditional expectation of g on each path and returns true, if it has one that
    /// shares work with other payoffs through `cuts`. Over tables it may have more variance than
    /// [`tabulated_values`](Self::tabulated_values), and has the same error.
    fn shared_values(&self, _paths: SmoothedPaths<'_>, _cuts: &mut Cuts, _out: &mut [f64]) -> bool {
        false
    }

    /// A payoff h that is paid continuously as well, so that the whole is g(χ_T) + ∫₀ᵀ h(χ_t) dt.
    /// On dates, χ_t is the triplet as of the last date up to t.
    fn accrual(&self) -> Option<&dyn Payoff> {
        None
    }

    /// What stands in for the payoff, accrual included, on paths of several periods. With the
    /// default, none, it is g of the whole path's triplet.
    ///
    /// # Errors
    ///
    /// If the payoff's own times do not fit the calendar.
    fn over_periods(&self, _calendar: &Calendar) -> OverPeriods<'_> {
        Ok(None)
    }

    /// What it pays, as plain data. Only payoffs that give this can be valued without paths.
    fn terms(&self) -> Option<Terms> {
        None
    }
}

impl<F: Fn(Triplet) -> f64 + Send + Sync> Payoff for F {
    fn value(&self, path: Triplet) -> f64 {
        self(path)
    }
}

impl fmt::Debug for dyn Payoff + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("dyn Payoff").field(&self.profile()).finish()
    }
}

/// A closure with a [`Profile`]: for the infimum, for discounting, or for certified intervals.
///
/// ```
/// use stickbreak_increments::Side;
/// use stickbreak_payoffs::{Custom, Profile};
///
/// let early_low = Custom::new(Profile::new(Side::Down), |path| f64::from(path.time < 0.25));
/// ```
#[derive(Clone)]
pub struct Custom<F> {
    profile: Profile,
    function: F,
}

impl<F: Fn(Triplet) -> f64 + Send + Sync> Custom<F> {
    /// The payoff `function`. Nothing can check that `profile` is true of it.
    pub fn new(profile: Profile, function: F) -> Self {
        Self { profile, function }
    }
}

impl<F: Fn(Triplet) -> f64 + Send + Sync> Payoff for Custom<F> {
    fn value(&self, path: Triplet) -> f64 {
        (self.function)(path)
    }

    fn profile(&self) -> Profile {
        self.profile.clone()
    }
}

impl<F> fmt::Debug for Custom<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Custom").field("profile", &self.profile).finish_non_exhaustive()
    }
}

/// Implements `value` and `values` from a `Formula<2, 1>` of the position and the extremum.
macro_rules! values_from_formula {
    (|$this:ident| $formula:expr) => {
        fn value(&$this, path: stickbreak_core::Triplet) -> f64 {
            stickbreak_random::Formula::<2, 1>::at(&$formula, [path.position, path.extremum])[0]
        }

        fn values(&$this, paths: &stickbreak_core::Triplets, out: &mut [f64]) {
            stickbreak_random::Formula::<2, 1>::map(&$formula, [paths.positions(), paths.extrema()], [out]);
        }
    };
}
pub(crate) use values_from_formula;
