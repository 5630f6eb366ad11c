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
    let mut cases = Vec::new();
    for &(region, draw) in
        REGIONS.iter().filter(|(region, _)| !region.contains("ruin") && !region.contains("Merton"))
    {
        for seed in 0..30 {
            let mut case = draw(&mut dice);
            let rmse = dice.log_uniform(1e-5, 1e-4) * case.truth.abs().max(0.01);
            case.job["estimator"] = json!({ "seed": seed, "rmse": rmse, "max_increments": 1e7 });
            if case.job["model"]["kind"] == "brownian" && case.job.get("monitoring").is_none() {
                case.job["estimator"]["sticks"] = 40.into();
            }
            cases.push((region, case));
        }
    }
    // Under Brownian motion the normals often smooth better, so about a quarter take tables.
    assert!(judge_those_with_tables(cases) > 50);
}

/// At these targets the other payoffs are done too soon to pay for smoothing.
#[test]
fn intervals_cover_when_barriers_are_smoothed_over_tables() {
    smoothed_over_tables(16, 3e-4, is_barrier_option);
}

#[test]
#[ignore = "takes minutes"]
fn intervals_cover_when_jumps_are_smoothed_over_tables_over_many_seeds() {
    smoothed_over_tables(600, 1e-4, |_| true);
}

/// Targets are tight enough to pay for tables. Every other barrier option is in a grid.
fn smoothed_over_tables(runs: usize, tightest: f64, is_wanted: fn(&Case) -> bool) {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(2));
    let case = |seed| {
        let mut case = std::iter::repeat_with(|| exponent_only(&mut dice)).find(is_wanted).unwrap();
        let share = dice.log_uniform(tightest, 5e-4);
        case.job["estimator"] = json!({ "seed": seed, "relative_rmse": share });
        if is_barrier_option(&case) && seed % 2 == 0 {
            ("grid", in_grid(case))
        } else {
            ("one", case)
        }
    };
    assert!(judge_those_with_tables((0..runs).map(case).collect()) > runs / 2);
}

/// Returns how many runs smoothed over tables.
fn judge_those_with_tables(cases: Vec<(&'static str, Case)>) -> usize {
    let run = |(region, case): (_, Case)| Run { region, estimate: case.run(), case };
    let runs: Vec<_> = cases.into_par_iter().with_max_len(1).map(run).collect();

    let is_tabulated = |run: &&Run| {
        [Technique::Tables, Technique::Smoothing]
            .iter()
            .all(|used| run.estimate.techniques.contains(used))
    };
    let tabulated: Vec<_> = runs.iter().filter(is_tabulated).collect();
    let missed = tabulated.iter().filter(|run| !run.case.is_covered_by(&run.estimate));
    let missed: Vec<_> = missed.map(describe).collect();
    println!(
        "{} of {} runs miss, sharpness {:.2}",
        missed.len(),
        tabulated.len(),
        sharpness(&tabulated)
    );
    assert!(missed.len() <= most_misses(tabulated.len()), "{missed:#?}");
    tabulated.len()
}
