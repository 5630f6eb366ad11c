//! Many payoffs from lists, their names, and the report as CSV.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use stickbreak::limits::MAX_NAME_BYTES;
use stickbreak::{Job, Report, Threads};

use crate::common::{assert_refused, json, parse, run, text};

const BROWNIAN: &str = "kind = 'brownian', sigma = 0.2";

fn book(payoffs: &[&str]) -> String {
    text(1.0, BROWNIAN, "spot = 100", payoffs, "paths = 1000")
}

fn calls(keys: &str) -> String {
    format!("kind = 'barrier', option = 'call', knock = 'up-and-out', {keys}")
}

fn report_with_name(name: &str) -> Report {
    let job = json!({
        "horizon": 0,
        "model": { "kind": "brownian", "sigma": 1 },
        "payoffs": [{ "kind": "supremum", "name": name }, { "kind": "infimum" }],
    });
    Job::from_value(job).unwrap().estimate(&mut Threads::new()).unwrap()
}

#[test]
fn lists_are_the_payoffs_written_singly_with_the_later_key_fastest() {
    let singly = [(90, 120), (90, 130), (90, 140), (100, 120), (100, 130), (100, 140)]
        .map(|(strike, barrier)| calls(&format!("strike = {strike}, barrier = {barrier}")));
    let mut singly: Vec<_> = singly.iter().map(String::as_str).collect();
    // The default direction follows each level.
    singly.push("kind = 'crossing-probability', level = -0.1, direction = 'down'");
    singly.push("kind = 'crossing-probability', level = 0.1, direction = 'up'");

    let grid = calls("Barrier = [120, '1.3e2', 1_40], STRIKE = [90.0, ' 100 ']");
    let listed = book(&[&grid, "kind = 'crossing-probability', level = ['−0.1', 0.1]"]);
    assert_eq!(json(&run(&listed)), json(&run(&book(&singly))));
}

#[test]
fn a_bad_list_is_refused_where_it_was_written() {
    let good = calls("strike = [1, 2, 3], barrier = 120");
    for (keys, words) in [
        ("strike = [], barrier = 120", &["payoffs[1].strike = []", "at least one"][..]),
        ("strike = [90, -1], barrier = 120", &["line 4: payoffs[1].strike = -1"]),
        ("strike = [90, '5%'], barrier = 120", &["payoffs[1].strike", "percentage"]),
        ("strike = [[90]], barrier = 120", &["payoffs[1].strike", "a number"]),
        ("strike = 90, barrier = 120, rebate = [1, 2]", &["payoffs[1].rebate", "a number"]),
        ("strike = 90, barrier = 120, level = [1, 2]", &["payoffs[1].level is an unknown key"]),
        ("strike = 90, barrier = 120, name = ['a']", &["payoffs[1].name", "text"]),
    ] {
        assert_refused(&book(&[&good, &calls(keys)]), words);
    }
}

#[test]
fn an_expansion_past_the_limit_is_refused_before_it_is_built() {
    let grid = |strikes, barriers| {
        calls(&format!("strike = {:?}, barrier = {:?}", vec![90; strikes], vec![120; barriers]))
    };
    assert_refused(&book(&[&grid(500, 100), "kind = 'supremum'"]), &["50001", "limit is 50000"]);
    assert_refused(&book(&[&grid(100_000, 100_000)]), &["10000000000 entries"]);
}

#[test]
fn every_report_repeats_a_name() {
    let job = parse(&book(&["kind = 'infimum'", "kind = 'supremum', Name = 'peak'"]));
    let estimates = job.estimate(&mut Threads::new()).unwrap();
    assert!(estimates.to_string().contains("\npeak: supremum "));
    let levels = job.levels(&mut Threads::new()).unwrap();
    for report in [json(&estimates), json(&levels), json(&job.bounds(None, None).unwrap())] {
        let results = &serde_json::from_str::<Value>(&report).unwrap()["results"];
        assert_eq!((results[0].get("name"), &results[1]["name"]), (None, &json!("peak")));
    }
    let long = format!("kind = 'supremum', name = '{}'", "x".repeat(MAX_NAME_BYTES + 1));
    assert_refused(&book(&[&long]), &["payoffs[0].name", "at most 256 bytes"]);
}

#[test]
fn any_name_survives_its_report() {
    let letters: Vec<_> = "a1 “”’–\u{a0}\u{feff}\u{200b}é語\"'\\#\n\r\t\0\x1b,=".chars().collect();
    let rng = &mut SmallRng::seed_from_u64(0);
    for _ in 0..300 {
        let name: String =
            (0..rng.random_range(0..8)).map(|_| letters.choose(rng).unwrap()).collect();
        let report = report_with_name(&name);
        let again = run(&json(&report));
        assert_eq!(again.job()["payoffs"][0]["name"], name);
        assert_eq!(json(&again), json(&report));
        assert_eq!(report.to_string().matches(char::is_control).count(), 4, "{name:?}");
    }
}

#[test]
fn csv_has_a_column_for_each_key_and_exact_numbers() {
    let call = calls("strike = 90, barrier = [120, 130], name = 'book'");
    let report = run(&book(&[&call, "kind = 'crossing-probability', level = -0.1"]));
    let csv = report.to_csv();
    let lines: Vec<_> = csv.lines().collect();
    let starts = [
        "name,kind,option,knock,strike,barrier,rebate,rebate_at,level,direction,\
         value,std_error,bias,low,high,converged",
        "book,barrier,call,up-and-out,90.0,120.0,0.0,expiry,,,",
        "book,barrier,call,up-and-out,90.0,130.0,0.0,expiry,,,",
        ",crossing-probability,,,,,,,-0.1,down,",
    ];
    assert_eq!((lines.len(), lines[0]), (4, starts[0]));
    for ((line, start), result) in lines[1..].iter().zip(&starts[1..]).zip(report.results()) {
        let numbers = line.strip_prefix(start).unwrap().strip_suffix(",true").unwrap();
        let numbers: Vec<f64> = numbers.split(',').map(|cell| cell.parse().unwrap()).collect();
        let [low, high] = result.interval;
        assert_eq!(numbers, [result.value, result.std_error, result.bias, low, high]);
    }
}

#[test]
fn a_name_stays_text_in_csv() {
    for (name, cell) in [
        ("5y call", "5y call"),
        ("May", "May"),
        ("a, \"b\"\nc", "\"a, \"\"b\"\"\nc\""),
        ("a;=B1", "\"a;=B1\""),
        ("=SUM(A1)", "'=SUM(A1)"),
        (" +A1", "' +A1"),
        ("\t-A1", "\"'\t-A1\""),
        ("\0@A1", "' @A1"),
        ("'a", "''a"),
        ("007", "'007"),
        ("1/2", "'1/2"),
        ("1e5", "'1e5"),
        ("NaN", "'NaN"),
        ("N/A", "'N/A"),
        ("TRUE", "'TRUE"),
        ("Dec 26", "'Dec 26"),
    ] {
        let csv = report_with_name(name).to_csv();
        assert!(csv.starts_with("name,") && csv.contains(&format!("\n{cell},supremum,")), "{csv}");
    }
    assert!(report_with_name("Lévy").to_csv().starts_with("\u{feff}name,"));
}

#[test]
fn wide_and_combining_names_keep_the_columns_in_line() {
    // Each takes four places in a terminal.
    let [plain, wide, combining] = ["abcd", "円建", "Le\u{301}vy"]
        .map(|name| report_with_name(name).to_string().replace(name, ""));
    assert_eq!((&wide, &combining), (&plain, &plain));
}
