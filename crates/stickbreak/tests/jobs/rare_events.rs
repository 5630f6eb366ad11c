//! Small probabilities, infinite horizons and quantiles.

use serde_json::{Value, json};
use stickbreak::{Job, Technique, Threads};

use crate::common::{assert_near, assert_refused, json, parse, run, text};
use crate::known_values::check_file;

const KNOWN: &str = include_str!("../data/small-probabilities.json");
const FOR_EVER: f64 = f64::INFINITY;
const BROWNIAN: &str = "kind = 'brownian', sigma = 1, drift = -0.5";
const SUPREMUM: &str = "kind = 'supremum'";

fn claims(jumps: &str, premium: f64) -> String {
    format!("kind = 'compound-poisson', intensity = 1, jumps = {{{jumps}}}, drift = -{premium}")
}

fn crossing(level: f64) -> String {
    format!("kind = 'crossing-probability', level = {level}")
}

fn quantile(of: &str, probability: f64) -> String {
    format!("kind = 'quantile', of = '{of}', probability = {probability}")
}

#[test]
fn each_known_value_alone_converges_within_a_hundred_million_increments() {
    let estimator = json!({ "relative_rmse": 0.01, "max_increments": 1e8 });
    let mut checked = 0;
    for job in serde_json::from_str::<Vec<Value>>(KNOWN).unwrap() {
        for payoff in job["payoffs"].as_array().unwrap() {
            let mut alone = job.clone();
            alone["payoffs"] = json!([payoff]);
            let result = check_file(&json!([alone]).to_string(), "", &estimator).remove(0);
            assert!(result.converged, "{alone}: {result:?}");
            checked += 1;
        }
    }
    assert_eq!(checked, 22);
}

#[test]
#[ignore = "takes minutes"]
fn known_values_hold_together_and_precisely() {
    let results = check_file(KNOWN, "", &json!({ "relative_rmse": 0.002 }));
    assert!(results.iter().all(|result| result.converged));
}

/// The supremum for ever is exponential with the rate 1, so ruin has the chance exp(-level).
#[test]
fn levels_of_very_different_rarity_each_get_what_suits_them() {
    let levels = [0.5, 8.0, 20.0];
    let payoffs = levels.map(crossing);
    let job = text(
        FOR_EVER,
        BROWNIAN,
        "",
        &payoffs.each_ref().map(String::as_str),
        "relative_rmse = 0.03",
    );
    let report = run(&job);
    for (result, level) in report.results().iter().zip(levels) {
        assert_near(result, (-level).exp(), result.bias);
        assert_eq!(result.techniques.contains(&Technique::ImportanceSampling), level > 1.0);
    }
    assert!(report.converged() && report.increments() < 50_000_000, "{report}");
    assert_eq!(report.job()["horizon"], "infinite");
    assert_eq!(json(&run(&json(&report))), json(&report));
    let on_one_thread = parse(&job).estimate(&mut Threads::with_count(1).unwrap()).unwrap();
    assert_eq!(on_one_thread, report);
}

/// Black and Scholes' closed forms, six or more standard deviations out.
#[test]
fn far_knock_ins_touches_and_hindsight_options_are_tilted_either_way() {
    use crate::coverage::closed_forms::{BlackScholes, Vanilla};
    let model = BlackScholes { sigma: 0.2, rate: 0.05, horizon: 1.0 };
    let (up, down) = (4f64.ln(), 0.25f64.ln());
    let knock_in =
        |sign, level| 100.0 * model.barrier_pair(Vanilla { sign, strike: 1.0 }, level)[1];
    let cases = [
        (
            "kind = 'barrier', option = 'call', knock = 'up-and-in', strike = 100, barrier = 400",
            knock_in(1.0, up),
        ),
        (
            "kind = 'barrier', option = 'put', knock = 'down-and-in', strike = 100, barrier = 25",
            knock_in(-1.0, down),
        ),
        (
            "kind = 'touch', barrier = 25, direction = 'down', pays = 'hit'",
            model.passage(down, 0.05),
        ),
        (
            "kind = 'hindsight', option = 'call', on = 'maximum', strike = 400",
            100.0 * model.hindsight(up),
        ),
    ];
    let (model, market) = ("kind = 'brownian', sigma = 0.2", "spot = 100, rate = 0.05");
    let report = run(&text(1.0, model, market, &cases.map(|case| case.0), "relative_rmse = 0.02"));
    for (result, (_, truth)) in report.results().iter().zip(cases) {
        assert_near(result, truth, result.bias);
        assert!(
            result.converged && result.techniques == [Technique::ImportanceSampling],
            "{report}"
        );
    }
}

