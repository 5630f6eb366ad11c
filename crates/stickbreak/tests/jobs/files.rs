//! Trades, holidays and claims from files, as people save them.

use std::io::{self, Read};

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use stickbreak::limits::{MAX_BYTES, MAX_PAYOFFS, MAX_ROWS};
use stickbreak::{Files, Job, JobError, Threads};

use crate::common::{assert_refused, json, parse, run};

/// The file `data.csv`.
struct Data<'a>(&'a [u8]);

impl Files for Data<'_> {
    fn open(&self, path: &str) -> io::Result<Box<dyn Read + '_>> {
        if path == "data.csv" { Ok(Box::new(self.0)) } else { Err(io::ErrorKind::NotFound.into()) }
    }
}

const OF_TRADES: &str = "today = 2027-01-06\npayoffs = 'data.csv'
    model = { kind = 'brownian', sigma = 0.2 }\nmarket = { spot = 100 }";
const OF_HOLIDAYS: &str = "today = 2027-01-06\nholidays = 'data.csv'\nhorizon = 1\nmodel = { kind = 'brownian', sigma = 1 }";
const OF_CLAIMS: &str =
    "horizon = 1\nmodel.jumps.values = 'data.csv'\nmodel.jumps.kind = 'empirical'
    model.kind = 'compound-poisson'\nmodel.intensity = 1";

const TRADES: &str = "\
name,kind,option,knock,strike,barrier,expiry,quantity
Müller,barrier,call,up-and-out,100,110.5,2027-04-16,-1250
1.10,european,put,,97.25,,2027-06-03,12500.5
";

fn read(job: &str, data: &str) -> Result<Job, JobError> {
    Job::parse_with_files(job.as_bytes(), &Data(data.as_bytes()))
}

/// The value at `pointer` in the resolved job, and the warnings.
#[track_caller]
fn found(job: &str, data: &str, pointer: &str) -> (Value, String) {
    let job = read(job, data).unwrap_or_else(|error| panic!("{error}\n{data}"));
    assert!(job.warnings().len() <= 1);
    (serde_json::to_value(&job).unwrap().pointer(pointer).unwrap().clone(), job.warnings().concat())
}

#[track_caller]
fn assert_unread(job: &str, data: &str, words: &[&str]) {
    let message = read(job, data).expect_err(data).to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} not in: {message}");
}

#[track_caller]
fn assert_said(warning: &str, words: &str) {
    assert!(
        warning.contains(words) && warning.is_empty() == words.is_empty(),
        "{words:?} not in: {warning}"
    );
}

#[test]
fn trades_are_the_same_however_they_are_saved() {
    let typed = OF_TRADES.replace(
        "'data.csv'",
        "[{ name = 'Müller', kind = 'barrier', option = 'call', knock = 'up-and-out', strike = 100, \
         barrier = 110.5, expiry = 2027-04-16, quantity = -1250 }, { name = '1.10', kind = 'european', \
         option = 'put', strike = 97.25, expiry = 2027-06-03, quantity = 12500.5 }]",
    );
    let typed = serde_json::to_value(parse(&typed)).unwrap();
    let continental = TRADES.replace(',', ";").replace(".5", ",5").replace(".25", ",25");
    let dates = |first, second| TRADES.replace("2027-04-16", first).replace("2027-06-03", second);
    for (data, warning) in [
        (TRADES.to_owned(), ""),
        (format!("\u{feff}{}", TRADES.replace('\n', "\r\n")), ""),
        (TRADES.replace(',', "\t").replace("97.25", "９７．２５"), ""),
        (TRADES.replace(',', " , ").replace("barrier ,", "Barrier,").replace("kind", "KIND"), ""),
        (TRADES.replace('\n', ",\n,,,\n\n"), ""),
        (continental.replace("1250\n", "1.250\n").replace("12500", "12.500"), ""),
        (continental.replace("12500", "12\u{a0}500").replace("-1250", "1 250-"), ""),
        (TRADES.replace("-1250", "\"(1,250)\"").replace("12500.5", "\"12,500.5\""), ""),
        (dates("16/04/2027", "03/06/2027"), ""),
        (dates("4/16/2027", "6/3/2027"), ""),
        (dates("16.04.2027", "3.6.2027"), ""),
        (dates("16-Apr-27", "\"June 3, 2027\""), ""),
        (dates("2027/04/16", "2027-06-03 00:00:00"), ""),
        (format!("Desk 4, 6 January\n\n{TRADES}"), "data.csv: row 1 is passed over"),
        (format!("{TRADES}\nTotal,,,,,,,11250.5"), "row 5 is passed over, as a total"),
        (
            TRADES.replace('\n', ",desk,\"a\n1,250\"\n"),
            "columns \"a 1,250\", \"desk\" are not used",
        ),
    ] {
        let (payoffs, said) = found(OF_TRADES, &data, "/payoffs");
        assert_eq!(payoffs, typed["payoffs"], "{data}");
        assert_said(&said, warning);
    }
}

