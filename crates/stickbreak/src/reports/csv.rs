//! An estimate's report as CSV, for spreadsheets and data frames.

use std::borrow::Cow;

use stickbreak_estimators::Estimate;

use super::resolved::ResolvedJob;
use crate::input::Node;

const RESULT_COLUMNS: [&str; 6] = ["value", "std_error", "bias", "low", "high", "converged"];
/// Spreadsheets take a cell that starts with one of these for a formula, or drop the mark.
const ACTIVE_STARTS: [char; 10] = ['=', '+', '-', '@', '\'', '#', '＝', '＋', '－', '＠'];
/// What spreadsheets or pandas read as a truth value or a missing one.
const RESERVED_WORDS: [&str; 9] =
    ["true", "false", "na", "n/a", "<na>", "null", "none", "1.#ind", "1.#qnan"];
/// With a number, the start of one of these reads as a date or a time, as in `Dec 26`.
#[rustfmt::skip]
const CALENDAR_WORDS: [&str; 14] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december", "am", "pm",
];

/// A header, and a row for each of `results` and `totals`.
pub(super) fn of_estimates(job: &ResolvedJob, results: &[Estimate], totals: &[Estimate]) -> String {
    let mut header = RESULT_COLUMNS.map(str::to_owned).to_vec();
    header.extend(
        job.sensitivities().flat_map(|name| [name.to_owned(), format!("{name}_std_error")]),
    );
    let row = |result: &Estimate| {
        let [low, high] = result.interval;
        let numbers = [result.value, result.std_error, result.bias, low, high];
        let mut cells = numbers.map(|number| format!("{number:?}")).to_vec();
        cells.push(result.converged.to_string());
        for found in job.sensitivities().map(|name| result.sensitivities.get(name)) {
            let numbers = [found.map(|found| found.value), found.map(|found| found.std_error)];
            cells
                .extend(numbers.map(|number| number.map(|x| format!("{x:?}")).unwrap_or_default()));
        }
        cells
    };
    table(job, &header, results.iter().map(row), totals.iter().map(row))
}

/// Each of `rows` after the name, the keys and any spot of its result, under `header`, and then
/// each of `totals`.
pub(super) fn table(
    job: &ResolvedJob,
    header: &[String],
    rows: impl Iterator<Item = Vec<String>>,
    totals: impl Iterator<Item = Vec<String>>,
) -> String {
    let mut keys = Vec::new();
    for (key, _) in job.payoffs().iter().flat_map(Node::entries) {
        if key != "name" && !keys.contains(&key) {
            keys.push(key);
        }
    }
    let mut names = [&["name"][..], &keys].concat();
    names.extend(job.spot(0).map(|_| "spot"));
    names.extend(header.iter().map(String::as_str));
    let mut csv = names.join(",") + "\n";

    for (index, (payoff, row)) in job.payoffs().iter().cycle().zip(rows).enumerate() {
        let mut cells = vec![job.name(index).map(as_text).unwrap_or_default()];
        cells.extend(keys.iter().map(|key| payoff.get(key).map(cell).unwrap_or_default()));
        cells.extend(job.spot(index).map(|spot| format!("{spot:?}")));
        cells.extend(row);
        csv += &line(&cells);
    }
    for (rung, row) in totals.enumerate() {
        let mut cells = vec![String::new()];
        cells.extend(keys.iter().map(|&key| if key == "kind" { "total" } else { "" }.to_owned()));
        cells.extend(job.ladder(rung).map(|spot| format!("{spot:?}")));
        cells.extend(row);
        csv += &line(&cells);
    }
    // Without this mark, Excel takes the file for a legacy code page.
    if csv.is_ascii() { csv } else { format!("\u{feff}{csv}") }
}

fn line(cells: &[String]) -> String {
    cells.iter().map(|cell| quoted(cell)).collect::<Vec<_>>().join(",") + "\n"
}

fn cell(node: &Node) -> String {
    node.typed_text().map_or_else(|| node.to_value().to_string(), str::to_owned)
}

/// The name, after an apostrophe if it would be read as something other than text.
fn as_text(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() && !c.is_whitespace(), " ");
    let plain = name.trim().to_lowercase();
    let letters: String = plain.chars().filter(|c| c.is_alphabetic()).collect();
    let is_calendar_word =
        |word: &&str| word.starts_with(&letters) && letters.len() >= word.len().min(3);
    let is_misread = plain.starts_with(ACTIVE_STARTS)
        || letters.is_empty()
        || plain.parse::<f64>().is_ok()
        || RESERVED_WORDS.contains(&plain.as_str())
        || (plain.contains(char::is_numeric) && CALENDAR_WORDS.iter().any(is_calendar_word));
    if is_misread && !name.is_empty() { format!("'{name}") } else { name }
}

/// Some spreadsheets split at semicolons and tabs too.
fn quoted(cell: &str) -> Cow<'_, str> {
    if cell.contains([',', ';', '"']) || cell.contains(char::is_control) {
        format!("\"{}\"", cell.replace('"', "\"\"")).into()
    } else {
        cell.into()
    }
}
