//! `solve` and `check`: who answers what, and that the two engines agree.

use std::sync::Arc;

use rand::{Rng, RngExt};
use serde_json::json;
use stickbreak::increments::{Characteristics, Process};
use stickbreak::{Brownian, CheckReport, Job, Method, Report, Stream, Threads};

use crate::common::{json, parse, text};

const NIG: &str = "kind = 'nig', sigma = 0.1836, theta = -0.1313, kappa = 1.2819, drift = 0.1571";
const MARKET: &str = "spot = 100, rate = 0.05";
const CALL: &str =
    "kind = 'barrier', option = 'call', knock = 'up-and-out', strike = 100, barrier = 115";

#[track_caller]
fn solve(text: &str) -> Report {
    parse(text).solve(&mut Threads::new()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
fn check(text: &str) -> CheckReport {
    parse(text).check(&mut Threads::new()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn a_solved_report_has_no_target_and_runs_again_to_the_same_bytes_on_any_threads() {
    let report = solve(&text(1.0, NIG, MARKET, &[CALL, "kind = 'supremum'"], ""));
    let found = &report.results()[0];
    assert!((found.value - 1.784_588).abs() < 1e-6 && found.bias < 1e-6, "{found:?}");
    assert_eq!((found.method, found.std_error, report.increments()), (Method::Transform, 0.0, 0));
    assert_eq!(found.interval, [found.value - found.bias, found.value + found.bias]);
    assert!(report.job()["estimator"].get("relative_rmse").is_none());
    assert_eq!(report.version(), Some(env!("CARGO_PKG_VERSION")));

    let again = parse(&json(&report)).solve(&mut Threads::with_count(3).unwrap()).unwrap();
    assert_eq!(json(&again), json(&report));
    assert_eq!(serde_json::from_str::<Report>(&json(&report)).unwrap(), report);
}

#[test]
fn what_no_transform_can_do_is_simulated_with_the_reason() {
    struct Square;
    impl stickbreak::PayoffFunction for Square {
        fn evaluate(&self, _: &[f64], extrema: &[f64], _: &[f64], out: &mut [f64]) {
            out.iter_mut().zip(extrema).for_each(|(out, x)| *out = x * x);
        }
    }
    let brownian = "kind = 'brownian', sigma = 1";
    let job =
        parse(&text(1.0, brownian, "", &["kind = 'supremum'", "kind = 'function'"], "rmse = 0.01"));
    let job = job.with_functions([Arc::new(Square) as _]);
    let report = job.solve(&mut Threads::new()).unwrap();
    let [solved, simulated] = report.results() else { panic!("two payoffs") };
    assert!(solved.method == Method::Transform && solved.reason.is_none());
    assert!(simulated.reason.as_ref().unwrap().contains("function") && simulated.std_error > 0.0);
    crate::common::assert_near(simulated, 1.0, 0.0);

    let checked = job.check(&mut Threads::new()).unwrap();
    let [both, one] = checked.results() else { panic!("two payoffs") };
    assert!(both.agrees == Some(true) && one.agrees.is_none() && one.solved.is_none());
    assert_eq!(one.reason, simulated.reason);

    let certified = solve(&text(
        1.0,
        brownian,
        "",
        &["kind = 'supremum'"],
        "interval = 'certified', rmse = 0.05",
    ));
    assert!(certified.results()[0].reason.as_ref().unwrap().contains("certified"));
}

struct Impatient;

impl stickbreak::Executor for Impatient {
    fn batch_size(&self) -> usize {
        1
    }

    fn execute(
        &mut self,
        problem: &stickbreak::Problem<'_>,
        tasks: &[stickbreak::Task],
    ) -> Result<Vec<stickbreak::Tally>, stickbreak::EstimateError> {
        tasks.iter().map(|task| problem.execute(task)).collect()
    }

    fn proceed(&mut self, _: stickbreak::Progress) -> bool {
        false
    }
}

#[test]
fn an_interruption_keeps_the_book_though_one_payoff_cannot_be_simulated() {
    let payoffs = ["kind = 'supremum'", "kind = 'max-drawdown', expiry = 0.5"];
    let report = parse(&text(1.0, NIG, "", &payoffs, "")).solve(&mut Impatient).unwrap();
    let [supremum, drawdown] = report.results() else { panic!("two payoffs") };
    assert!(supremum.interval[1] - supremum.interval[0] < 0.1, "{supremum:?}");
    assert!(!drawdown.converged && drawdown.warnings[0].contains("interrupted"), "{drawdown:?}");
}

/// Its sampler and its exponent differ by 2% in the volatility, so one engine or the other is wrong.
struct AtOdds {
    drawn: Brownian,
    stated: stickbreak::Tabulated,
}

impl Process for AtOdds {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.drawn.sample(t, rng)
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        self.stated.characteristics()
    }
}

#[test]
fn a_fault_in_either_engine_is_caught() {
    for (drawn, stated, agrees) in [(1.0, 1.0, true), (1.02, 1.0, false), (1.0, 1.02, false)] {
        let exponent = move |u: stickbreak::Complex| u * u * (stated * stated / 2.0);
        let stated =
            stickbreak::Tabulated::from_exponent(exponent, f64::NEG_INFINITY..f64::INFINITY)
                .unwrap();
        let model = AtOdds { drawn: Brownian::new(drawn).unwrap(), stated };
        let job = json!({
            "horizon": 1,
            "model": { "kind": "function" },
            "payoffs": [{ "kind": "crossing-probability", "level": 1 }],
            "estimator": { "method": "monte-carlo", "rmse": 0.001 },
        });
        let job = Job::from_value_with_models(job, [Arc::new(model) as _]).unwrap();
        let report = job.check(&mut Threads::new()).unwrap();
        assert_eq!(report.agrees(), agrees, "{report}");
    }
}

const MODELS: &[&str] = &[
    "kind = 'brownian', sigma = 0.25",
    "kind = 'nig', sigma = 0.18, theta = -0.13, kappa = 0.6",
    "kind = 'variance-gamma', sigma = 0.2, theta = -0.14, kappa = 0.2",
    "kind = 'normal-tempered-stable', alpha = 0.7, gamma = 0.3, lambda = 3, sigma = 0.2, theta = -0.1",
    "kind = 'cgmy', c = 0.5, g = 6, m = 12, y = 0.6",
    "kind = 'cgmy', c = 0.03, g = 4, m = 9, y = 1.4",
    "kind = 'merton', sigma = 0.15, intensity = 0.8, jump_mean = -0.1, jump_std = 0.15",
    "kind = 'kou', sigma = 0.12, intensity = 2, p_up = 0.3, eta_up = 20, eta_down = 9",
    "kind = 'meixner', alpha = 0.35, beta = -1, delta = 0.6",
    "kind = 'generalized-hyperbolic', lambda = 1, alpha = 12, beta = -4, delta = 0.15",
    "kind = 'sum', parts = [{ kind = 'brownian', sigma = 0.15 }, { kind = 'gamma', shape = 3, rate = 25 }]",
];

fn pick<'a>(rng: &mut Stream, options: &[&'a str]) -> &'a str {
    options[rng.random_range(0..options.len())]
}

