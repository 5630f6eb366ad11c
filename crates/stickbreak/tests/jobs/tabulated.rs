//! Models with no exact sampler, and `auto`'s use of tables.

use std::sync::Arc;

use serde_json::json;
use stickbreak::{Brownian, Estimate, Job, Technique};

use crate::common::{assert_mean, assert_near, assert_refused, draws, run, text};
use crate::known_values::check_file;

const KNOWN: &str = include_str!("../data/exponent-only.json");
const MEIXNER: &str = "kind = 'meixner', alpha = 0.4, beta = -1.5, delta = 0.35";
const FIGURE_3_3: &str =
    "kind = 'nig', sigma = 0.1836, theta = -0.1313, kappa = 1.2819, drift = 0.1571";
const UP_AND_OUT: &str =
    "kind = 'barrier', option = 'call', knock = 'up-and-out', strike = 100, barrier = 115";

fn uses_tables(result: &Estimate) -> bool {
    result.techniques.contains(&Technique::Tables)
}

fn figure_3_3(estimator: &str) -> Estimate {
    run(&text(1.0, FIGURE_3_3, "spot = 100, rate = 0.05", &[UP_AND_OUT], estimator)).results()[0]
        .clone()
}

#[test]
fn known_values_by_plain_paths() {
    let results = check_file(KNOWN, "", &json!({ "method": "monte-carlo", "paths": 1 << 15 }));
    assert_eq!(results.iter().filter(|result| uses_tables(result)).count(), 28);
}

#[test]
fn known_values_by_smoothing_over_tables() {
    let results = check_file(KNOWN, "", &json!({ "relative_rmse": 3e-3 }));
    assert!(results.iter().all(|result| result.converged && uses_tables(result)));
}

#[test]
#[ignore = "takes minutes"]
fn known_values_by_smoothing_over_tables_precisely() {
    check_file(KNOWN, "", &json!({ "paths": 1 << 22 }));
    // The value is from Wiener-Hopf inversion. A relative error of 1e-4 is 4.5 times this target.
    let result = figure_3_3("rmse = 4e-5");
    assert!(result.converged && uses_tables(&result));
    assert_near(&result, 1.784_588_07, result.bias);
}

#[test]
fn a_large_job_takes_tables_and_a_small_one_does_not() {
    let large = figure_3_3("rmse = 5e-4");
    assert!(uses_tables(&large));
    assert_near(&large, 1.784_588_07, large.bias);
    assert!(!uses_tables(&figure_3_3("rmse = 5e-3")));
}

#[test]
fn with_fixed_sticks_tables_give_the_papers_value() {
    let tabulated = figure_3_3("sticks = 3, rmse = 5e-4");
    let plain = figure_3_3("sticks = 3, method = 'monte-carlo', paths = 4e6");
    assert!(uses_tables(&tabulated) && tabulated.value > 1.9);
    assert_near(&plain, tabulated.value, 4.5 * tabulated.std_error);
}

#[test]
fn the_error_of_the_tables_is_in_the_bias_where_the_sticks_have_none() {
    let job = |estimator| text(1.0, MEIXNER, "", &["kind = 'supremum'"], estimator);
    for text in [
        job("method = 'single-term', paths = 1000"),
        format!("monitoring = 4\n{}", job("paths = 1000")),
    ] {
        let bias = run(&text).results()[0].bias;
        assert!(1e-9 < bias && bias < 1e-6, "{bias}");
    }
}

#[test]
fn a_certified_interval_needs_an_exact_sampler() {
    let estimator = "method = 'monte-carlo', interval = 'certified', rmse = 0.01";
    let job = text(1.0, MEIXNER, "", &["kind = 'supremum'"], estimator);
    assert_refused(&job, &["estimator.interval", "exact sampler"]);
}

#[test]
fn samples_have_the_models_mean() {
    assert_mean(
        &draws(2.0, MEIXNER, 50_000, 10),
        |[position, ..]| position,
        2.0 * 0.4 * 0.35 * (-0.75f64).tan(),
    );
}

#[test]
fn a_supplied_model_is_found_by_its_index_and_a_file_has_none() {
    let read = |index: u64| {
        let job = json!({ "horizon": 1, "model": { "kind": "function", "index": index } });
        let models = [1.0, 3.0].map(|sigma| Arc::new(Brownian::new(sigma).unwrap()) as _);
        Job::from_value_with_models(job, models)
    };
    assert_eq!(read(1).unwrap().process().characteristics().unwrap().cumulant(2), Some(9.0));
    assert_eq!(
        read(2).unwrap_err().message(),
        "model.index = 2 is not allowed: it must be a whole number from 0 to 1"
    );
    let saved = text(1.0, "kind = 'function', index = 0, drift = 1", "", &[], "");
    assert_refused(&saved, &["line 2", "model is a function"]);
}
