//! `solve` and `check`.

use stickbreak::{Job, Threads};

use crate::common::{BARRIER, barrier_with, quietly, run};

#[test]
fn a_solved_report_is_the_same_on_any_threads_and_instructions() {
    let table = quietly("solve -", &barrier_with(""));
    assert!(table.contains(" 1.78459") && table.ends_with("transform: no paths\n"), "{table}");
    for name in ["barrier", "book", "hedge", "corridor", "lookback", "capital", "queue"] {
        let job = quietly(&format!("example {name}"), "");
        let report = quietly("solve - --json", &job);
        assert!(!report.contains("\"reason\""), "{report}");
        assert_eq!(quietly("solve - --json --threads 1 --simd portable", &report), report);
    }
}

#[test]
fn a_check_gives_both_values() {
    assert!(quietly("check -", BARRIER).contains("1 of 1 agree"));
    let csv = quietly("check - --csv", BARRIER);
    assert!(csv.contains(",solved,solved_bias,simulated,") && csv.ends_with(",true\n"), "{csv}");
    assert_eq!(run("check -", &barrier_with("rmse = 1e-6\nmax_increments = 1e5")).code, Some(3));
}

/// Honest engines disagree on one seed in a thousand, so one of these does but for a chance of 2e-9.
#[test]
fn a_disagreement_has_its_own_exit_status() {
    let text = "horizon = 1\nmodel = { kind = 'brownian', sigma = 1 }\n\
                payoffs = [{ kind = 'supremum' }]\n\
                estimator = { method = 'quasi-monte-carlo', paths = 6144 }";
    let job = Job::parse(text.as_bytes()).unwrap();
    let agrees =
        |&seed: &u64| job.clone().with_seed(seed).check(&mut Threads::new()).unwrap().agrees();
    let seed = (0..20_000).find(|seed| !agrees(seed)).unwrap();

    let ended = run(&format!("check - --seed {seed}"), text);
    assert!(ended.code == Some(4) && ended.out.contains("DISAGREES"), "{ended:?}");
}
