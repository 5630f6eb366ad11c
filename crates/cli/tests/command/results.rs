//! What each command prints, and its exit status.

use std::fs;

use stickbreak::{Job, Report, SimdLevel};

use crate::common::{BARRIER, barrier_with, quietly, run};

#[test]
fn every_example_is_built_in_and_converges() {
    let files: Vec<_> = fs::read_dir("jobs").unwrap().map(|file| file.unwrap().path()).collect();
    assert!(files.len() >= 6);
    for path in files {
        let name = path.file_stem().unwrap().display();
        assert_eq!(quietly(&format!("example {name}"), ""), fs::read_to_string(&path).unwrap());
        let mut job = fs::read_to_string(&path).unwrap();
        if job.contains("\nquotes = ") {
            job = quietly("calibrate - --json", &job);
        }
        assert!(quietly("estimate -", &job).contains("99% interval"));
    }
}

#[test]
fn the_examples_with_one_continuous_extremum_have_bounds() {
    for name in ["barrier", "book", "certified", "lookback", "multilevel", "queue", "ruin"] {
        assert!(quietly(&format!("bounds jobs/{name}.toml"), "").contains("C_p4"));
    }
}

/// A false alarm has probability under 1e-4.
#[test]
fn the_default_example_prices_figure_3_3_and_runs_again() {
    assert!(quietly("--help", "").contains("stickbreak example"));
    let json = quietly("estimate - --json --seed 18446744073709551615", &quietly("example", ""));
    let report: Report = serde_json::from_str(&json).unwrap();
    let price = &report.results()[0];
    assert!((price.value - 1.78458807).abs() < 4.5 * price.std_error + price.bias);
    assert_eq!(report.job()["estimator"]["seed"], u64::MAX);
    assert_eq!(quietly("estimate - --json", &json), json);
}

#[test]
fn threads_and_instructions_change_no_byte() {
    let simd = SimdLevel::available().into_iter().map(|level| format!("--simd {level}"));
    let options: Vec<_> = simd.chain((1..=3).map(|count| format!("--threads {count}"))).collect();
    let methods = [
        "auto",
        "monte-carlo",
        "multilevel",
        "single-term",
        "independent-sum",
        "quasi-monte-carlo",
    ];
    let estimates =
        methods.map(|method| ("estimate", format!("method = '{method}'\nrmse = 0.007")));
    for (verb, estimator) in estimates.into_iter().chain([("levels", "paths = 2e4".into())]) {
        let job = barrier_with(&estimator);
        let outputs =
            options.iter().map(|option| quietly(&format!("{verb} - --json {option}"), &job));
        let outputs: Vec<_> = outputs.collect();
        assert!(outputs.iter().all(|output| *output == outputs[0]), "{verb} {estimator}");
        assert_ne!(quietly(&format!("{verb} - --json --seed 1"), &job), outputs[0]);
    }
}

#[test]
fn sample_writes_the_librarys_draws_exactly() {
    let text = &BARRIER[..BARRIER.find("[market]").unwrap()];
    let job = Job::parse(text.as_bytes()).unwrap().with_seed(5);
    let (mut samples, mut expected) = (job.samples(3000, 12).unwrap(), Vec::new());
    while let Some(block) = samples.next_block() {
        expected.extend(block.iter().flat_map(|path| [path.position, path.extremum, path.time]));
    }
    for level in SimdLevel::available() {
        let csv =
            quietly(&format!("sample - --paths 3e3 --sticks 12 --seed 5 --simd {level}"), text);
        let rows = csv.strip_prefix("position,supremum,time\n").unwrap();
        let numbers = rows.split_terminator([',', '\n']).map(|x| x.parse::<f64>().unwrap());
        assert!(numbers.eq(expected.iter().copied()));
    }
    assert_eq!(quietly("sample - --paths 0", text), "position,supremum,time\n");
}

#[test]
fn sample_has_the_same_bytes_on_any_threads_and_either_side() {
    let sample =
        |options: &str| quietly(&format!("sample - --paths 5e4 --sticks 5 {options}"), BARRIER);
    let highs = sample("");
    assert!((1..=3).all(|threads| sample(&format!("--threads {threads}")) == highs));

    let lows = sample("--side infimum");
    assert!(lows.starts_with("position,infimum,time\n") && lows.lines().count() == 50_001);
    let numbers = |row: &str| row.split(',').map(|x| x.parse().unwrap()).collect::<Vec<f64>>();
    for (high, low) in highs.lines().zip(lows.lines()).skip(1) {
        // Each face counts towards one of the two extrema.
        let (high, low) = (numbers(high), numbers(low));
        assert!(low[1] <= 0.0 && (high[1] + low[1] - low[0]).abs() < 1e-12);
        assert!((high[2] + low[2] - 1.0).abs() < 1e-12);
    }
}

#[test]
fn bad_input_exits_2() {
    let negative = BARRIER.replace("0.1836", "-1");
    for (words, input, part) in [
        ("estimate -", &*negative, "standard input, line 8: model.sigma = -1"),
        ("estimate no-such-job", "", "cannot read no-such-job"),
        ("estimate jobs", "", "cannot read jobs"),
        ("estimate Cargo.toml", "", "Cargo.toml, line 1: package is an unknown key"),
        ("estimate - --threads 0", BARRIER, "threads = 0"),
        ("estimate - --seed -1", BARRIER, "whole number"),
        ("estimate - --simd mmx", BARRIER, "this CPU has portable"),
        ("estimate - --output no-such-folder/report", BARRIER, "cannot write"),
        ("sample - --paths 1 --sticks 10001", BARRIER, "10000"),
        ("sample - --paths 1 --threads 0", BARRIER, "threads = 0"),
        ("estimate - --csv --json", BARRIER, "cannot be used with"),
        ("bounds - --p -1", BARRIER, "p = -1"),
        ("example barier", "", "barrier"),
        ("", "", "Usage"),
    ] {
        let ended = run(words, input);
        assert!(ended.code == Some(2) && ended.out.is_empty(), "{words}: {ended:?}");
        assert!(ended.err.contains(part), "{words}: {ended:?}");
    }
}

#[test]
fn an_exhausted_budget_exits_3_with_the_result_so_far() {
    let job = barrier_with("rmse = 1e-6\nmax_increments = 1e6");
    for (words, part) in [
        ("estimate -", "not converged"),
        ("estimate - --json", "\"converged\": false"),
        ("levels -", "kurtosis"),
    ] {
        let ended = run(words, &job);
        assert!(ended.code == Some(3) && ended.out.contains(part), "{ended:?}");
        assert!(ended.err.contains("max_increments") && !ended.out.contains("warning: "));
    }
}
