//! Files and pipes.

use std::fs;
use std::io::Read;

use crate::common::{BARRIER, barrier_with, command, quietly, start, wait};

#[test]
fn a_file_is_replaced_only_by_a_whole_result() {
    let folder = tempfile::tempdir().unwrap();
    let write = |job: &str| {
        wait(start(command("estimate - --json --output report").current_dir(&folder), job))
    };
    let job = barrier_with("paths = 1000");
    fs::write(folder.path().join("report"), "old").unwrap();
    assert_eq!(write(&job).out, "");
    // This one is refused only once it runs.
    assert_eq!(write(&barrier_with("interval = 'certified'")).code, Some(2));

    let report = fs::read_to_string(folder.path().join("report")).unwrap();
    assert_eq!(report, quietly("estimate - --json", &job));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_plot_has_the_format_of_its_extension() {
    let folder = tempfile::tempdir().unwrap();
    let plot = |name| {
        let mut levels = command("levels - --plot");
        let ended =
            wait(start(levels.arg(folder.path().join(name)), &barrier_with("paths = 4096")));
        (ended.code, fs::read(folder.path().join(name)).ok())
    };
    assert!(plot("levels.PNG").1.unwrap().starts_with(b"\x89PNG"));
    assert!(String::from_utf8(plot("levels.svg").1.unwrap()).unwrap().contains("<svg"));
    assert_eq!(plot("levels.pdf"), (Some(2), None));
}

#[test]
fn a_closed_pipe_ends_sample_quietly() {
    let mut child = start(&mut command("sample - --paths 1e15"), BARRIER);
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let ended = wait(child);
    assert!(ended.code == Some(0) && ended.err.is_empty(), "{ended:?}");
}

#[test]
fn a_bad_path_is_refused_before_the_work() {
    let folder = tempfile::tempdir().unwrap();
    for options in ["-o new/", "-o new/.", "-o .", "--plot new.svg/", "-o a.svg --plot ./a.svg"] {
        let mut estimate = command(&format!("estimate - {options}"));
        let ended = wait(start(estimate.current_dir(&folder), &barrier_with("paths = 1000")));
        assert!(ended.code != Some(0) && ended.out.is_empty(), "{options}: {ended:?}");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}
