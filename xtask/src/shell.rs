//! Running programs.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub(crate) type Fallible<T> = Result<T, Box<dyn Error>>;

pub(crate) fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(1).unwrap_or(Path::new(".")).to_owned()
}

pub(crate) fn cargo(arguments: &[&str]) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments);
    command
}

/// What cargo knows of each member of the workspace.
pub(crate) fn members() -> Fallible<Vec<Value>> {
    let mut command = cargo(&["metadata", "--no-deps", "--format-version", "1"]);
    let metadata: Value = serde_json::from_str(&read(command.current_dir(workspace()))?)?;
    Ok(metadata["packages"].as_array().ok_or("cargo listed no packages")?.clone())
}

/// Fails with `advice` unless the command runs.
pub(crate) fn require(command: &mut Command, advice: &str) -> Fallible<()> {
    let works = command.output().is_ok_and(|output| output.status.success());
    if works { Ok(()) } else { Err(format!("{command:?} does not run: {advice}").into()) }
}

pub(crate) fn run(command: &mut Command) -> Fallible<()> {
    let status = command.status()?;
    if status.success() { Ok(()) } else { Err(format!("{command:?} ended with {status}").into()) }
}

/// The standard output of a command that must succeed.
pub(crate) fn read(command: &mut Command) -> Fallible<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{command:?} ended with {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
