//! Schedules with known values, from a Fourier recursion on the dates and its limit, from quadrature,
//! and for finite variation from a prototype in NumPy. Their Greeks are good to 0.2%.

use serde_json::Value;
use stickbreak_transforms::Solver;

use crate::jobs;

/// Every value must be solved to a millionth, and it and its Greeks lie within their errors.
fn meet(file: &str) {
    let mut faults = Vec::new();
    for job in serde_json::from_str::<Vec<Value>>(file).unwrap() {
        let results = Solver::new().threads(1).run(&jobs::book(&job)).unwrap();
        for (payoff, result) in job["payoffs"].as_array().unwrap().iter().zip(results) {
            let [right, accuracy] = ["value", "accuracy"].map(|key| payoff[key].as_f64().unwrap());
            let is_right = result.as_ref().is_ok_and(|found| {
                let are_greeks_right = found.sensitivities.iter().all(|(name, greek)| {
                    let right = payoff["sensitivities"][name].as_f64().unwrap();
                    (greek.value - right).abs().max(greek.error) <= 2e-3 * right.abs()
                });
                (found.value - right).abs() <= found.error + accuracy
                    && found.error <= 1e-6 * right.max(1.0)
                    && are_greeks_right
            });
            if !is_right {
                faults.push(format!("{} {payoff}: {result:?}", job["name"]));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn windows_steps_corridors_and_periods() {
    meet(include_str!("../../data/periods.json"));
}

#[test]
fn finite_variation_on_dates() {
    meet(include_str!("../../data/finite-variation.json"));
}

#[test]
fn greeks_under_every_model() {
    meet(include_str!("../../data/sensitivities.json"));
}

#[test]
fn greeks_where_the_value_bends_sharply() {
    meet(include_str!("../../data/edge-greeks.json"));
}
