//! `stickbreak._native`, the compiled half of the Python package.
//!
//! Jobs and reports cross as JSON, and draws as arrays. The public interface is in `python/`.

mod background;
mod draws;
mod functions;
mod interrupt;
mod job;
mod remote;

use std::fmt::Display;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("SOURCES", env!("STICKBREAK_SOURCES"))?;
    module.add("MAX_BYTES", stickbreak::limits::MAX_BYTES)?;
    module.add_class::<job::Job>()
}

fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}
