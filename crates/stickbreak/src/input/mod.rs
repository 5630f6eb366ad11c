//! From bytes to checked values: decoding, one tree for both formats, and a reader of its tables.

mod json;
mod spelling;
mod syntax;
mod table;
mod text;
mod toml;
mod tree;

pub(crate) use json::from_value;
pub use spelling::parse_count;
pub(crate) use table::{Fault, Table};
pub(crate) use tree::Node;

use crate::JobError;

/// Reads JSON if the text opens with a brace, which TOML never does, and else TOML.
pub(crate) fn parse(bytes: &[u8]) -> Result<Node, JobError> {
    let text = text::decode(bytes)?;
    let start = text.trim_start();
    let is_list_of_objects =
        start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'));
    if start.is_empty() {
        Err(JobError::new(None, "the job is empty: it needs a horizon and a [model]"))
    } else if start.starts_with('{') || is_list_of_objects {
        json::parse(&text)
    } else {
        toml::parse(&text)
    }
}
