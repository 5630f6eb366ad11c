//! Books with calendar dates, business days and the change overnight.

use serde_json::{Value, json};
use stickbreak::{Estimate, Job, Monitoring, Report, Threads};

use crate::common::{assert_refused, json, parse};

const MODEL: &str =
    "model = { kind = 'brownian', sigma = 0.2 }\nmarket = { spot = 100, rate = 0.05 }";
const CALL: &str = "kind = 'barrier', option = 'call', knock = 'up-and-out', strike = 90";

fn dated(keys: &str, payoffs: &[&str]) -> String {
    format!("{keys}\n{MODEL}\npayoffs = [{{ {} }}]", payoffs.join(" }, { "))
}

fn solve(text: &str) -> Report {
    parse(text).solve(&mut Threads::new()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The dated book under this estimator, and what is known of each payoff.
fn trades(estimator: Value) -> (Job, Vec<Value>) {
    let [mut job]: [Value; 1] = serde_json::from_str(include_str!("../data/trades.json")).unwrap();
    let known = job["payoffs"].as_array().unwrap().clone();
    job.as_object_mut().unwrap().remove("name");
    for payoff in job["payoffs"].as_array_mut().unwrap() {
        let keys = payoff.as_object_mut().unwrap();
        keys.retain(|key, _| !["value", "accuracy", "sensitivities"].contains(&key.as_str()));
    }
    job["estimator"] = estimator;
    (Job::from_value(job).unwrap(), known)
}

/// Requires the known values and Greeks, and their totals.
fn assert_known(report: &Report, known: &[Value]) {
    let is_near = |value: f64, std_error: f64, bias: f64, truth: f64, accuracy: f64| {
        (value - truth).abs() <= 4.5 * std_error + bias + accuracy
    };
    let mut rows: Vec<_> = (0..known.len()).map(|own| vec![(1.0, &known[own])]).collect();
    rows.push(known.iter().map(|it| (it["quantity"].as_f64().unwrap_or(1.0), it)).collect());
    for (result, parts) in report.results().iter().chain(&report.totals()).zip(rows) {
        let terms = |pointer: &str| {
            let term = |(quantity, known): &(f64, &Value)| {
                quantity * known.pointer(pointer).unwrap().as_f64().unwrap()
            };
            let terms: Vec<_> = parts.iter().map(term).collect();
            (terms.iter().sum::<f64>(), terms.iter().map(|term| term.abs()).sum::<f64>())
        };
        let Estimate { value, std_error, bias, .. } = *result;
        assert!(
            is_near(value, std_error, bias, terms("/value").0, terms("/accuracy").1),
            "{result:?}\n{report}"
        );
        assert_eq!(result.sensitivities.len(), 2);
        for (name, found) in &result.sensitivities {
            let (truth, size) = terms(&format!("/sensitivities/{name}"));
            assert!(
                is_near(found.value, found.std_error, found.bias, truth, 2e-3 * size),
                "{name} is {truth}\n{report}"
            );
        }
    }
}

#[test]
fn the_dated_book_by_simulation() {
    let (job, known) = trades(json!({ "paths": 1 << 16 }));
    let report = job.estimate(&mut Threads::new()).unwrap();
    assert_known(&report, &known);
    assert!(report.results().iter().all(|result| result.std_error < 0.02 * result.value));
}

#[test]
fn the_dated_book_by_transform_and_its_report_again() {
    let (job, known) = trades(json!({ "rmse": 1e-4, "max_increments": 1e6 }));
    let report = job.solve(&mut Threads::new()).unwrap();
    assert_eq!(report.increments(), 0, "{report}");
    assert_known(&report, &known);
    assert_eq!(json(&solve(&json(&report))), json(&report));
}

#[test]
fn a_date_stands_wherever_a_time_does() {
    let job = |keys: &str, [early, middle, end]: [&str; 3]| {
        format!(
            "{keys}\nhorizon = {end}\nmonitoring = [{early}, {middle}, {end}]
            market = {{ spot = 100, rate = [{{ until = {early}, zero = 0.03 }}, {{ until = {end}, zero = 0.05 }}] }}
            model = {{ kind = 'brownian', sigma = 0.2 }}
            periods = [{{ until = {middle}, dividend = 0.1 }}, {{ until = {end} }}]
            payoffs = [
                {{ {CALL}, barrier = 120, expiry = [{middle}, {end}], window = [{early}, {middle}] }},
                {{ {CALL}, barrier = [{{ until = {early}, level = 110 }}, {{ until = {end}, level = 120 }}] }},
            ]
            estimator = {{ paths = 2000 }}"
        )
    };
    let run = |text: String| parse(&text).estimate(&mut Threads::new()).unwrap();
    // 73, 146 and 365 days on, over a 29th of February.
    let dated = run(job("today = 2028-01-01", ["2028-03-14", "'2028-05-26'", "2028-12-31"]));
    assert_eq!(dated.results(), run(job("", ["0.2", "0.4", "1"])).results());
    assert_eq!(dated.job()["horizon"], "2028-12-31");
    assert_eq!(json(&run(json(&dated))), json(&dated));
}

#[test]
fn business_days_skip_weekends_and_holidays_and_end_with_the_expiry() {
    let days = |day_count: &str, expiry: &str| {
        let keys = format!(
            "today = 2027-01-13\nholidays = [2027-01-18]\nday_count = '{day_count}'\nmonitoring = 'Business Days'"
        );
        let payoffs =
            [&*format!("kind = 'supremum', expiry = {expiry}"), "kind = 'supremum', expiry = 1"];
        let book = parse(&dated(&keys, &payoffs)).book().unwrap();
        let request = &book.requests()[0];
        assert!(matches!(request.monitoring(), Monitoring::Dates(_)));
        request.monitoring().dates_until(request.expiry()).unwrap().to_vec()
    };
    assert_eq!(days("actual/365", "2027-01-19"), [1.0, 2.0, 6.0].map(|days| days / 365.0));
    assert_eq!(days("actual/365", "2027-01-18"), [1.0, 2.0].map(|days| days / 365.0));
    assert_eq!(days("business/252", "2027-01-19"), [1.0, 2.0, 3.0].map(|days| days / 252.0));
    assert_eq!(days("business/252", "2027-01-18"), [1.0, 2.0].map(|days| days / 252.0));
    assert_eq!(days("business/252", "0.0119047619047").len(), 3);
}

#[test]
fn a_spot_beyond_a_daily_barrier_is_no_fixing_and_an_expiry_today_pays() {
    let live = format!("{CALL}, barrier = 99.9, expiry = 2027-01-07");
    let payoffs = [
        &live,
        &format!("{live}, watch_start = true"),
        &format!("{CALL}, barrier = 110, expiry = 2027-01-06"),
        &"kind = 'hindsight', option = 'call', on = 'maximum', strike = 90, expiry = 0".to_owned(),
    ];
    let job = parse(&dated(
        "today = 2027-01-06\nmonitoring = 'business-days'",
        &payoffs.map(String::as_str),
    ));
    for report in [job.solve(&mut Threads::new()), job.estimate(&mut Threads::new())] {
        let report = report.unwrap();
        let [live, knocked, expired @ ..] = report.results() else { panic!() };
        // Black and Scholes: a call at 90, less one at 99.9 and 9.9 of its digital.
        assert!((live.value - 4.1786166).abs() <= 4.5 * live.std_error + 1e-6, "{report}");
        assert!(
            knocked.value == 0.0 && knocked.warnings.concat().contains("watch_start"),
            "{report}"
        );
        let pays_ten = |it: &Estimate| (it.value - 10.0).abs() < 1e-12 && it.warnings.is_empty();
        assert!(expired.iter().all(pays_ten), "{report}");
    }
}

#[test]
fn overnight_is_the_job_of_the_next_business_day_less_todays() {
    let payoffs = [
        format!("{CALL}, barrier = 102, expiry = 2027-01-29"),
        format!("{CALL}, barrier = 102, expiry = 2027-01-29, window = [2027-01-19, 2027-01-22]"),
        format!("{CALL}, barrier = 102, expiry = 2027-01-29, monitoring = 'continuous'"),
        format!("{CALL}, barrier = 102, expiry = 2027-01-19"),
        "kind = 'european', option = 'call', strike = 100, expiry = 2027-01-29".to_owned(),
    ];
    let job = |today: &str, more: &str| {
        let keys = format!(
            "today = {today}\nholidays = [2027-01-18]\nmonitoring = 'business-days'\n{more}"
        );
        dated(&keys, &payoffs.each_ref().map(String::as_str))
    };
    // From a Friday, over a holiday.
    let [friday, tuesday] = ["2027-01-15", "2027-01-19"].map(|today| solve(&job(today, "")));
    let asked =
        parse(&job("2027-01-15", "sensitivities = ['overnight']\nestimator = { rmse = 0.005 }"));
    for report in [asked.solve(&mut Threads::new()), asked.estimate(&mut Threads::new())] {
        let report = report.unwrap();
        for (index, result) in report.results().iter().enumerate() {
            let [today, later] = [&friday, &tuesday].map(|report| &report.results()[index]);
            let (found, truth) = (&result.sensitivities["overnight"], later.value - today.value);
            let error = 4.5 * found.std_error + found.bias;
            assert!(
                (found.value - truth).abs() <= error + today.bias + later.bias + 1e-9,
                "{truth}\n{report}"
            );
            assert!(error < 0.5 * truth.abs(), "{truth}\n{report}");
        }
    }
}

#[test]
fn what_expires_by_the_next_day_keeps_its_transform() {
    let (payoffs, paid): (Vec<_>, Vec<_>) = [
        ("kind = 'european', option = 'call', strike = 99", 1.0),
        ("kind = 'double-touch', lower = 98, upper = 102, pays = 'hit'", 0.0),
        ("kind = 'double-touch', lower = 98, upper = 102, pays = 'no-touch'", 1.0),
        ("kind = 'lookback', option = 'put', running_extremum = 103", 3.0),
        ("kind = 'hindsight', option = 'put', on = 'minimum', strike = 104", 4.0),
        ("kind = 'lookback', option = 'call', running_extremum = 98, window = [0, 0.001]", 2.0),
    ]
    .map(|(payoff, paid)| (format!("{payoff}, expiry = 2027-01-18"), paid))
    .into_iter()
    .unzip();
    let keys = "today = 2027-01-15\nsensitivities = ['overnight']";
    let report = solve(&dated(keys, &Vec::from_iter(payoffs.iter().map(String::as_str))));
    for (result, paid) in report.results().iter().zip(paid) {
        let later = result.value + result.sensitivities["overnight"].value;
        assert!(result.reason.is_none() && (later - paid).abs() < 1e-9, "{paid}\n{report}");
    }
}

#[test]
fn a_bad_date_is_refused_with_its_key() {
    for (keys, expiry, words) in [
        (
            "today = 2027-01-06",
            "2027-01-05",
            &["payoffs[0].expiry = 2027-01-05", "2027-01-06, or later"][..],
        ),
        ("", "2027-04-16", &["payoffs[0].expiry = 2027-04-16", "needs the key today"]),
        ("today = 2027-01-06", "'03/04/2027'", &["payoffs[0].expiry", "as in 2027-04-16"]),
        ("today = 2027-01-06", "'2027-02-29'", &["payoffs[0].expiry", "a date that exists"]),
        ("today = 2027-01-06", "2027-04-16T12:00:00", &["payoffs[0].expiry", "no time of day"]),
        ("today = 2027-01-06", "46493", &["payoffs[0].expiry", "serial number"]),
        ("today = 'Monday'", "2027-04-16", &["line 1: today", "as in 2027-04-16"]),
        ("holidays = [2027-01-18]", "1", &["line 1: holidays", "today is missing"]),
        ("today = 2027-01-06\nholidays = [1]", "1", &["line 2: holidays[0] = 1"]),
        (
            "today = 2027-01-06\nday_count = '30/360'",
            "1",
            &["day_count", "actual/365, business/252"],
        ),
        ("monitoring = 'business-days'", "1", &["line 1: monitoring", "needs the key today"]),
        (
            "today = 2027-01-06\nmonitoring = [2027-01-06, 2027-02-01]",
            "1",
            &["monitoring", "watch_start"],
        ),
        ("today = 2027-01-06\nmonitoring = 'business-days'", "999", &["monitoring", "over 100000"]),
        ("sensitivities = ['overnight']", "1", &["overnight", "needs the key today"]),
    ] {
        assert_refused(&dated(keys, &[&format!("kind = 'supremum', expiry = {expiry}")]), words);
    }
}
