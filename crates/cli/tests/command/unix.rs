//! Signals, links and special files.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::Path;
use std::process::{Child, Command};
use std::thread;
use std::time::Duration;

use stickbreak::Report;

use crate::common::{BARRIER, Ended, barrier_with, command, start, wait};

/// Sends Ctrl-C to a run that writes into `folder`, once it is under way.
fn interrupt(child: Child, folder: &Path, files_before: usize) -> Ended {
    // The command sets its handler just after it makes its temporary file.
    for _ in 0..3000 {
        if fs::read_dir(folder).unwrap().count() > files_before {
            break;
        }
        thread::sleep(Duration::from_millis(10));
    }
    thread::sleep(Duration::from_millis(500));
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    wait(child)
}

#[test]
fn ctrl_c_gives_the_result_so_far() {
    let folder = tempfile::tempdir().unwrap();
    let mut estimate = command("estimate - --json --threads 1 --output report");
    let child = start(estimate.current_dir(&folder), &barrier_with("rmse = 1e-7"));
    let ended = interrupt(child, folder.path(), 0);
    assert!(ended.code == Some(3) && ended.err.contains("interrupted"), "{ended:?}");

    let report: Report =
        serde_json::from_slice(&fs::read(folder.path().join("report")).unwrap()).unwrap();
    assert!(!report.converged() && report.results()[0].value > 0.0);
}

#[test]
fn ctrl_c_leaves_an_old_sample_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("paths"), "old").unwrap();
    let mut sample = command("sample - --paths 1e8 --sticks 500 --output paths");
    let ended = interrupt(start(sample.current_dir(&folder), BARRIER), folder.path(), 1);
    assert_eq!(ended.code, Some(3));
    assert_eq!(fs::read(folder.path().join("paths")).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for words in ["estimate -", "sample - --paths 10", "bounds -", "levels -", "example"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let ended = wait(start(command(words).stdout(full), &barrier_with("paths = 1000")));
        assert!(ended.code == Some(1) && ended.err.contains("cannot write"), "{words}: {ended:?}");
    }
}

/// A named pipe stands in for devices, which a faulty build must not get to replace.
#[test]
fn a_special_file_is_written_and_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let child = start(command("example --output").arg(&pipe), "");
    assert_eq!(fs::read_to_string(&pipe).unwrap(), BARRIER);
    assert_eq!(wait(child).code, Some(0));
    assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
}

#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
    File::create(&file).unwrap().set_permissions(Permissions::from_mode(0o640)).unwrap();
    symlink("file", &link).unwrap();
    assert_eq!(wait(start(command("example --output").arg(&link), "")).code, Some(0));
    assert!(link.is_symlink() && fs::read_to_string(&file).unwrap() == BARRIER);
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}
