//! `calibrate`, with its files, its picture and its warnings.

use std::fs;

use crate::common::{quietly, run};

const SMILE: &str = include_str!("../../jobs/smile.toml");

#[test]
fn a_fit_has_the_same_bytes_everywhere_and_is_solved() {
    let report = quietly("calibrate - --json", SMILE);
    assert_eq!(quietly("calibrate - --json --threads 1 --simd portable", SMILE), report);
    assert!(quietly("solve -", &report).contains("double-touch"));

    let table = quietly("calibrate -", SMILE);
    assert!(table.starts_with("until 2027-02-19: nig sigma=") && table.contains("\n2028-01-21  "));
    let csv = quietly("calibrate - --csv", SMILE);
    assert_eq!(csv.lines().count(), 21);
    assert!(csv.lines().nth(1).unwrap().starts_with("2027-02-19,92.0,put,"));
}

#[test]
fn quotes_come_from_a_file_whose_bad_row_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let [job, quotes, plot] =
        ["job.toml", "quotes.csv", "smile.svg"].map(|name| folder.path().join(name));
    fs::write(&job, "quotes = 'quotes.csv'\nmarket.spot = 100\nmodel.kind = 'nig'").unwrap();
    let words = format!("calibrate {} --plot {}", job.display(), plot.display());

    let rows = "expiry,strike,option,bid,ask\n1,90,put,3.5,3.7\n1,110,call,3.9,4.1\n";
    fs::write(&quotes, rows).unwrap();
    let ended = run(&words, "");
    assert_eq!(ended.code, Some(0));
    assert!(ended.err.starts_with("warning: there are fewer quotes than parameters"), "{ended:?}");
    assert!(fs::read_to_string(&plot).unwrap().contains("implied volatility"));

    fs::write(&quotes, format!("{rows}1,80,call,15,16\n")).unwrap();
    let ended = run(&words, "");
    assert_eq!(ended.code, Some(2));
    assert!(ended.err.contains("row 4") && ended.err.contains("ask = 16"), "{ended:?}");
}