/// Claims of 1 at the rate 1/2 and premiums of 1: P(sup ≤ u) = Σ (k - u)^k/(2^(k+1)·k!)·e^((u - k)/2).
#[test]
fn ruin_with_listed_claims_has_the_law_of_the_queue_with_constant_service() {
    let model = claims("kind = 'empirical', values = [0, 1]", 1.0);
    let term = |k: i32| {
        let factorial: f64 = (1..=k).map(f64::from).product();
        (f64::from(k - 8) / 2.0).powi(k) / factorial * (f64::from(8 - k) / 2.0).exp() / 2.0
    };
    let report = run(&text(FOR_EVER, &model, "", &[&crossing(8.0)], "relative_rmse = 0.03"));
    assert_near(
        &report.results()[0],
        1.0 - (0..=8).map(term).sum::<f64>(),
        report.results()[0].bias,
    );
    assert!(report.converged() && report.to_string().contains("importance-sampling"), "{report}");
}

#[test]
fn heavy_tails_get_no_tilt_and_no_infinite_horizon() {
    let model = claims("kind = 'lomax', shape = 3, scale = 2", 1.2);
    let report = run(&text(1.0, &model, "", &[&crossing(1e4)], "paths = 1e4"));
    let result = &report.results()[0];
    // One claim beyond the level has the chance 8e-12.
    assert!(
        result.techniques.is_empty() && result.interval[1] > 8e-12 && !result.warnings.is_empty()
    );
    let words = ["payoffs[0]", "exponential moment", "finite horizon"];
    assert_refused(&text(FOR_EVER, &model, "", &[&crossing(5.0)], ""), &words);
}

#[test]
fn without_a_drift_away_a_crossing_is_certain_and_a_mean_is_refused() {
    let fair = claims("kind = 'lomax', shape = 3, scale = 2", 1.0);
    let cauchy = "kind = 'stable', alpha = 1, beta = 0, scale = 1, drift = -5";
    for model in ["kind = 'brownian', sigma = 1", &fair, cauchy] {
        let report = run(&text(FOR_EVER, model, "", &[&crossing(1e6)], ""));
        assert_eq!((report.results()[0].interval, report.increments()), ([1.0; 2], 0));
        for payoff in [SUPREMUM, "kind = 'supremum-time'", &quantile("supremum", 0.5)] {
            assert_refused(
                &text(FOR_EVER, model, "", &[payoff], ""),
                &["payoffs[0]", "is infinite"],
            );
        }
    }
}

/// The time of the supremum has the mean σ²/(2·drift²), by Spitzer's identity.
#[test]
fn extrema_and_their_times_for_ever_under_every_method() {
    for method in ["auto", "monte-carlo", "multilevel", "single-term", "quasi-monte-carlo"] {
        let estimator = format!("method = '{method}', relative_rmse = 0.02");
        let report =
            run(&text(FOR_EVER, BROWNIAN, "", &[SUPREMUM, "kind = 'supremum-time'"], &estimator));
        for (result, truth) in report.results().iter().zip([1.0, 2.0]) {
            assert_near(result, truth, result.bias);
            assert!(result.converged && result.bias > 0.0, "{report}");
        }
    }
}

