//! Explains a syntax error by its likely cause.

use super::spelling::number_advice;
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
    let line = text.lines().nth(number.saturating_sub(1)).unwrap_or("");
    // All of a JSON job may be on one line.
    let start = if line.len() > 60 { column.saturating_sub(40) } else { 0 };
    let shown = excerpt(line[line.floor_char_boundary(start)..].trim());
    let quote = if shown.is_empty() { String::new() } else { format!(", in `{shown}`") };
    let code = shown.split('#').next().unwrap_or("");
    let advice = number_advice(code).or_else(|| advice(code));
    let advice = advice.map_or_else(String::new, |advice| format!("; {advice}"));
    JobError::new(Some(number), format!("{message}{quote}{advice}"))
}

fn advice(code: &str) -> Option<&'static str> {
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
