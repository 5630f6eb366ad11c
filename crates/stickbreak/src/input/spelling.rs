//! Numbers and names as people type them. An error is the words that follow "it must be".

use super::suggestions::alternatives;
use super::text::plain;

/// Above this, neighbouring whole numbers are the same float.
const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

/// Whether two names differ only in case and in how their words are joined.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

pub(super) fn letters(name: &str) -> impl Iterator<Item = char> {
    let plain = name.chars().filter_map(plain);
    plain.filter(|c| !matches!(c, '-' | '_' | ' ')).map(|c| c.to_ascii_lowercase())
}

pub(super) const DECIMAL_COMMA: &str =
    "a decimal comma or a thousands separator is ambiguous, so write 0.5 and 1000";
pub(super) const SEVERAL_NUMBERS: &str =
    "several numbers need a list, with a comma between them, as in [1, 2, 3]";

/// Whether `text` is digits with `mark` before every three of them, as in 12,345,678.
pub(super) fn is_in_thousands(text: &str, mark: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(mark).is_some_and(|(first, rest)| {
        let starts_well = (1..=3).contains(&first.len()) && !first.starts_with('0');
        let is_group = |group: &str| group.len() == 3 && is_digits(group);
        starts_well && is_digits(first) && rest.split(mark).all(is_group)
    })
}

/// Names a habit in `text` that makes a number ambiguous.
pub(super) fn number_advice(text: &str) -> Option<&'static str> {
    let between_digits = |mark: u8| {
        let mut triples = text.as_bytes().array_windows();
        triples.any(|&[a, b, c]| a.is_ascii_digit() && b == mark && c.is_ascii_digit())
    };
    let words = text.split([' ', '\t', '\n', ';']).map(|word| word.trim_end_matches(','));
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let is_all_numbers = words.iter().all(|word| word.parse::<f64>().is_ok());
    let whole = text.trim_start_matches('-').split(['.', ',']).next().unwrap_or(text);
    if words.len() > 1 && is_all_numbers && !is_in_thousands(whole, ' ') {
        Some(SEVERAL_NUMBERS)
    } else if between_digits(b',') {
        Some(DECIMAL_COMMA)
    } else if text.contains('%') {
        Some("write a percentage as a fraction, such as 0.05 for 5%")
    } else if between_digits(b' ') || between_digits(b'\'') {
        Some("write a number with no thousands separator")
    } else if between_digits(b'/') {
        Some("write a ratio as a decimal, such as 0.25 for 1/4")
    } else {
        None
    }
}

fn advised(allowed: &str, text: &str) -> String {
    number_advice(text).map_or_else(|| allowed.to_owned(), |advice| format!("{allowed}; {advice}"))
}

/// NaN and infinity pass, for the constructors to refuse with their own ranges.
pub(super) fn number(text: &str) -> Result<f64, String> {
    text.replace('_', "").parse().map_err(|_| advised("a number", text))
}

pub(super) fn count(text: &str, most: u64) -> Result<u64, String> {
    let digits = text.replace('_', "");
    let whole = digits.strip_suffix(".0").unwrap_or(&digits).parse().ok().or_else(|| {
        let float = digits.parse::<f64>().ok()?;
        let is_whole = float.fract() == 0.0 && (0.0..u64::MAX as f64).contains(&float);
        // A large float has lost its last digits, unless it is a round number such as 1e18.
        let is_exact = float <= EXACT_FLOATS || (float as u64).is_multiple_of(1_000_000);
        (is_whole && is_exact).then_some(float as u64)
    });
    let allowed = || advised(&format!("a whole number from 0 to {most}"), text);
    whole.filter(|&whole| whole <= most).ok_or_else(allowed)
}

/// A number of dates from 1 to `most`, or None for the word "continuous".
pub(super) fn dates(text: &str, most: u64) -> Result<Option<u64>, String> {
    if same_name(text, "continuous") {
        return Ok(None);
    }
    let allowed =
        format!("\"continuous\", \"business-days\", or a whole number of dates from 1 to {most:e}");
    if text.starts_with(char::is_alphabetic) && number(text).is_err() {
        return Err(format!(
            "{allowed}; count the dates up to the horizon by your own calendar, such as 252 for a \
             year of trading days, 52 for weeks or 12 for months"
        ));
    }
    let dates = count(text, most).ok().filter(|&dates| dates > 0);
    dates.map(Some).ok_or_else(|| advised(&allowed, text))
}

pub(super) fn flag(text: &str) -> Result<bool, String> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" => Ok(true),
        "false" | "no" | "0" => Ok(false),
        _ => Err("true or false".to_owned()),
    }
}

pub(super) fn choice<T: Copy>(
    text: &str,
    options: &[(&'static str, T)],
) -> Result<(&'static str, T), String> {
    options.iter().copied().find(|(name, _)| same_name(text, name)).ok_or_else(|| {
        let names: Vec<_> = options.iter().map(|(name, _)| *name).collect();
        format!("one of {}", alternatives(text, &names))
    })
}

/// Reads a count as a job does, so that `1e6` and `1_000_000` are a million.
///
/// # Errors
///
/// If `text` is not a whole number that fits in 64 bits.
pub fn parse_count(text: &str) -> Result<u64, crate::JobError> {
    count(text.trim(), u64::MAX)
        .map_err(|allowed| crate::JobError::new(None, format_args!("it must be {allowed}")))
}
