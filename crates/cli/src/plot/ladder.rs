//! Arranges a list of spots as curves against the spot: the value and then each sensitivity.

use serde_json::Value;
use stickbreak::{Estimate, Report};
use stickbreak_figures::{Axis, Line, Panel};

use super::curves::{bar, words};

/// The keys that tell a payoff with no name from the others.
#[rustfmt::skip]
const TELLING: [&str; 10] =
    ["kind", "knock", "option", "pays", "strike", "barrier", "lower", "upper", "level", "expiry"];

/// The panels, and the notes that go below them. Each of a total stands beside that of its parts.
pub(super) fn arrange(report: &Report, spots: &[Value]) -> (Vec<Panel>, Vec<String>) {
    let list = |key: &str| report.job()[key].as_array().map_or(&[][..], Vec::as_slice);
    let (payoffs, totals) = (list("payoffs"), report.totals());
    let spots: Vec<_> = spots.iter().filter_map(Value::as_f64).collect();
    let greeks = list("sensitivities").iter().map(Value::as_str);

    let mut panels = Vec::new();
    for greek in [None].into_iter().chain(greeks) {
        let name = greek.unwrap_or("value");
        let panel = |of: &str, lines| {
            Panel::new(format!("{name} of {of}"), Axis::linear("spot"), Axis::linear(name), lines)
        };
        let lines = payoffs.iter().enumerate().map(|(number, keys)| {
            let label = keys["name"].as_str().map_or_else(|| words(keys, &TELLING), str::to_owned);
            let results = report.results().iter().skip(number).step_by(payoffs.len());
            line(label, &spots, results, greek)
        });
        panels.push(panel("one unit", lines.collect()));
        if !totals.is_empty() {
            panels
                .push(panel("the book", vec![line("total".into(), &spots, totals.iter(), greek)]));
        }
    }
    let advice = "To draw delta and gamma too, list them under sensitivities.";
    (panels, Vec::from_iter(list("sensitivities").is_empty().then(|| advice.to_owned())))
}

fn line<'a>(
    label: String,
    spots: &[f64],
    results: impl Iterator<Item = &'a Estimate>,
    greek: Option<&str>,
) -> Line {
    let found = |(&spot, result): (&f64, &Estimate)| match greek {
        None => Some((spot, result.value, result.interval)),
        Some(name) => result.sensitivities.get(name).map(|it| (spot, it.value, it.interval)),
    };
    let mut points: Vec<_> = spots.iter().zip(results).filter_map(found).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    Line::new(label, points.iter().map(|&(spot, value, _)| (spot, value)))
        .with_intervals(points.iter().map(|&(_, _, interval)| bar(interval)))
}
