//! Checks that the public Rust API has only grown since a commit.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::shell::{Fallible, cargo, members, read, require, run, workspace};

pub(crate) fn check_against(commit: &str) -> Fallible<()> {
    let advice = "get it with `cargo install --locked cargo-semver-checks`";
    require(&mut cargo(&["semver-checks", "--version"]), advice)?;
    let mut list = Command::new("git");
    let old_files =
        read(list.args(["ls-tree", "-r", "--name-only", commit]).current_dir(workspace()))?;

    // As a minor release, so that no change of version excuses a break.
    let mut command =
        cargo(&["semver-checks", "--release-type", "minor", "--baseline-rev", commit]);
    for member in members()?.iter().filter(|member| is_published_library(member)) {
        let manifest = Path::new(member["manifest_path"].as_str().ok_or("a member has no path")?);
        // A crate that is newer than the commit has promised nothing.
        if old_files.lines().any(|file| workspace().join(file) == manifest) {
            command.args(["--package", member["name"].as_str().ok_or("a member has no name")?]);
        }
    }
    run(command.current_dir(workspace()))
}

fn is_published_library(member: &Value) -> bool {
    let mut targets = member["targets"].as_array().into_iter().flatten();
    member["publish"] != json!([]) && targets.any(|target| target["kind"] == json!(["lib"]))
}
