//! The keys `today`, `day_count` and `holidays`.

use stickbreak_book::{DayCount, TradingCalendar};

use crate::JobError;
use crate::input::Table;

const DAY_COUNTS: &[(&str, DayCount)] =
    &[("actual/365", DayCount::Actual365), ("business/252", DayCount::Business252)];

/// Reads them first, since any time may then be a date.
pub(super) fn read(t: &mut Table<'_>) -> Result<(), JobError> {
    let today = t.optional_date("today");
    let needs_today = ["day_count", "holidays"].into_iter().filter(|key| t.allow(key)).last();
    let Some(today) = today else {
        let missing = |key| Err(t.error(key, " is about dates, and today is missing"));
        return needs_today.map_or(Ok(()), missing);
    };
    let calendar = TradingCalendar::new(today)
        .with_day_count(t.choice_or("day_count", DAY_COUNTS, 0))
        .with_holidays(t.list_of_dates("holidays"));
    t.set_calendar(calendar);
    Ok(())
}