#[test]
fn a_column_that_is_nearly_a_key_is_pointed_out() {
    for name in ["qty", "quantiy"] {
        let (_, said) = found(OF_TRADES, &TRADES.replace("quantity", name), "/payoffs");
        assert_said(&said, &format!("if \"{name}\" is the quantity"));
    }
}

#[test]
fn a_total_of_quotes_is_passed_over() {
    let job = "quotes = 'data.csv'\nmodel = { kind = 'brownian' }\nmarket = { spot = 100 }";
    let data = "expiry,strike,volatility\n1,90,0.2\n1,100,0.2\nTotal,190,0.4";
    let (quotes, said) = found(job, data, "/quotes");
    assert_eq!(quotes.as_array().unwrap().len(), 2);
    assert_said(&said, "row 4 is passed over, as a total");
}

#[test]
fn a_bad_trade_is_refused_with_its_row_its_column_and_the_cause() {
    for (from, to, words) in [
        (
            "2027-06-03",
            "03/04/2027",
            &["line 2: data.csv, row 3, column expiry", "2027-04-03 or as 2027-03-04"][..],
        ),
        ("-1250", "\"1,250\"", &["row 2, column quantity = \"1,250\"", "1250 or as 1.250"]),
        ("-1250", "1,250", &["row 2 has 9 cells", "thousands separator"]),
        ("2027-06-03", "6/3/27", &["row 3, column expiry", "as in 2027-04-16"]),
        ("97.25", "", &["row 3, column strike is missing"]),
        ("97.25", "#N/A", &["row 3, column strike = \"#N/A\""]),
        ("97.25", "-1", &["row 3, column strike = -1"]),
        ("97.25", "\"[97,5, 102,5]\"", &["row 3, column strike", "decimal points"]),
        ("97.25,", "97.25,120", &["row 3, column barrier = \"120\" must be empty"]),
        ("\n1.10,european", "\n\n\n1.10,", &["row 5, column kind is missing"]),
        ("-1250", "\"-1250", &["row 2 opens a quote"]),
        ("kind", "type", &["no header with a column \"kind\""]),
    ] {
        assert_unread(OF_TRADES, &TRADES.replace(from, to), words);
    }
    let whole = "kind;expiry;quantity\nsupremum;1;1.250";
    assert_unread(OF_TRADES, whole, &["row 2, column quantity", "1.250 or as 1250"]);
    assert_unread(OF_TRADES, "", &["data.csv", "it is empty"]);
    assert_unread(OF_TRADES, "kind,strike\n,\n", &["no rows below its header"]);
    assert_unread(OF_TRADES, "PK\x03\x04", &["save it as CSV"]);
    assert_unread(&OF_TRADES.replace("data", "other"), "", &["payoffs names the file other.csv"]);
}

#[test]
fn claims_are_the_same_however_they_are_saved() {
    let named = OF_CLAIMS.replace("'data.csv'", "{ file = 'data.csv', column = 'Loss' }");
    for (job, data, warning) in [
        (OF_CLAIMS, "1.5\n1250\n2.125", ""),
        (OF_CLAIMS, "loss\n1.5\n\n1250\n2.125\n", ""),
        (OF_CLAIMS, "loss\n1,5\n1.250\n2,125", ""),
        (OF_CLAIMS, "Fires\nloss;\n1,5;\n1250;\n2,125;", "row 1 is passed over"),
        (
            OF_CLAIMS,
            "loss 2027\n1.5\n1250\n2.125",
            "\"loss 2027\" in row 1 is taken for the header",
        ),
        (
            OF_CLAIMS,
            "date,loss\n1980-01-03,1.5\n1980-01-04,1250\n1980-01-05,2.125",
            "column \"date\" is not",
        ),
        (&named, "id,loss\n1,1.5\n2,1250\n3,2.125", ""),
        (
            &named,
            "id,loss\n1,1.5\n2,1250\n3,2.125\nTotal,1253.63",
            "row 5 is passed over, as a total",
        ),
        (&named, "id,loss\n1,1.5\n2,\n3,1250\n4,2.125", "row 3 is passed over, with nothing"),
        (&named, "insurer,loss\nA,1.5\nB,1250\nTotal,2.125", "row 4 is read with the others"),
    ] {
        let (values, said) = found(job, data, "/model/jumps/values");
        assert_eq!(values, json!([1.5, 1250.0, 2.125]), "{data}");
        assert_said(&said, warning);
    }
    assert_said(
        &found(OF_CLAIMS, "1\n2\n4\n7", "").1,
        "row 4 is read with the others, but looks like a total",
    );
    assert_eq!(
        found(&OF_CLAIMS.replace("data.csv", "1.5"), "", "/model/jumps/values").0,
        json!([1.5])
    );
    for (data, words) in [
        ("loss\n1,250\n850", &["row 2, column loss = \"1,250\"", "ambiguous"][..]),
        ("1,5\n2,5", &["no header", "decimal commas"]),
        ("id,loss\n1,1.5", &["the columns id, loss: choose one"]),
        ("loss\nn/a\n2", &["row 2, column loss = \"n/a\""]),
        ("loss\nabout 1.5\n2", &["row 2 has \"about 1.5\"", "a mistyped value"]),
        ("1.2.3\n2", &["row 1, column 1 = \"1.2.3\""]),
        ("loss\n", &["no column of numbers"]),
    ] {
        assert_unread(OF_CLAIMS, data, words);
    }
}

