//! Payoffs that are Python functions.

use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use stickbreak::PayoffFunction;

use crate::raised::Raised;
use crate::value_error;

/// The payoff function that calls `callable`.
pub(crate) fn payoff(callable: Py<PyAny>, raised: &Raised) -> Arc<dyn PayoffFunction> {
    Arc::new(Function { callable, raised: raised.clone() })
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
        if !out.is_empty() {
            self.raised.call(|py| self.call(py, [positions, extrema, times], out));
        }
    }
}
