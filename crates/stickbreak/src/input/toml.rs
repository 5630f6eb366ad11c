//! TOML into the tree.

use toml::de::{DeTable, DeValue};

use super::syntax;
use super::tree::{Content, MAX_DEPTH, Node, too_deep};
use crate::JobError;

pub(super) fn parse(text: &str) -> Result<Node, JobError> {
    let lines = Lines(text.match_indices('\n').map(|(offset, _)| offset).collect());
    let table = DeTable::parse(text).map_err(|error| {
        let position = error.span().map(|span| lines.position(span.start));
        syntax::error("TOML", error.message(), text, position)
    })?;
    lines.convert(DeValue::Table(table.into_inner()), None, 0)
}

/// The offsets of the line feeds.
struct Lines(Vec<usize>);

impl Lines {
    /// The line from 1, and the bytes before `offset` on it.
    fn position(&self, offset: usize) -> (usize, usize) {
        let before = self.0.partition_point(|&feed| feed < offset);
        (before + 1, offset - self.0[..before].last().map_or(0, |feed| feed + 1))
    }

    fn convert(
        &self,
        value: DeValue<'_>,
        offset: Option<usize>,
        depth: usize,
    ) -> Result<Node, JobError> {
        let line = offset.map(|offset| self.position(offset).0);
        if depth > MAX_DEPTH {
            return Err(JobError::new(line, too_deep()));
        }
        let child = |value, offset| self.convert(value, Some(offset), depth + 1);
        let content = match value {
            DeValue::String(text) => Content::Quoted(text.into_owned()),
            DeValue::Integer(integer) => Content::Bare(
                i128::from_str_radix(integer.as_str(), integer.radix())
                    .map_or_else(|_| integer.to_string(), |integer| integer.to_string()),
            ),
            DeValue::Float(float) => Content::Bare(float.to_string()),
            DeValue::Boolean(flag) => Content::Bare(flag.to_string()),
            DeValue::Datetime(date) => Content::Bare(date.to_string()),
            DeValue::Array(items) => {
                let items = items.into_iter().map(|item| {
                    let offset = item.span().start;
                    child(item.into_inner(), offset)
                });
                Content::List(items.collect::<Result<_, _>>()?)
            }
            DeValue::Table(entries) => {
                let mut entries: Vec<_> = entries.into_iter().collect();
                entries.sort_by_key(|(key, _)| key.span().start);
                let entries = entries.into_iter().map(|(key, value)| {
                    let node = child(value.into_inner(), key.span().start)?;
                    Ok((key.into_inner().into_owned(), node))
                });
                Content::Table(entries.collect::<Result<_, JobError>>()?)
            }
        };
        Ok(Node { line, content })
    }
}
