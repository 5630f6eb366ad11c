//! `calibrate`, from a job to a report that the other commands run.

use serde_json::{Value, json};
use stickbreak::{CalibrationReport, Job, JobError, Threads};

const SMILE: &str = r#"
    today = 2027-01-15
    market = { spot = 100, rate = 0.04, dividend = 0.015 }
    model.kind = "nig"
    calibration.by_expiry = true
    quotes = [
        { expiry = 2027-07-16, strike = 82, volatility = 0.229 },
        { expiry = 2027-07-16, strike = 91, volatility = 0.194 },
        { expiry = 2027-07-16, strike = 100, volatility = 0.171 },
        { expiry = 2027-07-16, strike = 116, volatility = 0.149 },
        { expiry = 2027-04-16, strike = 87, volatility = 0.225 },
        { expiry = 2027-04-16, strike = 93, volatility = 0.194 },
        { expiry = 2027-04-16, strike = 100, volatility = 0.168 },
        { expiry = 2027-04-16, strike = 111, volatility = 0.146 },
    ]
"#;

fn calibrate(job: Value) -> Result<CalibrationReport, JobError> {
    Job::from_value(job)?.calibrate(&mut Threads::new())
}

/// A job whose quotes are the prices that `solve` gives under `truth`.
fn quoted(truth: Value, model: Value) -> Value {
    let market = json!({ "spot": 100, "rate": [{ "until": 0.5, "zero": 0.02 }, { "until": 1, "zero": 0.04 }] });
    let options = json!({ "kind": "european", "option": "put", "strike": [80, 90, 97, 103, 110, 120], "expiry": [0.2, 1] });
    let job =
        Job::from_value(json!({ "market": market, "model": truth, "payoffs": [options] })).unwrap();
    let solved = job.solve(&mut Threads::new()).unwrap();
    let quote = |(index, result): (usize, &stickbreak::Estimate)| {
        let payoff = &solved.job()["payoffs"][index];
        json!({ "expiry": payoff["expiry"], "strike": payoff["strike"], "option": "put", "price": result.value })
    };
    let quotes: Value = solved.results().iter().enumerate().map(quote).collect();
    json!({ "market": market, "model": model, "quotes": quotes })
}

fn nig_job() -> Value {
    quoted(
        json!({ "kind": "nig", "sigma": 0.2, "theta": -0.1, "kappa": 0.5 }),
        json!({ "kind": "nig" }),
    )
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() / expected - 1.0).abs() < 1e-4, "{found} for {expected}");
}

#[test]
fn a_sum_is_found_from_its_kinds() {
    let sum = |sigma: Value, jumps: Value| json!({ "kind": "sum", "parts": [{ "kind": "brownian", "sigma": sigma }, jumps] });
    let jumps = json!({ "kind": "normal", "mean": -0.15, "std": 0.1 });
    let truth =
        sum(json!(0.12), json!({ "kind": "compound-poisson", "intensity": 0.8, "jumps": jumps }));
    let kinds =
        sum(Value::Null, json!({ "kind": "compound-poisson", "jumps": { "kind": "normal" } }));
    let report = calibrate(quoted(truth, kinds)).unwrap();
    let parts = &report.job()["model"]["parts"];
    assert_near(&parts[0]["sigma"], 0.12);
    assert_near(&parts[1]["jumps"]["mean"], -0.15);
    assert!(report.to_string().starts_with(
        "model: sum (brownian sigma=0.1200) + (compound-poisson intensity=0.8000 jumps=(normal mean=-0.1500"
    ));
}

#[test]
fn the_fit_has_the_keys_of_its_start_and_keeps_what_is_fixed() {
    let mut job = nig_job();
    job["model"]["alpha"] = json!(3);
    // The same law as that of the quotes: beta = theta/sigma², and delta = sigma/√kappa.
    let model = calibrate(job.clone()).unwrap().job()["model"].clone();
    assert_near(&model["beta"], -2.5);
    assert_near(&model["delta"], 0.2 / 0.5_f64.sqrt());

    job["model"] = json!({ "kind": "variance-gamma", "nu": 0.3 });
    job["calibration"] = json!({ "fixed": "nu", "errors": "price" });
    assert_eq!(calibrate(job).unwrap().job()["model"]["kappa"], 0.3);
}

