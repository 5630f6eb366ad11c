//! Means under claims whose tail is a power, where the largest claim of a run always matters.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{Case, Dice, most_misses};

fn job(intensity: f64, drift: f64, jumps: &Value) -> Value {
    json!({
        "horizon": 1,
        "model": { "kind": "compound-poisson", "intensity": intensity, "drift": drift, "jumps": jumps },
        "payoffs": [{ "kind": "supremum" }],
    })
}

/// With no premiums the supremum is the sum of the claims. Their variance is finite, but no more.
pub(super) fn mean_supremum(dice: &mut Dice) -> Case {
    let (shape, scale) = (dice.uniform(2.1, 4.0), dice.log_uniform(1e-2, 1e2));
    let (kind, mean) = dice.pick(&[("pareto", shape), ("lomax", 1.0)]);
    let intensity = dice.log_uniform(1e-2, 30.0);
    let job = job(intensity, 0.0, &json!({ "kind": kind, "shape": shape, "scale": scale }));
    Case { job, truth: intensity * scale * mean / (shape - 1.0), accuracy: 0.0 }
}

/// The mean is 3.245, and over many seeds the spread of the values is 0.011.
#[test]
fn the_error_under_a_power_tail_is_near_the_spread() {
    let run = |seed: u64| {
        let mut job = job(10.0, -20.0, &json!({ "kind": "pareto", "shape": 2.5, "scale": 1 }));
        job["estimator"] = json!({ "paths": 1e5, "seed": seed });
        let case = Case { job, truth: 3.245, accuracy: 1e-3 };
        let found = case.run();
        (found.std_error, case.is_covered_by(&found))
    };
    let mut runs: Vec<_> = (0..7).into_par_iter().map(run).collect();
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert!((0.005..0.03).contains(&runs[3].0), "{runs:?}");
    assert!(runs.iter().filter(|(_, is_covered)| !is_covered).count() <= most_misses(7));
}