#[test]
fn what_an_infinite_horizon_cannot_do_is_refused_by_name() {
    let job = text(FOR_EVER, BROWNIAN, "", &[SUPREMUM], "");
    assert_refused(&format!("monitoring = 12\n{job}"), &["monitoring", "infinite horizon"]);
    let contract = text(FOR_EVER, BROWNIAN, "spot = 1", &["kind = 'lookback', option = 'put'"], "");
    assert_refused(&contract, &["payoffs[0]", "infinite", "finite horizon"]);
    let parsed = parse(&job.replace("inf\n", "'Infinite'\n"));
    let errors = [
        parsed.bounds(None, None).unwrap_err(),
        parsed.levels(&mut Threads::new()).unwrap_err(),
        parsed.samples(1, 1).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.path() == Some("horizon")), "{errors:?}");
    assert_refused(&text(-FOR_EVER, BROWNIAN, "", &[SUPREMUM], ""), &["horizon = -inf"]);
}

/// By the reflection principle, the 1% quantile of the infimum is -2.5758.
#[test]
fn quantiles_on_both_sides_and_under_fixed_paths() {
    let payoffs = [quantile("infimum", 0.01), quantile("supremum", 0.5), SUPREMUM.to_owned()];
    for estimator in ["relative_rmse = 0.005", "paths = 3e4", "rmse = 0.02, method = 'multilevel'"]
    {
        let model = "kind = 'brownian', sigma = 1";
        let report = run(&text(1.0, model, "", &payoffs.each_ref().map(String::as_str), estimator));
        for (result, truth) in report.results().iter().zip([-2.575_829, 0.674_490, 0.797_885]) {
            assert_near(result, truth, result.bias);
            assert!(result.converged && result.std_error < 0.04, "{report}");
        }
    }
}

/// The supremum is 0 with the chance 1/6, and a count of Poisson's law has the median 3.
#[test]
fn a_quantile_at_an_atom() {
    let model = claims("kind = 'exponential', mean = 1", 1.2);
    let report = run(&text(FOR_EVER, &model, "", &[&quantile("supremum", 0.1)], ""));
    assert!(report.converged() && report.results()[0].interval == [0.0; 2], "{report}");

    let counts = claims("kind = 'empirical', values = [1]", 0.0);
    let report = run(&text(3.2, &counts, "", &[&quantile("supremum", 0.5)], ""));
    let [low, high] = report.results()[0].interval;
    assert!(
        report.converged() && (2.99..=3.0).contains(&low) && (3.0..3.01).contains(&high),
        "{report}"
    );
}

#[test]
fn a_quantile_keeps_to_the_budget_and_refuses_what_it_cannot_give() {
    let median = quantile("supremum", 0.5);
    let report = run(&text(1.0, BROWNIAN, "", &[&median], "rmse = 1e-9, max_increments = 3e6"));
    let result = &report.results()[0];
    assert!(
        !result.converged && result.warnings[0].contains("max_increments = 3000000"),
        "{report}"
    );
    assert!(report.increments() < 3_100_000 && result.interval[1] - result.interval[0] < 0.1);

    assert_refused(
        &text(1.0, BROWNIAN, "", &[&median], "interval = 'certified'"),
        &["quantile", "certified"],
    );
    for probability in [0.0, 1.0, 99.5] {
        let job = text(1.0, BROWNIAN, "", &[&quantile("supremum", probability)], "");
        assert!(Job::parse(job.as_bytes()).unwrap_err().to_string().contains("below 1"));
    }
}

/// One claim beyond 700 has a chance of 2e-8.
#[test]
fn a_quantile_that_too_few_paths_cannot_bound_costs_no_other_result() {
    let model = claims("kind = 'lomax', shape = 3, scale = 2", 1.2);
    let payoffs = [&*crossing(1.0), &quantile("supremum", 1.0 - 2e-8)];
    for (estimator, cause) in
        [("paths = 1000", "paths"), ("max_increments = 1e6", "max_increments")]
    {
        let report = run(&text(1.0, &model, "", &payoffs, estimator));
        let [chance, level] = report.results() else { panic!("{report}") };
        assert!(chance.interval[1] - chance.interval[0] < 0.1, "{report}");
        assert!(!level.converged && level.warnings[1].contains(cause), "{report}");
        assert!(
            (1.0..700.0).contains(&level.interval[0]) && level.interval[1] == 1e30,
            "{level:?}"
        );
    }
}

