//! A table with lists of numbers stands for one table for each combination.

use super::spelling::same_name;
use super::tree::{Content, Node};
use crate::JobError;
use crate::error::Place;

/// The tables that one table stands for.
pub(super) struct Grid<'a> {
    table: &'a Node,
    /// From the slowest to the fastest.
    lists: Vec<List<'a>>,
}

struct List<'a> {
    /// The place of its key in the table.
    entry: usize,
    items: &'a [Node],
}

impl<'a> Grid<'a> {
    /// Finds the lists under `keys`, of which later ones vary faster. A list of tables is one value.
    pub(super) fn new(table: &'a Node, keys: &[&str], place: &Place) -> Result<Self, JobError> {
        let mut lists = Vec::new();
        let Content::Table(entries) = &table.content else { return Ok(Self { table, lists }) };
        for key in keys {
            let Some(entry) = entries.iter().position(|(spelled, _)| same_name(spelled, key))
            else {
                continue;
            };
            let (spelled, node) = &entries[entry];
            let Content::List(items) = &node.content else { continue };
            if items.is_empty() {
                let rest = " = [] is not allowed: it must be a number, or a list of at least one";
                return Err(place.key(spelled, node.line).error(rest));
            }
            if !items.iter().any(|item| matches!(item.content, Content::Table(_))) {
                lists.push(List { entry, items });
            }
        }
        Ok(Self { table, lists })
    }

    /// How many tables there are. A float cannot overflow here.
    pub(super) fn count(&self) -> f64 {
        self.lists.iter().map(|list| list.items.len() as f64).product()
    }

    /// How many values each table holds.
    pub(super) fn size(&self) -> usize {
        self.table.size() - self.lists.iter().map(|list| list.items.len()).sum::<usize>()
    }

    /// The table with this number, which is below [`count`](Self::count).
    pub(super) fn table(&self, number: usize) -> Node {
        let Content::Table(entries) = &self.table.content else { return self.table.clone() };
        let mut values: Vec<_> = entries.iter().map(|(_, node)| node).collect();
        let mut rest = number;
        for list in self.lists.iter().rev() {
            values[list.entry] = &list.items[rest % list.items.len()];
            rest /= list.items.len();
        }
        let entries = entries.iter().zip(values).map(|((key, whole), chosen)| {
            // The JSON reader knows the line of a key, but not always that of an item.
            (key.clone(), Node { line: whole.line, content: chosen.content.clone() })
        });
        Node { line: self.table.line, content: Content::Table(entries.collect()) }
    }
}
