//! JSON into the tree.

use std::cell::Cell;
use std::{fmt, io};

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::syntax;
use super::tree::{Content, MAX_DEPTH, Node, too_deep, too_many};
use crate::JobError;
use crate::limits::MAX_VALUES;

/// With serde_json's `arbitrary_precision`, which any crate in a build may turn on, a number comes
/// as a table with this one key.
const NUMBER_KEY: &str = "$serde_json::private::Number";

pub(super) fn parse(text: &str) -> Result<Node, JobError> {
    let source = Source { text, offset: Cell::new(0), line: Cell::new(1), values: Cell::new(0) };
    let mut parser = serde_json::Deserializer::from_reader(&source);
    let node = Builder { source: Some(&source), depth: 0 }.deserialize(&mut parser);
    node.and_then(|node| parser.end().map(|()| node)).map_err(|error| {
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(&*message, |(start, _)| start);
        let position = (error.line(), error.column().saturating_sub(1));
        syntax::error("JSON", message, text, Some(position))
    })
}

pub(crate) fn from_value(value: serde_json::Value) -> Result<Node, JobError> {
    Node::deserialize(value).map_err(|error| JobError::new(None, error))
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Builder { source: None, depth: 0 }.deserialize(deserializer)
    }
}

/// Hands out one byte at a time, and so knows where the parser is.
struct Source<'a> {
    text: &'a str,
    offset: Cell<usize>,
    line: Cell<usize>,
    /// How many values have been read. The exact limit is checked later: this one saves memory.
    values: Cell<usize>,
}

impl Source<'_> {
    /// The number that has just been read, as it was typed. The parser is one byte past its end.
    fn last_number(&self) -> &str {
        let read = &self.text[..self.text.floor_char_boundary(self.offset.get())];
        let read = read.trim_end_matches(|c: char| !c.is_ascii_digit());
        let before = read.trim_end_matches(|c: char| c.is_ascii_digit() || "+-.eE".contains(c));
        &read[before.len()..]
    }
}

impl io::Read for &Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let next = self.text.as_bytes().get(self.offset.get());
        let (Some(slot), Some(&byte)) = (buffer.first_mut(), next) else { return Ok(0) };
        *slot = byte;
        self.offset.update(|offset| offset + 1);
        self.line.update(|line| line + usize::from(byte == b'\n'));
        Ok(1)
    }
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    source: Option<&'a Source<'a>>,
    depth: usize,
}

impl Builder<'_> {
    fn line(self) -> Option<usize> {
        self.source.map(|source| source.line.get())
    }

    fn leaf<E>(self, content: Content) -> Result<Node, E> {
        Ok(Node { line: self.line(), content })
    }

    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        if self.depth > MAX_DEPTH {
            return Err(de::Error::custom(too_deep()));
        }
        if let Some(Source { values, .. }) = self.source
            && values.replace(values.get() + 1) > 2 * MAX_VALUES
        {
            return Err(de::Error::custom(format_args!("it{}", too_many())));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        self.leaf(Content::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Node, E> {
        self.leaf(Content::Bare(flag.to_string()))
    }

    fn visit_i64<E>(self, integer: i64) -> Result<Node, E> {
        self.leaf(Content::Bare(integer.to_string()))
    }

    fn visit_u64<E>(self, integer: u64) -> Result<Node, E> {
        self.leaf(Content::Bare(integer.to_string()))
    }

    fn visit_i128<E>(self, integer: i128) -> Result<Node, E> {
        self.leaf(Content::Bare(integer.to_string()))
    }

    fn visit_u128<E>(self, integer: u128) -> Result<Node, E> {
        self.leaf(Content::Bare(integer.to_string()))
    }

    fn visit_f64<E>(self, float: f64) -> Result<Node, E> {
        let typed = self.source.map(|source| source.last_number().to_owned());
        self.leaf(Content::Bare(typed.unwrap_or_else(|| format!("{float:?}"))))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        self.leaf(Content::Quoted(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let (line, mut items) = (self.line(), Vec::new());
        while let Some(item) = access.next_element_seed(self.deeper())? {
            items.push(item);
        }
        Ok(Node { line, content: Content::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let (line, mut entries) = (self.line(), Vec::new());
        while let Some(key) = access.next_key::<String>()? {
            if key == NUMBER_KEY && entries.is_empty() {
                return self.leaf(Content::Bare(access.next_value()?));
            }
            // A report's results are most of it, and are not needed to run it again.
            let is_report = || entries.iter().any(|(key, _)| key == "format");
            if self.source.is_some() && self.depth == 0 && key == "results" && is_report() {
                access.next_value::<de::IgnoredAny>()?;
                continue;
            }
            // The key's line, as the parser reads past the end of a number.
            let line = self.line();
            entries.push((key, Node { line, ..access.next_value_seed(self.deeper())? }));
        }
        Ok(Node { line, content: Content::Table(entries) })
    }
}