#[test]
fn holidays_are_the_same_however_they_are_saved() {
    for (data, warning) in [
        ("2027-01-18\n2027-07-05", ""),
        ("Date\n18/01/2027\n05/07/2027", ""),
        ("Holiday;Date\nKing;18 Jan 2027\nFourth;05JUL2027", "column \"Holiday\" is not used"),
    ] {
        let (dates, said) = found(OF_HOLIDAYS, data, "/holidays");
        assert_eq!(dates, json!(["2027-01-18", "2027-07-05"]), "{data}");
        assert_said(&said, warning);
    }
    assert_unread(
        OF_HOLIDAYS,
        "date\n05/07/2027",
        &["row 2, column date", "order of day and month"],
    );
    assert_unread(OF_HOLIDAYS, "date\n46405\n2027-07-05", &["row 2, column date = \"46405\""]);
}

#[test]
fn parse_reads_no_file_and_a_report_needs_none() {
    assert_refused(OF_TRADES, &["line 2: payoffs names the file data.csv", "reads none"]);
    let job = read(&format!("{OF_TRADES}\nestimator = {{ paths = 1000 }}"), TRADES).unwrap();
    let report = json(&job.estimate(&mut Threads::new()).unwrap());
    assert_eq!(json(&run(&report)), report);
}

#[test]
fn the_csv_of_a_report_is_its_book() {
    let payoffs = "[
        { name = '=1, \"a\";', kind = 'touch', direction = 'up', pays = 'hit', quantity = -1.125, barrier = [
            { until = 2027-02-01, level = 120 }, { until = 2027-03-01, level = 130 }], expiry = 2027-03-01 },
        { name = '[1]', kind = 'lookback', option = 'put', expiry = 0.125, monitoring = 4 },
        { name = 'Total', kind = 'crossing-probability', level = 0.1, expiry = 1, window = [0.5, 2027-12-01] },
    ]";
    for spot in ["100", "[100, 101]"] {
        let job = format!("{}\nestimator = {{ paths = 200 }}", OF_TRADES.replace("100", spot));
        let report = run(&job.replace("'data.csv'", payoffs));
        let (payoffs, said) = found(&job, &report.to_csv(), "/payoffs");
        assert_eq!(payoffs, report.job()["payoffs"]);
        assert!(
            said.contains("as a total") && said.contains("another spot") == spot.contains('['),
            "{said}"
        );
    }
}

#[test]
fn a_file_past_a_limit_is_refused() {
    assert_unread(OF_CLAIMS, &"1\n".repeat(MAX_ROWS + 1), &["more rows than the limit of 4000000"]);
    assert_unread(OF_CLAIMS, &" ".repeat(MAX_BYTES + 1), &["larger than the limit of 64 MiB"]);
    let trades = format!("kind\n{}", "supremum\n".repeat(MAX_PAYOFFS + 1));
    assert_unread(OF_TRADES, &trades, &["more rows than the limit of 50000"]);
}

#[test]
fn a_mangled_file_is_read_or_refused() {
    let marks: Vec<_> = ",;\t\n\"'[]-./: 019eéT\0".chars().collect();
    let rng = &mut SmallRng::seed_from_u64(0);
    let mut read_ones = 0;
    for _ in 0..500 {
        let mut data: Vec<_> = TRADES.chars().collect();
        for _ in 0..rng.random_range(1..4) {
            data.insert(rng.random_range(0..data.len()), *marks.choose(rng).unwrap());
        }
        let data = String::from_iter(data);
        for job in [OF_TRADES, OF_HOLIDAYS, OF_CLAIMS] {
            match read(job, &data) {
                // What is read can be read again with no file.
                Ok(job) => {
                    assert_eq!(json(&parse(&json(&job))), json(&job));
                    read_ones += 1;
                }
                Err(error) => assert!(error.line().is_some(), "{error}"),
            }
        }
    }
    assert!(read_ones > 100);
}
