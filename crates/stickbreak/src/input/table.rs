//! Reads one table: coerces its values, records them as resolved, and refuses what is left over.

mod lists;

use std::collections::BTreeMap;
use std::fmt::Display;

use serde_json::Value;
use stickbreak_increments::{Allowed, ParameterError};

use super::grid::Grid;
use super::spelling::{self, same_name};
use super::suggestions::alternatives;
use super::tree::{Content, Node, excerpt};
use crate::JobError;
use crate::error::{Place, Places};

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
        let entries = match &node.content {
            Content::Table(entries) => entries,
            _ => return Err(place.error(format_args!(" must be a table of keys, not {node}"))),
        };
        let mut table = Self {
            entries,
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
                Ok((built, Content::Table(resolved.collect()).into()))
            }
        }
    }

    fn means(&self, spelled: &str, key: &str) -> bool {
        same_name(spelled, key)
            || self.aliases.iter().any(|&(alias, of)| of == key && same_name(spelled, alias))
    }

    fn unknown_key(&self) -> Option<JobError> {
        let keys: Vec<_> = self.places.keys.iter().map(|(key, _)| *key).collect();
        let is_unknown = |spelled: &str| !keys.iter().any(|key| self.means(spelled, key));
        let (spelled, node) =
            self.entries.iter().find(|(spelled, _)| self.knows_keys && is_unknown(spelled))?;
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

    fn note(&mut self, problem: JobError) {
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

    /// Whether the value of `key` is this name.
    pub(crate) fn is(&mut self, key: &'static str, name: &str) -> bool {
        self.take(key).and_then(Node::text).is_some_and(|text| same_name(&text, name))
    }

    /// Sets what the resolved job says for `key`.
    pub(crate) fn record<T: Copy + Into<Value>>(&mut self, key: &str, value: T) -> T {
        self.resolved.insert(key.to_owned(), Node::from(value.into()));
        value
    }

    fn scalar<T>(
        &mut self,
        key: &'static str,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Option<T> {
        let node = self.take(key)?;
        let refuse = |allowed| format!(" = {node} is not allowed: it must be {allowed}");
        let parsed = parse(&node.text().unwrap_or_default());
        parsed.map_err(|allowed| self.note(self.error(key, refuse(allowed)))).ok()
    }

    fn missing(&mut self, key: &str, allowed: impl Display) -> JobError {
        let error = self.error(key, format_args!(" is missing: it must be {allowed}"));
        self.note(error.clone());
        error
    }

    pub(crate) fn optional_number(&mut self, key: &'static str) -> Option<f64> {
        self.scalar(key, spelling::number).map(|number| self.record(key, number))
    }

    /// A number that may also be the word `name`, which [`is`](Self::is) must have ruled out.
    pub(crate) fn number_unless(&mut self, key: &'static str, name: &str) -> Option<f64> {
        let parse = |text: &str| spelling::number(text).map_err(|or| format!("\"{name}\" or {or}"));
        self.scalar(key, parse)
    }

    pub(crate) fn number(&mut self, key: &'static str) -> f64 {
        self.optional_number(key).unwrap_or_else(|| {
            self.missing(key, "a number");
            f64::NAN
        })
    }

    /// A number, or infinity, which JSON can hold only as a word.
    pub(crate) fn number_or_infinity(&mut self, key: &'static str) -> f64 {
        const WORD: &str = "infinite";
        let number =
            if self.is(key, WORD) { Some(f64::INFINITY) } else { self.number_unless(key, WORD) };
        let Some(number) = number else {
            self.missing(key, "a number");
            return f64::NAN;
        };
        if number == f64::INFINITY {
            self.record(key, WORD);
        } else {
            self.record(key, number);
        }
        number
    }

    pub(crate) fn number_or(&mut self, key: &'static str, default: f64) -> f64 {
        self.optional_number(key).unwrap_or_else(|| self.record(key, default))
    }

    /// A list of at least one number, each within `allowed`. One number alone is a list of one.
    pub(crate) fn numbers(&mut self, key: &'static str, allowed: Allowed) -> Vec<f64> {
        let nodes = match self.take(key) {
            Some(Node { content: Content::List(nodes), .. }) => nodes,
            one => one.map_or(&[][..], std::slice::from_ref),
        };
        if nodes.is_empty() {
            self.note(self.error(key, " is missing or empty: it must be a list of numbers"));
        }
        let list = self.places.find(key).cloned().unwrap_or_default();
        let read = |(index, node): (usize, &Node)| {
            let number = spelling::number(&node.text().unwrap_or_default());
            let checked =
                number.and_then(|number| allowed.check(key, number).map_err(|error| error.allowed));
            checked.map_err(|allowed| {
                list.item(index, node.line())
                    .error(format_args!(" = {node} is not allowed: it must be {allowed}"))
            })
        };
        let numbers = nodes.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>();
        let numbers = numbers.map_err(|error| self.note(error)).unwrap_or_default();
        self.resolved.insert(key.to_owned(), Value::from(&numbers[..]).into());
        numbers
    }

    pub(crate) fn count(&mut self, key: &'static str, most: u64) -> Option<u64> {
        self.scalar(key, |text| spelling::count(text, most)).map(|count| self.record(key, count))
    }

    /// A number of dates. The word "continuous" is as good as no value.
    pub(crate) fn dates(&mut self, key: &'static str, most: u64) -> Option<u64> {
        let dates = self.scalar(key, |text| spelling::dates(text, most))?;
        match dates {
            Some(count) => Some(self.record(key, count)),
            None => {
                self.record(key, "continuous");
                None
            }
        }
    }

    pub(crate) fn flag(&mut self, key: &'static str) -> Option<bool> {
        self.scalar(key, spelling::flag).map(|flag| self.record(key, flag))
    }

    /// Allows free text of at most `most` bytes, which is only recorded.
    pub(crate) fn free_text(&mut self, key: &'static str, most: usize) {
        let Some(node) = self.take(key) else { return };
        if let Some(text) = node.typed_text().filter(|text| text.len() <= most) {
            self.record(key, text);
        } else {
            let rest = format!(" = {node} is not allowed: it must be text of at most {most} bytes");
            self.note(self.error(key, rest));
        }
    }

    /// The option that `key` names, or else the one at `default`.
    pub(crate) fn choice_or<T: Copy>(
        &mut self,
        key: &'static str,
        options: &[(&'static str, T)],
        default: usize,
    ) -> T {
        let chosen = self.scalar(key, |text| spelling::choice(text, options));
        let (name, option) = chosen.unwrap_or(options[default]);
        self.record(key, name);
        option
    }

    pub(crate) fn choice<T: Copy>(
        &mut self,
        key: &'static str,
        options: &[(&'static str, T)],
    ) -> T {
        if self.take(key).is_none() {
            let names: Vec<_> = options.iter().map(|(name, _)| *name).collect();
            self.missing(key, format_args!("one of {}", names.join(", ")));
        }
        self.choice_or(key, options, 0)
    }

    /// What the resolved job says for a key that has been read.
    pub(crate) fn resolved(&self, key: &str) -> Option<&Node> {
        self.resolved.get(key)
    }

    /// The places in `names` of a list of them, each once. One name alone is a list of one.
    /// `why_not` may explain a name that is not among them.
    pub(crate) fn choices(
        &mut self,
        key: &'static str,
        names: &[&str],
        why_not: impl Fn(&str) -> Option<&'static str>,
    ) -> Result<Vec<usize>, JobError> {
        let nodes = match self.take(key) {
            Some(Node { content: Content::List(nodes), .. }) => nodes,
            Some(one) => std::slice::from_ref(one),
            None => return Ok(Vec::new()),
        };
        let mut chosen = Vec::new();
        for node in nodes {
            let text = node.text().unwrap_or_default();
            let Some(index) = names.iter().position(|name| same_name(&text, name)) else {
                let reason = why_not(&text).map(|why| format!("{why}; ")).unwrap_or_default();
                let names = alternatives(&text, names);
                let rest = format!(" cannot have {node}: {reason}the names that apply are {names}");
                return Err(self.error(key, rest));
            };
            if !chosen.contains(&index) {
                chosen.push(index);
            }
        }
        let list: Value = chosen.iter().map(|&index| names[index]).collect();
        self.resolved.insert(key.to_owned(), list.into());
        Ok(chosen)
    }

    /// The choice that decides which other keys there are. Ask for it first.
    pub(crate) fn kind<T: Copy>(&mut self, kinds: &[(&'static str, T)]) -> Result<T, JobError> {
        let kind = self.choice("kind", kinds);
        self.knows_keys = self.problem.is_none();
        self.problem.clone().map_or(Ok(kind), Err)
    }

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
        let (built, resolved) = Table::read(node, place, build)?;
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
        mut build: impl FnMut(&mut Table<'_>) -> Result<T, Fault>,
    ) -> Result<Vec<T>, JobError> {
        let nodes = match self.take(key) {
            Some(Node { content: Content::List(nodes), .. }) => nodes,
            one => one.map_or(&[][..], std::slice::from_ref),
        };
        if nodes.len() > most {
            let rest = format!(" has {} entries, and the limit is {most}", nodes.len());
            return Err(self.error(key, rest));
        }
        let list = self.places.find(key).cloned().unwrap_or_default();
        let mut grids = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let place = list.item(index, node.line);
            grids.push((Grid::new(node, listable, &place)?, place));
        }
        let count: f64 = grids.iter().map(|(grid, _)| grid.count()).sum();
        if count > most as f64 {
            let rest =
                format!(" has {count} entries with its lists expanded, and the limit is {most}");
            return Err(self.error(key, rest));
        }
        let (mut built, mut resolved) = (Vec::new(), Vec::new());
        for (grid, place) in grids {
            for number in 0..grid.count() as usize {
                let (item, table) = Table::read(&grid.table(number), place.clone(), &mut build)?;
                built.push(item);
                resolved.push(table);
            }
        }
        self.resolved.insert(key.to_owned(), Content::List(resolved).into());
        Ok(built)
    }
}
