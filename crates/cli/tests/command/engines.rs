//! `solve` and `check`.

use crate::common::{BARRIER, barrier_with, quietly, run};

#[test]
fn a_solved_report_is_the_same_on_any_threads_and_instructions() {
    let table = quietly("solve -", &barrier_with(""));
    assert!(table.contains(" 1.7846") && table.ends_with("transform: no paths\n"), "{table}");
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

/// A false `holder_constant` makes a certified interval too narrow for the bias of one stick.
#[test]
fn a_disagreement_has_its_own_exit_status() {
    let job = |constant: f64| {
        format!(
            "horizon = 1\nmodel = {{ kind = 'nig', sigma = 1, theta = 0, kappa = 0.1 }}\n\
             estimator = {{ interval = 'certified', paths = 20000, sticks = 1 }}\n\
             [[payoffs]]\nkind = 'crossing-probability'\nlevel = 0.5\n\
             holder_exponent = 1\nholder_constant = {constant}"
        )
    };
    assert_eq!(run("check -", &job(1.0)).code, Some(0));
    let ended = run("check -", &job(1e-9));
    assert!(ended.code == Some(4) && ended.out.contains("DISAGREES"), "{ended:?}");
}
