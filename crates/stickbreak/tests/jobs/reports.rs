//! Reports read back, and run again.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use stickbreak::{
    BoundsReport, CalibrationReport, CheckReport, Job, LevelsReport, Report, Threads,
    process_from_value,
};

use crate::common::{FIXTURE, assert_refused, json, parse, run, text};
use crate::identities::MODELS;

const REPORT: &str = include_str!("../data/format-1-report.json");

/// Whether `new` has all that `old` has, as later releases may add keys.
fn keeps(new: &Value, old: &Value) -> bool {
    match old {
        Value::Object(entries) => entries.iter().all(|(key, old)| keeps(&new[key], old)),
        Value::Array(items) => items.iter().enumerate().all(|(index, old)| keeps(&new[index], old)),
        _ => new == old,
    }
}

fn read_whole<T: Serialize + DeserializeOwned>(report: &str) -> T {
    let read = serde_json::from_str(report).unwrap();
    assert!(keeps(&serde_json::to_value(&read).unwrap(), &serde_json::from_str(report).unwrap()));
    read
}

fn assert_still_read(job: &str, report: &str) {
    assert_still_run(run, job, report);
}

fn assert_still_run(run: fn(&str) -> Report, job: &str, report: &str) {
    let old: Report = read_whole(report);
    assert!(keeps(run(report).job(), old.job()));
    let new = run(job);
    assert_eq!((new.format(), new.results().len()), (1, old.results().len()));
    for (new, old) in new.results().iter().zip(old.results()) {
        let allowed = 4.5 * new.std_error.hypot(old.std_error) + new.bias + old.bias;
        assert!((new.value - old.value).abs() <= allowed + 1e-12);
    }
}

#[test]
fn lists_and_names_are_still_read() {
    assert_still_read(
        include_str!("../data/book-job.toml"),
        include_str!("../data/book-report.json"),
    );
}

#[test]
fn periods_dates_and_sensitivities_are_still_read() {
    assert_still_read(
        include_str!("../data/periods-job.toml"),
        include_str!("../data/periods-report.json"),
    );
}

#[test]
fn infinite_horizons_and_quantiles_are_still_read() {
    assert_still_read(
        include_str!("../data/forever-job.toml"),
        include_str!("../data/forever-report.json"),
    );
}

#[test]
fn solved_books_and_drawdowns_are_still_read() {
    let solve = |text: &str| parse(text).solve(&mut Threads::new()).unwrap();
    for (job, report) in [
        (include_str!("../data/dated-job.toml"), include_str!("../data/dated-report.json")),
        (include_str!("../data/drawdown-job.toml"), include_str!("../data/drawdown-report.json")),
    ] {
        assert_still_run(solve, job, report);
    }
}

#[test]
fn claims_and_their_check_are_still_read() {
    assert_still_read(
        include_str!("../data/claims-job.toml"),
        include_str!("../data/claims-report.json"),
    );
    let text = include_str!("../data/claims-check.json");
    let again = parse(text).check(&mut Threads::new()).unwrap();
    assert!(again.agrees() && keeps(again.job(), read_whole::<CheckReport>(text).job()));
}

#[test]
fn a_calibration_is_still_read() {
    let report = include_str!("../data/quotes-report.json");
    let error = |report: &CalibrationReport| json!(report)["fit"]["price_rmse"].as_f64().unwrap();
    let old = error(&read_whole(report));
    for text in [include_str!("../data/quotes-job.toml"), report] {
        let new = error(&parse(text).calibrate(&mut Threads::new()).unwrap());
        assert!((new / old - 1.0).abs() < 1e-3, "{new} against {old}");
    }
}

#[test]
fn format_1_is_still_read() {
    assert_still_read(FIXTURE, REPORT);
    let future = REPORT.replace("\"format\": 1", "\"format\": 2");
    assert_refused(&future, &["line 2: format = 2", "reads format 1"]);
}

