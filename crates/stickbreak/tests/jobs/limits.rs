//! A job at a limit runs, and one past it is refused.

use stickbreak::limits::{MAX_BYTES, MAX_PARTS, MAX_PAYOFFS, MAX_SUM_DEPTH, MAX_VALUES};
use stickbreak::{Job, read_bytes};

use crate::common::{FIXTURE, assert_refused, json, parse, run, text};

const BROWNIAN: &str = "kind = 'brownian', sigma = 1";

fn job(model: &str) -> String {
    text(1.0, model, "", &["kind = 'supremum'"], "paths = 100, sticks = 5")
}

#[test]
fn file_size() {
    let padded = |size: usize| format!("{FIXTURE}#{}", " ".repeat(size - FIXTURE.len() - 1));
    parse(&padded(MAX_BYTES));
    assert_refused(&padded(MAX_BYTES + 1), &["64 MiB"]);
    assert_refused("PK\x03\x04\0\0 a zip file", &["not text"]);
}

#[test]
fn a_report_may_be_larger_than_a_job() {
    let report = json(&run(&job(BROWNIAN)));
    let padded = report.replace("\"results\":", &format!("\"results\":{}", " ".repeat(MAX_BYTES)));
    let again = Job::parse(&read_bytes(padded.as_bytes()).unwrap()).unwrap();
    assert_eq!(json(&again), json(&parse(&report)));
    assert_eq!(read_bytes(std::io::repeat(b' ')).unwrap().len(), MAX_BYTES + 1);
}

#[test]
fn a_report_of_half_a_million_claims_runs_again() {
    let claims: Vec<_> = (1..=500_000).map(|k| format!("{:.4}", f64::from(k).sqrt())).collect();
    let jumps = format!("{{ kind = 'empirical', values = [{}] }}", claims.join(", "));
    let model = format!("kind = 'compound-poisson', intensity = 1, jumps = {jumps}");
    let report = json(&run(&job(&model)));
    assert!(json(&run(&report)) == report);
}

#[test]
fn a_grid_of_long_tables_is_refused_before_it_is_built() {
    let steps = (1..=1000).map(|k| format!("{{ until = {}, level = 2 }}", f64::from(k) / 1e3));
    let payoff = format!(
        "kind = 'barrier', option = 'call', knock = 'up-and-out', strike = {:?}, barrier = [{}]",
        [1; 2000],
        steps.collect::<Vec<_>>().join(", ")
    );
    let limit = format!("limit of {MAX_VALUES}");
    assert_refused(&text(1.0, BROWNIAN, "spot = 1", &[&payoff], ""), &["payoffs holds", &limit]);
}

#[test]
fn sums() {
    let sum = |parts: &[String]| format!("kind = 'sum', parts = [{{{}}}]", parts.join("}, {"));
    let nested = |depth| (0..depth).fold(BROWNIAN.to_owned(), |model, _| sum(&[model]));
    parse(&json(&run(&job(&nested(MAX_SUM_DEPTH)))));
    assert_refused(&job(&nested(MAX_SUM_DEPTH + 1)), &["nested", "limit of 16"]);

    let wide = |parts| sum(&vec![BROWNIAN.to_owned(); parts]);
    run(&job(&wide(MAX_PARTS)));
    assert_refused(&job(&wide(MAX_PARTS + 1)), &["model.parts", "limit is 100"]);
    assert_refused(&job(&sum(&[wide(60), wide(60)])), &["more parts", "limit of 100"]);
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let brackets = "[".repeat(100_000);
    assert_refused(&format!("{{\"horizon\": {brackets}"), &["nested deeper"]);
    assert_refused(&format!("horizon = {brackets}"), &["line 1"]);
    assert_refused(&format!("{}a = 1", "a.".repeat(100_000)), &["TOML"]);
}

#[test]
fn payoffs() {
    let barrier =
        "kind = 'barrier', option = 'call', knock = 'down-and-in', strike = 1, barrier = 2";
    let job = |count| {
        let estimator = "method = 'monte-carlo', paths = 100, sticks = 2";
        text(1.0, BROWNIAN, "spot = 1", &vec![barrier; count], estimator)
    };
    // Its report, with a warning for each payoff, is not too large to run again.
    parse(&json(&run(&job(MAX_PAYOFFS))));
    assert_refused(&job(MAX_PAYOFFS + 1), &["payoffs has 50001", "limit is 50000"]);
}

#[test]
fn single_jumps() {
    let model = |intensity| {
        let jumps = "{ kind = 'pareto', shape = 3, scale = 1 }";
        format!("kind = 'compound-poisson', intensity = {intensity}, jumps = {jumps}")
    };
    assert_refused(&job(&model(2e6)), &["line 1: horizon", "jumps per path"]);
    // They count as work, so the budget ends the run.
    let estimator = "rmse = 1e-6, max_increments = 1e7";
    let report = run(&text(1.0, &model(1e4), "", &["kind = 'supremum'"], estimator));
    assert!(!report.converged() && report.increments() < 30_000_000, "{report}");
}
