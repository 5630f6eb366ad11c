//! Models whose increments a Python function draws.

use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use stickbreak::rand::{Rng, RngExt};
use stickbreak::{Process, Stream};

use crate::raised::Raised;
use crate::value_error;

/// The process of a `CheckedSampler` of `_samplers.py`.
pub(crate) fn process(checked: &Bound<'_, PyAny>, raised: &Raised) -> Arc<dyn Process> {
    Arc::new(Sampler { callable: checked.clone().unbind(), raised: raised.clone() })
}

struct Sampler {
    callable: Py<PyAny>,
    raised: Raised,
}

impl Sampler {
    /// Each call has a seed of its own, so neither threads nor earlier calls change its draws.
    fn draw(&self, times: &[f64], out: &mut [f64], rng: &mut dyn Rng) {
        let seed: u128 = rng.random();
        out.fill(f64::NAN);
        self.raised.call(|py| {
            let draws = self.callable.bind(py).call1((PyArray1::from_slice(py, times), seed))?;
            let draws: PyReadonlyArray1<'_, f64> = draws.extract()?;
            out.copy_from_slice(draws.as_slice().map_err(value_error)?);
            Ok(())
        });
    }
}

impl Process for Sampler {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        let mut out = [0.0];
        self.draw(&[t], &mut out, rng);
        out[0]
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.draw(times, out, stream);
    }
}
