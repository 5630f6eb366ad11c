//! An error gives the line, the path, the value and what is allowed.

use crate::common::{FIXTURE, assert_refused, json, parse, refusal, text};

/// What is replaced in the fixture, by what, and parts of the message.
#[rustfmt::skip]
const EDITS: &[(&str, &str, &[&str])] = &[
    ("horizon = 0.5", "", &["horizon is missing"]),
    ("horizon = 0.5", "horizon = 'forever'", &["\"infinite\" or a number"]),
    ("horizon = 0.5", "horizon = -1", &["line 1: horizon = -1", "at least 0"]),
    ("horizon = 0.5", "horizon = 2026-01-01", &["line 1: horizon = 2026-01-01", "a number"]),
    ("horizon = 0.5", "horizon = 0,5", &["line 1", "decimal comma"]),
    ("horizon = 0.5", "horizon = '0,5'", &["line 1: horizon = \"0,5\"", "decimal comma"]),
    ("horizon = 0.5", "horizon = .5", &["line 1", "digit on each side"]),
    ("rate = 0.05", "rate = 5%", &["line 13", "percentage"]),
    ("rate = 0.05", "rate = '5%'", &["line 13: market.rate", "percentage"]),
    ("[market]", "[markets]", &["line 11: markets is an unknown key", "nearest is \"market\""]),
    ("sigma =", "sigam =", &["line 7: model.parts[0].sigam", "nearest is \"sigma\""]),
    ("variance-gamma", "varience-gama", &["model.parts[0].kind", "nearest is \"variance-gamma\""]),
    ("nu = 0.17", "nu = -1", &["line 7: model.parts[0].nu = -1", "positive"]),
    ("nu = 0.17", "nu = 1, kappa = 1", &["model.parts[0].kappa is a duplicate of model.parts[0].nu"]),
    ("nu = 0.17", "nu = 1, drift = 'risk-neutral'", &["model.parts[0].drift must be a number"]),
    ("std = 0.1", "std = nan", &["line 8: model.parts[1].jumps.std = NaN", "at least 0"]),
    ("intensity = 1", "intensity = inf", &["model.parts[1].intensity = inf", "at most"]),
    ("risk-neutral", "neutral", &["line 5: model.drift", "\"risk-neutral\" or a number"]),
    ("strike = 100\n", "", &["line 16: payoffs[0].strike is missing"]),
    ("down-and-out", "down-and-in", &["line 23: payoffs[0].rebate_at = \"hit\"", "knock-in"]),
    ("pays = \"expiry\"", "", &["payoffs[1].pays is missing", "hit, expiry, no-touch"]),
    ("holder_exponent = 1", "", &["payoffs[4].holder_exponent is missing"]),
    ("confidence = 0.95", "confidence = 99", &["line 53: estimator.confidence = 99", "0.99"]),
    ("rmse = 0.05", "rmse = 1\npaths = 10", &["line 51: estimator.paths", "at most one"]),
    ("rmse = 0.05", "paths = 10.5", &["estimator.paths = 10.5", "whole number"]),
    ("rmse = 0.05", "sticks = 10001", &["estimator.sticks = 10001", "10000"]),
    ("551615", "551616", &["estimator.seed", "18446744073709551615"]),
    ("multilevel", "monte-carlo", &["line 51: estimator.first_level", "ladder"]),
];

#[test]
fn edits_to_a_good_job() {
    for (from, to, words) in EDITS {
        assert!(FIXTURE.contains(from), "{from}");
        assert_refused(&FIXTURE.replacen(from, to, 1), words);
    }
}

#[test]
fn parts_that_are_missing() {
    let model = "kind = 'brownian', sigma = 1";
    let lookback = ["kind = 'lookback', option = 'put'"];
    assert_refused(&text(1.0, model, "", &lookback, ""), &["payoffs[0]", "[market] is missing"]);
    let neutral = format!("{model}, drift = 'risk-neutral'");
    assert_refused(&text(1.0, &neutral, "", &[], ""), &["model.drift", "[market] is missing"]);
    assert_refused(&text(1.0, model, "", &[], ""), &["[[payoffs]]"]);
    assert_refused("horizon = 1", &["model is missing"]);
    assert_refused(" \n", &["empty"]);
    assert_refused("[{\"horizon\": 1}]", &["the job must be a table"]);
}

#[test]
fn an_empirical_list_is_refused_with_the_position() {
    let job = |values: &str| {
        let model = format!(
            "kind = 'compound-poisson', intensity = 1, jumps = {{ kind = 'empirical', values = {values} }}"
        );
        text(1.0, &model, "", &["kind = 'supremum'"], "")
    };
    assert_refused(&job("[]"), &["model.jumps.values", "empty"]);
    assert_refused(&job("[1, 2, nan]"), &["model.jumps.values[2] = nan"]);
    assert_refused(&job("[1, 'two']"), &["model.jumps.values[1]", "a number"]);
    parse(&job(&format!("{:?}", (0..100_000).collect::<Vec<_>>())));
}

#[test]
fn nig_in_either_form() {
    let job = |keys| text(1.0, &format!("kind = 'nig', {keys}"), "", &[], "");
    assert_refused(&job("alpha = 2, beta = -3, delta = 1"), &["model.beta = -3", "|beta| < alpha"]);
    assert_refused(
        &job("alpha = 2, beta = 1, delta = 1, sigma = 1"),
        &["model.sigma is an unknown"],
    );
}

#[test]
fn a_certified_barrier_needs_its_constants() {
    let job = |holder| {
        let payoff = format!("kind = 'crossing-probability', level = 1{holder}");
        text(
            1.0,
            "kind = 'brownian', sigma = 1",
            "",
            &[&payoff],
            "interval = 'certified', rmse = 0.02",
        )
    };
    assert_refused(&job(""), &["line 4: payoffs[0]", "holder_constant"]);
    assert!(refusal(&job("")).estimate_error().is_some());
    assert!(crate::common::run(&job(", holder_constant = 0.8, holder_exponent = 1")).converged());
}

#[test]
fn json_has_lines_too() {
    let good = json(&parse(FIXTURE));
    let line = good.lines().position(|line| line.contains("\"dividend\": 0.01")).unwrap() + 1;
    for (to, word) in [
        ("\"dividend\": 1e9", "market.dividend = 1e9"),
        ("\"spot\": 1", "duplicate"),
        ("\"dividend\": NaN", "finite"),
        ("\"dividend\": 0,01", "decimal comma"),
    ] {
        let error = refusal(&good.replace("\"dividend\": 0.01", to));
        assert!(error.line() == Some(line) && error.message().contains(word), "{error}");
    }
}
