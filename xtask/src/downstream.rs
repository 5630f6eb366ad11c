//! Builds and runs a program that depends on the library, with settings that are not ours.

use std::fs;

use crate::shell::{Fallible, cargo, run, workspace};

const PROGRAM: &str = include_str!("../downstream/main.rs");

pub(crate) fn check_dependent() -> Fallible<()> {
    let project = workspace().join("target/downstream");
    let manifest = format!(
        r#"[package]
name = "downstream"
edition = "2024"

[dependencies]
serde_json = {{ version = "1", features = ["arbitrary_precision"] }}
stickbreak = {{ path = {:?} }}
toml = "1"

[workspace]
"#,
        workspace().join("crates/stickbreak")
    );
    fs::create_dir_all(project.join("src"))?;
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(project.join("src/main.rs"), PROGRAM)?;
    fs::copy(workspace().join("Cargo.lock"), project.join("Cargo.lock"))?;
    run(cargo(&["run", "--quiet"]).current_dir(project))
}
