//! `stickbreak._native`, the compiled half of the Python package.
//!
//! Jobs and reports cross as JSON, and draws as arrays. The public interface is in `python/`.

mod background;
mod draws;
mod exponents;
mod functions;
mod interrupt;
mod job;
mod paths;
mod raised;
mod remote;
mod samplers;
mod worker;

use std::fmt::Display;
use std::io;
use std::path::Path;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("SOURCES", env!("STICKBREAK_SOURCES"))?;
    module.add("MAX_VALUES", stickbreak::limits::MAX_VALUES)?;
    module.add_class::<job::Job>()?;
    module.add_class::<worker::Worker>()
}

/// Says on Python's standard error, which a notebook shows, that a run will be long.
fn forewarn(forecast: &stickbreak::Forecast) {
    // A stream that is closed or gone is no reason to end the run.
    let _ = Python::try_attach(|py| {
        let stderr = py.import("sys")?.getattr("stderr")?;
        stderr.call_method1("write", (format!("note: {forecast}\n"),)).map(drop)
    });
}

fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// As Python's own `open` raises it: the number chooses a subclass, such as `FileNotFoundError`.
fn os_error(error: &io::Error, path: &Path) -> PyErr {
    PyOSError::new_err((error.raw_os_error(), error.to_string(), path.as_os_str().to_owned()))
}
