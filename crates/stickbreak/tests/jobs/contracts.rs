//! Contracts at the edges of their ranges, and values that do not exist.

use crate::common::{assert_near, assert_refused, both_ways, parse, run, text};

const BROWNIAN: &str = "kind = 'brownian', sigma = 0.2";
const MARKET: &str = "spot = 100, rate = 0.05";
const LOOKBACK_PUT: &str = "kind = 'lookback', option = 'put'";
const PATHS: &str = "paths = 1e5";

fn call(knock: &str, strike: f64, barrier: f64) -> String {
    format!(
        "kind = 'barrier', option = 'call', knock = '{knock}', strike = {strike}, barrier = {barrier}"
    )
}

#[test]
fn a_barrier_that_is_already_passed() {
    for spot in [0.01, 0.5] {
        let out = call("down-and-out", 1.0, 0.5) + ", rebate = 3";
        let payoffs =
            [&out, &(out.clone() + ", rebate_at = 'hit'"), &call("down-and-in", spot, 0.5)];
        let market = format!("spot = {spot}, rate = 0.05");
        for results in both_ways(1.0, BROWNIAN, &market, &payoffs.map(String::as_str), PATHS) {
            assert_near(&results[0], 3.0 * (-0.05f64).exp(), 1e-12);
            assert_near(&results[1], 3.0, 1e-12);
            // Black and Scholes' price at the money.
            assert_near(&results[2], 0.10450584 * spot, 1e-8);
            assert!(results.iter().all(|result| result.converged && !result.warnings.is_empty()));
        }
    }
}

#[test]
fn a_strike_beyond_the_barrier_is_worth_exactly_nothing() {
    for results in both_ways(1.0, BROWNIAN, MARKET, &[&call("up-and-out", 120.0, 110.0)], "") {
        assert!(results[0].converged && results[0].value == 0.0 && results[0].interval == [0.0; 2]);
    }
}

#[test]
fn little_or_no_volatility() {
    for sigma in ["1e-7", "0"] {
        let model = format!("kind = 'brownian', sigma = {sigma}");
        for results in both_ways(1.0, &model, MARKET, &[&call("up-and-out", 100.0, 110.0)], "") {
            assert_near(&results[0], 4.877058, 1e-6);
            assert!(results[0].converged);
        }
    }
}

#[test]
fn a_lookback_with_no_carry() {
    // spot·e^-rT·((2 + σ²T/2)·Φ(d) + σ√T·φ(d) - 1) with d = σ√T/2: the limit of the usual formula.
    let price = 100.0 * (-0.05f64).exp() * (2.02 * 0.539827837 + 0.2 * 0.396952547 - 1.0);
    let market = format!("{MARKET}, dividend = 0.05");
    for results in both_ways(1.0, BROWNIAN, &market, &[LOOKBACK_PUT], PATHS) {
        assert_near(&results[0], price, 1e-6);
    }
}

#[test]
fn seasoned_lookbacks() {
    let payoff = "kind = 'lookback', option = 'call', running_extremum = 40";
    let market = "spot = 100, rate = 0.02, dividend = 0.07";
    for results in both_ways(1.0, "kind = 'brownian', sigma = 0.01", market, &[payoff], PATHS) {
        assert_near(&results[0], 54.031435, 1e-6);
    }
    let below = format!("{LOOKBACK_PUT}, running_extremum = 90");
    let words = ["payoffs[0].running_extremum = 90", "spot 100"];
    assert_refused(&text(1.0, BROWNIAN, MARKET, &[&below], ""), &words);
}

#[test]
fn short_horizons() {
    let model = "kind = 'variance-gamma', sigma = 0.12, theta = -0.14, kappa = 0.17";
    let payoffs = [&call("up-and-out", 90.0, 110.0), LOOKBACK_PUT];
    for results in both_ways(0.0, model, MARKET, &payoffs, "") {
        assert_near(&results[0], 10.0, 1e-12);
        assert!(results[1].value == 0.0 && results.iter().all(|result| result.converged));
    }
    let nine_days = run(&text(9.0 / 365.0, model, MARKET, &payoffs, ""));
    assert!(nine_days.converged() && nine_days.increments() < 200_000_000, "{nine_days}");
}

#[test]
fn a_payment_at_the_hit_with_a_negative_rate() {
    let touch = "kind = 'touch', barrier = 110, direction = 'up', pays = 'hit'";
    for results in both_ways(1.0, BROWNIAN, "spot = 100, rate = -0.02", &[touch], "paths = 4e5") {
        assert_near(&results[0], 0.5760745, 1e-7);
    }
}

#[test]
fn a_crossing_that_no_path_reaches() {
    let crossing = "kind = 'crossing-probability', level = 50";
    for results in both_ways(1.0, BROWNIAN, "", &[crossing], "max_increments = 1e7") {
        let result = &results[0];
        assert!(result.value < 1e-100 && result.interval[1] > 1e-9, "{result:?}");
        assert!(!result.converged && result.warnings.concat().contains("give rmse"), "{result:?}");
    }
}

fn stable(alpha: f64, beta: f64) -> String {
    format!("kind = 'stable', alpha = {alpha}, beta = {beta}, scale = 0.2")
}

#[test]
fn a_risk_neutral_drift_needs_an_exponential_moment() {
    let jumps = |law| format!("kind = 'compound-poisson', intensity = 1, jumps = {{{law}}}");
    for model in [
        "kind = 'kou', sigma = 0.2, intensity = 1, p_up = 0.5, eta_up = 0.9, eta_down = 5".into(),
        jumps("kind = 'lognormal', log_mean = 0, log_std = 1"),
        jumps("kind = 'pareto', shape = 5, scale = 1"),
        stable(1.5, 0.0),
    ] {
        let words = ["model.drift", "exponential moment"];
        assert_refused(&text(1.0, &model, MARKET, &[LOOKBACK_PUT], ""), &words);
    }
    for model in [stable(1.5, -1.0), stable(2.0, 0.3)] {
        parse(&text(1.0, &model, MARKET, &[LOOKBACK_PUT], ""));
    }
}

#[test]
fn an_infinite_mean_is_refused() {
    let model = |beta| stable(0.8, beta) + ", drift = 1";
    for payoff in [LOOKBACK_PUT, "kind = 'supremum'"] {
        let job =
            |beta| text(1.0, &model(beta), MARKET, &["kind = 'supremum-time'", payoff], PATHS);
        assert_refused(&job(0.0), &["line 4: payoffs[1]", "infinite", "moment"]);
        assert!(run(&job(-1.0)).converged());
        // The paths exist all the same.
        assert!(parse(&job(0.0)).samples(1, 10).is_ok());
    }
}

#[test]
fn an_infinite_variance_is_flagged() {
    for results in both_ways(1.0, &stable(1.5, 0.0), "", &["kind = 'supremum'"], PATHS) {
        let result = &results[0];
        assert!(result.value > 0.0 && !result.converged);
        assert!(result.warnings.iter().any(|warning| warning.contains("not valid")));
    }
}
