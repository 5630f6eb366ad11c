//! Keys whose value is a list of numbers.

use serde_json::Value;
use stickbreak_increments::Allowed;

use super::Table;
use crate::input::csv::Wanted;
use crate::input::spelling;
use crate::input::tree::Content;

impl Table<'_> {
    /// Whether the value of `key` is a list.
    pub(crate) fn is_list(&mut self, key: &'static str) -> bool {
        self.take(key).is_some_and(|node| matches!(node.content, Content::List(_)))
    }

    /// A list of at least one number, each within `allowed`, or a file of them. One number alone is
    /// a list of one.
    pub(crate) fn numbers(&mut self, key: &'static str, allowed: Allowed) -> Vec<f64> {
        let parse =
            |text: &str| allowed.check(key, spelling::number(text)?).map_err(|error| error.allowed);
        let numbers = self.items(key, Wanted::Numbers, parse);
        let numbers = numbers.map_err(|error| self.note(error)).unwrap_or_default();
        if numbers.is_empty() {
            self.note(self.error(key, " is missing or empty: it must be a list of numbers"));
        }
        self.record_value(key, Value::from(&numbers[..]));
        numbers
    }
}
