//! Payoffs that are Python functions.

use std::sync::{Arc, OnceLock};

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use stickbreak::{Job, PayoffFunction};

use crate::value_error;

/// The first exception of a run's functions. The estimator sees only a NaN, and stops.
#[derive(Clone, Default)]
pub(crate) struct Raised(Arc<OnceLock<PyErr>>);

impl Raised {
    /// The outcome of the run, unless a function has raised.
    pub(crate) fn or<T>(&self, py: Python<'_>, outcome: PyResult<T>) -> PyResult<T> {
        self.0.get().map_or(outcome, |error| Err(error.clone_ref(py)))
    }
}

/// The job with these functions, for one run.
pub(crate) fn supply(py: Python<'_>, job: &Job, functions: &[Py<PyAny>]) -> (Job, Raised) {
    let raised = Raised::default();
    let wrap = |callable: &Py<PyAny>| {
        Arc::new(Function { callable: callable.clone_ref(py), raised: raised.clone() }) as _
    };
    (job.clone().with_functions(functions.iter().map(wrap)), raised)
}

/// A `CheckedFunction` of `_payoffs.py`.
struct Function {
    callable: Py<PyAny>,
    raised: Raised,
}

impl Function {
    fn call(&self, py: Python<'_>, columns: [&[f64]; 3], out: &mut [f64]) -> PyResult<()> {
        // Copies, which the function may change or keep.
        let [positions, extrema, times] = columns.map(|column| PyArray1::from_slice(py, column));
        let values = self.callable.bind(py).call1((positions, extrema, times))?;
        let values: PyReadonlyArray1<'_, f64> = values.extract()?;
        out.copy_from_slice(values.as_slice().map_err(value_error)?);
        Ok(())
    }
}

impl PayoffFunction for Function {
    fn evaluate(&self, positions: &[f64], extrema: &[f64], times: &[f64], out: &mut [f64]) {
        out.fill(f64::NAN);
        if out.is_empty() || self.raised.0.get().is_some() {
            return;
        }
        // An abandoned run may outlive the interpreter.
        Python::try_attach(|py| {
            if let Err(error) = self.call(py, [positions, extrema, times], out) {
                let _ = self.raised.0.set(error);
            }
        });
    }
}
