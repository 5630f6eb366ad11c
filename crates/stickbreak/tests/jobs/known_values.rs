//! Values that were computed without simulation. See `data/README.md`.

use serde_json::{Value, json};
use stickbreak::{Estimate, Job, Threads};

use crate::common::is_near;

/// Runs the jobs whose names start with `prefix`, and returns each value's relative standard error.
fn check(prefix: &str, estimator: &Value) -> Vec<f64> {
    let results = check_file(include_str!("../data/known-values.json"), prefix, estimator);
    results.iter().map(|result| result.std_error / result.value.abs()).collect()
}

/// Runs those jobs of a file, requires their known values, and returns the results.
pub(crate) fn check_file(file: &str, prefix: &str, estimator: &Value) -> Vec<Estimate> {
    let jobs: Vec<Value> = serde_json::from_str(file).unwrap();
    let (mut results, mut misses) = (Vec::new(), Vec::new());
    for mut job in jobs {
        let name = job["name"].as_str().unwrap().to_owned();
        if !name.starts_with(prefix) {
            continue;
        }
        job.as_object_mut().unwrap().retain(|key, _| key != "name" && key != "source");
        job["estimator"] = estimator.clone();
        let payoffs = job["payoffs"].as_array_mut().unwrap().iter_mut();
        let known: Vec<_> = payoffs
            .map(|payoff| {
                let payoff = payoff.as_object_mut().unwrap();
                ["value", "accuracy"].map(|key| payoff.remove(key).unwrap().as_f64().unwrap())
            })
            .collect();
        let report = Job::from_value(job).unwrap().estimate(&mut Threads::new()).unwrap();
        for (index, (result, [value, accuracy])) in report.results().iter().zip(known).enumerate() {
            results.push(result.clone());
            if !is_near(result, value, accuracy) {
                misses.push(format!("{name}[{index}] is {value}: {result:?}"));
            }
        }
    }
    assert!(misses.is_empty(), "under {estimator}:\n{}", misses.join("\n"));
    results
}

/// Checks all values, and returns the relative error that would show in a typical one.
fn check_all(method: &str, paths: u64) -> f64 {
    let mut errors = check("", &json!({ "method": method, "paths": paths }));
    assert_eq!(errors.len(), 125);
    errors.sort_by(f64::total_cmp);
    4.5 * errors[errors.len() / 2]
}

#[test]
fn all_by_plain_monte_carlo() {
    assert!(check_all("monte-carlo", 1 << 18) < 0.02);
}

#[test]
fn all_by_the_default_method() {
    assert!(check_all("auto", 1 << 17) < 0.02);
}

#[test]
#[ignore = "takes minutes"]
fn all_by_plain_monte_carlo_precisely() {
    assert!(check_all("monte-carlo", 1 << 23) < 0.0025);
}

#[test]
#[ignore = "takes minutes"]
fn all_by_the_default_method_precisely() {
    assert!(check_all("auto", 1 << 22) < 0.0025);
}

fn check_figures(paths: u64) {
    let cases =
        [("figure-", 30, 7), ("figure-", 100, 7), ("figure-3.3", 15, 1), ("figure-3.3", 40, 1)];
    for (prefix, sticks, values) in cases {
        let estimator = json!({ "method": "monte-carlo", "sticks": sticks, "paths": paths });
        assert_eq!(check(prefix, &estimator).len(), values);
    }
}

#[test]
fn the_papers_figures_at_fixed_sticks() {
    check_figures(1 << 18);
}

#[test]
#[ignore = "takes minutes"]
fn the_papers_figures_at_fixed_sticks_precisely() {
    check_figures(1 << 23);
}

/// The constants are from 20-digit quadrature of the Lévy density.
#[test]
fn the_constants_of_figure_3_3() {
    let model = json!({ "kind": "nig", "sigma": 0.1836, "theta": -0.1313, "kappa": 1.2819, "drift": 0.1571 });
    let job = Job::from_value(json!({ "horizon": 2, "model": model })).unwrap();
    let report = serde_json::to_value(job.bounds(Some(2.0), Some(1.25)).unwrap()).unwrap();
    let known = [
        ("p", 2.0),
        ("beta_plus", 1.25),
        ("triplet_drift_b", 0.03212858072),
        ("I_0", 0.3151335426),
        ("I_plus", 7.341028649e-7),
        ("eta_p", 2.0),
        ("C_p1", 1.093720822),
        ("C_p2", 0.0),
        ("C_p3", 0.002064491398),
        ("C_p4", 0.1437220419),
        ("C_p", 7.222487176),
    ];
    for (key, value) in known {
        assert!((report[key].as_f64().unwrap() - value).abs() <= 1e-7 * value, "{key}");
    }
}
