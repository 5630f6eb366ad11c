//! Models at the edges of their ranges, where very short sticks break ordinary samplers.

use std::f64::consts::PI;

use crate::common::{assert_mean, assert_near, assert_refused, both_ways, draws, parse, text};

const SUPREMUM: &str = "kind = 'supremum'";
const TIMES: &[&str] = &["kind = 'supremum-time'", "kind = 'infimum-time'"];

#[test]
fn gamma_with_a_tiny_shape_returns_at_once() {
    let all = draws(1.0, "kind = 'gamma', shape = 1e-15, rate = 1", 10_000, 30);
    assert!(all.iter().all(|&[x, supremum, _]| x == supremum && (0.0..1e-100).contains(&x)));
}

#[test]
fn increments_that_underflow_keep_their_sign() {
    let model = "kind = 'variance-gamma', sigma = 0.2, theta = 0, kappa = 1000";
    for results in both_ways(2.0, model, "", TIMES, "paths = 1e5") {
        results.iter().for_each(|time| assert_near(time, 1.0, 0.0));
    }
}

#[test]
fn sticks_of_length_zero_change_nothing() {
    let nig = "kind = 'nig', sigma = 0.1836, theta = -0.1313, kappa = 1.2819, drift = 0.1571";
    let models = [nig, "kind = 'stable', alpha = 1, beta = -1, scale = 3"];
    for model in models {
        let payoffs = [SUPREMUM, TIMES[0]];
        let [deep, usual] =
            ["sticks = 2000, paths = 4096", "sticks = 100, paths = 32768, seed = 1"]
                .map(|estimator| both_ways(1.0, model, "", &payoffs, estimator).concat());
        for (deep, usual) in deep.iter().zip(&usual) {
            let error = deep.std_error.hypot(usual.std_error);
            assert!((deep.value - usual.value).abs() <= 4.5 * error, "{deep:?} {usual:?}");
        }
    }
}

#[test]
fn poisson_at_extreme_rates() {
    let model = |intensity: f64| {
        let jumps = "{ kind = 'normal', mean = 1, std = 0 }";
        format!("kind = 'compound-poisson', intensity = {intensity:e}, jumps = {jumps}")
    };
    assert!(draws(1.0, &model(0.0), 1000, 10).iter().all(|&draw| draw == [0.0; 3]));
    let counts = draws(1.0, &model(1e14), 100_000, 2);
    assert_mean(&counts, |[x, ..]| x - 1e14, 0.0);
    assert_mean(&counts, |[x, ..]| (x - 1e14).powi(2), 1e14);
    assert_refused(&text(1.0, &model(1e306), "", &[SUPREMUM], ""), &["model.intensity = 1e306"]);
}

#[test]
fn stable_near_index_one_has_its_characteristic_function() {
    let (scale, u): (f64, f64) = (3.0, 0.4);
    for (alpha, beta) in [(1.0, 1.0), (1.0, -1.0), (1.0 + 1e-6, 1.0), (1.0 - 1e-6, -1.0)] {
        let model = format!("kind = 'stable', alpha = {alpha:?}, beta = {beta:?}, scale = 3");
        let size = (scale * u).powf(alpha);
        let skew = if alpha == 1.0 { -2.0 / PI * u.ln() } else { (PI * alpha / 2.0).tan() };
        for horizon in [0.1, 1.5] {
            let all = draws(horizon, &model, 30_000, 10);
            let (modulus, angle) = ((-horizon * size).exp(), horizon * size * beta * skew);
            assert_mean(&all, |[x, ..]| (u * x).cos(), modulus * angle.cos());
            assert_mean(&all, |[x, ..]| (u * x).sin(), modulus * angle.sin());
        }
    }
}

#[test]
fn stable_with_a_tiny_index_gives_no_nan() {
    let all = draws(1.0, "kind = 'stable', alpha = 0.05, beta = 0, scale = 1", 20_000, 100);
    assert!(all.as_flattened().iter().all(|x| !x.is_nan()));
    assert_mean(&all, |[.., time]| time, 0.5);
}

#[test]
fn strong_tempering_costs_a_bounded_amount() {
    let model = "kind = 'normal-tempered-stable', alpha = 0.7, gamma = 1e4, lambda = 1";
    let estimator = "method = 'monte-carlo', paths = 1e4, sticks = 10";
    let report = crate::common::run(&text(1.0, model, "", &[TIMES[0]], estimator));
    assert!(report.converged() && report.increments() < 20 * 11 * 10_000, "{report}");
}

#[test]
fn cgmy_of_infinite_variation_has_its_cumulants() {
    let all = draws(1.0, "kind = 'cgmy', c = 0.5, g = 4, m = 9, y = 1.5", 50_000, 5);
    // c·Γ(k - y)·(m^(y - k) ± g^(y - k)), with Γ(-1/2) = -2√π and Γ(1/2) = √π.
    let (mean, variance) = (-PI.sqrt() * (3.0 - 2.0), 0.5 * PI.sqrt() * (1.0 / 3.0 + 1.0 / 2.0));
    assert_mean(&all, |[x, ..]| x, mean);
    assert_mean(&all, |[x, ..]| (x - mean).powi(2), variance);
}

#[test]
fn the_risk_neutral_drift_survives_the_gaussian_limit() {
    for model in [
        "kind = 'nig', sigma = 0.3, theta = 0, kappa = 1e-16",
        "kind = 'nig', alpha = 1e9, beta = 0, delta = 9e7",
        "kind = 'variance-gamma', sigma = 0.3, theta = 0, kappa = 1e-16",
        "kind = 'normal-tempered-stable', alpha = 0, gamma = 1e16, lambda = 1e16, sigma = 0.3",
        "kind = 'cgmy', c = 4.5e7, g = 1e9, m = 1e9, y = 1",
        "kind = 'merton', sigma = 0, intensity = 9e14, jump_mean = 0, jump_std = 1e-8",
    ] {
        let job = serde_json::to_value(parse(&text(1.0, model, "spot = 1", &[], ""))).unwrap();
        let drift = job["model"]["drift"].as_f64().unwrap();
        assert!((drift + 0.045).abs() < 1e-12, "{model}: {drift}");
    }
}

#[test]
fn a_gamma_process_that_is_nearly_a_line() {
    let model = "kind = 'gamma', shape = 7e7, rate = 7e7";
    for results in both_ways(1.0, model, "", &[SUPREMUM], "paths = 2e4") {
        assert_near(&results[0], 1.0, 1e-12);
    }
}

#[test]
fn ties_go_to_the_first_time() {
    let model =
        "kind = 'compound-poisson', intensity = 1, jumps = { kind = 'exponential', mean = 1 }";
    for results in both_ways(1.0, model, "", TIMES, "paths = 1e5") {
        assert_near(&results[0], 0.367879, 1e-6);
        assert_eq!(results[1].value, 0.0);
    }
}
