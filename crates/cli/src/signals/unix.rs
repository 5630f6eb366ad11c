//! Signals are blocked in every thread, and one thread waits for them.

use std::sync::OnceLock;
use std::sync::atomic::Ordering;
use std::time::Duration;
use std::{fs, thread};

use nix::sys::signal::{SigSet, Signal, raise};

use super::{RUNNING, STOP, on_ctrl_c};
use crate::output::discard_drafts_and;

/// How long a terminated run may take over its result so far. It may be stuck on a full pipe, and
/// service managers commonly kill after ten seconds.
const GRACE: Duration = Duration::from_secs(5);

static TERMINATED_BY: OnceLock<Signal> = OnceLock::new();

/// Call this before any other thread starts.
pub(crate) fn listen() {
    // A write past the limit on a file's size then fails, and does not kill the process.
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();

    let stoppers = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP];
    let signals: SigSet = stoppers.into_iter().filter(|&signal| !is_ignored(signal)).collect();
    let wait = move || {
        while let Ok(signal) = signals.wait() {
            on_signal(signal);
        }
    };
    // Without a listener a signal just kills the run, which is no reason to refuse it.
    if signals.thread_block().is_ok() && thread::Builder::new().spawn(wait).is_err() {
        let _ = signals.thread_unblock();
    }
}

/// Whether the parent has chosen to ignore it, as `nohup` does. Only Linux needs asking: it hands
/// a blocked signal to whoever waits, even if it is ignored.
fn is_ignored(signal: Signal) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as u32 - 1) & 1 == 1)
}

fn on_signal(signal: Signal) {
    if !RUNNING.load(Ordering::Relaxed) {
        end_by(signal);
    } else if signal == Signal::SIGINT {
        on_ctrl_c();
    } else if TERMINATED_BY.set(signal).is_ok() {
        // These often come twice, to the process and to its group, so a second one adds nothing.
        STOP.store(true, Ordering::Relaxed);
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(GRACE);
            end_by(signal);
        });
    }
}

/// Lets the parent see the SIGTERM or SIGHUP that stopped the run, if one did.
pub(crate) fn end_if_terminated() {
    if let Some(&signal) = TERMINATED_BY.get() {
        end_by(signal);
    }
}

fn end_by(signal: Signal) {
    discard_drafts_and(|| {
        let _ = SigSet::from(signal).thread_unblock().and_then(|()| raise(signal));
        // The first process of a container is immune to its own signals.
        std::process::exit(128 + signal as i32);
    });
}
