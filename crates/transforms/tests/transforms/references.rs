//! Books with known values, each with the `accuracy` to which it is known.
//!
//! `solved.json` has random contracts from a prototype of the same method in NumPy, which shares no
//! code and no nodes. The others are from closed forms, Haug's tables, Wiener–Hopf factors in long
//! double with other inversions, and on dates a Fourier recursion.

use serde_json::Value;
use stickbreak_transforms::{Solution, Solver};

use crate::jobs;

struct Compared {
    name: String,
    right: f64,
    accuracy: f64,
    found: Solution,
}

/// Every value that is solved, after checking that its error holds, and how many there are in all.
fn compare(file: &str) -> (Vec<Compared>, usize) {
    let jobs: Vec<Value> = serde_json::from_str(file).unwrap();
    let (mut all, mut count) = (Vec::new(), 0);
    for job in &jobs {
        let results = Solver::new().threads(1).run(&jobs::book(job)).unwrap();
        for (payoff, result) in job["payoffs"].as_array().unwrap().iter().zip(results) {
            let name = format!("{} {payoff}", job["name"]);
            let [right, accuracy] = ["value", "accuracy"].map(|key| payoff[key].as_f64().unwrap());
            count += 1;
            match result {
                Ok(found) => all.push(Compared { name, right, accuracy, found }),
                Err(reason) => println!("{name}: {reason}"),
            }
        }
    }
    let is_wrong =
        |own: &&Compared| (own.found.value - own.right).abs() > own.found.error + own.accuracy;
    let wrong: Vec<_> =
        all.iter().filter(is_wrong).map(|own| format!("{}: {}", own.name, own.found)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
    (all, count)
}

/// The share of a file's values whose error is at most a millionth of their `size`.
fn share_to_a_millionth(file: &str, size: fn(f64) -> f64) -> f64 {
    let (all, count) = compare(file);
    let (fine, coarse): (Vec<_>, Vec<_>) = all
        .iter()
        .partition(|own| own.found.converged && own.found.error <= 1e-6 * size(own.right));
    coarse.iter().for_each(|own| println!("{}: {}", own.name, own.found));
    println!("{} of {count} are to a millionth", fine.len());
    fine.len() as f64 / count as f64
}

fn at_least_one(value: f64) -> f64 {
    value.abs().max(1.0)
}

#[test]
fn nearly_all_random_contracts_are_solved_to_a_millionth() {
    assert!(share_to_a_millionth(include_str!("../data/solved.json"), at_least_one) >= 0.95);
}

#[test]
fn extrema_lookbacks_and_barriers_under_every_model() {
    assert_eq!(share_to_a_millionth(include_str!("../data/values.json"), at_least_one), 1.0);
}

#[test]
fn equal_dates() {
    assert_eq!(share_to_a_millionth(include_str!("../data/dates.json"), at_least_one), 1.0);
}

#[test]
fn models_that_are_known_by_their_exponent() {
    assert_eq!(share_to_a_millionth(include_str!("../data/exponent-only.json"), at_least_one), 1.0);
}

#[test]
fn near_and_far_barriers() {
    assert_eq!(share_to_a_millionth(include_str!("../data/error-bars.json"), at_least_one), 1.0);
}

#[test]
fn small_chances_keep_five_digits() {
    assert_eq!(share_to_a_millionth(include_str!("../data/rare.json"), |value| 10.0 * value), 1.0);
}
