//! A job at a limit runs, and one past it is refused.

use stickbreak::limits::{MAX_BYTES, MAX_PARTS, MAX_PAYOFFS, MAX_SUM_DEPTH};

use crate::common::{FIXTURE, assert_refused, json, parse, run, text};

const BROWNIAN: &str = "kind = 'brownian', sigma = 1";

fn job(model: &str) -> String {
    text(1.0, model, "", &["kind = 'supremum'"], "paths = 100, sticks = 5")
}

#[test]
fn file_size() {
    let padded = |size: usize| format!("{FIXTURE}#{}", " ".repeat(size - FIXTURE.len() - 1));
    parse(&padded(MAX_BYTES));
    assert_refused(&padded(MAX_BYTES + 1), &["8 MiB"]);
    assert_refused("PK\x03\x04\0\0 a zip file", &["not text"]);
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
    assert_refused(&job(MAX_PAYOFFS + 1), &["payoffs has 5001", "limit is 5000"]);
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
