//! Checks the project as others get it: from git, from packaged crates, and one crate at a time.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::json;

use crate::shell::{Fallible, cargo, members, read, run, workspace};

/// What a user of one small crate must not have to compile.
const HEAVY: [&str; 3] = ["kuva", "nalgebra", "clap"];

const SAMPLER_PROGRAM: &str = r#"
use stickbreak_increments::{Nig, Process, Stream};
fn main() {
    let x = Nig::new(0.2, 0.0, 1.0).unwrap().sample(1.0, &mut Stream::new(1));
    assert!(x.is_finite() && x != 0.0);
}
"#;

const BOUNDS_PROGRAM: &str = r#"
use stickbreak_bounds::{Bounds, increments::LevyTriplet};
fn main() {
    let bounds = Bounds::new(&LevyTriplet::new(0.0, 1.0, Vec::new()), 1.0).unwrap();
    assert!(bounds.supremum_moment(1.0).unwrap() > 0.79);
}
"#;

pub(crate) fn check_packages() -> Fallible<()> {
    // A fresh folder, or cargo may verify a package against a stale copy of its sibling.
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();
    let crates = package(scratch)?;

    // Both installs share their dependencies' build.
    let install = |root: &str| {
        let mut command = cargo(&["install", "--root", root, "--target-dir", "build"]);
        command.current_dir(scratch);
        command
    };
    let repository = format!("file://{}", workspace().display());
    run(install("from-git").args(["--locked", "--git", &repository, "stickbreak-cli"]))?;
    prices_the_barrier(&scratch.join("from-git"))?;
    run(install("from-crates").arg("--path").arg(crates.join(folder("stickbreak-cli"))))?;
    prices_the_barrier(&scratch.join("from-crates"))?;

    works_alone(scratch, "stickbreak-increments", SAMPLER_PROGRAM)?;
    works_alone(scratch, "stickbreak-bounds", BOUNDS_PROGRAM)?;
    println!("The packages build, install and run.");
    Ok(())
}

fn folder(name: &str) -> String {
    format!("{name}-{}", env!("CARGO_PKG_VERSION"))
}

/// The members whose manifests say `publish = false`, which cargo lists as no allowed registry.
fn unpublished() -> Fallible<Vec<String>> {
    Ok(members()?
        .iter()
        .filter(|member| member["publish"] == json!([]))
        .filter_map(|member| member["name"].as_str().map(str::to_owned))
        .collect())
}

/// Packages and unpacks every crate, and has cargo use those in place of the registry's.
fn package(scratch: &Path) -> Fallible<PathBuf> {
    let mut command = cargo(&["package", "--workspace", "--target-dir"]);
    command
        .arg(scratch.join("build"))
        .args(unpublished()?.iter().flat_map(|name| ["--exclude", name]));
    run(command.current_dir(workspace()))?;

    let crates = scratch.join("crates");
    fs::create_dir(&crates)?;
    let mut patches = String::from("[patch.crates-io]\n");
    for file in fs::read_dir(scratch.join("build/package"))? {
        let file = file?;
        if let Some(name) =
            file.file_name().to_string_lossy().strip_suffix(&(folder("") + ".crate"))
        {
            run(Command::new("tar").arg("-xzf").arg(file.path()).current_dir(&crates))?;
            patches += &format!("{name} = {{ path = \"crates/{}\" }}\n", folder(name));
        }
    }
    fs::create_dir(scratch.join(".cargo"))?;
    fs::write(scratch.join(".cargo/config.toml"), patches)?;
    Ok(crates)
}

fn prices_the_barrier(root: &Path) -> Fallible<()> {
    let (command, job) = (root.join("bin/stickbreak"), root.join("job.toml"));
    fs::write(&job, read(Command::new(&command).arg("example"))?)?;
    let table = read(Command::new(&command).arg("estimate").arg(job).current_dir(root))?;
    print!("{table}");
    let is_price =
        |word: &str| word.parse::<f64>().is_ok_and(|value| (value - 1.7846).abs() < 0.005);
    if table.split_whitespace().any(is_price) { Ok(()) } else { Err("the price is wrong".into()) }
}

fn works_alone(scratch: &Path, name: &str, program: &str) -> Fallible<()> {
    let project = scratch.join(format!("uses-{name}"));
    fs::create_dir_all(project.join("src"))?;
    fs::write(project.join("src/main.rs"), program)?;
    let version = env!("CARGO_PKG_VERSION");
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\n{name} = \"{version}\"\n"
    );
    fs::write(project.join("Cargo.toml"), manifest)?;

    run(cargo(&["run", "--quiet", "--target-dir", "../build"]).current_dir(&project))?;
    let tree = read(cargo(&["tree", "--quiet", "--prefix", "none"]).current_dir(&project))?;
    match tree.lines().find(|line| HEAVY.iter().any(|heavy| line.starts_with(heavy))) {
        Some(line) => Err(format!("{name} depends on {line}").into()),
        None => Ok(()),
    }
}
