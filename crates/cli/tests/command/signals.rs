//! Stopping a run.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Output};
use std::sync::Once;
use std::thread;
use std::time::Duration;

use stickbreak::Report;

use crate::common::{BARRIER, barrier_with, command, script};

/// Each signal, and the status that a shell then reports.
const SIGNALS: [(&str, i32); 3] = [("INT", 3), ("TERM", 143), ("HUP", 129)];

/// Starts a command that ignores no signal. Tests that run in the background ignore some, and a
/// child inherits that, unless its parent has a handler.
fn start(command: &mut Command, input: &str) -> Child {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| ctrlc::set_handler(|| std::process::exit(130)).unwrap());
    crate::common::start(command, input)
}

/// Waits until a run has made its draft in `folder`, and a little longer for it to start.
fn wait_for_draft(folder: &Path) {
    let is_draft = |entry: std::io::Result<fs::DirEntry>| {
        entry.unwrap().file_name().to_string_lossy().starts_with(".stickbreak-")
    };
    for _ in 0..3000 {
        if fs::read_dir(folder).unwrap().any(is_draft) {
            break;
        }
        thread::sleep(Duration::from_millis(10));
    }
    thread::sleep(Duration::from_millis(300));
}

fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

fn shell_status(output: &Output) -> i32 {
    output.status.code().or(output.status.signal().map(|signal| 128 + signal)).unwrap()
}

#[test]
fn a_signal_gives_the_result_so_far() {
    for (signal, status) in SIGNALS {
        let folder = tempfile::tempdir().unwrap();
        let mut estimate = command("estimate - --json --threads 1 --output report");
        let child = start(estimate.current_dir(&folder), &barrier_with("rmse = 1e-7"));
        wait_for_draft(folder.path());
        send(signal, &child);
        let ended = child.wait_with_output().unwrap();
        assert_eq!(shell_status(&ended), status, "{ended:?}");
        assert!(String::from_utf8_lossy(&ended.stderr).contains("interrupted"), "{ended:?}");

        let report: Report =
            serde_json::from_slice(&fs::read(folder.path().join("report")).unwrap()).unwrap();
        assert!(!report.converged() && report.results()[0].value > 0.0);
    }
}

#[test]
fn a_signal_leaves_an_old_sample_alone_and_no_draft() {
    for (signal, status) in SIGNALS {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("paths"), "old").unwrap();
        let mut sample = command("sample - --paths 1e8 --sticks 500 --threads 1 --output paths");
        let child = start(sample.current_dir(&folder), BARRIER);
        wait_for_draft(folder.path());
        send(signal, &child);
        assert_eq!(shell_status(&child.wait_with_output().unwrap()), status);
        assert_eq!(fs::read(folder.path().join("paths")).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
fn a_second_ctrl_c_leaves_no_draft() {
    // The report overfills a pipe that nobody reads, so the run cannot end, and the plot stays a draft.
    let levels = Vec::from_iter((1..=2000).map(|level| f64::from(level) / 1e3));
    let job = format!(
        "horizon = 1\nmodel = {{ kind = 'brownian', sigma = 1 }}\nestimator = {{ rmse = 1e-7 }}\n\
         payoffs = [{{ kind = 'crossing-probability', level = {levels:?} }}]"
    );
    let folder = tempfile::tempdir().unwrap();
    let mut estimate = command("estimate - --threads 1 --json --plot plot.svg");
    let mut child = start(estimate.current_dir(&folder), &job);
    wait_for_draft(folder.path());
    send("INT", &child);
    thread::sleep(Duration::from_millis(100));
    send("INT", &child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = tempfile::tempdir().unwrap();
    let mut shell = script("trap '' INT HUP; exec stickbreak estimate - --threads 1 -o report");
    let mut child = start(shell.current_dir(&folder), &barrier_with("rmse = 1e-7"));
    wait_for_draft(folder.path());
    send("INT", &child);
    send("HUP", &child);
    thread::sleep(Duration::from_millis(700));
    assert_eq!(child.try_wait().unwrap(), None);
    send("TERM", &child);
    assert_eq!(shell_status(&child.wait_with_output().unwrap()), 143);
}
