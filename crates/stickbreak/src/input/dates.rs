//! Dates as a job has them, and as spreadsheets write them.

use stickbreak_book::Date;

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
];

/// The words that follow "it must be".
pub(super) const ISO_DATE: &str =
    "a date that exists, written as in 2027-04-16, with no time of day";

/// The date of a text such as `2027-04-16`.
pub(super) fn iso(text: &str) -> Option<Date> {
    let [year, month, day] = without_midnight(text).split('-').collect::<Vec<_>>()[..] else {
        return None;
    };
    date(year, month.parse().ok()?, day)
}

/// Whether a text that is no number was meant as a date.
pub(super) fn is_meant(text: &str) -> bool {
    fields(text).len() >= 3
        && text.contains(|c: char| c.is_ascii_digit())
        && (readings(text) != [None, None] || text.matches(['-', '/']).count() >= 2)
}

/// The date if its day comes before its month, and the date if it comes after. They are the same
/// unless the text is like `03/04/2027`.
pub(super) fn readings(text: &str) -> [Option<Date>; 2] {
    let text = without_midnight(text);
    let [first, second, third] = fields(text)[..] else { return [None; 2] };
    let by_number = |year, month: &str, day| date(year, month.parse().ok()?, day);
    match (month(first), month(second)) {
        (Some(month), _) => [date(third, month, second); 2],
        (_, Some(month)) if first.len() == 4 => [date(first, month, third); 2],
        // As in 16-Apr-27, which is how spreadsheets shorten a date.
        (_, Some(month)) if third.len() == 2 => [date(&format!("20{third}"), month, first); 2],
        (_, Some(month)) => [date(third, month, first); 2],
        // With nothing but spaces or commas between them, three numbers are no date.
        _ if text.contains([' ', ',']) && !text.contains(". ") => [None; 2],
        _ if first.len() == 4 => [by_number(first, second, third); 2],
        // Those who write points put the day first.
        _ if text.contains('.') => [by_number(third, second, first); 2],
        _ => [by_number(third, second, first), by_number(third, first, second)],
    }
}

fn without_midnight(text: &str) -> &str {
    let is_midnight = |time: &str| time.contains(':') && time.chars().all(|c| "0:.".contains(c));
    text.rsplit_once([' ', 'T']).filter(|(_, time)| is_midnight(time)).map_or(text, |(day, _)| day)
}

/// Runs of digits and runs of letters, if only the usual marks stand between them.
fn fields(text: &str) -> Vec<&str> {
    let words = text.split(['-', '/', '.', ',', ' ']);
    let runs = words
        .flat_map(|word| word.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()));
    runs.filter_map(|run| str::from_utf8(run).ok()).collect()
}

fn month(name: &str) -> Option<i8> {
    let name = name.to_ascii_lowercase();
    let mut numbered = (1..).zip(MONTHS);
    numbered.find(|(_, full)| name.len() >= 3 && full.starts_with(&name)).map(|(number, _)| number)
}

fn date(year: &str, month: i8, day: &str) -> Option<Date> {
    let year = year.parse().ok().filter(|_| year.len() == 4)?;
    Date::new(year, month, day.parse().ok()?).ok()
}
