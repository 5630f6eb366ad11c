//! The command, run as a user runs it.

mod books;
mod calibration;
mod common;
mod engines;
mod output;
mod results;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod unix;
