//! Jobs with one rare outcome, on which a sample variance alone misleads. See `data/README.md`.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{Case, METHODS, most_misses};

fn jobs() -> Vec<(String, Case)> {
    let jobs: Vec<Value> =
        serde_json::from_str(include_str!("../../data/rare-outcomes.json")).unwrap();
    let read = |mut job: Value| {
        let name = job.as_object_mut().unwrap().remove("name").unwrap();
        let payoff = job["payoffs"][0].as_object_mut().unwrap();
        let [truth, accuracy] =
            ["value", "accuracy"].map(|key| payoff.remove(key).unwrap().as_f64().unwrap());
        (name.as_str().unwrap().to_owned(), Case { job, truth, accuracy })
    };
    jobs.into_iter().map(read).collect()
}

/// Runs each job that is `wanted` under each seed, and judges each job and all together.
fn check(method: &str, seeds: u64, wanted: impl Fn(usize, &str) -> bool) {
    let (mut all_runs, mut all_misses) = (0, 0);
    for (_, (name, case)) in
        jobs().iter().enumerate().filter(|(index, (name, _))| wanted(*index, name))
    {
        let misses_under = |seed: u64| {
            let mut seeded = Case { job: case.job.clone(), ..*case };
            seeded.job["estimator"]["seed"] = json!(seed);
            seeded.job["estimator"]["method"] = json!(method);
            let estimate = seeded.run();
            assert!(estimate.converged, "{name} by {method}, seed {seed}: {estimate:?}");
            usize::from(!seeded.is_covered_by(&estimate))
        };
        let misses: usize = (0..seeds).into_par_iter().map(misses_under).sum();
        assert!(misses <= most_misses(seeds as usize), "{name} by {method} misses {misses} times");
        all_runs += seeds as usize;
        all_misses += misses;
    }
    println!(
        "| `{method}` | {all_runs} | {:.1}% |",
        100.0 - 100.0 * all_misses as f64 / all_runs as f64
    );
    assert!(all_misses <= most_misses(all_runs));
}

#[test]
fn hard_jobs_are_covered() {
    check("auto", 12, |_, _| true);
}

#[test]
#[ignore = "takes minutes"]
fn hard_jobs_are_covered_over_many_seeds() {
    check("auto", 200, |_, _| true);
}

/// Each method takes every fifth job.
#[test]
#[ignore = "takes minutes"]
fn hard_jobs_are_covered_by_the_other_methods() {
    for (turn, method) in METHODS[1..].iter().enumerate() {
        check(method, 100, |index, _| index % 5 == turn);
    }
}
