//! Keys whose value is a list of numbers.

use serde_json::Value;
use stickbreak_increments::Allowed;

use super::Table;
use crate::input::spelling;
use crate::input::tree::{Content, Node};

impl Table<'_> {
    /// Whether the value of `key` is a list.
    pub(crate) fn is_list(&mut self, key: &'static str) -> bool {
        self.take(key).is_some_and(|node| matches!(node.content, Content::List(_)))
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

    /// A list of times whose length lies in `lengths`, which `allowed` says in words.
    pub(crate) fn times(
        &mut self,
        key: &'static str,
        lengths: std::ops::RangeInclusive<usize>,
        allowed: &str,
    ) -> Option<Vec<f64>> {
        let node = self.take(key)?;
        let items = node.items();
        if !lengths.contains(&items.len()) {
            let given = match node.content {
                Content::List(_) => format!(", a list of {},", items.len()),
                _ => format!(" = {node}"),
            };
            self.note(
                self.error(key, format_args!("{given} is not allowed: it must be {allowed}")),
            );
            return None;
        }
        let mut numbers = Vec::new();
        for (index, item) in items.iter().enumerate() {
            match spelling::number(&item.text().unwrap_or_default()) {
                Ok(number) => numbers.push(number),
                Err(allowed) => {
                    let rest = format!("[{index}] = {item} is not allowed: it must be {allowed}");
                    self.note(self.error(key, rest));
                    return None;
                }
            }
        }
        self.resolved.insert(key.to_owned(), Node::from(Value::from(numbers.clone())));
        Some(numbers)
    }
}
