//! The job as a report holds it.

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::input::Node;

/// A job with every default filled in.
#[derive(Clone, Debug)]
pub(crate) struct ResolvedJob {
    /// With the keys in the order in which people read them.
    tree: Node,
    /// The same, for programs.
    value: Value,
}

impl ResolvedJob {
    pub(crate) fn new(tree: Node) -> Self {
        Self { value: tree.to_value(), tree }
    }

    pub(crate) fn value(&self) -> &Value {
        &self.value
    }

    pub(super) fn tree(&self) -> &Node {
        &self.tree
    }

    /// The table of each payoff.
    pub(super) fn payoffs(&self) -> &[Node] {
        self.tree.get("payoffs").map_or(&[], Node::items)
    }

    /// The names under `sensitivities`.
    pub(super) fn sensitivities(&self) -> impl Iterator<Item = &str> {
        self.tree
            .get("sensitivities")
            .map_or(&[][..], Node::items)
            .iter()
            .filter_map(Node::typed_text)
    }

    /// The place among the payoffs of the result with this index. Each spot has a result for each.
    pub(super) fn payoff_of(&self, result: usize) -> usize {
        result.checked_rem(self.payoffs().len()).unwrap_or(result)
    }

    /// The spot of a result, if the job has a list of them.
    pub(super) fn spot(&self, result: usize) -> Option<f64> {
        self.ladder(result.checked_div(self.payoffs().len())?)
    }

    /// The spot at this place in the job's list of them, if it has a list.
    pub(super) fn ladder(&self, rung: usize) -> Option<f64> {
        self.value["market"]["spot"][rung].as_f64()
    }

    /// Where in the job a result comes from.
    pub(super) fn path(&self, result: usize) -> String {
        let spot = self.spot(result).map(|spot| format!(" at the spot {spot}")).unwrap_or_default();
        format!("payoffs[{}]{spot}", self.payoff_of(result))
    }

    /// The `name` of a result's payoff, if it has one.
    pub(super) fn name(&self, result: usize) -> Option<&str> {
        self.value["payoffs"][self.payoff_of(result)]["name"].as_str()
    }
}

impl PartialEq for ResolvedJob {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Serialize for ResolvedJob {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.tree.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ResolvedJob {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Node::deserialize(deserializer).map(Self::new)
    }
}

/// Reads a flattened field. Serde's own way fails on floats if another crate turns on serde_json's
/// `arbitrary_precision`.
pub(super) fn read_flattened<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    deserializer: D,
) -> Result<T, D::Error> {
    serde_json::from_value(Node::deserialize(deserializer)?.to_value()).map_err(de::Error::custom)
}
