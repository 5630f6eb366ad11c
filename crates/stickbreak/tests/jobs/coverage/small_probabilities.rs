//! Regions of the sweep for importance sampling, infinite horizons and quantiles.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::closed_forms::BlackScholes;
use super::{Case, Dice, most_misses};

/// Brownian motion with the drift -1/2, which is Black and Scholes' with no interest.
fn brownian(horizon: f64) -> BlackScholes {
    BlackScholes { sigma: 1.0, rate: 0.0, horizon }
}

/// The level that it passes with this chance, by bisection.
fn level_with(chance: f64, model: BlackScholes) -> f64 {
    let (mut low, mut high) = (0.0, 100.0);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if model.passage(middle, 0.0) > chance { low = middle } else { high = middle }
    }
    high
}

fn case(horizon: Value, model: &Value, payoff: &Value, truth: f64) -> Case {
    let job = json!({ "horizon": horizon, "model": model, "payoffs": [payoff] });
    Case { job, truth, accuracy: 1e-9 * truth.abs() }
}

/// Mirrored, if `sign` is -1.
fn brownian_passage(horizon: f64, chance: f64, sign: f64) -> Case {
    let model = json!({ "kind": "brownian", "sigma": 1, "drift": -0.5 * sign });
    let level = sign * level_with(chance, brownian(horizon));
    case(horizon.into(), &model, &json!({ "kind": "crossing-probability", "level": level }), chance)
}

/// Claims of mean 1 at the rate `load`, against premiums of 1. Ruin has the chance
/// load·exp(-(1 - load)·reserve).
fn exponential_claims(load: f64) -> Value {
    let jumps = json!({ "kind": "exponential", "mean": 1 });
    json!({ "kind": "compound-poisson", "intensity": load, "jumps": jumps, "drift": -1 })
}

fn ruin(load: f64, chance: f64) -> Case {
    let payoff =
        json!({ "kind": "crossing-probability", "level": (load / chance).ln() / (1.0 - load) });
    case("infinite".into(), &exponential_claims(load), &payoff, chance)
}

fn capital(load: f64, chance: f64) -> Case {
    let payoff = json!({ "kind": "quantile", "of": "supremum", "probability": 1.0 - chance });
    let truth = ((load / (1.0 - (1.0 - chance))).ln() / (1.0 - load)).max(0.0);
    case("infinite".into(), &exponential_claims(load), &payoff, truth)
}

pub(super) fn passage(dice: &mut Dice, chance: f64) -> Case {
    let chance = chance * dice.log_uniform(0.1, 10.0);
    brownian_passage(dice.log_uniform(0.01, 1e5), chance, dice.pick(&[-1.0, 1.0]))
}

pub(super) fn ruin_for_ever(dice: &mut Dice) -> Case {
    ruin(dice.uniform(0.3, 0.95), dice.log_uniform(1e-14, 0.3))
}

pub(super) fn quantile(dice: &mut Dice) -> Case {
    let chance = dice.log_uniform(0.01, 0.9);
    if dice.pick(&[true, false]) {
        return capital(dice.uniform(0.3, 0.9), chance);
    }
    let horizon = dice.log_uniform(0.01, 100.0);
    let model = json!({ "kind": "brownian", "sigma": 1, "drift": 0.5 });
    let payoff = json!({ "kind": "quantile", "of": "infimum", "probability": chance });
    case(horizon.into(), &model, &payoff, -level_with(chance, brownian(horizon)))
}

/// Prints the manual's table. Weights can be skewed, so each job is judged on its own.
#[test]
#[ignore = "takes minutes"]
fn small_probabilities_are_covered_over_many_seeds() {
    const SEEDS: u64 = 200;
    type CaseWithChance = fn(f64) -> Case;
    let kinds: [(&str, CaseWithChance); 4] = [
        ("Brownian passage by T = 1", |chance| brownian_passage(1.0, chance, 1.0)),
        ("Brownian passage by T = 10,000", |chance| brownian_passage(1e4, chance, 1.0)),
        ("ruin for ever, exponential claims", |chance| ruin(1.0 / 1.2, chance)),
        ("the capital for that chance of ruin", |chance| capital(1.0 / 1.2, chance)),
    ];
    for (name, make) in kinds {
        let misses = [1e-3, 1e-8, 1e-14].map(|chance| {
            let is_missed = |&seed: &u64| {
                let mut case = make(chance);
                case.job["estimator"] = json!({ "relative_rmse": 0.05, "seed": seed });
                let estimate = case.run();
                assert!(estimate.converged, "{}: {estimate:?}", case.job);
                !case.is_covered_by(&estimate)
            };
            (0..SEEDS).into_par_iter().filter(is_missed).count()
        });
        println!("| {name} | {} | {} | {} |", misses[0], misses[1], misses[2]);
        assert!(misses.iter().all(|&count| count <= most_misses(SEEDS as usize)));
    }
}
