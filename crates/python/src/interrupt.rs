//! Ctrl-C keeps the result so far, on its exception.

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

pub(crate) fn is_ctrl_c(py: Python<'_>, error: &PyErr) -> bool {
    error.is_instance_of::<PyKeyboardInterrupt>(py)
}

/// The exception, with what the call would have returned. `_interrupt.py` takes it from there.
pub(crate) fn carrying<'py>(
    py: Python<'py>,
    error: PyErr,
    so_far: impl IntoPyObject<'py>,
) -> PyErr {
    error.value(py).setattr("_so_far", so_far).err().unwrap_or(error)
}
