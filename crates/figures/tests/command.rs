//! The binary, on the figure that takes no time.

use std::path::Path;
use std::process::{Command, Output};

fn run(out: &Path, figure: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_reproduce-figures"));
    command.arg("--out").arg(out).args(["--only", figure, "--seed", "3"]).output().unwrap()
}

#[test]
fn it_writes_its_files_and_no_others() {
    let directory = tempfile::tempdir().unwrap();
    let out = directory.path().join("new");
    assert!(run(&out, "sticks").status.success());
    let mut names: Vec<_> = out.read_dir().unwrap().map(|it| it.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["figure-sticks.png", "figure-sticks.svg", "points.csv", "report.md"]);
}

#[test]
fn bad_arguments_are_explained_before_any_work() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (figure, message) in [("3.4", "3.1, 3.2, 3.3"), ("3.1", "cannot write in")] {
        let output = run(file.path(), figure);
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(message));
    }
}
