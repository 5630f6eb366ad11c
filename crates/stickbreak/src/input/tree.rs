//! What TOML and JSON have in common, with lines.

use std::fmt;

/// Enough for the deepest `sum` in a report, and little enough for any stack.
pub(super) const MAX_DEPTH: usize = 64;

#[derive(Debug)]
pub(crate) struct Node {
    pub(super) line: Option<usize>,
    pub(super) content: Content,
}

#[derive(Debug)]
pub(super) enum Content {
    Null,
    /// A number, a truth value or a date, as text so that a 64-bit count keeps every digit.
    Bare(String),
    Quoted(String),
    List(Vec<Node>),
    /// In the file's order. The table reader refuses a key that comes twice.
    Table(Vec<(String, Node)>),
}

impl Node {
    pub(crate) fn line(&self) -> Option<usize> {
        self.line
    }

    /// A single value, whether or not it was in quotes.
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Bare(text) | Content::Quoted(text) => Some(text.trim()),
            _ => None,
        }
    }

    /// The value under exactly this key.
    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        let Content::Table(entries) = &self.content else { return None };
        entries.iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }
}

/// The value as an error message quotes it.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.content {
            Content::Null => f.write_str("null"),
            Content::Bare(text) => f.write_str(&excerpt(text)),
            Content::Quoted(text) => write!(f, "\"{}\"", excerpt(text)),
            Content::List(_) => f.write_str("[…]"),
            Content::Table(_) => f.write_str("{…}"),
        }
    }
}

/// The start of a user's text, fit for one line of a terminal.
pub(super) fn excerpt(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(60).collect();
    if chars.next().is_some() { start + "…" } else { start }
}

pub(super) fn too_deep() -> String {
    format!("tables and lists are nested deeper than the limit of {MAX_DEPTH}")
}
