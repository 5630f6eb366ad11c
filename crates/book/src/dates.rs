//! From calendar dates to times in years.

use std::sync::Arc;

pub use jiff::civil::Date;
use jiff::civil::date;
use stickbreak_core::MAX_LISTED_DATES;

use crate::{BookError, Monitoring};

/// Days are numbered from here.
const A_MONDAY: Date = date(2001, 1, 1);

/// How the days from today to a date become years.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DayCount {
    /// Every day is 1/365 of a year, in a leap year too.
    #[default]
    Actual365,
    /// A business day is 1/252 of a year, and any other day takes no time. Today counts and the
    /// date itself does not, so a day off has the time of the next business day.
    Business252,
}

impl DayCount {
    /// How many of the days that count make a year.
    pub fn days_in_year(self) -> f64 {
        match self {
            Self::Actual365 => 365.0,
            Self::Business252 => 252.0,
        }
    }
}

/// Today's date, a day count and holidays, which give each later date its time. A *business day* is
/// a Monday to Friday that is no holiday.
///
/// ```
/// use stickbreak_book::{Date, TradingCalendar};
///
/// let calendar = TradingCalendar::new(Date::constant(2027, 1, 6))
///     .with_holidays([Date::constant(2027, 1, 18)]);
/// let expiry = calendar.time(Date::constant(2027, 1, 20))?;
/// assert_eq!(expiry, 14.0 / 365.0);
/// assert_eq!(calendar.business_days(expiry)?.dates_until(expiry).unwrap().len(), 9);
/// # Ok::<(), stickbreak_book::BookError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct TradingCalendar {
    today: Date,
    day_count: DayCount,
    /// The numbers of those that fall on a weekday, rising.
    holidays: Arc<[i64]>,
}

impl TradingCalendar {
    /// With actual/365 and no holidays.
    pub fn new(today: Date) -> Self {
        Self { today, day_count: DayCount::default(), holidays: Arc::default() }
    }

    /// Sets how days become years.
    #[must_use]
    pub fn with_day_count(self, day_count: DayCount) -> Self {
        Self { day_count, ..self }
    }

    /// Sets the holidays, in any order. Those in the past or at a weekend change nothing.
    #[must_use]
    pub fn with_holidays(self, holidays: impl IntoIterator<Item = Date>) -> Self {
        let mut days: Vec<_> = holidays.into_iter().map(number).filter(is_weekday).collect();
        days.sort_unstable();
        days.dedup();
        Self { holidays: days.into(), ..self }
    }

    /// The date whose time is 0.
    pub fn today(&self) -> Date {
        self.today
    }

    /// How days become years.
    pub fn day_count(&self) -> DayCount {
        self.day_count
    }

    /// Whether `date` is a Monday to Friday that is no holiday.
    pub fn is_business_day(&self, date: Date) -> bool {
        self.is_open(&number(date))
    }

    /// The years from today to `date`.
    ///
    /// # Errors
    ///
    /// If it is before today.
    pub fn time(&self, date: Date) -> Result<f64, BookError> {
        if date < self.today {
            let reason = format!("{date} has passed, as today is {}", self.today);
            return Err(BookError::conflict("date", reason));
        }
        Ok(self.time_of(number(date)))
    }

    /// The time of the first business day after today, for [`Book::with_overnight`].
    ///
    /// [`Book::with_overnight`]: crate::Book::with_overnight
    pub fn overnight(&self) -> f64 {
        self.business_times().next().unwrap_or_default()
    }

    /// Monitoring on each business day after today, up to and with the time `until`. Requests that
    /// expire by then can all share it.
    ///
    /// # Errors
    ///
    /// If there are more than [`MAX_LISTED_DATES`].
    pub fn business_days(&self, until: f64) -> Result<Monitoring, BookError> {
        let times = self.business_times().filter(|&time| time > 0.0);
        let times = times.take_while(|&time| time <= until).take(MAX_LISTED_DATES + 1);
        let times: Arc<[f64]> = times.collect();
        if times.len() > MAX_LISTED_DATES {
            let reason =
                format!("there are over {MAX_LISTED_DATES} business days up to the time {until}");
            return Err(BookError::conflict("monitoring", reason));
        }
        Ok(Monitoring::Dates(times))
    }

    fn business_times(&self) -> impl Iterator<Item = f64> {
        (number(self.today) + 1..).filter(|day| self.is_open(day)).map(|day| self.time_of(day))
    }

    fn is_open(&self, day: &i64) -> bool {
        is_weekday(day) && self.holidays.binary_search(day).is_err()
    }

