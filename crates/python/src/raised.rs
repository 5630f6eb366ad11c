//! Calls to a job's Python functions, from Rust code that cannot carry an exception.

use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;

/// The first exception of a job's functions. Rust sees only NaN from then on, and may keep that
/// in its tables, so the job is of no further use.
#[derive(Clone, Default)]
pub(crate) struct Raised(Arc<OnceLock<PyErr>>);

impl Raised {
    /// What `call` returns, unless it or an earlier one has raised.
    pub(crate) fn call<T>(&self, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        if self.has_happened() {
            return None;
        }
        // An abandoned run may outlive the interpreter.
        Python::try_attach(|py| call(py).map_err(|error| self.0.set(error)).ok())?
    }

    pub(crate) fn has_happened(&self) -> bool {
        self.0.get().is_some()
    }

    /// The outcome of the run, unless a function has raised. After any exception, such as Ctrl-C,
    /// threads that are still at work call no more functions.
    pub(crate) fn or<T>(&self, py: Python<'_>, outcome: PyResult<T>) -> PyResult<T> {
        match (self.0.get(), outcome) {
            (None, Ok(result)) => Ok(result),
            (Some(error), _) => Err(error.clone_ref(py)),
            (None, Err(error)) => {
                let _ = self.0.set(error.clone_ref(py));
                Err(error)
            }
        }
    }
}
