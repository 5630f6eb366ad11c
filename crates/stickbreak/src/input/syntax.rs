//! Explains a syntax error by its likely cause.

use super::commas::{is_numeric, typed_lists};
use super::spelling::{DECIMAL_COMMA, SEVERAL_NUMBERS, is_in_thousands, number_advice};
use super::tree::excerpt;
use crate::JobError;

/// The parser's `message`, with the text at `position`: a line from 1, and a byte on that line.
pub(super) fn error(
    format: &str,
    message: &str,
    text: &str,
    position: Option<(usize, usize)>,
) -> JobError {
    let message = format!("the job is not valid {format}: {}", message.trim().replace('\n', ", "));
    let Some((number, column)) = position else { return JobError::new(None, message) };
    let mut lines = text.split_inclusive('\n');
    let before: usize = lines.by_ref().take(number.saturating_sub(1)).map(str::len).sum();
    let line = lines.next().unwrap_or("");
    // All of a JSON job may be on one line.
    let start = if line.len() > 60 { column.saturating_sub(40) } else { 0 };
    let shown = excerpt(line[line.floor_char_boundary(start)..].trim());
    let quote = if shown.is_empty() { String::new() } else { format!(", in `{shown}`") };

    let code = shown.split('#').next().unwrap_or("");
    let list = typed_lists(text).into_iter().find(|list| list.span.contains(&(before + column)));
    let advice = match list {
        _ if message.ends_with("trailing comma") => Some("delete the comma after the last item"),
        Some(list) => list_advice(&list.body),
        None if code.parse::<f64>().is_ok() => Some(SEVERAL_NUMBERS),
        None => number_advice(value(&without_lists(code))),
    };
    let advice = advice.or_else(|| other_advice(code));
    let advice = advice.map_or_else(String::new, |advice| format!("; {advice}"));
    JobError::new(Some(number), format!("{message}{quote}{advice}"))
}

/// What is wrong within a list of numbers, where a comma between digits is in order.
fn list_advice(body: &str) -> Option<&'static str> {
    let items = || body.split(',').map(str::trim);
    let is_several = |item: &str| {
        let words = item.split([' ', '\t', '\n', ';']);
        words.filter(|word| is_numeric(word)).count() > 1
    };
    // Only in a list with commas do spaces that come every three digits separate thousands.
    let has_spaced_commas = body.contains(", ") || body.contains(",\n");
    let is_one = |item: &str| {
        has_spaced_commas && is_in_thousands(item.split('.').next().unwrap_or(item), ' ')
    };
    if items().any(|item| is_several(item) && !is_one(item)) {
        return Some(if body.contains(',') && !has_spaced_commas {
            "a list needs a comma between its numbers, and a point in place of a decimal comma"
        } else {
            "a list needs a comma between its numbers, which a pasted row or column lacks"
        });
    }
    // No number starts with 0 and another digit, but the decimals of one may.
    let is_decimals = |item: &str| matches!(item.as_bytes(), [b'0', b'0'..=b'9', ..]);
    if body.split(',').skip(1).any(is_decimals) {
        return Some(DECIMAL_COMMA);
    }
    items().find_map(number_advice)
}

/// The code less its lists, whose commas are not at fault. It may start within one.
fn without_lists(code: &str) -> String {
    let pieces = code.split_inclusive(']').filter_map(|piece| match piece.split_once('[') {
        Some((before, _)) => Some(before),
        None => Some(piece).filter(|piece| !piece.ends_with(']')),
    });
    pieces.collect()
}

/// What follows the key, if the code has just one.
fn value(code: &str) -> &str {
    match code.split(['=', ':']).collect::<Vec<_>>()[..] {
        [_, value] => value.trim(),
        _ => code,
    }
}

fn other_advice(code: &str) -> Option<&'static str> {
    let value = code.rsplit(['=', ':']).next()?.trim().trim_start_matches(['-', '+']);
    if code.starts_with("```") {
        Some("delete the Markdown fences around the job")
    } else if code.contains("//") || code.contains("/*") {
        Some("JSON has no comments, and those of TOML start with #")
    } else if value.starts_with('.') || value.trim_end_matches(',').ends_with('.') {
        Some("a decimal point needs a digit on each side, as in 0.5")
    } else if value.starts_with("NaN") || value.starts_with("Infinity") {
        Some("every number must be finite")
    } else if value.starts_with("True") || value.starts_with("False") {
        Some("write true and false in lower case")
    } else {
        None
    }
}