#[test]
fn a_symmetric_law_from_its_exponent_crosses_both_ways_and_a_faint_drift_is_refused() {
    let model = "kind = 'generalized-hyperbolic', lambda = -0.5, alpha = 15, beta = 0, delta = 0.5";
    let report = run(&text(FOR_EVER, model, "", &[&crossing(0.5), &crossing(-0.5)], ""));
    assert!(report.results().iter().all(|result| result.interval == [1.0; 2]), "{report}");

    let faint = "kind = 'brownian', sigma = 1, drift = -1e-9";
    assert_refused(&text(FOR_EVER, faint, "", &[&crossing(1.0)], ""), &["so slowly", "finite"]);
}

/// Whole numbers have no rounding, and one seed draws the same jumps in either unit.
#[test]
fn rounding_breaks_no_tie_between_decimal_claims_premiums_and_levels() {
    let values = |monitoring: &str, jumps: &str, premium: f64, level: f64| {
        let model = format!(
            "kind = 'compound-poisson', intensity = 4, drift = -{premium}, \
             jumps = {{ kind = 'empirical', values = {jumps} }}"
        );
        let payoffs = [&*crossing(level), &crossing(0.0), "kind = 'supremum-time'"];
        let job =
            text(4.0, &model, "", &payoffs, "method = 'monte-carlo', paths = 2e4, sticks = 30");
        let report = run(&format!("monitoring = {monitoring}\n{job}"));
        Vec::from_iter(report.results().iter().map(|result| result.value))
    };
    let whole = values("'continuous'", "[1, 2, -3]", 0.0, 6.0);
    assert_eq!(values("'continuous'", "[0.1, 0.2, -0.3]", 0.0, 0.6), whole);
    assert_eq!(values("4", "[0.1, 0.2]", 0.7, 0.3), values("4", "[1, 2]", 7.0, 3.0));

    // Four jumps or more, of a Poisson number with the mean 1.
    let model = claims("kind = 'empirical', values = [0.1]", 0.0);
    let report = run(&text(1.0, &model, "", &[&crossing(0.3)], "relative_rmse = 0.01"));
    assert_near(&report.results()[0], 0.018_988, 0.0);
}

/// With λ = -1/2 the generalised hyperbolic process is NIG, whose exact sampler is tilted too.
#[test]
fn a_model_with_no_exact_sampler_is_tilted_through_its_tables() {
    let keys = "alpha = 6, beta = -1, delta = 0.5";
    let [tabulated, exact] = ["'generalized-hyperbolic', lambda = -0.5", "'nig'"].map(|kind| {
        let model = format!("kind = {kind}, {keys}");
        run(&text(1.0, &model, "", &[&crossing(3.0)], "relative_rmse = 0.03")).results()[0].clone()
    });
    assert!(tabulated.converged && tabulated.value < 1e-9, "{tabulated:?}");
    let allowed = 4.5 * tabulated.std_error.hypot(exact.std_error) + tabulated.bias + exact.bias;
    assert!((tabulated.value - exact.value).abs() < allowed);
}

/// A volatility of 20, as if in per cent. Each call is worth the spot, on paths that never come.
#[test]
fn a_call_under_a_very_wide_law_does_not_converge_to_nothing() {
    let knock_in =
        "kind = 'barrier', option = 'call', knock = 'up-and-in', strike = 100, barrier = 1e6";
    let calls = ["kind = 'european', option = 'call', strike = 100", knock_in];
    let (model, estimator) = ("kind = 'brownian', sigma = 20", "rmse = 0.01, max_increments = 3e7");
    let report = run(&text(1.0, model, "spot = 100, rate = 0.05", &calls, estimator));
    for result in report.results() {
        assert!(!result.converged && result.interval[1] > 100.0, "{report}");
    }
}