#[test]
fn the_report_of_a_fit_by_expiry_is_solved_and_fitted_again() {
    let report = Job::parse(SMILE.as_bytes()).unwrap().calibrate(&mut Threads::new()).unwrap();
    assert!(report.converged() && report.fit().unwrap().volatility_rmse() < 0.002);
    assert_eq!(report.job()["periods"][0]["until"], "2027-04-16");
    let text = serde_json::to_string(&report).unwrap();
    assert_eq!(serde_json::from_str::<CalibrationReport>(&text).unwrap(), report);

    let mut job = report.job().clone();
    job["payoffs"] =
        json!({ "kind": "european", "option": "put", "strike": 82, "expiry": "2027-07-16" });
    let solved = Job::from_value(job).unwrap().solve(&mut Threads::new()).unwrap();
    let quote = report.fit().unwrap().quotes().iter().find(|quote| quote.strike == 82.0).unwrap();
    assert!((solved.results()[0].value - quote.model_price).abs() < 1e-8);

    let again = Job::parse(text.as_bytes()).unwrap().calibrate(&mut Threads::new()).unwrap();
    assert_near(&json!(again.fit().unwrap().price_rmse()), report.fit().unwrap().price_rmse());
}

#[test]
fn the_last_period_reaches_the_horizon() {
    let mut job = nig_job();
    (job["horizon"], job["calibration"]) = (json!(3), json!({ "by_expiry": true }));
    let report = calibrate(job).unwrap();
    assert_eq!(report.job()["periods"][1]["until"], 3.0);
    assert_near(&report.job()["periods"][1]["model"]["kappa"], 0.5);
}

#[test]
fn a_model_with_no_numbers_serves_no_other_command() {
    let mut job = nig_job();
    (job["horizon"], job["payoffs"]) = (json!(1), json!({ "kind": "supremum" }));
    let job = Job::from_value(job).unwrap();
    let threads = &mut Threads::new();
    for error in [
        job.estimate(threads).err(),
        job.solve(threads).err(),
        job.check(threads).err(),
        job.levels(threads).err(),
        job.bounds(None, None).err(),
        job.samples(10, 5).err(),
        job.problem().err(),
    ] {
        let message = error.unwrap().to_string();
        assert!(
            message.starts_with("model.sigma is missing") && message.contains("calibrate"),
            "{message}"
        );
    }
}

#[test]
fn what_cannot_be_fitted_is_refused_by_name() {
    let quote = |keys: Value| json!([{ "expiry": 1, "strike": 100, "volatility": 0.2 }, keys]);
    let own_model = json!([{ "until": 1, "model": { "kind": "brownian", "sigma": 0.2 } }]);
    let good = nig_job();
    for (key, value, words) in [
        ("quotes", json!([]), "quotes is missing or empty"),
        (
            "quotes",
            quote(json!({ "expiry": 1, "strike": 80, "option": "call", "price": 5 })),
            "quotes[1].price = 5 is not allowed",
        ),
        (
            "quotes",
            quote(json!({ "expiry": 1, "strike": 80, "price": 5 })),
            "of these keys it has price",
        ),
        (
            "quotes",
            quote(json!({ "expiry": 1, "strike": 80, "vol": 5 })),
            "quotes[1].vol is an unknown key",
        ),
        ("market", Value::Null, "market is missing"),
        ("market", json!({ "spot": [99, 100] }), "market has a list of spots"),
        ("model", json!({ "kind": "nig", "drift": 0.1 }), "model has a drift of its own"),
        ("model", json!({ "kind": "nig", "kappa": -1 }), "model.kappa = -1 is not allowed"),
        (
            "model",
            json!({ "kind": "stable", "beta": 0 }),
            "model cannot be fitted: the risk-neutral drift",
        ),
        (
            "calibration",
            json!({ "fixed": ["kappa"] }),
            "calibration.fixed cannot have \"kappa\": the model must give",
        ),
        ("calibration", json!({ "fixed": ["eta"] }), "apply are sigma, theta, kappa"),
        ("periods", own_model, "periods has models"),
    ] {
        let mut job = good.clone();
        job[key] = value;
        let message = calibrate(job).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
