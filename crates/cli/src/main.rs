//! The `stickbreak` command: a thin shell around the `stickbreak` crate.

mod arguments;
mod commands;
mod examples;
mod failure;
mod output;
mod plot;
mod sample;
mod signals;
mod watch;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::arguments::Arguments;

fn main() -> ExitCode {
    signals::listen();
    let status = match commands::run(Arguments::parse().command) {
        Ok(status) => status,
        Err(failure) => {
            tell(format_args!("error: {}", failure.message));
            failure.status
        }
    };
    signals::end_if_terminated();
    status.into()
}

/// A line on standard error. Unlike `eprintln!`, it survives a closed pipe.
fn tell(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}
