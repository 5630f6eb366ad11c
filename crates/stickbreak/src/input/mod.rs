//! From bytes to checked values: decoding, one tree for both formats, and a reader of its tables.

mod commas;
mod context;
mod csv;
mod dates;
mod files;
mod grid;
mod json;
mod spelling;
mod suggestions;
mod syntax;
mod table;
mod text;
mod to_json;
mod toml;
mod tree;

pub(crate) use context::Context;
pub use files::{Files, Folder};
pub(crate) use json::from_value;
pub use spelling::parse_count;
pub(crate) use spelling::same_name;
pub(crate) use table::{Fault, Table};
pub use text::read_bytes;
pub(crate) use tree::Node;

use crate::JobError;

/// What `read` makes of the tree of a file, and a warning if the file may have been misread.
pub(crate) fn parse<T>(
    bytes: &[u8],
    read: impl FnOnce(&Node) -> Result<T, JobError>,
) -> Result<(T, Option<String>), JobError> {
    let mut text = text::decode_job(bytes)?;
    // The text as it is keeps the punctuation of names.
    let tree = parse_text(&text).or_else(|error| {
        let plain: String = text.chars().filter_map(text::plain).collect();
        if plain == text {
            return Err(error);
        }
        text = plain;
        parse_text(&text)
    })?;
    match (read(&tree), commas::doubt(&text)) {
        (Err(error), Some(doubt)) if error.line() == Some(doubt.line) => {
            Err(error.followed_by(&doubt.warning))
        }
        (built, doubt) => Ok((built?, doubt.map(|doubt| doubt.warning))),
    }
}

/// Reads JSON if the text opens with a brace, which TOML never does, and else TOML.
fn parse_text(text: &str) -> Result<Node, JobError> {
    let start = text.trim_start();
    let is_list_of_objects =
        start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'));
    if start.is_empty() {
        Err(JobError::new(None, "the job is empty: it needs a horizon and a [model]"))
    } else if start.starts_with('{') || is_list_of_objects {
        json::parse(text)
    } else {
        toml::parse(text)
    }
}
