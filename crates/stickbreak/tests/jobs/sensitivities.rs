//! Sensitivities against reference values, and what a job says of them. The closed forms and the
//! coverage of their intervals are in `coverage/sensitivities.rs`.

use serde_json::{Value, json};
use stickbreak::{
    Brownian, Bumps, Estimator, Job, Report, Scenario, Sensitivity, Setup, Threads, Triplet,
};

use crate::common::{assert_refused, json, parse, refusal, run, text};

const BROWNIAN: &str = "kind = 'brownian', sigma = 0.2";
const NIG: &str = "kind = 'nig', sigma = 0.1836, theta = -0.1313, kappa = 1.2819";
const MARKET: &str = "spot = 100, rate = 0.05";
const CALL: &str =
    "kind = 'barrier', option = 'call', knock = 'up-and-out', strike = 100, barrier = 115";
const LOOKBACK: &str = "kind = 'lookback', option = 'put'";

fn asking(names: &[&str], job: &str) -> String {
    format!("sensitivities = {names:?}\n{job}")
}

#[track_caller]
fn assert_near(found: &Sensitivity, truth: f64, accuracy: f64) {
    let allowed = 4.5 * found.std_error + found.bias + accuracy;
    assert!((found.value - truth).abs() <= allowed, "expected {truth}: {found:?}");
}

/// Returns each stated error, as a share of the true value.
fn check_reference_values(estimator: &Value, wanted: &[&str]) -> Vec<f64> {
    let jobs: Vec<Value> =
        serde_json::from_str(include_str!("../data/sensitivities.json")).unwrap();
    let mut errors = Vec::new();
    for mut job in jobs {
        let name = job.as_object_mut().unwrap().remove("name").unwrap();
        if !wanted.contains(&name.as_str().unwrap()) {
            continue;
        }
        job["estimator"] = estimator.clone();
        let known = job["payoffs"].as_array_mut().unwrap().iter_mut().map(|payoff| {
            let payoff = payoff.as_object_mut().unwrap();
            payoff.retain(|key, _| key != "value" && key != "accuracy");
            payoff.remove("sensitivities").unwrap()
        });
        let known: Vec<_> = known.collect();
        let report = Job::from_value(job).unwrap().estimate(&mut Threads::new()).unwrap();
        for (result, known) in report.results().iter().zip(known) {
            for (name, truth) in known.as_object().unwrap() {
                let (found, truth) = (&result.sensitivities[name], truth.as_f64().unwrap());
                assert_near(found, truth, 0.002 * truth.abs());
                errors.push(found.std_error.hypot(found.bias) / truth.abs());
            }
        }
    }
    errors.sort_by(f64::total_cmp);
    errors
}

#[test]
fn reference_values_are_reproduced() {
    let errors =
        check_reference_values(&json!({ "paths": 98_304 }), &["brownian", "nig", "merton"]);
    assert!(errors.len() == 45 && errors[errors.len() / 2] < 0.1, "{errors:?}");
}

#[test]
#[ignore = "takes minutes"]
fn reference_values_are_reproduced_closely() {
    let errors = check_reference_values(
        &json!({ "rmse": 1e-3 }),
        &["brownian", "nig", "kou", "cgmy", "merton"],
    );
    println!("median error {:.2}%", 100.0 * errors[errors.len() / 2]);
    assert!(errors.len() == 65 && errors[errors.len() / 2] < 0.02, "{errors:?}");
}

/// NIG again, as a model with no exact sampler: α, β and δ are those of σ, θ and κ.
#[test]
fn a_tabulated_model_has_the_greeks_of_its_law() {
    let (variance, theta, kappa) = (0.1836f64 * 0.1836, -0.1313, 1.2819);
    let (beta, delta) = (theta / variance, (variance / kappa).sqrt());
    let alpha = (beta * beta + 1.0 / (kappa * variance)).sqrt();
    let model = format!(
        "kind = 'generalized-hyperbolic', lambda = -0.5, alpha = {alpha}, beta = {beta}, delta = {delta}"
    );
    let job = text(1.0, &model, MARKET, &[CALL], "rmse = 2e-3");
    let report = run(&asking(&["delta", "theta"], &job));
    for (name, truth) in [("delta", -0.097_747_2f64), ("theta", 2.692_48)] {
        let found = &report.results()[0].sensitivities[name];
        assert_near(found, truth, 0.002 * truth.abs());
        assert!(found.std_error + found.bias < 0.1 * truth.abs(), "{found:?}");
    }
}

