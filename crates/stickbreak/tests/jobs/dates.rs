//! Paths that are watched on dates.

use serde_json::json;
use stickbreak::{Estimate, Threads};

use crate::common::{assert_near, assert_refused, json, parse, run, text};
use crate::known_values::check_file;

const KNOWN: &str = include_str!("../data/on-dates.json");
const NIG: &str = "kind = 'nig', sigma = 0.1836, theta = -0.1313, kappa = 1.2819";
const MARKET: &str = "spot = 100, rate = 0.05";
const CALL: &str =
    "kind = 'barrier', option = 'call', knock = 'up-and-out', strike = 100, barrier = 115";

fn job(dates: impl std::fmt::Display, payoffs: &[&str], estimator: &str) -> String {
    format!("monitoring = {dates}\n{}", text(1.0, NIG, MARKET, payoffs, estimator))
}

fn check_known(method: &str, paths: u64) {
    let results = check_file(KNOWN, "", &json!({ "method": method, "paths": paths }));
    assert_eq!(results.len(), 54);
    assert!(results.iter().all(|result| result.bias == 0.0 && result.converged));
}

#[test]
fn known_values_hold_with_no_bias() {
    check_known("monte-carlo", 1 << 18);
    check_known("auto", 1 << 17);
}

#[test]
#[ignore = "takes minutes"]
fn known_values_hold_precisely() {
    check_known("monte-carlo", 1 << 24);
    check_known("auto", 1 << 22);
}

#[test]
fn every_method_and_ladder_has_the_known_values() {
    for method in ["multilevel", "single-term", "independent-sum", "quasi-monte-carlo"] {
        for prefix in ["brownian", "merton", "kou"] {
            let usual = json!({ "method": method, "relative_rmse": 0.01 });
            let laddered = json!({
                "method": method, "paths": 20_000, "first_level": 1, "level_step": 2,
                "variance_reduction": true,
            });
            for estimator in [usual, laddered] {
                let results = check_file(KNOWN, prefix, &estimator);
                assert!(results.iter().all(|result| result.bias == 0.0 && result.converged));
            }
        }
    }
}

#[test]
fn a_path_takes_the_harmonic_number_of_increments() {
    let report = run(&job(252, &[CALL], "method = 'monte-carlo', paths = 1e6"));
    // 6.1086, with a standard error of 0.002, and a survey of at most 1.5% beside it.
    assert!((6.1..6.21).contains(&(report.increments() as f64 / 1e6)), "{report}");
    assert!(report.to_string().contains("1000000 paths on 252 dates"), "{report}");
}

/// On common paths: the call less the call at the barrier, less what that leaves beyond it.
#[test]
fn with_one_date_a_barrier_is_a_sum_of_european_options() {
    let european =
        |option, strike| format!("kind = 'european', option = '{option}', strike = {strike}");
    let parts = [european("call", 100), european("call", 115), european("digital-call", 115)];
    let payoffs = [CALL, &parts[0], &parts[1], &parts[2]];
    for estimator in
        ["method = 'monte-carlo', paths = 1e4", "method = 'quasi-monte-carlo', paths = 6144"]
    {
        let report = run(&job(1, &payoffs, estimator));
        let [barrier, call, beyond, digital] = report.results() else { panic!() };
        let errors = report.results().iter().map(|result| result.std_error);
        let has_controls = report.to_string().contains("controls");
        let allowed = if has_controls {
            4.5 * (errors.sum::<f64>() + 14.0 * digital.std_error)
        } else {
            1e-10
        };
        let sum = call.value - beyond.value - 15.0 * digital.value;
        assert!((barrier.value - sum).abs() < allowed, "{report}");
    }
}

/// Black and Scholes' prices at the money, where d₂ = 0.15.
#[test]
fn european_options_need_no_sticks() {
    let payoffs = ["call", "put", "digital-call", "digital-put"]
        .map(|option| format!("kind = 'vanilla', option = '{option}', strike = 100"));
    let truths = [10.450_584, 5.573_526, 0.532_325, 0.418_905];
    for method in ["auto", "monte-carlo", "multilevel", "single-term"] {
        let estimator = format!("method = '{method}', relative_rmse = 0.003");
        let payoffs = payoffs.each_ref().map(String::as_str);
        let report =
            run(&text(1.0, "kind = 'brownian', sigma = 0.2", MARKET, &payoffs, &estimator));
        for (result, truth) in report.results().iter().zip(truths) {
            assert_near(result, truth, 1e-6);
            assert!(result.converged && result.bias == 0.0, "{report}");
        }
    }
    let report = run(&text(1.0, NIG, MARKET, &[&payoffs[0]], "method = 'monte-carlo', rmse = 0.1"));
    assert_eq!(report.levels()[0].sticks, 0);
}

