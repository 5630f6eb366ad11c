//! The command, run as a user runs it.

mod common;
mod output;
mod results;
#[cfg(unix)]
mod unix;
