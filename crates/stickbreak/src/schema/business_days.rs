//! `monitoring = "business-days"`, whose dates are listed once the last expiry is known.

use stickbreak_book::{DayCount, Monitoring, TradingCalendar};

use super::Listed;
use super::times::snapped;
use crate::JobError;
use crate::input::Table;

const WORD: &str = "business-days";

/// Whether that is the table's `monitoring`. With no `today`, it is then refused.
pub(super) fn read(t: &mut Table<'_>) -> bool {
    let is_asked = t.is("monitoring", WORD);
    if is_asked {
        t.record("monitoring", WORD);
        if t.calendar().is_none() {
            t.note(t.error("monitoring", format_args!(" = \"{WORD}\" needs the key today")));
        }
    }
    is_asked
}

/// The time of the day that differs from `expiry` only by rounding, or else `expiry`.
pub(super) fn on_a_day(calendar: &TradingCalendar, expiry: f64) -> f64 {
    let days = calendar.day_count().days_in_year();
    snapped(expiry, (expiry * days).round() / days)
}

/// Whether the date under `key` is a day off that has the time of the next business day. That day
/// comes after it, and so is not watched.
pub(super) fn shares_its_time(t: &Table<'_>, key: &str) -> bool {
    t.calendar().zip(t.resolved_date(key)).is_some_and(|(calendar, date)| {
        calendar.day_count() == DayCount::Business252 && !calendar.is_business_day(date)
    })
}

/// Gives one list to all the payoffs that ask for it, and to the job, whose `horizon` is given if
/// it asks.
pub(super) fn share(
    t: &Table<'_>,
    horizon: Option<f64>,
    payoffs: &mut [Listed],
) -> Result<Option<Monitoring>, JobError> {
    let mut payoffs = Vec::from_iter(payoffs.iter_mut().filter(|it| it.is_on_business_days));
    let ends = payoffs.iter().map(|listed| listed.expiry).chain(horizon);
    let last = ends.filter(|end| end.is_finite()).reduce(f64::max);
    let Some((calendar, last)) = t.calendar().zip(last) else { return Ok(None) };
    let days =
        calendar.business_days(on_a_day(calendar, last)).map_err(|error| t.refusal(&error))?;
    for listed in &mut payoffs {
        let is_cut = listed.ends_on_a_day_off.unwrap_or_else(|| shares_its_time(t, "horizon"));
        listed.monitoring = match days.dates_until(listed.expiry.next_down()) {
            Some(before) if is_cut => Monitoring::Dates(before.into()),
            _ => days.clone(),
        };
    }
    Ok(horizon.map(|_| days))
}
