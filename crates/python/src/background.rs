//! Runs work on a thread of its own, so that Ctrl-C is heard at once.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::interrupt::{carrying, is_ctrl_c};

/// How often the caller looks for signals and reports progress.
const TICK: Duration = Duration::from_millis(100);
/// How long Ctrl-C waits for the result so far. Only a pilot of very dear paths takes longer.
const PATIENCE: Duration = Duration::from_secs(3);

/// What the work and its caller tell each other.
#[derive(Default)]
pub(crate) struct Watch {
    done: AtomicU64,
    expected: AtomicU64,
    abandoned: AtomicBool,
}

impl Watch {
    /// Records how far the work is, and says whether anyone still waits for it.
    pub(crate) fn proceed(&self, done: u64, expected: u64) -> bool {
        self.expected.store(expected, Relaxed);
        self.done.store(done, Relaxed);
        !self.abandoned.load(Relaxed)
    }

    fn report(&self, py: Python<'_>, progress: Option<&Py<PyAny>>) -> PyResult<()> {
        py.check_signals()?;
        let done = self.done.load(Relaxed);
        if let Some(progress) = progress.filter(|_| done > 0) {
            progress.call1(py, (done, self.expected.load(Relaxed).max(done)))?;
        }
        Ok(())
    }
}

/// Waits for `work` without the GIL. If a signal handler or `progress` raises, the work ends at
/// its next [`Watch::proceed`]. Only Ctrl-C waits for that.
pub(crate) fn run<'py, T: IntoPyObject<'py> + Send + 'static>(
    py: Python<'py>,
    progress: Option<&Py<PyAny>>,
    work: impl FnOnce(&Watch) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let watch = Arc::new(Watch::default());
    let (sender, mut receiver) = mpsc::channel();
    let shared = Arc::clone(&watch);
    thread::Builder::new().spawn(move || drop(sender.send(work(&shared))))?;
    loop {
        let outcome = wait(py, &mut receiver);
        if let Err(error) = watch.report(py, progress) {
            watch.abandoned.store(true, Relaxed);
            if is_ctrl_c(py, &error)
                && let Some(Ok(so_far)) = outcome.or_else(|| wait_briefly(py, &mut receiver))
            {
                return Err(carrying(py, error, so_far));
            }
            return Err(error);
        }
        if let Some(outcome) = outcome {
            return outcome;
        }
    }
}

/// The outcome, if it comes within a tick. A receiver may move to another thread but not be
/// shared, so it is lent mutably.
fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<PyResult<T>>) -> Option<PyResult<T>> {
    match py.detach(move || receiver.recv_timeout(TICK)) {
        Ok(outcome) => Some(outcome),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => {
            Some(Err(PyRuntimeError::new_err("the computation ended with no result")))
        }
    }
}

/// The outcome, unless patience runs out or Ctrl-C comes again.
fn wait_briefly<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<PyResult<T>>,
) -> Option<PyResult<T>> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE && py.check_signals().is_ok() {
        if let Some(outcome) = wait(py, receiver) {
            return Some(outcome);
        }
    }
    None
}
