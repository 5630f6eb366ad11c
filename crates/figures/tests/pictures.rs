//! The general pictures cope with awkward data.

use serde_json::{Value, json};
use stickbreak_estimators::LevelDiagnostics;
use stickbreak_figures::{Axis, ImageFormat, Line, levels_picture, lines_picture};

mod common;
use common::checked_svg;

fn payoff(levels: u32, size: f64) -> Value {
    let level = |sticks: u32| {
        let mean = size * 0.5f64.powi(sticks as i32);
        let kurtosis = (size > 0.0).then(|| 3.0 * size / mean);
        json!({"sticks": sticks, "paths": 1000, "mean": -mean, "variance": mean * size,
               "kurtosis": kurtosis, "cost": sticks + 1})
    };
    let levels: Vec<_> = (1..=levels).map(level).collect();
    json!({"levels": levels, "fitted_rates": {}, "theoretical_rates": {}})
}

fn levels_svg(results: Vec<Value>) -> String {
    let diagnostics = json!({"increments": 1, "converged": true, "results": results});
    let diagnostics: LevelDiagnostics = serde_json::from_value(diagnostics).unwrap();
    checked_svg(|format| levels_picture(&diagnostics, format))
}

#[test]
fn many_payoffs_are_thinned_to_the_first_the_last_and_some_between() {
    let svg = levels_svg((1..=100).map(|k| payoff(12, k.into())).collect());
    for text in [">payoff 1<", ">payoff 100<", "8 of 100 payoffs"] {
        assert!(svg.contains(text), "{text}");
    }
}

#[test]
fn zeros_and_missing_levels_are_explained() {
    let svg = levels_svg(vec![payoff(0, 1.0), payoff(12, 0.0), payoff(1, 1.0)]);
    assert!(svg.contains("no logarithm") && svg.contains("no levels"));
    assert!(levels_svg(vec![]).contains("no levels"));
}

#[test]
fn a_logarithmic_axis_reaches_tiny_values_and_skips_impossible_ones() {
    let points = [(1e-3, 1e-12), (0.0, 1.0), (0.1, f64::NAN), (1.0, 1e-15)];
    let lines = [Line::new("a < b & c", points), Line::new("empty", [])];
    let draw = |format: ImageFormat| {
        let (x, y) = (Axis::logarithmic("seconds"), Axis::logarithmic("error"));
        lines_picture("Error against time", x, y, &lines, format)
    };
    let svg = checked_svg(draw);
    assert!(svg.contains(">10⁻¹⁵<") && svg.contains("a &lt; b &amp; c"));
}
