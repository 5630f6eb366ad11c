//! Arranges the results of an estimate as curves: a panel for each kind of payoff.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde_json::Value;
use stickbreak::{Estimate, Report};
use stickbreak_figures::{Axis, Line, Panel};

/// Probabilities get a logarithmic axis once the largest is this many times the smallest.
const DECADES: f64 = 100.0;
/// More names than this, each of a single payoff, would shatter a curve into points.
const MOST_LONE_NAMES: usize = 8;

/// Where the interval of a quantile ends if nothing bounds it, since a report holds no infinity.
const OPEN_END: f64 = 1e30;

/// A payoff, with its result.
struct Entry<'a> {
    number: usize,
    keys: &'a Value,
    result: &'a Estimate,
}

/// The panels, and the notes that go below them.
pub(super) fn arrange(report: &Report) -> (Vec<Panel>, Vec<String>) {
    let entries = report.results().iter().enumerate().map(|(number, result)| Entry {
        number,
        keys: &report.job()["payoffs"][number],
        result,
    });
    let kinds = group(entries, |entry| words(entry.keys, &["kind"]));
    let panels = kinds.iter().map(|(kind, entries)| panel(kind, entries)).collect();

    let has_gap = |entries: &[Entry<'_>]| {
        is_logarithmic(entries) && entries.iter().any(|entry| entry.result.value <= 0.0)
    };
    let has_gap = kinds.iter().any(|(_, entries)| has_gap(entries));
    let note = has_gap.then(|| "A value of 0 or less has no logarithm, and is left out.".into());
    (panels, Vec::from_iter(note))
}

/// What goes below any picture of a report.
pub(super) fn notes(report: &Report) -> Vec<String> {
    let confidence = report.job()["estimator"]["confidence"].as_f64().unwrap_or(f64::NAN);
    let mut notes = vec![format!(
        "Bars are intervals at a confidence of {confidence}. One that would hide behind its dot is left out."
    )];
    if report.results().iter().any(|result| bar(result.interval) != result.interval) {
        notes.push("An arrow is an interval with an open end.".into());
    }
    let unfinished = report.results().iter().filter(|result| !result.converged).count();
    if unfinished > 0 {
        notes.push(format!("Not converged: {unfinished} of {} values.", report.results().len()));
    }
    notes
}

fn panel(kind: &str, entries: &[Entry<'_>]) -> Panel {
    let keys = entries.iter().filter_map(|entry| entry.keys.as_object()).flat_map(|map| map.keys());
    let keys: BTreeSet<_> =
        keys.map(String::as_str).filter(|key| !["kind", "quantity"].contains(key)).collect();
    let (mut varying, fixed): (Vec<_>, Vec<_>) =
        keys.into_iter().partition(|key| variety(entries, key) > 1);

    let is_numeric = |key: &&str| entries.iter().all(|entry| entry.keys[key].is_number());
    let across = varying.iter().copied().filter(is_numeric).max_by_key(|key| variety(entries, key));
    let has_lone_names =
        entries.len() > MOST_LONE_NAMES && variety(entries, "name") == entries.len();
    varying.retain(|&key| {
        Some(key) != across && !(key == "name" && has_lone_names && across.is_some())
    });

    let x = |entry: &Entry<'_>| {
        across.and_then(|key| entry.keys[key].as_f64()).unwrap_or(entry.number as f64)
    };
    let lines = group(entries, |entry| words(entry.keys, &varying));
    let lines = lines.into_iter().map(|(label, mut entries)| {
        entries.sort_by(|a, b| x(a).total_cmp(&x(b)));
        let points = entries.iter().map(|entry| (x(entry), entry.result.value));
        Line::new(label, points)
            .with_intervals(entries.iter().map(|entry| bar(entry.result.interval)))
    });

    let x_axis = across.map_or_else(|| Axis::whole("payoff, numbered from 0"), Axis::linear);
    let y_axis =
        if is_logarithmic(entries) { Axis::logarithmic("value") } else { Axis::linear("value") };
    Panel::new(title(kind, entries[0].keys, &fixed), x_axis, y_axis, lines.collect())
}

pub(super) fn bar(interval: [f64; 2]) -> [f64; 2] {
    interval.map(|end| if end.abs() == OPEN_END { end * f64::INFINITY } else { end })
}

/// What the payoffs of a panel share, less what says little.
fn title(kind: &str, keys: &Value, fixed: &[&str]) -> String {
    let is_telling = |key: &&str| match *key {
        "rebate" | "rebate_at" => keys["rebate"] != 0.0 && fixed.contains(&"rebate"),
        "name" | "running_extremum" | "holder_constant" | "holder_exponent" => false,
        _ => true,
    };
    let telling: Vec<_> = fixed.iter().copied().filter(is_telling).collect();
    let description = format!("{kind} {}", words(keys, &telling));
    match keys["name"].as_str().filter(|_| fixed.contains(&"name")) {
        Some(name) => format!("{name}: {}", description.trim_end()),
        None => description.trim_end().to_owned(),
    }
}

fn is_logarithmic(entries: &[Entry<'_>]) -> bool {
    // A touch pays 1, so its value is a discounted probability.
    let kind = entries[0].keys["kind"].as_str().unwrap_or_default();
    let positive = || entries.iter().map(|entry| entry.result.value).filter(|&value| value > 0.0);
    (kind.ends_with("probability") || kind.ends_with("touch"))
        && positive().fold(0.0, f64::max) >= DECADES * positive().fold(f64::INFINITY, f64::min)
}

/// How many values a key takes.
fn variety(entries: &[Entry<'_>], key: &str) -> usize {
    entries.iter().map(|entry| &entry.keys[key]).collect::<HashSet<_>>().len()
}

/// The values of some keys, as in `call strike=100`.
pub(super) fn words(keys: &Value, chosen: &[&str]) -> String {
    let words = chosen.iter().filter_map(|key| match &keys[key] {
        Value::Null => None,
        Value::String(word) if ["on", "pays", "rebate_at"].contains(key) => {
            Some(format!("{key}={word}"))
        }
        Value::String(word) => Some(word.clone()),
        value => Some(format!("{key}={}", value.to_string().trim_end_matches(".0"))),
    });
    words.collect::<Vec<_>>().join(" ")
}

/// The items under each label, in the order in which the labels first come.
fn group<T>(
    items: impl IntoIterator<Item = T>,
    label: impl Fn(&T) -> String,
) -> Vec<(String, Vec<T>)> {
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    for item in items {
        let place = *places.entry(label(&item)).or_insert_with_key(|label| {
            groups.push((label.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(item);
    }
    groups
}
