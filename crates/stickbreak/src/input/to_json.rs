//! The tree into JSON, with its keys in their order.
//!
//! serde_json's own tables sort their keys. Its feature against that would change them in every
//! program that depends on this crate.

use serde::{Serialize, Serializer};
use serde_json::Value;

use super::tree::{Content, Node};

/// A key whose value is null is left out, which means the same.
impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.content {
            Content::List(items) => serializer.collect_seq(items),
            Content::Table(_) => serializer.collect_map(self.entries()),
            _ => self.to_value().serialize(serializer),
        }
    }
}

impl Node {
    pub(crate) fn to_value(&self) -> Value {
        match &self.content {
            Content::Null => Value::Null,
            Content::Bare(text) => bare_value(text),
            Content::Quoted(text) => text.as_str().into(),
            Content::Cell(cell) => cell.typed.as_str().into(),
            Content::List(items) => items.iter().map(Self::to_value).collect(),
            Content::Table(_) => self.entries().map(|(key, node)| (key, node.to_value())).collect(),
        }
    }
}

fn bare_value(text: &str) -> Value {
    let value = text.parse::<bool>().map(Value::from).ok();
    value
        .or_else(|| text.parse::<u64>().map(Value::from).ok())
        .or_else(|| text.parse::<i64>().map(Value::from).ok())
        .or_else(|| text.parse::<f64>().map(Value::from).ok())
        .unwrap_or_else(|| text.into())
}
