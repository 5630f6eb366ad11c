//! Reads one table: coerces its values, records them as resolved, and refuses what is left over.

mod children;
mod choices;
mod files;
mod lists;
mod scalars;
mod times;

use std::collections::BTreeMap;
use std::fmt::Display;

use serde_json::Value;
use stickbreak_book::BookError;
use stickbreak_increments::ParameterError;

use super::Context;
use super::spelling::same_name;
use super::suggestions::alternatives;
use super::tree::{Content, Node, excerpt, too_many};
use crate::JobError;
use crate::error::{Place, Places};
use crate::limits::MAX_VALUES;

/// Why the values of a table make nothing.
#[derive(Debug)]
pub(crate) enum Fault {
    /// From a constructor, and still to be placed.
    Parameter(ParameterError),
    Placed(JobError),
}

impl From<ParameterError> for Fault {
    fn from(error: ParameterError) -> Self {
        Self::Parameter(error)
    }
}

impl From<JobError> for Fault {
    fn from(error: JobError) -> Self {
        Self::Placed(error)
    }
}

/// A table being read.
///
/// The keys that it may have are those that get asked for. So a getter does not fail: it notes the
/// problem and returns a stand-in, and a misspelt key is then reported as unknown, not as missing.
/// Ask for every key before returning a [`Fault`].
pub(crate) struct Table<'a> {
    entries: &'a [(String, Node)],
    /// None for a table that is no part of a job.
    context: Option<&'a Context<'a>>,
    /// Other spellings that are in use, each with its proper name.
    aliases: Vec<(&'static str, &'static str)>,
    places: Places,
    resolved: BTreeMap<String, Node>,
    problem: Option<JobError>,
    /// False if reading ended before every key was asked for.
    knows_keys: bool,
}

