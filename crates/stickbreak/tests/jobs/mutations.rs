//! A damaged job gives a result or a clear error, and never a panic.

use std::panic::catch_unwind;

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use stickbreak::{Job, JobError, Report, Threads};

use crate::common::{FIXTURE, json, parse, text};
use crate::identities::MODELS;

const NUMBERS: &[f64] = &[
    0.0, -0.0, 1.0, -1.0, 2.0, 0.5, 0.999999, 1.000001, 1.999999, 3.0, 99.0, 1e4, 1e9, 1e12, 1e30,
    -1e30, 1e306, 1e-9, 1e-30, 1e-300, 5e-324,
];
const PAYOFFS: &[&str] = &[
    "kind = 'supremum'",
    "kind = 'infimum-time'",
    "kind = 'drawdown'",
    "kind = 'crossing-probability', level = -0.1, holder_constant = 5, holder_exponent = 1",
    "kind = 'barrier', option = 'call', knock = 'down-and-out', strike = 1, barrier = 0.9, rebate = 1",
    "kind = 'touch', barrier = 1.1, direction = 'up', pays = 'hit'",
    "kind = 'lookback', option = 'put'",
    "kind = 'hindsight', option = 'put', on = 'minimum', strike = 1",
];
const ESTIMATORS: &[&str] = &[
    "",
    "method = 'monte-carlo', paths = 500, sticks = 6",
    "method = 'multilevel', rmse = 0.01, first_level = 2",
    "method = 'single-term', paths = 500, level_law = 'paper'",
    "method = 'independent-sum', relative_rmse = 0.05, level_step = 2",
    "method = 'quasi-monte-carlo', rmse = 0.01",
    "interval = 'certified', rmse = 0.05",
];

fn valid_job(rng: &mut SmallRng) -> Value {
    let payoffs = [(); 2].map(|()| *PAYOFFS.choose(rng).unwrap());
    let (model, estimator) = (MODELS.choose(rng).unwrap(), ESTIMATORS.choose(rng).unwrap());
    serde_json::to_value(parse(&text(1.0, model, "spot = 1, rate = 0.03", &payoffs, estimator)))
        .unwrap()
}

/// Changes one value somewhere in the tree. Most changes keep the type, to get past the reader.
fn mutate(value: &mut Value, rng: &mut SmallRng) {
    let children: Vec<_> = match value {
        _ if rng.random_bool(0.02) => {
            let strangers =
                [json!(null), json!([]), json!({}), json!("hit"), json!(true), json!([[1]])];
            return *value = strangers.choose(rng).unwrap().clone();
        }
        Value::Object(entries) => entries.values_mut().filter(|value| !value.is_string()).collect(),
        Value::Array(items) => items.iter_mut().collect(),
        _ => return *value = json!(NUMBERS.choose(rng)),
    };
    let index = rng.random_range(0..children.len().max(1));
    if let Some(child) = children.into_iter().nth(index) {
        mutate(child, rng);
    }
}

fn assert_clear(error: &JobError) {
    let message = error.message();
    assert!((10..1000).contains(&message.len()) && !message.contains('\n'), "{error}");
}

/// Does all that can be done with a job, and says whether it gave an estimate.
fn exercise(job: Value) -> bool {
    let Ok(job) = Job::from_value(job).inspect_err(assert_clear) else { return false };
    let others = [
        job.bounds(None, None).map(|report| json(&report) + &report.to_string()),
        job.levels(&mut Threads::new()).map(|report| json(&report) + &report.to_string()),
    ];
    for shown in
        others.iter().filter_map(|shown| shown.as_ref().inspect_err(|e| assert_clear(e)).ok())
    {
        assert!(!shown.contains("null"), "{shown}");
    }
    assert!(job.samples(3, 5).unwrap().next_block().is_some());
    let report = job.estimate(&mut Threads::new());
    let Ok(report) = report.inspect_err(assert_clear) else { return false };
    assert_eq!(serde_json::from_str::<Report>(&json(&report)).unwrap(), report);
    assert!(report.results().iter().all(|result| result.converged || !result.warnings.is_empty()));
    !report.to_string().is_empty()
}

fn mutate_values(cases: u64) {
    let (mut estimates, mut panics) = (0, Vec::new());
    for seed in 0..cases {
        let rng = &mut SmallRng::seed_from_u64(seed);
        let mut job = valid_job(rng);
        for _ in 0..rng.random_range(1..=3) {
            mutate(&mut job, rng);
        }
        if job.is_object() {
            if !job["estimator"].is_object() {
                job["estimator"] = json!({});
            }
            job["estimator"]["max_increments"] = json!([1, 300, 100_000].choose(rng));
        }
        match catch_unwind(|| exercise(job.clone())) {
            Ok(estimated) => estimates += u64::from(estimated),
            Err(_) => panics.push(job.to_string()),
        }
    }
    assert!(panics.is_empty(), "{}", panics.join("\n"));
    assert!(estimates > cases / 5, "too few jobs got past the reader");
}

#[test]
fn changed_values() {
    mutate_values(500);
}

#[test]
#[ignore = "takes minutes"]
fn many_changed_values() {
    mutate_values(20_000);
}

/// The discount rounds to 0, so the relative target asks for more paths than a float can count.
#[test]
fn a_target_beyond_counting_ends_at_the_budget() {
    let model = "kind = 'brownian', sigma = 0.25, drift = -0.00125";
    let market = "spot = 1, rate = 0.03, dividend = 2";
    for method in ["auto", "monte-carlo", "multilevel", "single-term", "independent-sum"] {
        let estimator = format!("method = '{method}', max_increments = 100000");
        let payoffs = ["kind = 'lookback', option = 'put'"];
        let job = parse(&text(1e9, model, market, &payoffs, &estimator));
        let report = job.estimate(&mut Threads::new()).unwrap();
        let result = &report.results()[0];
        assert!(!result.converged && result.interval[1] > 0.0, "{report}");
    }
}

#[test]
fn damaged_bytes() {
    let originals = [FIXTURE.to_owned(), json(&parse(FIXTURE))];
    let rng = &mut SmallRng::seed_from_u64(0);
    for _ in 0..10_000 {
        let mut bytes = originals.choose(rng).unwrap().clone().into_bytes();
        for _ in 0..rng.random_range(1..4) {
            let at = rng.random_range(0..bytes.len());
            match rng.random_range(0..4) {
                0 => bytes[at] = rng.random(),
                1 => bytes.insert(at, *b"{}[]\"',.=:#\n\\-e09".choose(rng).unwrap()),
                2 => bytes.truncate(at + 1),
                _ => bytes.rotate_left(at),
            }
        }
        if let Err(error) = Job::parse(&bytes) {
            assert_clear(&error);
        }
    }
}
