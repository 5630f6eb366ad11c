//! Functions that a program supplies to a job.

use std::sync::Arc;

use serde_json::json;
use stickbreak::{Job, PayoffFunction, Threads};

/// Pays the fall from each period's highest price, plus the time at which that came.
struct TimedFall;

impl PayoffFunction for TimedFall {
    fn evaluate(&self, closes: &[f64], highs: &[f64], times: &[f64], out: &mut [f64]) {
        for (cell, paid) in out.iter_mut().enumerate() {
            *paid = highs[cell] - closes[cell] + times[cell];
        }
    }
}

#[test]
fn each_period_of_a_certain_path_pays_at_its_own_end() {
    let line = |drift: f64| json!({ "kind": "brownian", "sigma": 0, "drift": drift });
    let job = |periods| {
        json!({
            "horizon": 3, "model": line(-1.0), "periods": periods,
            "market": { "spot": 10, "rate": 0.1 },
            "payoffs": [{
                "kind": "function", "prices": true, "resets": [1], "pays": "periods",
                "discounted": true,
            }],
            "estimator": { "paths": 1000, "sticks": 5 },
        })
    };
    let e = f64::exp;
    let first = 10.0 * (1.0 - e(-1.0)) * e(-0.1);
    let falls_on = 10.0 * (e(-1.0) - e(-3.0)) * e(-0.3);
    let turns = json!([
        { "until": 0.5 }, { "until": 2.5, "model": line(0.5) }, { "until": 3, "model": line(-2.0) },
    ]);
    let turned = 10.0 * (1.0 - e(-0.25)) * e(-0.1) + (10.0 * (e(0.5) - e(-0.5)) + 1.5) * e(-0.3);

    for (periods, value) in [(json!(null), first + falls_on), (turns, turned)] {
        let job = Job::from_value(job(periods)).unwrap().with_functions([Arc::new(TimedFall) as _]);
        let found = job.estimate(&mut Threads::new()).unwrap().results()[0].value;
        assert!((found - value).abs() < 1e-12, "{found} is not {value}");
    }
}
