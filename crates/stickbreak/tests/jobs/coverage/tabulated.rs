//! Coverage where the increments come from tables.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde_json::{Value, json};
use stickbreak::Technique;

use super::regions::{REGIONS, in_grid, is_barrier_option};
use super::{Case, Dice, Run, describe, most_misses, sharpness};

/// One of the known values under a model that has no exact sampler.
pub(super) fn exponent_only(dice: &mut Dice) -> Case {
    let jobs: Vec<Value> =
        serde_json::from_str(include_str!("../../data/exponent-only.json")).unwrap();
    let jobs: Vec<_> = jobs.iter().filter(|job| job["name"] != "cgmy").collect();
    let mut job = dice.pick(&jobs).clone();
    job.as_object_mut().unwrap().remove("name");
    let mut payoff = dice.pick(&Vec::from_iter(job["payoffs"].as_array().unwrap())).clone();
    let mut take = |key| payoff.as_object_mut().unwrap().remove(key).unwrap().as_f64().unwrap();
    let (truth, accuracy) = (take("value"), take("accuracy"));
    job["payoffs"] = json!([payoff]);
    Case { job, truth, accuracy }
}

/// The main sweep's jobs are too small to pay for tables. These are the same regions with tighter
/// targets, and with so many sticks that Brownian motion has no bias and does not take the bridge.
#[test]
#[ignore = "takes minutes"]
fn intervals_cover_where_auto_takes_tables() {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(1));
    let regions =
        REGIONS.iter().filter(|(region, _)| !region.contains("ruin") && !region.contains("Merton"));
    let mut runs = Vec::new();
    // Under Brownian motion the normals often smooth better, so seeds go on until enough take tables.
    for seed in 0..500 {
        let cases = regions.clone().map(|&(region, draw)| {
            let mut case = draw(&mut dice);
            let rmse = dice.log_uniform(1e-5, 1e-4) * case.truth.abs().max(0.01);
            case.job["estimator"] = json!({ "seed": seed, "rmse": rmse, "max_increments": 1e7 });
            if case.job["model"]["kind"] == "brownian" && case.job.get("monitoring").is_none() {
                case.job["estimator"]["sticks"] = 40.into();
            }
            (region, case)
        });
        runs.extend(those_with_tables(cases.collect()));
        if runs.len() > 200 {
            return judge(&runs);
        }
    }
    panic!("only {} runs took tables", runs.len());
}

#[test]
fn intervals_cover_when_jumps_are_smoothed_over_tables() {
    smoothed_over_tables(24, 3e-4);
}

#[test]
#[ignore = "takes minutes"]
fn intervals_cover_when_jumps_are_smoothed_over_tables_over_many_seeds() {
    smoothed_over_tables(600, 1e-4);
}

/// Targets are tight enough to pay for tables, which takes five times as much of a payoff with no
/// barrier. Every other barrier option is in a grid.
fn smoothed_over_tables(count: usize, tightest: f64) {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(2));
    let case = |seed| {
        let mut case = exponent_only(&mut dice);
        let share =
            dice.log_uniform(tightest, 5e-4) / if is_barrier_option(&case) { 1.0 } else { 5.0 };
        case.job["estimator"] = json!({ "seed": seed, "relative_rmse": share });
        if is_barrier_option(&case) && seed % 2 == 0 {
            ("grid", in_grid(case))
        } else {
            ("one", case)
        }
    };
    let runs = those_with_tables((0..count).map(case).collect());
    let others = runs.iter().filter(|run| !is_barrier_option(&run.case)).count();
    assert!(runs.len() > count / 2 && others > count / 6, "{} and {others}", runs.len());
    judge(&runs);
}

/// The runs that smoothed over tables.
fn those_with_tables(cases: Vec<(&'static str, Case)>) -> Vec<Run> {
    let run = |(region, case): (_, Case)| Run { region, estimate: case.run(), case };
    let wanted = [Technique::Tables, Technique::Smoothing];
    let is_tabulated = |run: &Run| wanted.iter().all(|it| run.estimate.techniques.contains(it));
    cases.into_par_iter().with_max_len(1).map(run).filter(is_tabulated).collect()
}

fn judge(runs: &[Run]) {
    let runs = Vec::from_iter(runs);
    let missed = runs.iter().filter(|run| !run.case.is_covered_by(&run.estimate));
    let missed: Vec<_> = missed.map(describe).collect();
    println!("{} of {} runs miss, sharpness {:.2}", missed.len(), runs.len(), sharpness(&runs));
    assert!(missed.len() <= most_misses(runs.len()), "{missed:#?}");
}
