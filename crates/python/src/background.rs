//! Runs work on a thread of its own, so that Ctrl-C never waits for it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How often the caller looks for signals and reports progress.
const TICK: Duration = Duration::from_millis(100);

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

/// Waits for `work` without the GIL. If a signal handler or `progress` raises, this returns at
/// once, and the work ends at its next [`Watch::proceed`].
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    progress: Option<&Py<PyAny>>,
    work: impl FnOnce(&Watch) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let watch = Arc::new(Watch::default());
    let (sender, mut receiver) = mpsc::channel();
    let shared = Arc::clone(&watch);
    thread::Builder::new().spawn(move || drop(sender.send(work(&shared))))?;
    loop {
        // A receiver may move to another thread but not be shared, so it is lent mutably.
        let lent = &mut receiver;
        let message = py.detach(move || lent.recv_timeout(TICK));
        watch.report(py, progress).inspect_err(|_| watch.abandoned.store(true, Relaxed))?;
        match message {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the computation ended with no result"));
            }
        }
    }
}
