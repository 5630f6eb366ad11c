//! Do 99% intervals cover the truth 99% of the time, at the edges too?
//!
//! The sweep draws random jobs from each region of `regions.rs`, gives each a random method and
//! target, and judges every region and every method on its own. To join it, a new payoff or
//! technique adds a line to `REGIONS`.

mod claims;
pub(crate) mod closed_forms;
mod corridors;
mod hard_jobs;
mod power_tails;
mod regions;
mod sensitivities;
mod sharp_bends;
mod small_probabilities;
mod tabulated;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde_json::{Value, json};
use stickbreak::{Estimate, Job, Threads};

pub(crate) use self::closed_forms::BlackScholes;
pub(crate) use self::corridors::Killed;
use self::regions::REGIONS;

/// The chance that a group of honest intervals is judged to miss too often.
const FALSE_ALARM: f64 = 1e-4;
const METHODS: [&str; 6] =
    ["auto", "monte-carlo", "multilevel", "quasi-monte-carlo", "single-term", "independent-sum"];

/// A job with one payoff, and that payoff's true value to within `accuracy`. If the job asks for a
/// sensitivity, the truth is that one's.
pub(crate) struct Case {
    pub(crate) job: Value,
    pub(crate) truth: f64,
    pub(crate) accuracy: f64,
}

impl Case {
    fn run(&self) -> Estimate {
        let job = Job::from_value(self.job.clone()).unwrap_or_else(|e| panic!("{e}: {}", self.job));
        let report = job.estimate(&mut Threads::new());
        let report = report.unwrap_or_else(|error| panic!("{error}: {}", self.job));
        let mut estimate = report.results()[0].clone();
        if let Some((_, found)) = estimate.sensitivities.pop_first() {
            (estimate.value, estimate.interval) = (found.value, found.interval);
            (estimate.std_error, estimate.bias) = (found.std_error, found.bias);
            estimate.warnings = found.warnings;
        }
        estimate
    }

    fn is_covered_by(&self, estimate: &Estimate) -> bool {
        let [low, high] = estimate.interval;
        low - self.accuracy <= self.truth && self.truth <= high + self.accuracy
    }
}

/// Seeded choices.
pub(crate) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub(crate) fn uniform(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub(crate) fn log_uniform(&mut self, low: f64, high: f64) -> f64 {
        self.uniform(low.ln(), high.ln()).exp()
    }

    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.random_range(0..options.len())]
    }
}

/// The most misses that honest 99% intervals have in this many runs, but for a false alarm.
fn most_misses(runs: usize) -> usize {
    let (mut mass, mut tail) = (0.99f64.powi(runs as i32), 1.0);
    for misses in 0..runs {
        tail -= mass;
        if tail <= FALSE_ALARM {
            return misses;
        }
        mass *= (runs - misses) as f64 / (misses + 1) as f64 / 99.0;
    }
    runs
}

/// `auto` half of the time, with a target from very loose to as tight as the budget allows.
fn estimator(dice: &mut Dice, truth: f64, budget: f64) -> Value {
    let other = dice.pick(&METHODS[1..]);
    let method = dice.pick(&["auto", other]);
    let mut settings = json!({ "method": method, "seed": dice.0.random::<u32>() });
    settings["max_increments"] = budget.into();
    let share = dice.log_uniform(1e-4, 0.2);
    match dice.pick(&["relative_rmse", "rmse", "paths"]) {
        "relative_rmse" => settings["relative_rmse"] = share.into(),
        "rmse" => settings["rmse"] = (share * truth.abs().max(0.01)).into(),
        _ => settings["paths"] = dice.log_uniform(1e3, budget / 30.0).round().into(),
    }
    settings
}

struct Run {
    region: &'static str,
    case: Case,
    estimate: Estimate,
}

impl Run {
    /// The error in units of the stated one.
    fn score(&self) -> f64 {
        let Self { case, estimate, .. } = self;
        let stated = estimate.std_error.hypot(estimate.bias).hypot(case.accuracy);
        (estimate.value - case.truth) / stated.max(f64::MIN_POSITIVE)
    }
}

/// Prints the manual's tables. The variable `REGION` keeps only the regions whose names contain it.
fn sweep(runs_per_region: u64, budget: f64) {
    let wanted = std::env::var("REGION").unwrap_or_default();
    let regions = REGIONS.iter().enumerate().filter(|(_, (name, _))| name.contains(&wanted));
    let regions: Vec<_> = regions.collect();
    let cases = regions.par_iter().with_max_len(1).flat_map_iter(|&(index, &(region, draw))| {
        let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(index as u64));
        (0..runs_per_region).map(move |_| {
            let mut case = draw(&mut dice);
            case.job["estimator"] = estimator(&mut dice, case.truth, budget);
            (region, case)
        })
    });
    let cases: Vec<_> = cases.collect();
    let run = |(region, case): (_, Case)| Run { region, estimate: case.run(), case };
    let runs: Vec<_> = cases.into_par_iter().with_max_len(1).map(run).collect();
    let is_odd = |run: &&Run| !run.case.is_covered_by(&run.estimate) || run.score().abs() > 8.0;
    for odd in runs.iter().filter(is_odd) {
        eprintln!("off by {:.1}: {}", odd.score(), describe(&odd));
    }

    let mut failures = Vec::new();
    let mut judge = |name: &str, belongs: &dyn Fn(&Run) -> bool| {
        let group: Vec<_> = runs.iter().filter(|run| belongs(run)).collect();
        let missed = group.iter().filter(|run| !run.case.is_covered_by(&run.estimate));
        let missed: Vec<_> = missed.map(describe).collect();
        let coverage = 100.0 * (1.0 - missed.len() as f64 / group.len() as f64);
        println!("| {name} | {} | {coverage:.1}% | {:.2} |", group.len(), sharpness(&group));
        if missed.len() > most_misses(group.len()) {
            failures.push(format!("{name}:\n{}", missed.join("\n")));
        }
    };
    for (_, (region, _)) in regions {
        judge(region, &|run| run.region == *region);
    }
    for method in METHODS {
        judge(method, &|run| run.case.job["estimator"]["method"] == method);
    }
    judge("all", &|_| true);
    // Even Student's law with 23 degrees of freedom is this far out only 4 times in 100 million.
    let wild =
        runs.iter().filter(|run| run.score().abs() > 8.0 && !run.case.is_covered_by(&run.estimate));
    failures.extend(wild.map(|run| describe(&run)));
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));

    // Intervals that are far too wide would cover too. Exactly honest ones give 1.
    let all: Vec<_> = runs.iter().collect();
    assert!(sharpness(&all) > 0.6);
}

/// The root mean square of the errors, each in units of its stated one, over the converged runs.
fn sharpness(runs: &[&Run]) -> f64 {
    let converged = runs.iter().filter(|run| run.estimate.converged);
    let squares: Vec<_> = converged.map(|run| run.score().powi(2)).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

fn describe(run: &&Run) -> String {
    format!("{} is {:e}: {:?}", run.case.job, run.case.truth, run.estimate)
}

#[test]
fn intervals_cover_in_every_region() {
    sweep(60, 2e6);
}

#[test]
#[ignore = "takes minutes"]
fn intervals_cover_in_every_region_over_many_jobs() {
    sweep(600, 1e7);
}
