//! What moves along with the horizon, and with the market's rate.

use serde_json::Value;

use crate::input::Node;

/// Moves the numbers that follow `key`, which is about to get this value.
pub(super) fn move_along(job: &mut Node, key: &str, value: f64) {
    let Some(old) = job.at(key).and_then(Node::number) else { return };
    let paths = match key {
        "horizon" => [times_of_job(job), times_of_payoffs(job)].concat(),
        "market.rate" => items(job, "periods").map(|period| period + ".rate").collect(),
        _ => return,
    };
    for path in paths {
        let moved = match job.at(&path).and_then(Node::number) {
            // A window that is open stays open, and rounding must not part an end from the horizon.
            Some(0.0) if key == "horizon" => continue,
            Some(number) if number == old => value,
            Some(number) => number + (value - old),
            None => continue,
        };
        job.set(&path, Value::from(moved));
    }
}

/// Refuses theta where dates would slip in and out of a window or a step.
pub(super) fn check(job: &Node, key: &str) -> Result<(), &'static str> {
    let has_count = job.get("monitoring").and_then(Node::number).is_some();
    if key == "horizon" && has_count && !times_of_payoffs(job).is_empty() {
        return Err(
            "a count of dates moves against a window or a step barrier, so that the value \
                    jumps; give monitoring as a list of dates",
        );
    }
    Ok(())
}

fn times_of_job(job: &Node) -> Vec<String> {
    let ends = items(job, "periods").map(|period| period + ".until");
    items(job, "monitoring").chain(ends).collect()
}

fn times_of_payoffs(job: &Node) -> Vec<String> {
    let mut paths = Vec::new();
    for payoff in items(job, "payoffs") {
        paths.extend(items(job, &format!("{payoff}.window")));
        paths.extend(items(job, &format!("{payoff}.barrier")).map(|step| step + ".until"));
    }
    paths
}

/// The path of each item, if there is a list at `path`.
fn items(job: &Node, path: &str) -> impl Iterator<Item = String> + use<> {
    let (count, path) = (job.at(path).map_or(0, |list| list.items().len()), path.to_owned());
    (0..count).map(move |index| format!("{path}[{index}]"))
}
