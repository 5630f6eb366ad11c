//! Suggestions and warnings do not mislead.

use crate::common::{json, refusal, run, text};

const NIG: &str = "kind = 'nig', sigma = 0.1836, theta = -0.1313, kappa = 1.2819";
const MARKET: &str = "spot = 100, rate = 0.05";
const LOOKBACK: &str = "kind = 'lookback', option = 'put'";

fn message(model: &str, payoff: &str) -> String {
    refusal(&text(1.0, model, "", &[payoff], "")).to_string()
}

#[test]
fn only_a_slip_or_a_synonym_is_suggested() {
    for (payoff, suggestion) in [
        ("kind = 'suprenum'", Some("supremum")),
        ("kind = 'crossing'", Some("crossing-probability")),
        ("kind = 'Ruin'", Some("crossing-probability")),
        ("kind = 'supremum', label = 'a'", Some("name")),
        ("kind = 'asian'", None),
        ("kind = 'american'", None),
        ("kind = ''", None),
        ("kind = 'crossing-probability', level = 1, note = 'a'", None),
    ] {
        let message = message(NIG, payoff);
        let suggested = message.split_once("(the nearest is \"");
        assert_eq!(
            suggested.map(|(_, name)| name.trim_end_matches("\")")),
            suggestion,
            "{message}"
        );
    }
    let claims = "kind = 'compound-poisson', intensity = 1, jumps = { kind = 'burr' }";
    assert!(!message(claims, "kind = 'supremum'").contains("nearest"));
}

#[test]
fn the_maximum_drawdown_is_not_the_drawdown() {
    for kind in ["mdd", "MaximumDrawdown"] {
        let message = message(NIG, &format!("kind = '{kind}'"));
        assert!(message.contains("the nearest is \"max-drawdown\""), "{message}");
    }
}

fn drift_warnings(job: &str) -> Vec<String> {
    run(job).warnings().filter(|warning| warning.contains("risk-neutral")).collect()
}

#[test]
fn an_edited_report_warns_of_its_old_drift() {
    for horizon in [1.0 / 252.0, 1.0] {
        let model = "kind = 'brownian', sigma = 0.2";
        let payoffs = ["kind = 'supremum'", LOOKBACK];
        let report = json(&run(&text(horizon, model, MARKET, &payoffs, "paths = 100")));
        assert_eq!(drift_warnings(&report), [""; 0]);

        let warnings = drift_warnings(&report.replace("\"sigma\": 0.2", "\"sigma\": 0.21"));
        let [warning] = &warnings[..] else { panic!("{warnings:?}") };
        // 0.05 - 0.21²/2.
        assert!(warning.starts_with("payoffs[1]: model.drift") && warning.contains("0.027950"));
    }
}

#[test]
fn a_rounded_drift_is_close_enough_and_a_heavy_tail_is_not() {
    let warnings = |horizon, model: &str, payoff| {
        drift_warnings(&text(horizon, model, MARKET, &[payoff], "paths = 100")).len()
    };
    assert_eq!(warnings(10.0, &format!("{NIG}, drift = 0.1571"), LOOKBACK), 0);
    assert_eq!(warnings(1.0, &format!("{NIG}, drift = 0.16"), LOOKBACK), 1);
    let stable = "kind = 'stable', alpha = 1.5, beta = 0, scale = 0.1, drift = 0";
    let touch = "kind = 'touch', barrier = 110, direction = 'up', pays = 'expiry'";
    assert_eq!(warnings(1.0, stable, touch), 1);
}