fn random_payoff(rng: &mut Stream, horizon: f64) -> String {
    let spread = 0.25 * horizon.sqrt();
    let mut level = |side: f64| 100.0 * (side * spread * rng.random_range(0.1..1.8)).exp();
    let (lower, upper, strike) = (level(-1.0), level(1.0), level(0.5) * level(-0.5) / 100.0);
    let option =
        pick(rng, &["call", "put", "digital-call", "digital-put", "asset-call", "asset-put"]);
    let (direction, barrier) = if rng.random() { ("up", upper) } else { ("down", lower) };
    let window = match rng.random_range(0..5) {
        0 => format!(", window = [{:?}, {:?}]", 0.3 * horizon, 0.8 * horizon),
        _ => String::new(),
    };
    let (knock, pays) = (pick(rng, &["in", "out"]), pick(rng, &["hit", "expiry", "no-touch"]));
    match rng.random_range(0..7) {
        0 => format!("kind = 'european', option = '{option}', strike = {strike}"),
        1 | 2 => format!(
            "kind = 'barrier', option = '{option}', knock = '{direction}-and-{knock}', \
             strike = {strike}, barrier = {barrier}, rebate = 0.5{window}"
        ),
        3 => format!(
            "kind = 'touch', direction = '{direction}', barrier = {barrier}, pays = '{pays}'{window}"
        ),
        4 => format!(
            "kind = 'double-touch', lower = {lower}, upper = {upper}, pays = 'no-touch'{window}"
        ),
        5 => format!("kind = 'lookback', option = '{}'", pick(rng, &["call", "put"])),
        _ => {
            format!("kind = '{}'", pick(rng, &["supremum", "infimum", "supremum-time", "drawdown"]))
        }
    }
}

fn random_job(seed: u64) -> String {
    let rng = &mut Stream::new(seed);
    let horizon = 0.05 * 60f64.powf(rng.random());
    let payoffs = [(); 2].map(|()| random_payoff(rng, horizon));
    let model = MODELS[seed as usize % MODELS.len()];
    let times = [0.13, 0.2, 0.5, 0.55, 0.9, 1.0].map(|share| share * horizon);
    let monitoring =
        pick(rng, &["'continuous'", "'continuous'", "12", "250", &format!("{times:?}")]).to_owned();
    let mut keys = format!("monitoring = {monitoring}\n");
    if rng.random_bool(0.3) {
        let first = format!(
            "until = {:?}, rate = 0.01, model = {{ {} }}",
            0.4 * horizon,
            pick(rng, MODELS)
        );
        keys += &format!("periods = [{{ {first} }}, {{ until = {horizon:?} }}]\n");
    }
    if rng.random_bool(0.3) {
        keys += "sensitivities = ['delta', 'gamma', 'rho', 'relative-vega']\n";
    }
    let estimator = format!("paths = 20000, seed = {seed}");
    keys + &text(
        horizon,
        model,
        "spot = 100, rate = 0.04, dividend = 0.01",
        &[&payoffs[0], &payoffs[1]],
        &estimator,
    )
}

/// The jobs that disagree, and the share of values that both engines could do.
fn sweep(jobs: u64) -> (Vec<String>, f64) {
    let (mut disagreeing, mut compared) = (Vec::new(), 0);
    for job in (0..jobs).map(random_job) {
        let report = check(&job);
        compared += report.results().iter().filter(|both| both.agrees.is_some()).count();
        if !report.agrees() {
            disagreeing.push(format!("{job}{report}"));
        }
    }
    (disagreeing, compared as f64 / (2 * jobs) as f64)
}

/// Honest engines fail this one time in 45.
#[test]
fn random_jobs_under_every_model_agree() {
    let (disagreeing, compared) = sweep(22);
    assert!(disagreeing.is_empty() && compared > 0.8, "{compared}\n{}", disagreeing.join("\n\n"));
}

/// One is due in 1,000 jobs, and over four come by chance one time in 270.
#[test]
#[ignore = "takes some minutes"]
fn random_jobs_disagree_no_more_often_than_is_said() {
    let (disagreeing, compared) = sweep(1000);
    println!(
        "{} of 1,000 jobs disagree; {:.1}% of values were compared",
        disagreeing.len(),
        100.0 * compared
    );
    assert!(disagreeing.len() <= 4, "{}", disagreeing.join("\n\n"));
}
