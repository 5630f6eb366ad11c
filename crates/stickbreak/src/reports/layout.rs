//! Text for people: columns, numbers and the names of payoffs.

use std::fmt;

use serde_json::Value;
use stickbreak_estimators::Estimate;
use unicode_width::UnicodeWidthStr;

use super::ResolvedJob;

/// Writes a header and rows in columns, the first aligned left and the others right.
pub(super) fn columns<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> fmt::Result {
    let rows: Vec<_> = [header.map(str::to_owned)].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    for (index, row) in rows.iter().enumerate() {
        let cells = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
            // A character may take two places of a terminal, or none.
            let padding = " ".repeat(width - cell.width());
            if column == 0 { format!("{cell}{padding}") } else { format!("  {padding}{cell}") }
        });
        let feed = if index == 0 { "" } else { "\n" };
        write!(f, "{feed}{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}

/// A number to about four digits, or a dash for none.
pub(super) fn rounded(number: impl Into<Option<f64>>) -> String {
    match number.into() {
        None => "-".to_owned(),
        Some(0.0) => "0".to_owned(),
        Some(x) if (0.01..1e4).contains(&x.abs()) => {
            // A number that rounds up to a power of ten has the decimals of that power.
            let size = x.abs() / 0.99995;
            format!("{x:.*}", (3.0 - size.log10().floor()) as usize)
        }
        Some(x) => format!("{x:.3e}"),
    }
}

/// Describes a payoff by its name and its values, less those that say nothing.
pub(super) fn label(job: &ResolvedJob, index: usize) -> String {
    let Some(payoff) = job.payoffs().get(job.payoff_of(index)) else {
        return format!("payoffs[{index}]");
    };
    let has_rebate = job.value()["payoffs"][job.payoff_of(index)]["rebate"] != 0.0;
    let words = payoff.entries().filter_map(|(key, node)| match (key, node.to_value()) {
        ("rebate" | "rebate_at", _) if !has_rebate => None,
        ("running_extremum", value) if value == job.value()["market"]["spot"] => None,
        ("name" | "holder_constant" | "holder_exponent", _) => None,
        ("on" | "pays" | "rebate_at" | "first" | "expiry", Value::String(word)) => {
            Some(format!("{key}={word}"))
        }
        ("barrier", Value::Array(steps)) => Some(format!("barrier=({} steps)", steps.len())),
        ("monitoring" | "resets", Value::Array(dates)) => {
            Some(format!("{key}=({} dates)", dates.len()))
        }
        ("window", Value::Array(ends)) => {
            Some(format!("window={}", Value::from(ends).to_string().replace('"', "")))
        }
        (_, Value::String(word)) => Some(word),
        (_, value) => Some(format!("{key}={}", value.to_string().trim_end_matches(".0"))),
    });
    let spot = job.spot(index).map(|spot| format!("spot={spot}"));
    let words = words.chain(spot).collect::<Vec<_>>().join(" ");
    match job.name(index) {
        // A control character would break the line, or command the terminal.
        Some(name) => format!("{}: {words}", name.replace(char::is_control, " ")),
        None => words,
    }
}

/// Describes the total at this place among the spots.
pub(super) fn label_of_total(job: &ResolvedJob, rung: usize) -> String {
    job.ladder(rung).map_or("total".to_owned(), |spot| format!("total spot={spot}"))
}

/// A result's warnings, and then those of its sensitivities after their names.
pub(super) fn warnings(result: &Estimate) -> impl Iterator<Item = String> {
    let of_sensitivities = result.sensitivities.iter().flat_map(|(name, found)| {
        found.warnings.iter().map(move |warning| format!("{name}: {warning}"))
    });
    result.warnings.iter().cloned().chain(of_sensitivities)
}
