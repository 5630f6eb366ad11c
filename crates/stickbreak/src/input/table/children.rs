//! Keys whose value is a table, or a list of tables.

use super::{Fault, Table};
use crate::JobError;
use crate::error::Place;
use crate::input::grid::Grid;
use crate::input::tree::{Content, Node, too_many};
use crate::limits::MAX_VALUES;

impl Table<'_> {
    pub(crate) fn optional_table<T>(
        &mut self,
        key: &'static str,
        build: impl FnOnce(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<Option<T>, JobError> {
        self.take(key).map(|node| self.child(key, node, build)).transpose()
    }

    pub(crate) fn table<T>(
        &mut self,
        key: &'static str,
        build: impl FnOnce(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<T, JobError> {
        self.optional_table(key, build)?.ok_or_else(|| self.missing(key, "a table with a kind"))
    }

    /// A table whose keys all have defaults, so that it may be left out.
    pub(crate) fn table_or_empty<T>(
        &mut self,
        key: &'static str,
        build: impl FnOnce(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<T, JobError> {
        let empty = Node::from(Content::Table(Vec::new()));
        let node = self.take(key).unwrap_or(&empty);
        self.child(key, node, build)
    }

    fn child<T>(
        &mut self,
        key: &'static str,
        node: &Node,
        build: impl FnOnce(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<T, JobError> {
        let place = self.places.find(key).cloned().unwrap_or_default();
        let (built, resolved) = Table::read_in(self.context, node, place, build)?;
        self.resolved.insert(key.to_owned(), resolved);
        Ok(built)
    }

    /// A list of tables, which may be left out. One table alone is a list of one.
    pub(crate) fn tables<T>(
        &mut self,
        key: &'static str,
        most: usize,
        build: impl FnMut(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<Vec<T>, JobError> {
        self.grids(key, most, &[], build)
    }

    /// The same, where a table with lists under `listable` keys stands for every combination.
    pub(crate) fn grids<T>(
        &mut self,
        key: &'static str,
        most: usize,
        listable: &[&str],
        build: impl FnMut(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<Vec<T>, JobError> {
        let nodes = self.take(key).map_or(&[][..], Node::as_list);
        if nodes.len() > most {
            let rest = format!(" has {} entries, and the limit is {most}", nodes.len());
            return Err(self.error(key, rest));
        }
        let list = self.places.find(key).cloned().unwrap_or_default();
        let tables =
            nodes.iter().enumerate().map(|(index, node)| (node, list.item(index, node.line)));
        self.expand(key, tables, most, listable, build)
    }

    /// Reads every combination of each of `tables`, and records them all under `key`.
    pub(super) fn expand<'n, T>(
        &mut self,
        key: &'static str,
        tables: impl Iterator<Item = (&'n Node, Place)>,
        most: usize,
        listable: &[&str],
        mut build: impl FnMut(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<Vec<T>, JobError> {
        let mut grids = Vec::new();
        for (node, place) in tables {
            grids.push((Grid::new(node, listable, &place)?, place));
        }
        let count: f64 = grids.iter().map(|(grid, _)| grid.count()).sum();
        if count > most as f64 {
            let rest =
                format!(" has {count} entries with its lists expanded, and the limit is {most}");
            return Err(self.error(key, rest));
        }
        let size: f64 = grids.iter().map(|(grid, _)| grid.count() * grid.size() as f64).sum();
        if size > MAX_VALUES as f64 {
            return Err(self.error(key, too_many()));
        }
        let (mut built, mut resolved) = (Vec::new(), Vec::new());
        for (grid, place) in grids {
            for number in 0..grid.count() as usize {
                let (item, table) =
                    Table::read_in(self.context, &grid.table(number), place.clone(), &mut build)?;
                built.push(item);
                resolved.push(table);
            }
        }
        self.resolved.insert(key.to_owned(), Content::List(resolved).into());
        Ok(built)
    }
}
