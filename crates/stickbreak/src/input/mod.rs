//! From bytes to checked values: decoding, one tree for both formats, and a reader of its tables.

mod grid;
mod json;
mod paths;
mod spelling;
mod suggestions;
mod syntax;
mod table;
mod text;
mod to_json;
mod toml;
mod tree;

pub(crate) use json::from_value;
pub use spelling::parse_count;
pub(crate) use table::{Fault, Table};
pub(crate) use tree::Node;

use crate::JobError;

/// Reads the text as it is, which keeps the punctuation of names, and else with plain punctuation.
pub(crate) fn parse(bytes: &[u8]) -> Result<Node, JobError> {
    let typed = text::decode(bytes)?;
    parse_text(&typed).or_else(|error| {
        let plain: String = typed.chars().filter_map(text::plain).collect();
        if plain == typed { Err(error) } else { parse_text(&plain) }
    })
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
