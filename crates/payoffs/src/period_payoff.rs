//! Payoffs that see a path period by period.

use std::fmt;

use stickbreak_core::{Calendar, ChainBlock, Triplet, Triplets};
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::{Corridor, Payoff, Profile};

/// What [`Payoff::over_periods`] returns.
pub type OverPeriods<'a> = Result<Option<Box<dyn PeriodPayoff + 'a>>, ParameterError>;

/// A payoff on paths of several links, under one calendar. See [`Payoff::over_periods`].
pub trait PeriodPayoff: Send + Sync {
    /// What is known of it under that calendar.
    fn profile(&self) -> Profile;

    /// The times at which it needs the position, besides the start and the horizon.
    fn cuts(&self) -> Vec<f64>;

    /// Its value on each path, written to `out` of the same length.
    fn values(&self, paths: &ChainBlock, out: &mut [f64]);

    /// Its barriers, if it has nothing else to watch.
    fn corridor(&self) -> Option<&Corridor> {
        None
    }
}

impl fmt::Debug for dyn PeriodPayoff + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("dyn PeriodPayoff").field(&self.profile()).finish()
    }
}

/// A function of the triplets of consecutive periods, as a forward start or a cliquet needs.
///
/// Each triplet counts from its period's start: the position is the period's increment, and the
/// extremum, on the profile's side, is over that start and what is watched after it.
///
/// ```
/// use stickbreak_payoffs::{PeriodFunction, Profile};
///
/// // The highest point of the second half year, above where that half began.
/// let late_rise = PeriodFunction::new(Profile::default(), &[0.5], |halves| halves[1].extremum)?;
/// # Ok::<(), stickbreak_increments::ParameterError>(())
/// ```
#[derive(Clone)]
pub struct PeriodFunction<F> {
    profile: Profile,
    resets: Vec<f64>,
    function: F,
}

impl<F: Fn(&[Triplet]) -> f64 + Send + Sync> PeriodFunction<F> {
    /// The payoff `function` of one more period than there are `resets`, the times at which one
    /// period ends and the next begins. Nothing can check that `profile` is true of it.
    ///
    /// # Errors
    ///
    /// Unless `resets` rise from above 0. An estimator refuses one beyond its horizon.
    pub fn new(profile: Profile, resets: &[f64], function: F) -> Result<Self, ParameterError> {
        let mut previous = 0.0;
        for &reset in resets {
            Allowed::TIME.check("resets", reset)?;
            if reset <= previous {
                return Err(ParameterError::new("resets", reset, format!("above {previous}")));
            }
            previous = reset;
        }
        let profile = Profile { needs_periods: true, ..profile };
        Ok(Self { profile, resets: resets.to_vec(), function })
    }
}

impl<F: Fn(&[Triplet]) -> f64 + Send + Sync> Payoff for PeriodFunction<F> {
    /// The value on a path that stands still until its last period.
    fn value(&self, path: Triplet) -> f64 {
        let mut periods = vec![Triplet::default(); self.resets.len()];
        periods.push(path);
        (self.function)(&periods)
    }

    fn profile(&self) -> Profile {
        self.profile.clone()
    }

    fn over_periods(&self, calendar: &Calendar) -> OverPeriods<'_> {
        let horizon = calendar.horizon();
        if let Some(&last) = self.resets.last() {
            Allowed::between(0.0, horizon).check("resets", last)?;
        }
        let ends = [&[0.0][..], &self.resets, &[horizon]].concat();
        let function = &self.function;
        Ok(Some(Box::new(OfTriplets {
            profile: self.profile.clone(),
            ends,
            side: self.profile.side,
            function,
        })))
    }
}

impl<F> fmt::Debug for PeriodFunction<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("PeriodFunction");
        fields.field("profile", &self.profile).field("resets", &self.resets).finish_non_exhaustive()
    }
}

/// A function of the triplets on one side between each two of `ends`.
pub(crate) struct OfTriplets<F> {
    pub(crate) profile: Profile,
    pub(crate) ends: Vec<f64>,
    pub(crate) side: Side,
    pub(crate) function: F,
}

impl<F: Fn(&[Triplet]) -> f64 + Send + Sync> PeriodPayoff for OfTriplets<F> {
    fn profile(&self) -> Profile {
        self.profile.clone()
    }

    fn cuts(&self) -> Vec<f64> {
        self.ends.clone()
    }

    fn values(&self, paths: &ChainBlock, out: &mut [f64]) {
        let count = self.ends.len() - 1;
        let (mut by_path, mut triplets) =
            (vec![Triplet::default(); count * out.len()], Triplets::new());
        for (period, &[from, until]) in self.ends.array_windows().enumerate() {
            paths.triplets(from, until, self.side, &mut triplets);
            for (periods, triplet) in by_path.chunks_exact_mut(count).zip(triplets.iter()) {
                periods[period] = triplet;
            }
        }
        for (value, periods) in out.iter_mut().zip(by_path.chunks_exact(count)) {
            *value = (self.function)(periods);
        }
    }
}