/// The continuous value is from Wiener-Hopf inversion.
#[test]
fn values_tend_to_the_continuous_one() {
    let value = |dates: f64| run(&job(dates, &[CALL], "rmse = 1e-3")).results()[0].clone();
    let [monthly, daily, always]: [Estimate; 3] = [12.0, 252.0, 1e12].map(value);
    assert!(monthly.interval[0] > daily.interval[1] && daily.interval[0] > always.interval[1]);
    assert_near(&always, 1.784_62, 2e-5);
}

#[test]
fn fixed_sticks_leave_a_bias_that_is_counted() {
    let report = run(&job(252, &[CALL], "method = 'monte-carlo', rmse = 5e-3, sticks = 3"));
    let result = &report.results()[0];
    let gap = result.value - 1.805_699;
    assert!(gap > 10.0 * result.std_error && (0.8..2.0).contains(&(result.bias / gap)), "{report}");
    assert_eq!(run(&job(4, &[CALL], "paths = 1e3, sticks = 3")).results()[0].bias, 0.0);
}

#[test]
fn certified_intervals_need_no_holder_constants() {
    let estimator = json!({ "interval": "certified", "paths": 100_000 });
    for result in check_file(KNOWN, "kou", &estimator) {
        let width = result.interval[1] - result.interval[0];
        assert!(result.bias == 0.0 && width < 16.0 * result.std_error, "{result:?}");
    }
    let fixed = job(12, &[CALL], "interval = 'certified', sticks = 3");
    assert_refused(&fixed, &["estimator.sticks", "monitoring"]);
}

#[test]
fn bounds_are_refused_and_levels_speak_of_the_dates() {
    let parsed = parse(&job(3, &[CALL], "paths = 2e5"));
    let error = parsed.bounds(None, None).unwrap_err();
    assert!(
        error.path() == Some("monitoring") && error.message().contains("continuous"),
        "{error}"
    );

    let levels = parsed.levels(&mut Threads::new()).unwrap();
    let found = &levels.diagnostics().results[0];
    assert!(found.levels.len() == 2 && found.theoretical_rates.mean.is_none());
    let whole = run(&job(3, &[CALL], "rmse = 1e-3")).results()[0].value;
    let (sum, variance) = found
        .levels
        .iter()
        .fold((0.0, 0.0), |(sum, variance), level| (sum + level.mean, variance + level.variance));
    assert!((sum - whole).abs() < 4.5 * (variance / 2e5 + 1e-6).sqrt());
}

#[test]
fn samples_are_on_the_dates_and_a_report_runs_again() {
    let parsed = parse(&job("'4'", &[CALL], "paths = 1e4"));
    let mut samples = parsed.samples(200, parsed.sticks_for_samples()).unwrap();
    assert!(samples.next_block().unwrap().times().iter().all(|time| (4.0 * time).fract() == 0.0));
    let report = json(&parsed.estimate(&mut Threads::new()).unwrap());
    assert_eq!(json(&run(&report)), report);
    assert_eq!(parse(&job("'Continuous'", &[CALL], "")).dates(), None);
}

#[test]
fn a_count_that_is_no_count_is_refused() {
    for count in ["0", "-3", "12.5", "2e12", "nan"] {
        assert_refused(&job(count, &[CALL], ""), &["line 1: monitoring", "from 1 to 1e12"]);
    }
    assert_refused(&job("'daily'", &[CALL], ""), &["monitoring = \"daily\"", "252"]);
}

/// With one date, smoothing gives every path the same value, though a hit is even odds.
#[test]
fn a_value_that_smoothing_makes_constant_is_not_called_rare() {
    let put = "kind = 'barrier', option = 'put', knock = 'down-and-in', strike = 100, barrier = 70";
    let job = text(1.0, "kind = 'brownian', sigma = 0.2", "spot = 70.5, rate = 0.05", &[put], "");
    let report = run(&format!("monitoring = [1]\n{job}"));
    let found = &report.results()[0];
    assert!(found.warnings.is_empty() && (found.value - 15.891).abs() < 0.05, "{found:?}");
}