impl<'a> Table<'a> {
    /// What `build` makes of the table at `node`, and the table as resolved.
    pub(crate) fn read<T>(
        node: &'a Node,
        place: Place,
        build: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<(T, Node), JobError> {
        Self::read_in(None, node, place, build)
    }

    /// The same for a table of a job, which may name files and dates.
    pub(crate) fn read_in<T>(
        context: Option<&'a Context<'a>>,
        node: &'a Node,
        place: Place,
        build: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<(T, Node), JobError> {
        let entries = match &node.content {
            Content::Table(entries) => entries,
            _ => return Err(place.error(format_args!(" must be a table of keys, not {node}"))),
        };
        let mut table = Self {
            entries,
            context,
            aliases: Vec::new(),
            places: Places { table: place, keys: Vec::new() },
            resolved: BTreeMap::new(),
            problem: None,
            knows_keys: true,
        };
        let built = build(&mut table);
        match (table.unknown_key().or(table.problem), built) {
            (Some(error), _) | (None, Err(Fault::Placed(error))) => Err(error),
            (None, Err(Fault::Parameter(error))) => Err(table.places.locate(error.name, &error)),
            (None, Ok(built)) => {
                // In the order of asking, whichever were given, so that a rerun has the same bytes.
                let keys = table.places.keys.iter();
                let resolved = keys.filter_map(|(key, _)| table.resolved.remove_entry(*key));
                let resolved = Node::from(Content::Table(resolved.collect()));
                if resolved.size() > MAX_VALUES {
                    return Err(table.places.table.error(too_many()));
                }
                Ok((built, resolved))
            }
        }
    }

    fn means(&self, spelled: &str, key: &str) -> bool {
        same_name(spelled, key)
            || self.aliases.iter().any(|&(alias, of)| of == key && same_name(spelled, alias))
    }

    /// Whether this is a spelling of a key that has been asked for.
    fn knows(&self, spelled: &str) -> bool {
        self.places.keys.iter().any(|(key, _)| self.means(spelled, key))
    }

    fn unknown_key(&self) -> Option<JobError> {
        let (spelled, node) =
            self.entries.iter().find(|(spelled, _)| self.knows_keys && !self.knows(spelled))?;
        let keys: Vec<_> = self.places.keys.iter().map(|(key, _)| *key).collect();
        let keys = alternatives(spelled, &keys);
        let place = self.places.table.key(&excerpt(spelled), node.line);
        Some(place.error(format_args!(" is an unknown key: the keys here are {keys}")))
    }

    /// Allows `key`, and gives its value. A null counts as no value.
    fn take(&mut self, key: &'static str) -> Option<&'a Node> {
        let mut matches = self.entries.iter().filter(|(spelled, _)| self.means(spelled, key));
        let (first, second) = (matches.next(), matches.next());
        let place = |entry: Option<&(String, Node)>| match entry {
            Some((spelled, node)) => self.places.table.key(&excerpt(spelled), node.line),
            None => self.places.table.key(key, None),
        };
        let (place, again) = (place(first), second.map(|_| place(second)));
        if let Some(again) = again {
            self.note(again.error(format_args!(" is a duplicate of {}", place.path)));
        }
        if self.places.find(key).is_none() {
            self.places.keys.push((key, place));
        }
        first.map(|(_, node)| node).filter(|node| !matches!(node.content, Content::Null))
    }

    /// Allows `key`, and says whether it is there.
    pub(crate) fn allow(&mut self, key: &'static str) -> bool {
        self.take(key).is_some()
    }

    /// The first problem that is noted is the table's error.
    pub(crate) fn note(&mut self, problem: JobError) {
        self.problem.get_or_insert(problem);
    }

    pub(crate) fn places(&self) -> &Places {
        &self.places
    }

    /// The error whose sentence starts with the path of `key` and goes on with `rest`.
    pub(crate) fn error(&self, key: &str, rest: impl Display) -> JobError {
        let place = self.places.find(key).cloned();
        place.unwrap_or_else(|| self.places.table.key(key, None)).error(rest)
    }

    /// Places an error of a book at the key that it names, or else at this table.
    pub(crate) fn refusal(&self, error: &BookError) -> JobError {
        self.places.locate_in_book(error)
    }

    /// Moves keys that had to be read early to the end of the resolved table.
    pub(crate) fn put_last(&mut self, keys: &[&str]) {
        self.places.keys.sort_by_key(|(key, _)| keys.contains(key));
    }

    /// Refuses the whole table, without reading on.
    pub(crate) fn give_up(&mut self, rest: impl Display) -> Fault {
        self.knows_keys = false;
        self.places.table.error(rest).into()
    }

    /// Accepts `alias` for `key`.
    pub(crate) fn alias(&mut self, alias: &'static str, key: &'static str) -> &mut Self {
        self.aliases.push((alias, key));
        self
    }

    /// Whether `key` is there. This does not allow it.
    pub(crate) fn has(&self, key: &str) -> bool {
        let mut entries = self.entries.iter();
        entries.any(|(name, node)| self.means(name, key) && !matches!(node.content, Content::Null))
    }

    /// Sets what the resolved job says for `key`.
    pub(crate) fn record<T: Copy + Into<Value>>(&mut self, key: &str, value: T) -> T {
        self.record_value(key, value.into());
        value
    }

    fn record_value(&mut self, key: &str, value: Value) {
        self.resolved.insert(key.to_owned(), value.into());
    }

    /// What the resolved job says for a key that has been read.
    pub(crate) fn resolved(&self, key: &str) -> Option<&Node> {
        self.resolved.get(key)
    }

    fn scalar<T>(
        &mut self,
        key: &'static str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        let node = self.take(key)?;
        let refuse = |allowed| format!(" = {node} is not allowed: it must be {allowed}");
        let parsed = node.reading().and_then(|text| parse(&text));
        parsed.map_err(|allowed| self.note(self.error(key, refuse(allowed)))).ok()
    }

    fn missing(&mut self, key: &str, allowed: impl Display) -> JobError {
        let error = self.error(key, format_args!(" is missing: it must be {allowed}"));
        self.note(error.clone());
        error
    }
}
