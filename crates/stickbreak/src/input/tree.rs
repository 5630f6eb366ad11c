//! What TOML and JSON have in common, with lines.

use std::fmt;

use serde_json::Value;

use super::text::plain;
use crate::limits::MAX_VALUES;

/// Enough for the deepest `sum` in a report, and little enough for any stack.
pub(super) const MAX_DEPTH: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(super) line: Option<usize>,
    pub(super) content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Null,
    /// A number, a truth value or a date, as it was typed: a 64-bit count keeps every digit, and
    /// the name 1.10 its zero.
    Bare(String),
    Quoted(String),
    Cell(Box<Cell>),
    List(Vec<Node>),
    /// In the file's order. The table reader refuses a key that comes twice.
    Table(Vec<(String, Node)>),
}

/// A cell of a file, which has been read in the light of its column.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub(super) typed: String,
    /// As a job would spell it. If it is ambiguous, the words that follow "it must be".
    pub(super) reading: Result<String, String>,
}

impl Node {
    pub(crate) fn line(&self) -> Option<usize> {
        self.line
    }

    /// A single value as it was typed, whether or not it was in quotes.
    pub(crate) fn typed_text(&self) -> Option<&str> {
        match &self.content {
            Content::Bare(text) | Content::Quoted(text) => Some(text),
            Content::Cell(cell) => Some(&cell.typed),
            _ => None,
        }
    }

    /// The same with plain punctuation and no padding, to be read as a number or a word.
    pub(crate) fn text(&self) -> Option<String> {
        if let Content::Bare(text) = &self.content
            && let Some(integer) = in_another_base(text)
        {
            return Some(integer.to_string());
        }
        let text: String = self.typed_text()?.chars().filter_map(plain).collect();
        Some(text.trim().to_owned())
    }

    /// The text to parse, which is empty unless this is a single value. See [`Cell::reading`].
    pub(super) fn reading(&self) -> Result<String, String> {
        match &self.content {
            Content::Cell(cell) => cell.reading.clone(),
            _ => Ok(self.text().unwrap_or_default()),
        }
    }

    /// The items of a list. Any other value is a list of one.
    pub(super) fn as_list(&self) -> &[Self] {
        if let Content::List(items) = &self.content { items } else { std::slice::from_ref(self) }
    }

    /// How many values this is, with all that it holds.
    pub(crate) fn size(&self) -> usize {
        let values = self.items().iter().chain(self.entries().map(|(_, node)| node));
        1 + values.map(Self::size).sum::<usize>()
    }

    /// The items, if this is a list.
    pub(crate) fn items(&self) -> &[Self] {
        if let Content::List(items) = &self.content { items } else { &[] }
    }

    /// The keys that have a value, if this is a table.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&str, &Self)> {
        let entries = if let Content::Table(entries) = &self.content { &entries[..] } else { &[] };
        let given = entries.iter().filter(|(_, node)| !matches!(node.content, Content::Null));
        given.map(|(key, node)| (key.as_str(), node))
    }

    /// The value under exactly this key.
    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.entries().find(|(name, _)| *name == key).map(|(_, node)| node)
    }

    pub(crate) fn remove(&mut self, key: &str) {
        if let Content::Table(entries) = &mut self.content {
            entries.retain(|(name, _)| name != key);
        }
    }

    pub(crate) fn get_mut(&mut self, key: &str) -> Option<&mut Self> {
        let Content::Table(entries) = &mut self.content else { return None };
        entries.iter_mut().find(|(name, _)| name == key).map(|(_, node)| node)
    }
}

impl From<Content> for Node {
    fn from(content: Content) -> Self {
        Self { line: None, content }
    }
}

impl From<Value> for Node {
    fn from(value: Value) -> Self {
        Self::from(match value {
            Value::Null => Content::Null,
            Value::Bool(_) | Value::Number(_) => Content::Bare(value.to_string()),
            Value::String(text) => Content::Quoted(text),
            Value::Array(items) => Content::List(items.into_iter().map(Self::from).collect()),
            Value::Object(entries) => {
                Content::Table(entries.into_iter().map(|(key, item)| (key, item.into())).collect())
            }
        })
    }
}

/// The value as an error message quotes it.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.content {
            Content::Null => f.write_str("null"),
            Content::Bare(text) => f.write_str(&excerpt(text)),
            Content::Quoted(text) => write!(f, "\"{}\"", excerpt(text)),
            Content::Cell(cell) => write!(f, "\"{}\"", excerpt(&cell.typed)),
            Content::List(_) => f.write_str("[…]"),
            Content::Table(_) => f.write_str("{…}"),
        }
    }
}

/// An integer that TOML writes as in `0xff`.
fn in_another_base(text: &str) -> Option<u128> {
    let (prefix, digits) = text.split_at_checked(2)?;
    let (_, base) = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(of, _)| *of == prefix)?;
    u128::from_str_radix(&digits.replace('_', ""), base).ok()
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

/// What follows the name of a job, or of a part of it, that holds too much.
pub(super) fn too_many() -> String {
    format!(" holds more numbers, words and tables than the limit of {MAX_VALUES}")
}
