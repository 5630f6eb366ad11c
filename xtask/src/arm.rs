//! Builds the command for 64-bit Arm, and checks under qemu that NEON gives this machine's bytes.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::shell::{Fallible, cargo, require, run, workspace};

const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
/// It gets no `-L`: that would mix the linker's C library with the one that Debian installs for Arm.
const EMULATOR: &str = "qemu-aarch64";
/// Debian's compiler, whose standard library for Arm is a package. `ARM_RUSTC` names another.
const COMPILER: &str = "/usr/bin/rustc";
const ADVICE: &str = "on Debian, run `dpkg --add-architecture arm64`, `apt-get update` and \
    `apt-get install rustc-web libstd-rust-web-dev:arm64 gcc-aarch64-linux-gnu qemu-user`";

/// The TOML files here are the jobs that are run by default.
const JOB_FOLDERS: [&str; 2] = ["docs/jobs", "crates/stickbreak/tests/data"];
const RUNS: [&[&str]; 5] = [
    &["calibrate", "--json"],
    &["solve", "--json"],
    &["estimate", "--json"],
    &["sample", "--paths", "5000"],
    &["sample", "--paths", "5000", "--side", "infimum"],
];

pub(crate) fn compare(jobs: &[String]) -> Fallible<()> {
    let jobs =
        if jobs.is_empty() { default_jobs()? } else { jobs.iter().map(PathBuf::from).collect() };
    let compiler = env::var_os("ARM_RUSTC").unwrap_or_else(|| COMPILER.into());
    for tool in [&*compiler, LINKER.as_ref(), EMULATOR.as_ref()] {
        require(Command::new(tool).arg("--version"), ADVICE)?;
    }
    // Each compiler has a folder of its own, or they would rebuild each other's macros.
    let (native_folder, arm_folder) = (workspace().join("target"), workspace().join("target/arm"));
    run(&mut build(&native_folder))?;
    run(build(&arm_folder)
        .args(["--target", TARGET])
        .env("RUSTC", compiler)
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", LINKER))?;
    let native = native_folder.join("release/stickbreak");
    let arm = arm_folder.join(TARGET).join("release/stickbreak");

    let mut differences = 0;
    for job in &jobs {
        for words in RUNS {
            if is_refused(Command::new(&native).args(words).arg(job))? {
                continue;
            }
            let here = printed(Command::new(&native).args(words).arg(job))?;
            let there = printed(
                Command::new(EMULATOR).arg(&arm).args(words).arg(job).args(["--simd", "neon"]),
            )?;
            let verdict = if here == there { "same" } else { "DIFFERENT" };
            println!("{verdict:9} {} {}", words.join(" "), job.display());
            differences += usize::from(here != there);
        }
    }
    if differences == 0 { Ok(()) } else { Err(format!("{differences} outputs differ").into()) }
}

fn default_jobs() -> Fallible<Vec<PathBuf>> {
    let mut jobs = Vec::new();
    for folder in JOB_FOLDERS {
        for entry in fs::read_dir(workspace().join(folder))? {
            jobs.push(entry?.path());
        }
    }
    jobs.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
    jobs.sort();
    Ok(jobs)
}

fn build(folder: &Path) -> Command {
    let mut command = cargo(&["build", "--release", "--locked", "--package", "stickbreak-cli"]);
    command.arg("--target-dir").arg(folder).current_dir(workspace());
    command
}

/// Whether the command takes its job for bad input, as `sample` does an infinite horizon.
fn is_refused(command: &mut Command) -> Fallible<bool> {
    Ok(command.stdin(Stdio::null()).output()?.status.code() == Some(2))
}

/// The output of a run that gives a result, converged or not.
fn printed(command: &mut Command) -> Fallible<Vec<u8>> {
    let output = command.stdin(Stdio::null()).output()?;
    match output.status.code() {
        Some(0 | 3) => Ok(output.stdout),
        _ => Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into()),
    }
}
