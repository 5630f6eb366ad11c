//! Which process runs when, and when it is watched.

use stickbreak_increments::{Allowed, Increment, ParameterError, Process};

use crate::Calendar;
use crate::calendar::{check_count_of_listed, is_same_time};

/// The most periods of a [`Schedule`].
pub const MAX_PERIODS: usize = 2_000;

/// A stretch of time with a process of its own. It starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
pub struct Period<'a> {
    /// When it ends, counted from the start of the path.
    pub until: f64,
    /// The law of the path's increments within it.
    pub process: &'a dyn Process,
}

/// The law of a path whose increments come from one process after another, and the times at which
/// it is watched. The last period ends at the horizon.
#[derive(Clone, Debug)]
pub struct Schedule<'a> {
    periods: Vec<Period<'a>>,
    calendar: Calendar,
}

impl<'a> Schedule<'a> {
    /// These periods, watched continuously.
    ///
    /// # Errors
    ///
    /// Unless there are from 1 to [`MAX_PERIODS`], whose ends rise, and none of which is too long
    /// for its process.
    pub fn new(periods: &[Period<'a>]) -> Result<Self, ParameterError> {
        Allowed::between(1.0, MAX_PERIODS as f64).check("periods", periods.len() as f64)?;
        let mut start = 0.0;
        for period in periods {
            Allowed::TIME.check("until", period.until)?;
            if period.until <= start && periods.len() > 1 {
                let allowed = format!("above {start}, as each period ends after the one before it");
                return Err(ParameterError::new("until", period.until, allowed));
            }
            Increment::new(period.process, "until", period.until - start)?;
            start = period.until;
        }
        Ok(Self { periods: periods.to_vec(), calendar: Calendar::continuous(start) })
    }

    /// The periods up to the calendar's horizon. Later ones are left out, and the last goes on if
    /// it ends sooner.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn on_calendar(
        periods: impl IntoIterator<Item = Period<'a>>,
        calendar: Calendar,
    ) -> Result<Self, ParameterError> {
        let (horizon, mut kept) = (calendar.horizon(), Vec::new());
        for period in periods {
            kept.push(period);
            if period.until >= horizon || is_same_time(period.until, horizon) {
                break;
            }
        }
        if let [only] = kept[..] {
            Increment::new(only.process, "horizon", horizon)?;
        }
        if let Some(last) = kept.last_mut() {
            last.until = horizon;
        }
        Ok(Self { calendar, ..Self::new(&kept)? })
    }

    /// Watches only the start and `count` equally spaced dates, the last of which is the horizon.
    /// A period may end between two of them.
    ///
    /// # Errors
    ///
    /// Unless `count` is from 1 to [`MAX_DATES`](crate::MAX_DATES).
    pub fn on_dates(self, count: u64) -> Result<Self, ParameterError> {
        Ok(Self { calendar: Calendar::of_count(self.calendar.horizon(), count)?, ..self })
    }

    /// Watches only the start and these dates. The horizon need not be among them.
    ///
    /// # Errors
    ///
    /// Unless there are from 1 to [`MAX_LISTED_DATES`](crate::MAX_LISTED_DATES), which rise from
    /// above 0 to at most the horizon.
    pub fn on_listed_dates(self, dates: &[f64]) -> Result<Self, ParameterError> {
        check_count_of_listed(dates)?;
        Ok(Self { calendar: Calendar::of_list(self.calendar.horizon(), dates)?, ..self })
    }

    /// The periods, in order.
    pub fn periods(&self) -> &[Period<'a>] {
        &self.periods
    }

    /// When the path is watched.
    pub fn calendar(&self) -> &Calendar {
        &self.calendar
    }

    /// Each period's process, with the time for which it runs.
    pub fn durations(&self) -> impl Iterator<Item = (&'a dyn Process, f64)> {
        let starts = [0.0].into_iter().chain(self.periods.iter().map(|period| period.until));
        let periods = self.periods.iter().zip(starts);
        periods.map(|(period, start)| (period.process, period.until - start))
    }

    /// The mean number of jumps on a path that are drawn one by one.
    pub fn single_jumps(&self) -> f64 {
        self.durations().map(|(process, duration)| process.single_jump_rate() * duration).sum()
    }

    /// Whether one [`Sampler`](crate::Sampler) can draw it: it has one process, and is watched
    /// continuously or on equally spaced dates.
    pub fn is_uniform(&self) -> bool {
        let is_even = self.calendar.is_continuous() || self.calendar.count().is_some();
        self.periods.len() == 1 && is_even
    }
}
