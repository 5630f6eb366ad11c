//! TOML into the tree.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::syntax;
use super::tree::{Content, MAX_DEPTH, Node, too_deep, too_many};
use crate::JobError;
use crate::error::Place;
use crate::limits::MAX_VALUES;

pub(super) fn parse(text: &str) -> Result<Node, JobError> {
    // The parser takes a hundred bytes for each value, so they are counted first.
    if text.bytes().filter(|byte| matches!(byte, b',' | b'=')).count() > 2 * MAX_VALUES {
        return Err(Place::default().error(too_many()));
    }
    let source = Source { text, feeds: text.match_indices('\n').map(|(at, _)| at).collect() };
    let table = DeTable::parse(text).map_err(|error| {
        let position = error.span().map(|span| source.position(span.start));
        syntax::error("TOML", error.message(), text, position)
    })?;
    source.convert(Spanned::new(table.span(), DeValue::Table(table.into_inner())), None, 0)
}

struct Source<'a> {
    text: &'a str,
    /// The offsets of the line feeds.
    feeds: Vec<usize>,
}

impl Source<'_> {
    /// The line from 1, and the bytes before `offset` on it.
    fn position(&self, offset: usize) -> (usize, usize) {
        let before = self.feeds.partition_point(|&feed| feed < offset);
        (before + 1, offset - self.feeds[..before].last().map_or(0, |feed| feed + 1))
    }

    fn convert(
        &self,
        value: Spanned<DeValue<'_>>,
        offset: Option<usize>,
        depth: usize,
    ) -> Result<Node, JobError> {
        let line = offset.map(|offset| self.position(offset).0);
        if depth > MAX_DEPTH {
            return Err(JobError::new(line, too_deep()));
        }
        let child = |value, offset| self.convert(value, Some(offset), depth + 1);
        let span = value.span();
        let content = match value.into_inner() {
            DeValue::String(text) => Content::Quoted(text.into_owned()),
            DeValue::Array(items) => {
                let items = items.into_iter().map(|item| {
                    let offset = item.span().start;
                    child(item, offset)
                });
                Content::List(items.collect::<Result<_, _>>()?)
            }
            DeValue::Table(entries) => {
                let mut entries: Vec<_> = entries.into_iter().collect();
                entries.sort_by_key(|(key, _)| key.span().start);
                let entries = entries.into_iter().map(|(key, value)| {
                    let node = child(value, key.span().start)?;
                    Ok((key.into_inner().into_owned(), node))
                });
                Content::Table(entries.collect::<Result<_, JobError>>()?)
            }
            _ => Content::Bare(self.text[span].to_owned()),
        };
        Ok(Node { line, content })
    }
}
