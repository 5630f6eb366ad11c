//! Many payoffs, as CSV and as a picture.

use std::fs;

use serde_json::{Value, json};
use stickbreak::Report;

use crate::common::{Ended, command, quietly, start, wait};

fn job(payoffs: Value) -> String {
    let job = json!({
        "horizon": 1,
        "model": { "kind": "brownian", "sigma": 0.2 },
        "market": { "spot": 100 },
        "payoffs": payoffs,
        "estimator": { "paths": 20_000, "method": "monte-carlo" },
    });
    job.to_string()
}

/// The texts in the picture of a job.
fn plotted(payoffs: Value) -> Vec<String> {
    picture(&job(payoffs)).0
}

fn picture(job: &str) -> (Vec<String>, Ended) {
    let folder = tempfile::tempdir().unwrap();
    let ended = wait(start(command("estimate - --plot a.svg").current_dir(&folder), job));
    let svg =
        fs::read_to_string(folder.path().join("a.svg")).unwrap_or_else(|_| panic!("{ended:?}"));
    assert!(!svg.split_once("</style>").unwrap().1.contains("NaN"));
    let texts = svg.rsplit("</text>").skip(1).map(|before| before.rsplit_once('>').unwrap().1);
    (texts.map(str::to_owned).collect(), ended)
}

#[track_caller]
fn assert_shown(texts: &[String], wanted: &[&str]) {
    for text in wanted {
        assert!(texts.iter().any(|shown| shown == text), "{text} is not in {texts:?}");
    }
}

#[test]
fn csv_is_the_librarys() {
    let job = job(json!({ "kind": "crossing-probability", "level": [0.1, 0.2], "name": "ruin" }));
    let report: Report = serde_json::from_str(&quietly("estimate - --json", &job)).unwrap();
    assert_eq!(quietly("estimate - --csv", &job), report.to_csv());
}

#[test]
fn a_grid_has_a_line_for_each_value_of_its_shorter_list() {
    let texts = plotted(json!({
        "kind": "barrier", "option": "call", "knock": "up-and-out",
        "strike": [90, 100, 110], "barrier": [120, 130],
    }));
    assert_shown(&texts, &["barrier up-and-out call", "strike", "barrier=120", "barrier=130"]);
}

#[test]
fn only_probabilities_that_span_decades_get_a_logarithmic_axis() {
    let crossings = |levels| plotted(json!({ "kind": "crossing-probability", "level": levels }));
    let gap = "A value of 0 or less has no logarithm, and is left out.";
    assert_shown(&crossings(json!([0.01, 0.3, 0.6, 5])), &["level", "10⁻²", gap]);
    assert!(!crossings(json!([0.01, 0.3])).iter().any(|text| text.starts_with("10⁻")));
}

#[test]
fn names_are_drawn_as_they_are() {
    let texts = plotted(json!([
        { "kind": "supremum", "name": "$5 to $x_1 \\$" },
        { "kind": "supremum", "name": "<b>&\u{1}é" },
        { "kind": "infimum", "name": "_$low$" },
    ]));
    assert_shown(&texts, &["$5 to $x_1 \\$", "&lt;b&gt;&amp; é", "_$low$: infimum"]);
}

#[test]
fn an_open_end_is_an_arrow_and_leaves_the_axis_to_the_values() {
    let mut job: Value = serde_json::from_str(&job(json!(
        { "kind": "quantile", "of": "supremum", "probability": [0.5, 0.999_999] }
    )))
    .unwrap();
    job["estimator"]["paths"] = json!(1000);
    let (texts, ended) = picture(&job.to_string());
    assert!(ended.out.contains("e30]") && !ended.out.contains(" 0  ["), "{ended:?}");
    assert_shown(&texts, &["An arrow is an interval with an open end.", "0.4"]);
}

#[test]
fn files_are_beside_the_job_and_a_ladder_is_drawn_against_the_spot() {
    let folder = tempfile::tempdir().unwrap();
    let job = "horizon = 1\npayoffs = 'trades.csv'\nsensitivities = ['delta', 'gamma']
        model = { kind = 'brownian', sigma = 0.2 }\nmarket = { spot = [90, 100, 110] }";
    let trades = "name,kind,option,strike,quantity,desk\nA,european,put,95,-10,rates";
    fs::write(folder.path().join("job.toml"), job).unwrap();
    fs::write(folder.path().join("trades.csv"), trades).unwrap();
    let ended = wait(start(command("solve --json").arg(folder.path().join("job.toml")), ""));
    assert_eq!(ended.err, "warning: trades.csv: column \"desk\" is not used\n");
    assert_eq!(quietly("solve - --json", &ended.out), ended.out);

    let (texts, _) = picture(&ended.out);
    assert_shown(&texts, &["spot", "A", "total", "value of the book", "gamma of one unit"]);
}
