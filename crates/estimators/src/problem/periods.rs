//! Problems whose paths have several links.

use std::sync::Arc;

use stickbreak_core::{Calendar, Needs, Period, Schedule};
use stickbreak_increments::ParameterError;
use stickbreak_payoffs::{Growth, Payoff, Profile};

use super::Problem;
use crate::EstimateError;
use crate::entry::{Entry, is_flat};
use crate::paths::Paths;

/// The most different times at which payoffs may cut a path. Each costs a block of memory.
const MOST_CUTS: usize = 10_000;

impl<'a> Problem<'a> {
    /// The problem of finding the mean of each payoff on the paths of a schedule: periods with
    /// their own processes, and perhaps a list of dates.
    ///
    /// Each payoff is discounted at its own rate. If rates change, give its market their mean, and
    /// see [`Watched::with_rate_after`](stickbreak_payoffs::Watched::with_rate_after) for cash that
    /// is paid at a hit.
    ///
    /// ```
    /// use stickbreak_core::{Period, Schedule};
    /// use stickbreak_estimators::{Estimator, Problem, Threads};
    /// use stickbreak_increments::{Brownian, Side};
    /// use stickbreak_payoffs::Extremum;
    ///
    /// // The variances add up to 1, so that the mean supremum is √(2/π).
    /// let (calm, wild) = (Brownian::new(0.6)?, Brownian::new(0.8)?);
    /// let periods = [Period { until: 1.0, process: &calm }, Period { until: 2.0, process: &wild }];
    /// let problem = Problem::over_periods(&Schedule::new(&periods)?, &[&Extremum(Side::Up)])?;
    /// let found = Estimator::rmse(1e-3).run(&problem, &mut Threads::new())?.results.remove(0);
    /// assert!((found.value - 0.7979).abs() < 0.004);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a payoff's mean is infinite, its times lie beyond the horizon, or it has an accrual of
    /// its own.
    pub fn over_periods(
        schedule: &Schedule<'a>,
        payoffs: &[&'a dyn Payoff],
    ) -> Result<Self, EstimateError> {
        let (calendar, horizon) = (schedule.calendar(), schedule.calendar().horizon());
        if schedule.is_uniform() && !need_periods(payoffs) {
            let problem = Self::new(schedule.periods()[0].process, payoffs, horizon)?;
            return match calendar.count() {
                Some(count) => problem.on_dates(count),
                None => Ok(problem),
            };
        }
        Self::chained(schedule, payoffs)
    }

    fn chained(schedule: &Schedule<'a>, payoffs: &[&'a dyn Payoff]) -> Result<Self, EstimateError> {
        let (calendar, horizon) = (schedule.calendar(), schedule.calendar().horizon());
        let uncut = Paths::chained(schedule, Needs::default())?;
        let (mut simulated, mut certain) = (Vec::new(), Vec::new());
        for (number, &payoff) in payoffs.iter().enumerate() {
            let entry = entry(number, payoff, &uncut, calendar)?;
            match (entry.certain_value(None, horizon), &entry.infinite_mean) {
                (Some(value), _) if value.is_finite() => certain.push((entry, value)),
                (Some(_), _) => return Err(EstimateError::NotFinite { payoff: number }),
                (None, None) => simulated.push(entry),
                (None, Some(moment)) => {
                    let moment = moment.clone();
                    return Err(EstimateError::InfiniteMean { payoff: number, moment });
                }
            }
        }
        let paths = Paths::chained(schedule, needs(&simulated, horizon)?)?;
        Ok(Self::of_entries(paths, simulated, certain))
    }

    /// The same problem on chained paths, so that it can share them with another.
    pub(crate) fn into_chained(self) -> Result<Self, EstimateError> {
        if self.paths.chain.is_some() {
            return Ok(self);
        }
        let whole =
            Schedule::new(&[Period { until: self.paths.horizon, process: self.paths.process }])?;
        match self.paths.dates() {
            Some(count) => self.rescheduled(&whole.on_dates(count)?),
            None => self.rescheduled(&whole),
        }
    }

    /// The same payoffs on the chained paths of another schedule.
    pub(super) fn rescheduled(&self, schedule: &Schedule<'a>) -> Result<Self, EstimateError> {
        if !self.derivatives.copies.is_empty() {
            let reason = "add all of them at once, and last, to a problem of several periods";
            return Err(EstimateError::Conflict { setting: "sensitivities", reason });
        }
        let certain = self.certain.iter().map(|(entry, _)| entry);
        let mut entries: Vec<_> = self.simulated.values().chain(certain).collect();
        entries.sort_by_key(|entry| entry.number);
        let payoffs: Vec<_> = entries.iter().map(|entry| entry.payoff).collect();
        Self::chained(schedule, &payoffs)
    }
}

pub(super) fn need_periods(payoffs: &[&dyn Payoff]) -> bool {
    payoffs.iter().any(|payoff| payoff.profile().needs_periods)
}

fn entry<'a>(
    number: usize,
    payoff: &'a dyn Payoff,
    paths: &Paths<'_>,
    calendar: &Calendar,
) -> Result<Entry<'a>, EstimateError> {
    if payoff.profile().quantile.is_some() {
        let reason = "a quantile cannot be combined with periods, a list of dates, a window, a step \
                      barrier or a double barrier";
        return Err(EstimateError::Unsupported { payoff: number, reason: reason.into() });
    }
    let periods = payoff.over_periods(calendar)?;
    if periods.is_none() && payoff.accrual().is_some() {
        let reason = "a payoff with an accrual of its own needs one period, and equally spaced dates or none";
        return Err(EstimateError::Conflict { setting: "periods", reason });
    }
    let profile = match &periods {
        Some(periods) => periods.profile(),
        None if calendar.watches(calendar.horizon(), calendar.horizon()) => payoff.profile(),
        None => with_end_unwatched(payoff.profile()),
    };
    Ok(Entry {
        periods: periods.map(Arc::from),
        ..Entry::of_profile(number, payoff, profile, None, paths)
    })
}

/// The range of a payoff of both the position and the extremum may rest on the one lying within the
/// other, as a lookback's does.
fn with_end_unwatched(mut profile: Profile) -> Profile {
    if profile.uses_position && !is_flat(&profile) {
        profile.range = Profile::default().range;
        profile.growth = profile.growth.filter(|growth| !matches!(growth, Growth::Bounded { .. }));
    }
    profile
}

fn needs(entries: &[Entry<'_>], horizon: f64) -> Result<Needs, ParameterError> {
    let (mut cuts, mut watched, mut split) = (Vec::new(), Vec::new(), Vec::new());
    for entry in entries {
        cuts.extend(entry.periods.iter().flat_map(|periods| periods.cuts()));
        match entry.corridor() {
            Some(corridor) if corridor.is_double() => split.extend(corridor.window()),
            Some(corridor) => watched.extend(corridor.window()),
            None if entry.ignores_sticks() => {}
            None => watched.push([0.0, horizon]),
        }
    }
    if let Some(&cut) = cuts.iter().find(|cut| !(0.0..=horizon).contains(*cut)) {
        return Err(ParameterError::new("cuts", cut, format!("from 0 to the horizon, {horizon}")));
    }
    let needs = Needs::new(cuts, &watched, &split);
    if needs.cut_count() > MOST_CUTS {
        let allowed = format!("at most {MOST_CUTS}");
        let name = "the number of different times in windows and steps";
        return Err(ParameterError::new(name, needs.cut_count() as f64, allowed));
    }
    Ok(needs)
}
