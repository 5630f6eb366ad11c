//! When a path is watched.

use std::sync::Arc;

use stickbreak_increments::{Allowed, ParameterError};

use crate::dates::Dates;

/// The most dates in a list. A count may be far larger.
pub const MAX_LISTED_DATES: usize = 100_000;

/// Times within this share of each other are the same: 0.3 is the third of ten dates.
const ROUNDING: f64 = 1e-14;

/// The times up to a horizon at which a path is watched: all, or the start and some dates.
#[derive(Clone, Debug)]
pub struct Calendar {
    horizon: f64,
    monitoring: Monitoring,
}

#[derive(Clone, Debug)]
enum Monitoring {
    Continuous,
    Count(u64),
    Listed(Arc<[f64]>),
}

pub(crate) fn is_same_time(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.max(b)
}

pub(crate) fn check_count_of_listed(dates: &[f64]) -> Result<(), ParameterError> {
    if (1..=MAX_LISTED_DATES).contains(&dates.len()) {
        return Ok(());
    }
    let allowed = format!("a list of 1 to {MAX_LISTED_DATES} dates, and not of that many");
    Err(ParameterError::new("monitoring", dates.len() as f64, allowed))
}

impl Calendar {
    /// Every time up to `horizon`, which a [`Schedule`](crate::Schedule) checks.
    pub fn continuous(horizon: f64) -> Self {
        Self { horizon, monitoring: Monitoring::Continuous }
    }

    /// The start and `count` equally spaced dates, the last of which is `horizon`.
    ///
    /// # Errors
    ///
    /// Unless `count` is from 1 to [`MAX_DATES`](crate::MAX_DATES).
    pub fn of_count(horizon: f64, count: u64) -> Result<Self, ParameterError> {
        Dates::new(count, horizon)?;
        Ok(Self { horizon, monitoring: Monitoring::Count(count) })
    }

    /// The start and these dates. The horizon need not be among them.
    ///
    /// # Errors
    ///
    /// Unless there are at most [`MAX_LISTED_DATES`], which rise from above 0 to at most `horizon`.
    pub fn of_list(horizon: f64, dates: &[f64]) -> Result<Self, ParameterError> {
        if dates.is_empty() {
            return Ok(Self { horizon, monitoring: Monitoring::Listed(dates.into()) });
        }
        check_count_of_listed(dates)?;
        let mut previous = 0.0;
        for (index, &date) in dates.iter().enumerate() {
            let rising = Allowed::between(previous, horizon).excluding_low();
            previous = rising.check("monitoring", date).map_err(|_| {
                let allowed =
                    format!("{rising}, as dates rise up to the horizon (see monitoring[{index}])");
                ParameterError::new("monitoring", date, allowed)
            })?;
        }
        let even = Self::of_count(horizon, dates.len() as u64)?;
        if (1..).zip(dates).all(|(number, &date)| is_same_time(even.date(number), date)) {
            return Ok(even);
        }
        Ok(Self { horizon, monitoring: Monitoring::Listed(dates.into()) })
    }

    /// The time at which paths end, whether or not they are watched then.
    pub fn horizon(&self) -> f64 {
        self.horizon
    }

    /// Whether every time is watched.
    pub fn is_continuous(&self) -> bool {
        matches!(self.monitoring, Monitoring::Continuous)
    }

    /// The number of dates, if they are equally spaced from the start to the horizon.
    pub fn count(&self) -> Option<u64> {
        if let Monitoring::Count(count) = self.monitoring { Some(count) } else { None }
    }

    /// Whether any time from `from` to `until`, both included, is watched.
    pub fn watches(&self, from: f64, until: f64) -> bool {
        if self.is_continuous() {
            return true;
        }
        let last = self.date(self.dates_until(until));
        last >= from || is_same_time(last, from)
    }

    /// The dates from `time` on, without the start. There are none if every time is watched.
    pub fn dates_from(&self, time: f64) -> impl Iterator<Item = f64> {
        let numbers = self.dates_until(time).max(1)..=self.dates_until(self.horizon);
        let is_due = move |&date: &f64| date >= time || is_same_time(date, time);
        numbers.map(|number| self.date(number)).filter(is_due)
    }

    /// The date with this number. The start has the number 0.
    pub(crate) fn date(&self, number: u64) -> f64 {
        match &self.monitoring {
            Monitoring::Count(count) => self.horizon * (number as f64 / *count as f64),
            Monitoring::Listed(dates) if number > 0 => dates[number as usize - 1],
            Monitoring::Listed(_) | Monitoring::Continuous => 0.0,
        }
    }

    /// The number of the last date up to and including `time`.
    pub(crate) fn dates_until(&self, time: f64) -> u64 {
        let is_reached = |date: f64| date <= time || is_same_time(date, time);
        match &self.monitoring {
            Monitoring::Continuous => 0,
            Monitoring::Count(count) => {
                let nearest = ((time / self.horizon * *count as f64).round() as u64).min(*count);
                if is_reached(self.date(nearest)) { nearest } else { nearest.saturating_sub(1) }
            }
            Monitoring::Listed(dates) => dates.partition_point(|&date| is_reached(date)) as u64,
        }
    }

    /// The number of the date that ends the run of equal steps from the date `first`. It is above
    /// `first`, and at most `last`.
    pub(crate) fn end_of_run(&self, first: u64, last: u64) -> u64 {
        if self.count().is_some() {
            return last;
        }
        let step = self.date(first + 1) - self.date(first);
        let goes_on = |&number: &u64| is_same_time(self.date(number) + step, self.date(number + 1));
        (first + 1..last).find(|number| !goes_on(number)).unwrap_or(last)
    }
}
