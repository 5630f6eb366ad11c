//! Keys whose value is a date, or a time, for which a date may stand.

use std::ops::RangeInclusive;

use serde_json::Value;
use stickbreak_book::{Date, TradingCalendar};

use super::Table;
use crate::input::csv::Wanted;
use crate::input::dates::{self, ISO_DATE};
use crate::input::spelling::{self, same_name};
use crate::input::tree::Content;

/// JSON can hold infinity only as a word.
const INFINITE: &str = "infinite";
/// With dates, times are in years. A larger number is a year, or a spreadsheet's count of days.
const MOST_YEARS: f64 = 1000.0;

/// A time, and what the resolved job says for it.
type Time = (f64, Value);

impl<'a> Table<'a> {
    /// From now on, a date may stand for a time in every table of the job.
    pub(crate) fn set_calendar(&self, calendar: TradingCalendar) {
        self.context.map(|context| context.calendar.set(calendar));
    }

    pub(crate) fn calendar(&self) -> Option<&'a TradingCalendar> {
        self.context?.calendar.get()
    }

    pub(crate) fn optional_date(&mut self, key: &'static str) -> Option<Date> {
        let date = self.scalar(key, date)?;
        self.record(key, &*date.to_string());
        Some(date)
    }

    /// The date that stood for the time under a key that has been read.
    pub(crate) fn resolved_date(&self, key: &str) -> Option<Date> {
        dates::iso(self.resolved(key)?.typed_text()?)
    }

    /// A list of dates or a file of them, which may be empty or left out.
    pub(crate) fn list_of_dates(&mut self, key: &'static str) -> Vec<Date> {
        let dates = self.items(key, Wanted::Dates, date);
        let dates = dates.map_err(|error| self.note(error)).unwrap_or_default();
        if self.has(key) {
            self.record_value(key, dates.iter().map(Date::to_string).collect());
        }
        dates
    }

    pub(crate) fn time(&mut self, key: &'static str) -> f64 {
        let calendar = self.calendar();
        let Some((time, resolved)) = self.scalar(key, |text| time(text, calendar)) else {
            self.missing(key, if calendar.is_some() { "a number or a date" } else { "a number" });
            return f64::NAN;
        };
        self.record_value(key, resolved);
        time
    }

    /// A time that may be infinite, or left out.
    pub(crate) fn horizon(&mut self, key: &'static str) -> Option<f64> {
        let calendar = self.calendar();
        let parse = |text: &str| match time(text, calendar) {
            _ if same_name(text, INFINITE) => Ok((f64::INFINITY, INFINITE.into())),
            Ok((f64::INFINITY, _)) => Ok((f64::INFINITY, INFINITE.into())),
            Err(or) if !dates::is_meant(text) => Err(format!("\"{INFINITE}\" or {or}")),
            other => other,
        };
        self.take(key)?;
        let (time, resolved) = self.scalar(key, parse).unwrap_or((f64::NAN, Value::Null));
        self.record_value(key, resolved);
        Some(time)
    }

    /// A list of times whose length lies in `lengths`, which `allowed` says in words.
    pub(crate) fn times(
        &mut self,
        key: &'static str,
        lengths: RangeInclusive<usize>,
        allowed: &str,
    ) -> Option<Vec<f64>> {
        let node = self.take(key)?;
        if !lengths.contains(&node.items().len()) {
            let given = match node.content {
                Content::List(_) => format!(", a list of {},", node.items().len()),
                _ => format!(" = {node}"),
            };
            self.note(
                self.error(key, format_args!("{given} is not allowed: it must be {allowed}")),
            );
            return None;
        }
        let calendar = self.calendar();
        let times = self.items(key, Wanted::Numbers, |text| time(text, calendar));
        let (times, resolved): (_, Vec<_>) =
            times.map_err(|error| self.note(error)).ok()?.into_iter().unzip();
        self.record_value(key, resolved.into());
        Some(times)
    }
}

fn date(text: &str) -> Result<Date, String> {
    dates::iso(text).ok_or_else(|| ISO_DATE.to_owned())
}

fn time(text: &str, calendar: Option<&TradingCalendar>) -> Result<Time, String> {
    match (spelling::number(text), calendar) {
        (Ok(years), Some(_)) if years > MOST_YEARS && years.is_finite() => Err(format!(
            "at most {MOST_YEARS} years; for a spreadsheet's serial number, write its date as in \
             2027-04-16"
        )),
        (Ok(time), _) => Ok((time, time.into())),
        (Err(allowed), _) if !dates::is_meant(text) => Err(allowed.replacen(
            "a number",
            if calendar.is_some() { "a date or a number" } else { "a number" },
            1,
        )),
        (Err(_), None) => Err("a number, since a date needs the key today".to_owned()),
        (Err(_), Some(calendar)) => {
            let date = date(text)?;
            let too_early = |_| format!("today, {}, or later", calendar.today());
            Ok((calendar.time(date).map_err(too_early)?, date.to_string().into()))
        }
    }
}
