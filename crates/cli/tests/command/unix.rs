//! Links, owners and special files.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use crate::common::{BARRIER, barrier_with, command, quietly, script, start, wait};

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

#[test]
fn a_replaced_file_keeps_its_hard_links_and_its_owner() {
    let folder = tempfile::tempdir().unwrap();
    let [file, twin] = ["file", "twin"].map(|name| folder.path().join(name));
    let replace = || {
        assert_eq!(wait(start(command("example --output").arg(&file), "")).code, Some(0));
    };
    fs::write(&file, "old").unwrap();
    // Only root can give a file away. For anyone else the owner stays as it is.
    let _ = chown(&file, Some(12345), Some(12345));
    let owner = || fs::metadata(&file).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    replace();
    assert_eq!(owner(), before);

    fs::hard_link(&file, &twin).unwrap();
    for old in ["shorter".to_owned(), "longer".repeat(1000)] {
        fs::write(&file, old).unwrap();
        replace();
        assert_eq!(fs::read_to_string(&twin).unwrap(), BARRIER);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_descriptor_adds_to_its_log() {
    let folder = tempfile::tempdir().unwrap();
    symlink("/dev/fd/3", folder.path().join("link")).unwrap();
    for line in [
        "stickbreak example -o /dev/fd/1 >> log",
        "stickbreak example -o /dev/fd/2 2>> log",
        "stickbreak example -o /dev/fd/3 3>> log",
        "stickbreak example -o link 3>> log",
        "stickbreak example -o log >> log",
    ] {
        let mut shell = script(&format!("echo old > log; {line}; echo new >> log"));
        assert_eq!(wait(start(shell.current_dir(&folder), "")).code, Some(0));
        let log = fs::read_to_string(folder.path().join("log")).unwrap();
        assert_eq!(log, format!("old\n{BARRIER}new\n"), "{line}");
    }
}

#[test]
fn a_failed_write_shows_the_result_and_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("report"), "old").unwrap();
    let job = barrier_with("paths = 1000");
    let mut shell = script("ulimit -f 0; stickbreak estimate - --json --output report");
    let ended = wait(start(shell.current_dir(&folder), &job));
    assert!(ended.code == Some(1) && ended.err.contains("cannot write report"), "{ended:?}");
    assert_eq!(ended.out, quietly("estimate - --json", &job));
    assert_eq!(fs::read(folder.path().join("report")).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

/// With its links resolved, this folder's name is too long for the system.
#[test]
fn a_folder_needs_no_canonical_name() {
    let top = tempfile::tempdir().unwrap();
    let (long, mut folder) = ("x".repeat(200), top.path().to_owned());
    for _ in 0..22 {
        fs::create_dir(folder.join(&long)).unwrap();
        symlink(&long, folder.join("link")).unwrap();
        folder.push("link");
    }
    assert!(fs::canonicalize(&folder).is_err());
    assert_eq!(wait(start(command("example --output").arg(folder.join("job")), "")).code, Some(0));
    assert_eq!(fs::read_to_string(folder.join("job")).unwrap(), BARRIER);
}
