//! The dates on which a case is watched.

use stickbreak_book::Monitoring;

use crate::case::Case;

/// Times within this share of each other are the same, as they are for simulation.
const ROUNDING: f64 = 1e-14;

pub(super) fn is_same(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.max(b)
}

/// The dates up to the expiry, numbered from 1.
pub(super) enum Dates<'a> {
    Equal { count: u64, expiry: f64 },
    Listed(&'a [f64]),
}

impl<'a> Dates<'a> {
    pub(super) fn of(case: &'a Case<'_>) -> Option<Self> {
        match case.monitoring {
            Monitoring::Count(count) => Some(Self::Equal { count, expiry: case.expiry }),
            _ => case.monitoring.dates_until(case.expiry).map(Self::Listed),
        }
    }

    pub(super) fn time(&self, number: u64) -> f64 {
        match *self {
            Self::Equal { count, expiry } => expiry * (number as f64 / count as f64),
            Self::Listed(dates) => dates[number as usize - 1],
        }
    }

    /// The number of dates up to and with `time`.
    pub(super) fn count_until(&self, time: f64) -> u64 {
        let is_reached = |date: f64| date <= time || is_same(date, time);
        match *self {
            Self::Equal { count, expiry } => {
                let nearest = ((time / expiry * count as f64).round() as u64).min(count);
                if is_reached(self.time(nearest)) { nearest } else { nearest.saturating_sub(1) }
            }
            Self::Listed(dates) => dates.partition_point(|&date| is_reached(date)) as u64,
        }
    }

    /// The first and the last of those from one time to another.
    pub(super) fn numbers_within(&self, from: f64, until: f64) -> [u64; 2] {
        let before = self.count_until(from);
        let starts_on_date = before > 0 && from.is_finite() && is_same(self.time(before), from);
        [before + u64::from(!starts_on_date), self.count_until(until)]
    }

    /// The date that ends the equal steps from `first` on. It is at most `last`, or else `first`.
    pub(super) fn end_of_run(&self, first: u64, last: u64) -> u64 {
        if last <= first + 1 || matches!(self, Self::Equal { .. }) {
            return last.max(first);
        }
        let step = self.time(first + 1) - self.time(first);
        let goes_on = |&number: &u64| is_same(self.time(number) + step, self.time(number + 1));
        (first + 1..last).find(|number| !goes_on(number)).unwrap_or(last)
    }
}