#[test]
fn a_report_runs_again_to_the_same_bytes() {
    let names = ["Theta", "delta", "vega", "model.sigma", "model.drift", "delta"];
    let job = asking(&names, &text(1.0, NIG, MARKET, &[CALL, LOOKBACK], "paths = 500"));
    let report = run(&job);
    assert_eq!(report.job()["model"]["drift"], "risk-neutral");
    assert!(report.job()["payoffs"][1].get("running_extremum").is_none());
    let printed = json(&report);
    let again = parse(&printed).estimate(&mut Threads::with_count(1).unwrap()).unwrap();
    assert_eq!(json(&again), printed);
    assert_eq!(serde_json::from_str::<Report>(&printed).unwrap(), report);

    let found = &report.results()[0].sensitivities;
    assert_eq!(found["vega"], found["model.sigma"]);
    let csv = report.to_csv();
    let lines: Vec<_> = csv.lines().collect();
    assert!(lines[0].contains(",converged,theta,theta_std_error,delta,delta_std_error,vega,"));
    assert!(
        lines[1].contains(&format!(",{:?},{:?},", found["delta"].value, found["delta"].std_error))
    );
    assert_eq!(report.to_string().matches("\n  delta ").count(), 2);
}

#[test]
fn values_keep_their_accuracy_and_their_budget() {
    let job = text(1.0, NIG, MARKET, &[CALL], "rmse = 0.05, max_increments = 2e5");
    let (alone, with) = (run(&job), run(&asking(&["gamma", "theta", "rho", "vega"], &job)));
    assert!(alone.converged() && with.converged(), "{alone}\n{with}");
    assert!(with.increments() < 2 * alone.increments());
}

/// A call only bends at its strike, so no path flips its whole value. The truths are Black and
/// Scholes's.
#[test]
fn a_plain_calls_greeks_are_sharp() {
    let call =
        text(1.0, BROWNIAN, MARKET, &["kind = 'european', option = 'call', strike = 100"], "");
    let report = run(&asking(&["gamma", "vega", "theta"], &call));
    for (name, truth) in [("gamma", 0.018_762), ("vega", 37.524), ("theta", -6.414_f64)] {
        let found = &report.results()[0].sensitivities[name];
        assert_near(found, truth, 0.0);
        assert!(found.interval[1] - found.interval[0] < 0.2 * truth.abs(), "{name}: {found:?}");
    }
}

/// With no interest the touch is worth 1/2, and a rate discounts it over 10,000 years.
#[test]
fn rho_takes_a_step_that_suits_the_discount() {
    let touch = "kind = 'touch', barrier = 200, direction = 'up', pays = 'expiry'";
    let report = run(&asking(&["rho"], &text(1e4, BROWNIAN, "spot = 100", &[touch], "")));
    let rho = &report.results()[0].sensitivities["rho"];
    // The chance is 2^(50·rate - 1).
    assert_near(rho, (50.0 * 2f64.ln() - 1e4) / 2.0, 0.0);
    assert!(rho.interval[1] - rho.interval[0] < 1000.0, "{rho:?}");
}

#[test]
fn over_periods_only_a_numeric_drift_has_a_derivative() {
    let job = |model| {
        let job = text(1.0, model, MARKET, &["kind = 'supremum'"], "paths = 1000");
        asking(&["model.drift"], &format!("periods = [{{ until = 0.5 }}, {{ until = 1 }}]\n{job}"))
    };
    let message = refusal(&job(BROWNIAN)).to_string();
    assert!(message.contains("must be a number") && message.matches("model.drift").count() == 1);
    // With no drift, the derivative is the mean time of the supremum.
    let report = run(&job("kind = 'brownian', sigma = 0.2, drift = 0"));
    assert_near(&report.results()[0].sensitivities["model.drift"], 0.5, 0.0);
}

#[test]
fn names_that_do_not_apply_are_refused_with_those_that_do() {
    let claims = "kind = 'sum', parts = [{ kind = 'compound-poisson', intensity = 1, \
                  jumps = { kind = 'exponential', mean = 1 } }]";
    let ruin = text(1.0, claims, "", &["kind = 'supremum'"], "");
    let offered = "theta, model.parts[0].intensity, model.parts[0].jumps.mean, \
                   model.parts[0].drift, model.drift";
    assert_refused(&asking(&["vega"], &ruin), &["line 1", "\"vega\"", "sigma", offered]);
    assert_refused(&asking(&["delta"], &ruin), &["\"delta\"", "[market]", offered]);
    assert_refused(&asking(&["model.kind"], &ruin), &[offered]);
    let certified = text(1.0, BROWNIAN, MARKET, &[LOOKBACK], "interval = 'certified'");
    assert_refused(&asking(&["delta"], &certified), &["sensitivities", "certified"]);
    assert_refused(&asking(&["theta"], &text(0.0, NIG, MARKET, &[CALL], "")), &["horizon"]);
}

