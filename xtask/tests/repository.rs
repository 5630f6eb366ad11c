//! The checkout works on Windows, where git makes no symbolic links.
//!
//! A packaged crate holds only its own folder, so some files are copies. These tests keep them equal.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn assert_no_links(path: &Path) {
    assert!(!path.is_symlink(), "{} is a symbolic link: make it a copy", path.display());
    if path.is_dir() {
        entries(path).for_each(|entry| assert_no_links(&entry));
    }
}

#[test]
fn there_are_no_symbolic_links() {
    for folder in [".ci", "benches/src", "crates", "docs", "xtask"] {
        assert_no_links(&root().join(folder));
    }
}

#[test]
fn every_crate_has_the_licences() {
    for folder in entries(&root().join("crates")).filter(|path| path.is_dir()) {
        for name in ["LICENSE-APACHE", "LICENSE-MIT"] {
            let is_copy = fs::read(folder.join(name)).ok() == fs::read(root().join(name)).ok();
            assert!(is_copy, "copy {name} to {}", folder.display());
        }
    }
}

#[test]
fn the_command_has_the_jobs_of_the_manual() {
    let jobs = |folder: &str| -> BTreeMap<OsString, String> {
        entries(&root().join(folder))
            .map(|path| (path.file_name().unwrap().into(), fs::read_to_string(&path).unwrap()))
            .collect()
    };
    assert!(jobs("docs/jobs") == jobs("crates/cli/jobs"), "copy docs/jobs to crates/cli/jobs");
}
