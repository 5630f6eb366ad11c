//! Requests to stop: Ctrl-C, and on Unix SIGTERM and SIGHUP.

#[cfg(unix)]
mod unix;

use std::sync::atomic::{AtomicBool, Ordering};

#[cfg(unix)]
pub(crate) use self::unix::{end_if_terminated, listen};
use crate::output::discard_drafts_and;

/// What shells report for a process that Ctrl-C has killed.
const KILLED: i32 = 130;

/// Whether a run is under way that can stop with the result so far.
static RUNNING: AtomicBool = AtomicBool::new(false);
static STOP: AtomicBool = AtomicBool::new(false);

/// From now on a signal asks the run to stop. Until now it ended the process.
pub(crate) fn defer() {
    RUNNING.store(true, Ordering::Relaxed);
}

pub(crate) fn stop_is_requested() -> bool {
    STOP.load(Ordering::Relaxed)
}

/// One Ctrl-C asks the run to stop, and a second ends the process.
fn on_ctrl_c() {
    if STOP.swap(true, Ordering::Relaxed) || !RUNNING.load(Ordering::Relaxed) {
        discard_drafts_and(|| std::process::exit(KILLED));
    }
}

#[cfg(not(unix))]
pub(crate) fn listen() {
    // Without a handler Ctrl-C just kills the run, which is no reason to refuse it.
    let _ = ctrlc::set_handler(on_ctrl_c);
}

#[cfg(not(unix))]
pub(crate) fn end_if_terminated() {}
