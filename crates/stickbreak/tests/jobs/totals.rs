//! Quantities, and the total of a book at one spot or at several.

use serde_json::Value;
use stickbreak::{Report, Threads};

use crate::common::{json, parse, run};

/// A long call and a short put, which err together on shared paths, are a forward contract.
fn forward(spot: &str, more: &str) -> String {
    format!(
        "horizon = 1\nmodel = {{ kind = 'nig', sigma = 0.2, theta = -0.1, kappa = 0.3 }}
        market = {{ spot = {spot} }}\n{more}
        payoffs = [
            {{ kind = 'european', option = 'call', strike = 95, quantity = 1000 }},
            {{ kind = 'european', option = 'put', strike = 95, quantity = -1000 }},
        ]"
    )
}

/// An honest 90% interval misses more than 40 of 200 with a chance of 1e-5.
#[test]
fn the_interval_covers_long_and_short_positions_on_shared_paths() {
    let estimator =
        "estimator = { method = 'monte-carlo', paths = 4000, sticks = 1, confidence = 0.9 }";
    let job = parse(&forward("100", estimator));
    let is_missed = |&seed: &u64| {
        let report = job.clone().with_seed(seed).estimate(&mut Threads::new()).unwrap();
        let ([call, put], [total]) = (report.results(), &report.totals()[..]) else { panic!() };
        assert!(total.std_error >= 999.0 * (call.std_error + put.std_error));
        !(total.interval[0]..=total.interval[1]).contains(&5000.0)
    };
    assert!((0..200).filter(is_missed).count() <= 40);
}

#[test]
fn each_spot_has_a_total_with_its_greeks_in_every_form() {
    let job =
        parse(&forward("[90, 100, 110]", "sensitivities = ['delta']\nestimator = { rmse = 0.01 }"));
    let report = job.solve(&mut Threads::new()).unwrap();
    let written: Value = serde_json::from_str(&json(&report)).unwrap();
    let csv = report.to_csv();
    let rows: Vec<_> = csv.lines().skip(1 + 6).collect();
    for (rung, spot) in [90.0, 100.0, 110.0].into_iter().enumerate() {
        let total = &report.totals()[rung];
        let delta = &total.sensitivities["delta"];
        assert!((total.value - 1000.0 * (spot - 95.0)).abs() <= total.bias + 1e-9, "{report}");
        assert!((delta.value - 1000.0).abs() <= delta.bias + 1e-9, "{report}");
        assert_eq!(
            [&written["total"][rung]["spot"], &written["total"][rung]["value"]],
            [&Value::from(spot), &Value::from(total.value)]
        );
        assert!(rows[rung].starts_with(&format!(",total,,,,{spot:?},{:?},", total.value)), "{csv}");
        assert!(report.to_string().contains(&format!("\ntotal spot={spot} ")), "{report}");
    }
    assert_eq!(serde_json::from_str::<Report>(&json(&report)).unwrap(), report);

    let check = job.check(&mut Threads::new()).unwrap();
    assert_eq!(Vec::from_iter(check.totals().iter().map(|total| total.agrees)), [Some(true); 3]);
}

#[test]
fn there_is_one_total_for_one_spot_and_none_without_a_quantity() {
    let job = forward("100", "estimator = { paths = 1000 }").replace(", quantity = 1000", "");
    let report = run(&job);
    let written: Value = serde_json::from_str(&json(&report)).unwrap();
    let [call, put] = report.results() else { panic!() };
    assert_eq!(written["total"]["value"], call.value - 1000.0 * put.value);
    assert!(!json(&run(&job.replace(", quantity = -1000", ""))).contains("total"));
}