#[test]
fn an_infinite_horizon_and_a_quantile_are_refused_in_one_sentence() {
    let falling = "kind = 'brownian', sigma = 1, drift = -1";
    let for_ever = text(f64::INFINITY, falling, "", &["kind = 'supremum'"], "");
    assert_eq!(
        refusal(&asking(&["vega"], &for_ever)).message(),
        "sensitivities cannot have vega: an infinite horizon has none, so give a long finite one"
    );
    let quantile = "kind = 'quantile', of = 'supremum', probability = 0.9";
    let capital = text(1.0, falling, "", &[quantile], "");
    assert_eq!(
        refusal(&asking(&["vega"], &capital)).message(),
        "sensitivities cannot have vega: a quantile is no mean, and has none"
    );
}

#[test]
fn an_edge_gives_a_warning_and_is_not_crossed() {
    let at = |spot: f64, model, payoff| {
        let market = format!("spot = {spot}, rate = 0.05");
        let report =
            run(&asking(&["delta"], &text(1.0, model, &market, &[payoff], "paths = 4000")));
        (report.results()[0].sensitivities["delta"].clone(), report.to_string())
    };
    let (knocked, table) = at(115.0, BROWNIAN, CALL);
    assert!(knocked.interval == [0.0; 2] && table.contains("delta: the parameter is at a barrier"));
    let (beyond, _) = at(115.01, BROWNIAN, CALL);
    assert!(beyond.interval == [0.0; 2] && beyond.warnings.is_empty(), "{beyond:?}");
    assert!(at(114.99, NIG, CALL).1.contains("may be infinite"));

    // A record that is not given follows the spot, so that the price is proportional to it.
    let (fresh, _) = at(100.0, BROWNIAN, LOOKBACK);
    assert_near(&fresh, 0.142_905_7, 0.0);
    assert!(fresh.warnings.is_empty() && fresh.std_error < 0.01);
    let given = format!("{LOOKBACK}, running_extremum = 100");
    assert!(at(100.0, BROWNIAN, &given).1.contains("from below only"));
}

/// With no drift and upward jumps, the supremum is X_T, whose mean is intensity·mean·T.
#[test]
fn a_certain_value_may_have_an_uncertain_derivative() {
    let model =
        "kind = 'compound-poisson', intensity = 0, jumps = { kind = 'exponential', mean = 3 }";
    let job = text(2.0, model, "", &["kind = 'supremum'"], "paths = 100000");
    let report = run(&asking(&["model.intensity", "model.jumps.mean"], &job));
    let found = &report.results()[0].sensitivities;
    assert_near(&found["model.intensity"], 6.0, 0.0);
    assert!(
        found["model.intensity"].std_error < 1.0 && found["model.intensity"].warnings.len() == 1
    );
    assert_eq!(found["model.jumps.mean"].interval, [0.0; 2]);
}

/// E (sup X)^p = (σ²T)^(p/2) E|Z|^p, whose derivative in σ at p = 2 is 2σT.
#[test]
fn a_closure_has_sensitivities_in_rust() {
    let setup = |sigma| Ok(Setup::new(Brownian::new(sigma)?, |x: Triplet| x.extremum.powi(2), 3.0));
    let bumps = [Bumps::new(0.5, 0.5, setup).unwrap().first("vega").second("volga")];
    let base = setup(0.5).unwrap();
    let problem = || base.problem().unwrap().with_sensitivities(&bumps).unwrap();
    let estimates = Estimator::rmse(5e-3).run(&problem(), &mut Threads::new()).unwrap();
    let found = &estimates.results[0].sensitivities;
    assert_near(&found["vega"], 3.0, 0.0);
    assert_near(&found["volga"], 6.0, 0.0);
    assert!(found["vega"].std_error < 0.03);

    let on_dates = problem().on_dates(4).unwrap();
    let error = Estimator::default().run(&on_dates, &mut Threads::new()).unwrap_err();
    assert!(error.to_string().contains("monitoring"), "{error}");
}

/// The truth is a difference of the normal integral over the position when the window opens.
/// Four standard errors give a false alarm once in 200 such sets of seeds.
#[test]
fn a_step_in_time_stays_short_of_a_window_that_opens_soon() {
    let model = "kind = 'brownian', sigma = 0.343175261";
    let touch = "kind = 'touch', barrier = 104.840448, direction = 'up', pays = 'no-touch', \
                 window = [0.005672045, 1.354253613]";
    let job = text(1.354_253_613, model, "spot = 100, rate = 0.07662553", &[touch], "rmse = 2e-4");
    let job = parse(&format!("sensitivities = ['theta']\n{job}"));
    for seed in 0..8 {
        let report = job.clone().with_seed(seed).estimate(&mut Threads::new()).unwrap();
        let theta = &report.results()[0].sensitivities["theta"];
        assert!((theta.value + 0.249_719).abs() < 4.0 * theta.std_error + theta.bias, "{report}");
        assert!(theta.step.unwrap() < 0.005, "{report}");
    }
}
