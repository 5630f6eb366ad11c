//! What must hold under every model that has a risk-neutral drift.

use crate::common::{assert_near, run, text};

const MARKET: &str = "spot = 100, rate = 0.05, dividend = 0.02";

pub(crate) const MODELS: &[&str] = &[
    "kind = 'brownian', sigma = 0.25",
    "kind = 'nig', sigma = 0.2, theta = -0.1, kappa = 0.5",
    "kind = 'nig', alpha = 15, beta = -5, delta = 0.5",
    "kind = 'variance-gamma', sigma = 0.12, theta = -0.14, kappa = 0.17",
    "kind = 'normal-tempered-stable', alpha = 0.75, gamma = 0.1, lambda = 4, sigma = 0.4",
    "kind = 'cgmy', c = 1, g = 5, m = 10, y = 0.5",
    "kind = 'cgmy', c = 0.02, g = 5, m = 10, y = 1.5",
    "kind = 'tempered-stable', c_plus = 0.1, lambda_plus = 9, alpha_plus = 1, \
     c_minus = 3, lambda_minus = 6, alpha_minus = -0.5",
    "kind = 'stable', alpha = 1.6, beta = -1, scale = 0.1",
    "kind = 'merton', sigma = 0.15, intensity = 1, jump_mean = -0.1, jump_std = 0.15",
    "kind = 'kou', sigma = 0.15, intensity = 3, p_up = 0.3, eta_up = 20, eta_down = 10",
    "kind = 'compound-poisson', intensity = 4, jumps = { kind = 'gamma', shape = 2, rate = 25 }",
    "kind = 'gamma', shape = 4, rate = 12",
    "kind = 'inverse-gaussian', mean = 0.3, shape = 1.5",
    "kind = 'sum', parts = [{ kind = 'brownian', sigma = 0.1, drift = 1 }, \
     { kind = 'gamma', shape = 4, rate = 12 }]",
];

fn barrier(option: &str, knock: &str, strike: f64, barrier: f64) -> String {
    format!(
        "kind = 'barrier', option = '{option}', knock = '{knock}', strike = {strike}, barrier = {barrier}"
    )
}

/// A knock-in whose barrier is at the spot has started already.
fn vanilla(option: &str, strike: f64) -> String {
    barrier(option, "up-and-in", strike, 100.0)
}

#[test]
fn knock_in_plus_knock_out_is_the_vanilla_on_every_path() {
    let mut payoffs = Vec::new();
    for option in ["call", "put"] {
        for (side, level) in [("up", 115.0), ("down", 90.0)] {
            let knocks = ["in", "out"].map(|end| format!("{side}-and-{end}"));
            payoffs.extend(knocks.map(|knock| barrier(option, &knock, 102.0, level)));
            payoffs.push(vanilla(option, 102.0));
        }
    }
    let payoffs: Vec<_> = payoffs.iter().map(String::as_str).collect();
    for model in MODELS {
        let report =
            run(&text(1.0, model, MARKET, &payoffs, "method = 'monte-carlo', paths = 4096"));
        for [knock_in, knock_out, vanilla] in report.results().as_chunks().0 {
            let gap = knock_in.value + knock_out.value - vanilla.value;
            assert!(vanilla.value > 0.0 && gap.abs() < 1e-10, "{model}\n{report}");
        }
    }
}

#[test]
fn the_discounted_price_is_a_martingale() {
    for model in MODELS {
        // Plain paths, as a control variate would assume what is being tested.
        let estimator = "method = 'monte-carlo', paths = 2e5, sticks = 3";
        let report = run(&text(1.5, model, MARKET, &[&vanilla("call", 0.0)], estimator));
        assert_near(&report.results()[0], 100.0 * (-0.03f64).exp(), 0.0);
    }
}
