//! The bumped copies of a job. Each is the resolved job, read again with one number changed.

use std::collections::BTreeMap;
use std::error::Error;

use serde_json::Value;
use stickbreak_estimators::{Bumps, EstimateError, Problem, Scenario};

use super::{Job, bumps_of_periods};
use crate::JobError;
use crate::input::Node;

/// Keys that may be 0 or negative, each with the keys of its table whose size is a scale for it.
const LOCATIONS: &[(&str, &[&str])] = &[
    ("theta", &["sigma"]),
    ("jump_mean", &["jump_std", "sigma"]),
    ("mean", &["std"]),
    ("log_mean", &["log_std"]),
];
/// Keys with no unit, whose scale is not their own size.
const SHAPES: &[&str] = &["beta", "lambda", "p_up", "y", "alpha_plus", "alpha_minus"];
const SCALE_OF_SHAPES: f64 = 0.5;
/// The keys of a payoff that mark no edge for the spot, unless it is a hindsight option.
const NO_EDGES: &[&str] = &["name", "strike", "option", "rebate"];

/// A job with no sensitivities of its own.
#[derive(Debug)]
struct Copy(Job);

impl Scenario for Copy {
    fn problem(&self) -> Result<Problem<'_>, EstimateError> {
        self.0.possibly_empty_problem().map_err(|error| {
            let cause = error.estimate_error().cloned();
            cause.unwrap_or_else(|| EstimateError::Executor(error.to_string()))
        })
    }
}

impl Job {
    pub(super) fn build_bumps(&self) -> Result<Vec<Bumps>, JobError> {
        let mut names_by_key: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for asked in &self.contents.sensitivities {
            names_by_key.entry(&asked.key).or_default().push(&asked.name);
        }
        let mut all = Vec::new();
        for (key, names) in names_by_key {
            let built = self.bumps_of(key).map_err(|error| {
                let sentence =
                    format!("sensitivities cannot have {}: {}", names[0], reason(&*error));
                self.contents.places.locate("sensitivities", &sentence)
            })?;
            all.extend(built.into_iter().map(|bumps| names.iter().fold(bumps, ask)));
        }
        Ok(all)
    }

    fn bumps_of(&self, key: &str) -> Result<Vec<Bumps>, Box<dyn Error>> {
        bumps_of_periods::check(&self.resolved, key)?;
        let mut tree = self.resolved.clone();
        tree.set("sensitivities", Value::Null);
        // Read with no sensitivities, a job has a number for its drift.
        let numbers = self.read_again(&tree)?.resolved;
        let value = numbers.at(key).and_then(Node::number).ok_or("it is not a number")?;
        let build = |at| self.copy(&tree, key, at);
        let bumps = match key.rsplit('.').next() {
            Some("spot") => return self.bumps_of_spot(tree, value),
            Some("drift") => Bumps::of_drift(value, build)?,
            Some("rate") if key == "market.rate" => Bumps::of_rate(value, build)?,
            _ => Bumps::new(value, scale(&numbers, key, value), build)?,
        };
        Ok(vec![bumps])
    }

    /// Contracts with the same barriers share their steps, and other payoffs do not see the spot.
    fn bumps_of_spot(&self, mut tree: Node, spot: f64) -> Result<Vec<Bumps>, Box<dyn Error>> {
        let payoffs = self.resolved.get("payoffs").map_or(&[][..], Node::items);
        let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (number, payoff) in payoffs.iter().enumerate() {
            if self.contents.payoffs[number].is_contract {
                groups.entry(edges(payoff)).or_default().push(number);
            }
        }
        if groups.is_empty() {
            groups.insert(String::new(), (0..payoffs.len()).collect());
        }
        let mut all = Vec::new();
        for numbers in groups.values() {
            let group = numbers.iter().map(|&number| payoffs[number].clone());
            tree.set("payoffs", Node::list(group.collect()));
            let bumps = Bumps::of_spot(spot, |at| self.copy(&tree, "market.spot", at))?;
            all.push(bumps.for_payoffs(numbers));
        }
        Ok(all)
    }

    fn copy(&self, tree: &Node, key: &str, value: f64) -> Result<Copy, Box<dyn Error>> {
        let mut tree = tree.clone();
        bumps_of_periods::move_along(&mut tree, key, value);
        tree.set(key, Value::from(value));
        let mut job = self.read_again(&tree)?;
        if matches!(key, "market.spot" | "horizon") {
            // The process is the same, and may have built tables.
            job.contents.process = self.contents.process.clone();
        }
        Ok(Copy(job))
    }

    /// The job of `tree`, with all that a program has supplied to this one.
    fn read_again(&self, tree: &Node) -> Result<Self, JobError> {
        let job = Self::from_tree(tree, self.models.clone())?;
        Ok(job.with_functions(self.functions.iter().cloned()))
    }
}

/// Why there are no bumps, for a sentence that has named `sensitivities` already.
fn reason(error: &(dyn Error + 'static)) -> String {
    match error.downcast_ref() {
        Some(EstimateError::Conflict { setting: "sensitivities", reason, .. }) => {
            reason.to_string()
        }
        _ => error.to_string(),
    }
}

fn ask(bumps: Bumps, name: &&str) -> Bumps {
    match *name {
        "gamma" => bumps.second(name),
        "theta" => bumps.minus_first(name),
        _ => bumps.first(name),
    }
}

/// A text that is the same for payoffs whose edges are.
fn edges(payoff: &Node) -> String {
    let is_hindsight = payoff.get("kind").and_then(Node::typed_text) == Some("hindsight");
    let entries = payoff.entries().filter(|(key, _)| is_hindsight || !NO_EDGES.contains(key));
    entries.map(|(key, node)| format!("{key}={} ", node.to_value())).collect()
}

/// How far a number must move to change the model much.
fn scale(job: &Node, path: &str, value: f64) -> f64 {
    let (table, key) = path.rsplit_once('.').unwrap_or(("", path));
    let others = LOCATIONS.iter().filter(|(name, _)| *name == key).flat_map(|(_, keys)| *keys);
    let sizes = others.filter_map(|other| job.at(table)?.get(other)?.number());
    let least = if SHAPES.contains(&key) { SCALE_OF_SHAPES } else { 0.0 };
    let scale = sizes.fold(value.abs().max(least), f64::max);
    if scale > 0.0 { scale } else { SCALE_OF_SHAPES }
}
