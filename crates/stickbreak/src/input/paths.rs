//! Finds and changes the values of a resolved job by their paths, such as `model.parts[0].sigma`.

use super::tree::{Content, Node};

impl Node {
    /// The value, if it is a number with no quotes.
    pub(crate) fn number(&self) -> Option<f64> {
        let Content::Bare(text) = &self.content else { return None };
        text.parse().ok()
    }

    pub(crate) fn list(items: Vec<Self>) -> Self {
        Content::List(items).into()
    }

    pub(crate) fn at(&self, path: &str) -> Option<&Self> {
        segments(path).try_fold(self, |node, segment| match segment.parse::<usize>() {
            Ok(index) => node.items().get(index),
            Err(_) => node.get(segment),
        })
    }

    /// Replaces the value at `path`, if there is one.
    pub(crate) fn set(&mut self, path: &str, value: impl Into<Self>) {
        let found = segments(path).try_fold(self, |node, segment| match &mut node.content {
            Content::List(items) => items.get_mut(segment.parse::<usize>().ok()?),
            Content::Table(entries) => {
                entries.iter_mut().find(|(key, _)| key == segment).map(|(_, node)| node)
            }
            _ => None,
        });
        if let Some(node) = found {
            *node = value.into();
        }
    }
}

fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split(['.', '[', ']']).filter(|segment| !segment.is_empty())
}
