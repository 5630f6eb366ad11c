//! The names under `sensitivities`, and the number of the job that each one moves.

use super::supplied_model::INDEX;
use crate::input::{Fault, Node, Table};
use crate::limits::MAX_ESTIMATES;

pub(super) const KEY: &str = "sensitivities";

/// One name of the list.
#[derive(Clone, Debug)]
pub(crate) struct Asked {
    pub(crate) name: String,
    /// The path of a number in the resolved job, such as `model.parts[0].sigma`.
    pub(crate) key: String,
}

/// Reads the list. The horizon, the market, the model and the payoffs must have been read.
pub(super) fn read(t: &mut Table<'_>) -> Result<Vec<Asked>, Fault> {
    let offered = offered(t);
    let names: Vec<_> = offered.iter().map(|asked| asked.name.as_str()).collect();
    let has_market = t.resolved("market").is_some();
    let chosen = t.choices(KEY, &names, |name| why_not(name, has_market))?;

    let payoffs = t.resolved("payoffs").map_or(0, |list| list.items().len());
    let estimates = payoffs * (1 + chosen.len());
    if estimates > MAX_ESTIMATES {
        let rest = format!(
            " makes {estimates} estimates with the {payoffs} payoffs, and the limit is {MAX_ESTIMATES}"
        );
        return Err(t.error(KEY, rest).into());
    }
    Ok(chosen.into_iter().map(|index| offered[index].clone()).collect())
}

/// The names that apply to this job.
fn offered(t: &Table<'_>) -> Vec<Asked> {
    let mut keys = Vec::new();
    if let Some(model) = t.resolved("model") {
        numeric_keys(model, "model", &mut keys);
    }
    let drift = t.resolved("model").and_then(|model| model.get("drift"));
    if t.has("periods") && drift.and_then(Node::number).is_none() {
        keys.retain(|key| key != "model.drift");
    }
    let has_market = t.resolved("market").is_some();
    let payoffs = t.resolved("payoffs").map_or(&[][..], Node::items);
    let is_function =
        |payoff: &Node| payoff.get("kind").and_then(Node::typed_text) == Some("function");
    let sees_spot = has_market && !payoffs.iter().any(is_function);
    let horizon = t.resolved("horizon").and_then(Node::number);
    let greeks = [
        ("delta", "market.spot", sees_spot),
        ("gamma", "market.spot", sees_spot),
        ("theta", "horizon", horizon.is_some_and(|horizon| horizon > 0.0)),
        ("rho", "market.rate", has_market),
        ("vega", "model.sigma", keys.iter().any(|key| key == "model.sigma")),
    ];
    let greeks = greeks.into_iter().filter(|&(_, _, applies)| applies);
    let greeks = greeks.map(|(name, key, _)| Asked { name: name.into(), key: key.into() });
    greeks.chain(keys.iter().map(|key| Asked { name: key.clone(), key: key.clone() })).collect()
}

fn why_not(name: &str, has_market: bool) -> Option<&'static str> {
    match name.to_ascii_lowercase().as_str() {
        "delta" | "gamma" if has_market => Some("a payoff that is a function sees no spot"),
        "delta" | "gamma" => Some("it needs [market], or there is no spot"),
        "model.drift" => Some("with periods it must be a number, since a risk-neutral one varies"),
        "theta" => Some("it needs a horizon that is positive and finite"),
        "rho" => Some("it needs [market]"),
        "vega" => Some("it needs a model with the key sigma"),
        _ => None,
    }
}

/// A risk-neutral drift is a number too, and the index of a supplied model is only a label.
fn numeric_keys(table: &Node, path: &str, keys: &mut Vec<String>) {
    for (key, node) in table.entries().filter(|&(key, _)| key != INDEX) {
        let path = format!("{path}.{key}");
        numeric_keys(node, &path, keys);
        for (index, item) in node.items().iter().enumerate() {
            numeric_keys(item, &format!("{path}[{index}]"), keys);
        }
        if node.number().is_some() || key == "drift" {
            keys.push(path);
        }
    }
}
