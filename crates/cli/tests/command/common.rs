//! Starting the command.

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

pub(crate) const BARRIER: &str = include_str!("../../jobs/barrier.toml");

/// The barrier example with another `[estimator]` table.
pub(crate) fn barrier_with(estimator: &str) -> String {
    BARRIER.replace("rmse = 0.001", &format!("{estimator}\n"))
}

/// The command with these words, and pipes for all three streams.
pub(crate) fn command(words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stickbreak"));
    command.args(words.split_whitespace());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// A shell that runs `line`, in which `stickbreak` is the command.
#[cfg(unix)]
pub(crate) fn script(line: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &line.replace("stickbreak", "\"$0\""), env!("CARGO_BIN_EXE_stickbreak")]);
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    shell
}

pub(crate) fn start(command: &mut Command, input: &str) -> Child {
    let mut child = command.spawn().unwrap();
    // The command may have refused its arguments, and left without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

#[derive(Debug, PartialEq)]
pub(crate) struct Ended {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

pub(crate) fn wait(child: Child) -> Ended {
    let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
    let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ended { code: status.code(), out, err }
}

pub(crate) fn run(words: &str, input: &str) -> Ended {
    wait(start(&mut command(words), input))
}

/// The standard output of a run that must succeed with nothing on standard error.
#[track_caller]
pub(crate) fn quietly(words: &str, input: &str) -> String {
    let ended = run(words, input);
    assert!(ended.code == Some(0) && ended.err.is_empty(), "{words}: {ended:?}");
    ended.out
}