#[test]
fn a_report_reads_back_and_runs_again_to_the_same_bytes() {
    let estimators = [
        "relative_rmse = 0.02",
        "method = 'monte-carlo', paths = 3000, sticks = 8",
        "method = 'multilevel', rmse = 0.3, level_step = 4",
        "method = 'single-term', paths = 5000, level_law = 'paper'",
        "method = 'independent-sum', rmse = 0.3",
        "method = 'quasi-monte-carlo', paths = 4096, variance_reduction = false",
        "interval = 'certified', paths = 3000, confidence = 0.9",
    ];
    let payoffs =
        ["kind = 'supremum'", "kind = 'hindsight', option = 'put', on = 'maximum', strike = 110"];
    for (model, estimator) in MODELS.iter().zip(estimators.iter().cycle()) {
        let job = parse(&text(0.7, model, "spot = 100, rate = 0.03", &payoffs, estimator));
        let report = job.with_seed(u64::MAX - 1).estimate(&mut Threads::new()).unwrap();
        let bytes = json(&report);
        assert!(bytes.contains("\"seed\": 18446744073709551614") && !bytes.contains("null"));
        assert_eq!(serde_json::from_str::<Report>(&bytes).unwrap(), report);
        assert_eq!(json(&run(&bytes)), bytes);
        let again = Job::from_value(report.job().clone()).unwrap();
        assert_eq!(json(&again.estimate(&mut Threads::new()).unwrap()), bytes);
    }
}

#[test]
fn the_resolved_job_has_every_default() {
    let model = "kind = 'brownian', sigma = 0.5";
    let job = parse(&text(1.0, model, "spot = 9", &["kind = 'lookback', option = 'put'"], ""));
    let expected = json!({
        "horizon": 1.0,
        "market": { "spot": 9.0, "rate": 0.0, "dividend": 0.0 },
        "model": { "kind": "brownian", "sigma": 0.5, "drift": -0.125 },
        "payoffs": [{ "kind": "lookback", "option": "put", "running_extremum": 9.0 }],
        "estimator": {
            "method": "auto", "relative_rmse": 0.001, "level_law": "tuned", "confidence": 0.99,
            "interval": "asymptotic", "variance_reduction": true, "seed": 0,
            "max_increments": stickbreak::Estimator::default().budget(1),
        },
    });
    assert_eq!(serde_json::to_value(job).unwrap(), expected);
}

#[test]
fn levels_and_bounds_read_back_with_no_null() {
    let payoffs = ["kind = 'supremum'", "kind = 'crossing-probability', level = 50"];
    // A ladder needs no method here.
    let estimator = "paths = 2000, sticks = 45, level_step = 11";
    let job = parse(&text(1.0, MODELS[1], "", &payoffs, estimator));
    let (levels, bounds) =
        (job.levels(&mut Threads::new()).unwrap(), job.bounds(None, None).unwrap());
    assert_eq!(serde_json::from_str::<LevelsReport>(&json(&levels)).unwrap(), levels);
    assert_eq!(serde_json::from_str::<BoundsReport>(&json(&bounds)).unwrap(), bounds);
    assert!(!json(&levels).contains("null") && !json(&bounds).contains("null"));
    assert_eq!(json(&parse(&json(&bounds))), json(&job));

    let [supremum, crossing] = bounds.results() else { panic!() };
    assert!(supremum.bias_bounds.is_sorted_by(|a, b| a.sticks < b.sticks && a.bias > b.bias));
    assert_eq!(supremum.bias_bounds.last().unwrap().sticks, 45);
    assert!(crossing.bias_bounds.is_empty() && bounds.to_string().contains("holder_constant"));
}

#[test]
fn constants_that_do_not_exist_have_a_reason() {
    let model = "kind = 'stable', alpha = 0.8, beta = 0, scale = 1";
    let job = parse(&text(1.0, model, "", &["kind = 'supremum-time'"], ""));
    let report = job.bounds(None, None).unwrap();
    assert!(report.to_string().contains("moment of order 1"));
    assert_eq!(serde_json::from_str::<BoundsReport>(&json(&report)).unwrap(), report);
    assert!(job.bounds(Some(1.0), None).is_err() && job.bounds(Some(0.5), None).is_ok());
    assert!(job.bounds(None, Some(0.7)).unwrap_err().message().contains("beta_plus = 0.7"));
}

#[test]
fn a_model_on_its_own() {
    let process =
        process_from_value(json!({ "kind": "brownian", "sigma": 1, "drift": 2 })).unwrap();
    assert_eq!(process.characteristics().unwrap().exponent(1.0), 2.5);
    let error = process_from_value(json!({ "kind": "brownian", "sigma": -1 })).unwrap_err();
    assert_eq!((error.path(), error.line()), (Some("model.sigma"), None));
}
