//! Payoffs with expiries and dates of their own, under curves and at several spots.
//!
//! Each comparison allows 4.5 standard errors, which chance exceeds once in 150,000.

use stickbreak::Threads;

use crate::common::{assert_near, assert_refused, json, parse, run};

const BROWNIAN: &str = "model = { kind = 'brownian', sigma = 0.2 }\n";
const MARKET: &str = "market = { spot = 100, rate = 0.05 }\n";

/// Black and Scholes's call at the strike 100, and its delta.
fn call(spot: f64, zero_rate: f64, expiry: f64) -> [f64; 2] {
    let cdf = |x: f64| libm::erfc(-x / 2f64.sqrt()) / 2.0;
    let spread = 0.2 * expiry.sqrt();
    let d = ((spot / 100.0).ln() + zero_rate * expiry) / spread + spread / 2.0;
    [spot * cdf(d) - 100.0 * (-zero_rate * expiry).exp() * cdf(d - spread), cdf(d)]
}

#[test]
fn each_expiry_at_each_spot_has_its_own_zero_rate_under_every_method() {
    for method in
        ["auto", "monte-carlo", "multilevel", "single-term", "independent-sum", "quasi-monte-carlo"]
    {
        let job = format!(
            "{BROWNIAN}sensitivities = ['delta']\n\
             market = {{ spot = [90, 110], rate = [{{ until = 0.5, zero = 0.01 }}, {{ until = 1, zero = 0.06 }}] }}\n\
             payoffs = [{{ kind = 'european', option = 'call', strike = 100, expiry = [0.25, 1, 2] }}]\n\
             estimator = {{ method = '{method}', paths = 20000 }}"
        );
        let report = run(&job);
        let terms = [(0.01, 0.25), (0.06, 1.0), (0.085, 2.0)];
        let truths = [90.0, 110.0].map(|spot| terms.map(|(zero, expiry)| call(spot, zero, expiry)));
        assert_eq!(report.results().len(), 6);
        for (found, &[value, delta]) in report.results().iter().zip(truths.as_flattened()) {
            assert_near(found, value, 0.0);
            let found = &found.sensitivities["delta"];
            assert!(
                (found.value - delta).abs() <= 4.5 * found.std_error + found.bias,
                "{method}: {found:?}"
            );
        }
        assert_eq!(serde_json::to_value(&report).unwrap()["results"][4]["spot"], 110.0);
        assert_eq!(json(&run(&json(&report))), json(&report));
    }
}

/// A symmetric walk stays at or below 0 for n steps with the chance (2n choose n)/4^n.
#[test]
fn a_count_is_over_the_payoffs_life_and_later_dates_do_not_count() {
    let job = format!(
        "{BROWNIAN}monitoring = [1, 2, 3]\nestimator = {{ rmse = 0.002 }}\npayoffs = [\n\
         {{ kind = 'crossing-probability', level = 0, expiry = [0.5, 1.5, 2, 3] }},\n\
         {{ kind = 'crossing-probability', level = 0, expiry = 0.1, monitoring = 4 }},\n\
         {{ kind = 'crossing-probability', level = 0, expiry = 1, monitoring = 'continuous' }}]"
    );
    let stays = [1.0, 0.5, 3.0 / 8.0, 5.0 / 16.0, 35.0 / 128.0, 0.0];
    for (found, stays) in run(&job).results().iter().zip(stays) {
        assert_near(found, 1.0 - stays, found.bias);
    }
}

/// On one date, at expiry, a no-touch is a digital put: Φ(-d₂), discounted.
#[test]
fn a_spot_beyond_the_barrier_knocks_only_if_it_is_a_fixing() {
    let job = |key: &str| {
        format!(
            "horizon = 1\n{BROWNIAN}{MARKET}monitoring = 1\n{key}\n\
             payoffs = [{{ kind = 'touch', barrier = 99, direction = 'up', pays = 'no-touch' }}]"
        )
    };
    for command in [stickbreak::Job::estimate, stickbreak::Job::solve] {
        let found =
            |key| command(&parse(&job(key)), &mut Threads::new()).unwrap().results()[0].clone();
        let knocked = found("");
        assert!(knocked.value == 0.0 && knocked.warnings[0].contains("watch_start"), "{knocked:?}");
        let alive = found("watch_start = false");
        let d = ((100f64 / 99.0).ln() + 0.03) / 0.2;
        assert_near(&alive, (-0.05f64).exp() * libm::erfc(d / 2f64.sqrt()) / 2.0, alive.bias);
    }
}

#[test]
fn a_key_of_a_model_that_no_period_uses_is_zero_with_a_warning() {
    let job = format!(
        "horizon = 1\n{BROWNIAN}{MARKET}\
         periods = [{{ until = 2, model = {{ kind = 'brownian', sigma = 0.2 }} }}]\n\
         sensitivities = ['vega', 'relative-vega', 'periods[0].model.sigma', 'dividend-rho']\n\
         payoffs = [{{ kind = 'european', option = 'call', strike = 100 }}]"
    );
    for command in [stickbreak::Job::estimate, stickbreak::Job::solve] {
        let report = command(&parse(&job), &mut Threads::new()).unwrap();
        let found = &report.results()[0].sensitivities;
        assert!(
            found["vega"].interval == [0.0; 2]
                && found["vega"].warnings[0].contains("relative-vega")
        );
        let vega = 37.524_034_7;
        for (name, truth) in [
            ("relative-vega", 0.2 * vega),
            ("periods[0].model.sigma", vega),
            ("dividend-rho", -63.683_065_1),
        ] {
            let found = &found[name];
            assert!(
                (found.value - truth).abs() <= 4.5 * found.std_error + found.bias + 1e-7,
                "{name}: {found:?}"
            );
        }
    }
}

#[test]
fn times_that_do_not_fit_are_refused_with_their_keys() {
    let put = "kind = 'european', option = 'put', strike = 100";
    let touch = "kind = 'touch', barrier = 110, direction = 'up', pays = 'hit'";
    let cases: [(&str, String, &[&str]); 7] = [
        ("", put.into(), &["payoffs[0] has no expiry", "horizon is missing"]),
        ("", format!("{put}, expiry = -1"), &["payoffs[0].expiry = -1"]),
        ("", format!("{touch}, expiry = 1, window = [0.5, 2]"), &["payoffs[0].window = 2"]),
        ("", format!("{touch}, expiry = 1, watch_start = false"), &["watch_start", "continuous"]),
        (
            "",
            format!("{touch}, expiry = 1, monitoring = [1, 0.5]"),
            &["payoffs[0].monitoring = 0.5"],
        ),
        ("", format!("{put}, expiry = 1, quantity = inf"), &["payoffs[0].quantity = inf"]),
        ("periods = [{ until = 1 }]", format!("{put}, expiry = 2"), &["periods must reach", "2"]),
    ];
    for (key, payoff, words) in cases {
        assert_refused(&format!("{BROWNIAN}{MARKET}{key}\npayoffs = [{{ {payoff} }}]"), words);
    }
    let curve = "market = { spot = 1, rate = [{ until = 1, zero = 0 }, { until = 1, zero = 0 }] }";
    assert_refused(
        &format!("horizon = 1\n{BROWNIAN}{curve}"),
        &["market.rate[1].until = 1", "above 1"],
    );
    assert_refused("horizon = 1\nperiods = [{ until = 1 }]", &["model is missing", "every period"]);
}
