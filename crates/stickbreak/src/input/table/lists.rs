//! Keys whose value is a list of numbers.

use serde_json::Value;

use super::Table;
use crate::input::spelling;
use crate::input::tree::{Content, Node};

impl Table<'_> {
    /// Allows `key`, and says whether it is there.
    pub(crate) fn allow(&mut self, key: &'static str) -> bool {
        self.take(key).is_some()
    }

    /// Whether the value of `key` is a list.
    pub(crate) fn is_list(&mut self, key: &'static str) -> bool {
        self.take(key).is_some_and(|node| matches!(node.content, Content::List(_)))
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
