//! Keys whose value is one of some names, or several.

use serde_json::Value;

use super::Table;
use crate::JobError;
use crate::input::spelling::{self, same_name};
use crate::input::suggestions::alternatives;
use crate::input::tree::Node;

impl Table<'_> {
    /// Whether the value of `key` is this name.
    pub(crate) fn is(&mut self, key: &'static str, name: &str) -> bool {
        self.take(key).and_then(Node::text).is_some_and(|text| same_name(&text, name))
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

    /// The places in `names` of a list of them, each once. One name alone is a list of one.
    /// `why_not` may explain a name that is not among them.
    pub(crate) fn choices(
        &mut self,
        key: &'static str,
        names: &[&str],
        why_not: impl Fn(&str) -> Option<&'static str>,
    ) -> Result<Vec<usize>, JobError> {
        let Some(nodes) = self.take(key).map(Node::as_list) else { return Ok(Vec::new()) };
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

    /// A list of words that are checked later, which may be left out. One alone is a list of one.
    pub(crate) fn words(&mut self, key: &'static str) -> Vec<String> {
        let nodes = self.take(key).map_or(&[][..], Node::as_list);
        let words = nodes.iter().map(Node::text).collect::<Option<Vec<_>>>().unwrap_or_else(|| {
            self.note(self.error(key, " is not allowed: it must be a list of names"));
            Vec::new()
        });
        self.record(key, &words[..]);
        words
    }

    /// The choice that decides which other keys there are. Ask for it first.
    pub(crate) fn kind<T: Copy>(&mut self, kinds: &[(&'static str, T)]) -> Result<T, JobError> {
        let kind = self.choice("kind", kinds);
        self.knows_keys = self.problem.is_none();
        self.problem.clone().map_or(Ok(kind), Err)
    }
}
