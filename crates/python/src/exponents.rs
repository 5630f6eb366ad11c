//! Models whose exponents are Python functions.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use stickbreak::{Complex, Process, Tabulated};

use crate::raised::Raised;
use crate::value_error;

/// The values that one exponent remembers, in some tens of megabytes.
const MOST_REMEMBERED: usize = 1 << 19;

/// The process of a `CheckedExponent` of `_models.py`, with its first table.
pub(crate) fn process(checked: &Bound<'_, PyAny>, raised: &Raised) -> PyResult<Arc<dyn Process>> {
    let path: String = checked.getattr("path")?.extract()?;
    let (low, high) = checked.getattr("moments")?.extract()?;
    let callable = checked.clone().unbind();
    let exponent = Exponent { callable, raised: raised.clone(), known: Mutex::default() };
    match Tabulated::from_exponent(move |u| exponent.at(u), low..high) {
        Ok(process) => Ok(Arc::new(process)),
        Err(error) => Err(value_error(format!("{path}: {error}"))),
    }
}

struct Exponent {
    callable: Py<PyAny>,
    raised: Raised,
    /// By the bits of the argument. Tables and cumulants ask for the same values many times, and
    /// each call must wait for the GIL.
    known: Mutex<HashMap<[u64; 2], Complex>>,
}

impl Exponent {
    fn at(&self, u: Complex) -> Complex {
        let key = [u.re.to_bits(), u.im.to_bits()];
        if let Some(&value) = self.known().get(&key) {
            return value;
        }
        // The lock is free during the call: its holder must never wait for the GIL.
        let called = self.raised.call(|py| self.callable.call1(py, (u.re, u.im))?.extract(py));
        let (re, im) = called.unwrap_or((f64::NAN, f64::NAN));
        let (value, mut known) = (Complex::new(re, im), self.known());
        if known.len() < MOST_REMEMBERED {
            known.insert(key, value);
        }
        value
    }

    fn known(&self) -> MutexGuard<'_, HashMap<[u64; 2], Complex>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
