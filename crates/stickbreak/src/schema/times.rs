//! The horizon, expiries, and the dates on which paths are watched.

use stickbreak_book::Monitoring;
use stickbreak_increments::{Allowed, ParameterError};

use super::{Listed, business_days};
use crate::JobError;
use crate::input::{Fault, Table};
use crate::limits::{MAX_DATES, MAX_LISTED_DATES};

/// What adding up as many steps as there may be dates can lose, as a share of the sum.
const ROUNDING: f64 = 1e-11;

/// `end` if `time` differs from it only by rounding, as a sum of steps may, and else `time`.
pub(super) fn snapped(time: f64, end: f64) -> f64 {
    if (time / end - 1.0).abs() <= ROUNDING { end } else { time }
}

/// The job's horizon, which is by default the last expiry, and the later of the two.
pub(super) fn last_expiry(
    t: &Table<'_>,
    horizon: Option<f64>,
    payoffs: &[Listed],
) -> Result<(f64, f64), JobError> {
    let last = payoffs.iter().map(|listed| listed.expiry).reduce(f64::max);
    let missing = || t.error("horizon", " is missing: it must be a number");
    let horizon = horizon.or(last).ok_or_else(missing)?;
    Ok((horizon, last.unwrap_or(horizon)))
}

/// Requires a period or a step to end after the one before it, and by `end`.
pub(super) fn check_until(start: f64, until: f64, end: f64) -> Result<(), ParameterError> {
    let rising = Allowed::between(start, end).excluding_low();
    let refuse =
        |_| ParameterError::new("until", until, format!("{rising}, as the times must rise"));
    rising.check("until", until).map(drop).map_err(refuse)
}

/// Requires the periods or the steps under `key`, which end at `end`, to reach the horizon.
pub(super) fn check_cover(
    t: &Table<'_>,
    key: &str,
    end: f64,
    horizon: f64,
) -> Result<(), JobError> {
    if end >= horizon && end > 0.0 {
        return Ok(());
    }
    Err(t.error(
        key,
        format_args!(" must reach the horizon, {horizon}, but the last until is {end}"),
    ))
}

/// The keys `monitoring` and `watch_start`, of a job or of a payoff.
#[derive(Clone, Debug)]
pub(super) struct Watching {
    pub(super) monitoring: Monitoring,
    /// Its dates are then listed later.
    pub(super) is_on_business_days: bool,
    is_given: bool,
    watch_start: Option<bool>,
}

impl Watching {
    /// Listed dates that differ from `end` only by rounding become it.
    pub(super) fn read(t: &mut Table<'_>, end: Option<f64>) -> Self {
        let is_on_business_days = business_days::read(t);
        let monitoring = if is_on_business_days {
            Monitoring::Dates([].into())
        } else if t.is_list("monitoring") {
            let allowed = format!(
                "a list of 1 to {MAX_LISTED_DATES} rising dates, a count, or \"continuous\""
            );
            let dates = t.times("monitoring", 1..=MAX_LISTED_DATES, &allowed).unwrap_or_default();
            Monitoring::Dates(
                dates.into_iter().map(|date| snapped(date, end.unwrap_or(date))).collect(),
            )
        } else {
            t.dates("monitoring", MAX_DATES).map_or(Monitoring::Continuous, Monitoring::Count)
        };
        let (is_given, watch_start) = (t.has("monitoring"), t.flag("watch_start"));
        Self { monitoring, is_on_business_days, is_given, watch_start }
    }

    /// A payoff's own keys, with the job's for those that it leaves out.
    pub(super) fn of_payoff(t: &mut Table<'_>, expiry: f64, job: &Self) -> Self {
        let own = Self::read(t, Some(expiry));
        let (is_given, watch_start) = (own.is_given, own.watch_start.or(job.watch_start));
        Self { is_given, watch_start, ..if is_given { own } else { job.clone() } }
    }

    /// Whether today's spot is a fixing.
    pub(super) fn is_start_watched(&self) -> bool {
        self.monitoring == Monitoring::Continuous
            || self.watch_start.unwrap_or(!self.is_on_business_days)
    }

    /// The listed date that differs from `expiry` only by rounding, or else `expiry`.
    pub(super) fn on_a_date(&self, t: &Table<'_>, expiry: f64) -> f64 {
        if let Some(calendar) = t.calendar().filter(|_| self.is_on_business_days) {
            return business_days::on_a_day(calendar, expiry);
        }
        let last = self.monitoring.dates_until(expiry * (1.0 + ROUNDING)).and_then(<[_]>::last);
        last.map_or(expiry, |&date| snapped(expiry, date))
    }

    /// Checks the keys of a payoff.
    pub(super) fn check_own(&self, t: &Table<'_>) -> Result<(), Fault> {
        if self.is_given {
            self.check_dates(t)?;
        }
        self.check_start(t, self.monitoring != Monitoring::Continuous)
    }

    /// Checks the keys of the job.
    pub(super) fn check(
        &self,
        t: &Table<'_>,
        horizon: f64,
        payoffs: &[Listed],
    ) -> Result<(), Fault> {
        self.check_dates(t)?;
        if let Monitoring::Dates(dates) = &self.monitoring {
            if horizon == f64::INFINITY {
                return Err(t
                    .error("monitoring", " is not allowed with an infinite horizon")
                    .into());
            }
            // Unless payoffs have expiries of their own, a later date can only be a slip.
            let index = dates.partition_point(|&date| date <= horizon);
            if index < dates.len() && payoffs.iter().all(|listed| !listed.has_own_expiry) {
                let allowed = format!("at most {horizon}, the horizon (see monitoring[{index}])");
                return Err(ParameterError::new("monitoring", dates[index], allowed).into());
            }
        }
        let mut all = payoffs.iter().map(|listed| &listed.monitoring).chain([&self.monitoring]);
        self.check_start(t, all.any(|monitoring| *monitoring != Monitoring::Continuous))
    }

    fn check_dates(&self, t: &Table<'_>) -> Result<(), Fault> {
        if matches!(&self.monitoring, Monitoring::Dates(dates) if dates.first() == Some(&0.0)) {
            let rest = " = 0 is not allowed: a date must be above 0, or after today, and \
                        watch_start says whether the start is a fixing";
            return Err(t.error("monitoring", rest).into());
        }
        Ok(self.monitoring.check()?)
    }

    fn check_start(&self, t: &Table<'_>, has_dates: bool) -> Result<(), Fault> {
        if has_dates || self.watch_start != Some(false) || !t.has("watch_start") {
            return Ok(());
        }
        let rest =
            " = false is not allowed with continuous monitoring, which sees the spot at once";
        Err(t.error("watch_start", rest).into())
    }
}