    fn time_of(&self, day: i64) -> f64 {
        let counted_before = |day: i64| match self.day_count {
            DayCount::Actual365 => day,
            DayCount::Business252 => {
                let weekdays = 5 * day.div_euclid(7) + day.rem_euclid(7).min(5);
                weekdays - self.holidays.partition_point(|&holiday| holiday < day) as i64
            }
        };
        let days = counted_before(day) - counted_before(number(self.today));
        days as f64 / self.day_count.days_in_year()
    }
}

fn number(date: Date) -> i64 {
    date.duration_since(A_MONDAY).as_hours() / 24
}

fn is_weekday(day: &i64) -> bool {
    day.rem_euclid(7) < 5
}

/// The figures are QuantLib 1.44's: `Actual365Fixed`, and `Business252`, `businessDaysBetween` and
/// `advance` on a `BespokeCalendar` with these holidays, and a `DiscountCurve` that extrapolates.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::Curve;

    #[rustfmt::skip]
    const HOLIDAYS: [&str; 8] = [
        "2032-03-01", "2027-12-24", "2027-12-25", "2028-01-17", "2028-02-29", "2028-04-14",
        "2031-12-25", "2028-01-17",
    ];

    fn day(text: &str) -> Date {
        text.parse().unwrap()
    }

    fn calendars(today: &str) -> [TradingCalendar; 2] {
        let calendar = TradingCalendar::new(day(today)).with_holidays(HOLIDAYS.map(day));
        [calendar.clone(), calendar.with_day_count(DayCount::Business252)]
    }

    #[test]
    fn year_fractions_and_business_days_are_quantlibs() {
        #[rustfmt::skip]
        let figures = [
            ("2027-01-06", "2027-01-06", [0.0, 0.0], 0, "2027-01-07"),
            ("2027-01-06", "2027-04-16", [0.273972602739726, 0.2857142857142857], 72, "2027-01-07"),
            ("2027-12-23", "2027-12-27", [0.010958904109589041, 0.003968253968253968], 1, "2027-12-27"),
            ("2027-12-23", "2028-02-29", [0.1863013698630137, 0.18253968253968253], 45, "2027-12-27"),
            ("2027-12-23", "2028-03-01", [0.18904109589041096, 0.18253968253968253], 46, "2027-12-27"),
            ("2027-12-24", "2028-04-15", [0.3095890410958904, 0.3055555555555556], 77, "2027-12-27"),
            ("2028-02-27", "2029-02-28", [1.0054794520547945, 1.0317460317460319], 261, "2028-02-28"),
            ("2028-02-28", "2032-03-02", [4.010958904109589, 4.134920634920635], 1042, "2028-03-01"),
            ("2027-01-06", "2101-03-01", [74.1972602739726, 76.73809523809524], 19338, "2027-01-07"),
        ];
        for (today, date, years, business_days, next) in figures {
            let both = calendars(today);
            assert_eq!(both.each_ref().map(|it| it.time(day(date)).unwrap()), years, "{date}");
            let monitoring = both[0].business_days(years[0]).unwrap();
            assert_eq!(monitoring.dates_until(f64::INFINITY).unwrap().len(), business_days);
            assert!(both.iter().all(|it| it.time(day(next)) == Ok(it.overnight())), "{today}");
        }
    }

    #[test]
    fn discount_factors_are_quantlibs() {
        let points = [("2028-02-29", 0.043), ("2028-07-07", 0.04), ("2029-01-08", 0.037)];
        for (date, factors) in [
            ("2028-01-17", [0.9970591273834384, 0.9972735647638399]),
            ("2028-02-29", [0.9920210433140024, 0.9921815182305401]),
            ("2028-04-15", [0.9872294882784972, 0.9873447575662123]),
            ("2028-12-29", [0.9629082834360554, 0.9621903738524581]),
            ("2032-03-02", [0.8649004619719303, 0.8612222812789321]),
        ] {
            for (calendar, factor) in calendars("2027-12-23").iter().zip(factors) {
                let time = |date| calendar.time(day(date)).unwrap();
                let curve = Curve::of_zero_rates(&points.map(|(date, zero)| (time(date), zero)));
                assert!((curve.unwrap().discount(time(date)) - factor).abs() < 1e-14, "{date}");
            }
        }
    }

    #[test]
    fn the_past_and_an_endless_list_are_refused() {
        let [calendar, _] = calendars("2027-12-23");
        assert!(calendar.time(day("2027-12-22")).is_err());
        assert!(calendar.business_days(f64::INFINITY).is_err());
    }
}
