//! An insurer's questions and a queue's, from jobs and by both engines.

use stickbreak::{Estimate, Method, Threads};

use crate::common::{assert_refused, parse, text};

const CAPPED: &str = "kind = 'compound-poisson', intensity = 5, loading = 0.2, \
                      jumps = { kind = 'lomax', shape = 1.5, scale = 1, limit = 6 }";
const NIG: &str = "kind = 'nig', sigma = 0.2, theta = -0.1, kappa = 0.5, drift = 0.1";

/// `check` has a false alarm in one job of a thousand.
fn assert_engines_agree(job: &str) {
    let report = parse(job).check(&mut Threads::new()).unwrap();
    let report = serde_json::to_value(&report).unwrap();
    for result in report["results"].as_array().unwrap() {
        let (simulated, value) = (&result["simulated"], result["solved"]["value"].as_f64());
        let is_sharp = simulated["std_error"].as_f64() <= value.map(|value| 0.02 * value.abs());
        assert!(result["agrees"] == true && is_sharp, "{result}");
    }
}

#[test]
fn the_engines_agree_on_capped_claims() {
    let payoffs = [
        "kind = 'passage-time', level = [4, -3]",
        "kind = 'overshoot', level = [0, 4, 50]",
        "kind = 'overshoot', level = -3",
        "kind = 'expected-shortfall', of = 'supremum', probability = [0.1, 0.995]",
        "kind = 'expected-shortfall', of = 'infimum', probability = 0.3",
        "kind = 'expected-shortfall', of = 'position', probability = 0.9",
        "kind = 'quantile', of = 'position', probability = [0.1, 0.9]",
    ];
    assert_engines_agree(&text(2.0, CAPPED, "", &payoffs, "relative_rmse = 0.015"));
}

#[test]
fn the_engines_agree_with_jumps_both_ways_and_on_dates() {
    let payoffs = [
        "kind = 'passage-time', level = 0.1",
        "kind = 'overshoot', level = -0.1",
        "kind = 'expected-shortfall', of = 'infimum', probability = 0.05",
        "kind = 'expected-shortfall', of = 'position', probability = 0.95",
    ];
    let job = text(1.0, NIG, "", &payoffs, "relative_rmse = 0.01");
    assert_engines_agree(&job);
    assert_engines_agree(&format!("monitoring = 4\n{job}"));
}

/// Periods that change nothing, with sticks for each, are drawn as a chain of links.
#[test]
fn a_chain_of_links_gives_the_time_and_the_overshoot_of_one() {
    let payoffs = ["kind = 'passage-time', level = 0.1", "kind = 'overshoot', level = -0.1"];
    let job = text(1.0, NIG, "", &payoffs, "relative_rmse = 0.01, sticks = 16");
    let periods = "periods = [{ until = 0.15 }, { until = 0.3 }, { until = 1 }]";
    assert_engines_agree(&format!("{periods}\n{job}"));
    assert_engines_agree(&format!("monitoring = 10\n{periods}\n{job}"));
}

#[test]
fn a_buffer_overflows_far_more_often_than_it_ends_full() {
    let queue = "kind = 'compound-poisson', intensity = 0.9, drift = -1, \
                 jumps = { kind = 'exponential', mean = 1 }";
    let overflow = "kind = 'max-drawdown-probability', level = 50, direction = 'up'";
    let job = text(3600.0, queue, "", &[overflow], "");
    let report = parse(&job).solve(&mut Threads::new()).unwrap();
    let found = &report.results()[0];
    assert!(
        (found.value - 0.194_723).abs() < 5e-7 && found.method == Method::Transform,
        "{found:?}"
    );
    assert_refused(&job, &["maximum drawdown", "solve"]);
}

fn solved(job: &str) -> Estimate {
    parse(job).solve(&mut Threads::new()).unwrap().results()[0].clone()
}

#[test]
fn the_engines_agree_on_a_quantile_under_periods() {
    let payoffs = ["kind = 'quantile', of = 'supremum', probability = 0.9"];
    let job = text(1.0, NIG, "", &payoffs, "relative_rmse = 0.01");
    let calm = "{ until = 0.4, model = { kind = 'brownian', sigma = 0.1 } }";
    assert_engines_agree(&format!("periods = [{calm}, {{ until = 1 }}]\n{job}"));
}

/// More premium moves every quantile of the year's loss by that much.
#[test]
fn a_point_of_loading_lowers_the_loss_by_a_point_of_the_mean_claims() {
    let claims = "kind = 'compound-poisson', intensity = 25, loading = 0.1, \
                  jumps = { kind = 'exponential', mean = 1 }";
    for kind in ["quantile", "expected-shortfall"] {
        let payoff = format!("kind = '{kind}', of = 'position', probability = 0.995");
        let job = text(1.0, claims, "", &[&payoff], "");
        let found = solved(&format!("sensitivities = ['model.loading']\n{job}"));
        let slope = &found.sensitivities["model.loading"];
        assert!((slope.value + 25.0).abs() <= slope.bias && slope.bias < 1e-3, "{slope:?}");
    }
}

/// Below the claim of 4 the limit cuts two claims, and above it one.
#[test]
fn a_derivative_at_a_kink_covers_both_slopes() {
    let claims = "kind = 'compound-poisson', intensity = 30, \
                  jumps = { kind = 'empirical', values = [1.1, 4, 9.3], limit = 4 }";
    let job = text(1.0, claims, "", &["kind = 'supremum'"], "");
    let found = solved(&format!("sensitivities = ['model.jumps.limit']\n{job}"));
    let [low, high] = found.sensitivities["model.jumps.limit"].interval;
    assert!(low <= 10.0 && 20.0 <= high, "{found:?}");
}

#[test]
fn a_part_of_a_sum_takes_a_loading() {
    let ruin = |premiums: &str| {
        let model = format!(
            "kind = 'sum', parts = [{{ kind = 'brownian', sigma = 1 }}, {{ kind = 'compound-poisson', \
             intensity = 5, {premiums}, jumps = {{ kind = 'exponential', mean = 2 }} }}]"
        );
        text(3.0, &model, "", &["kind = 'crossing-probability', level = 8"], "")
    };
    let report = parse(&ruin("loading = 0.25")).solve(&mut Threads::new()).unwrap();
    assert_eq!(report.results()[0], solved(&ruin("drift = -12.5")));
    assert_eq!(report.results()[0], solved(&crate::common::json(&report)));
    assert_refused(&ruin("loading = 0.25, drift = 1"), &["parts[1].loading", "drift"]);
    assert_refused(&ruin("loading = -2"), &["parts[1].loading = -2"]);
}
