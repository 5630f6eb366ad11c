//! Draws, in vectors that NumPy then owns.

use std::hint::black_box;

use pyo3::PyResult;
use pyo3::exceptions::PyMemoryError;
use stickbreak::increments::Increment;
use stickbreak::{Job, Stream};

use crate::background::Watch;
use crate::value_error;

/// Increments are drawn this many at a time. Changing it changes what a seed gives.
const SLICE: usize = 256;

/// An empty vector with room for `len` numbers. Plain allocation would abort on failure.
pub(crate) fn reserve(len: u128) -> PyResult<Vec<f64>> {
    let mut values = Vec::new();
    usize::try_from(len).ok().and_then(|len| values.try_reserve_exact(len).ok()).ok_or_else(
        || PyMemoryError::new_err(format!("cannot allocate {} bytes for the draws", 8 * len)),
    )?;
    Ok(values)
}

/// The positions, the suprema and their times.
pub(crate) fn sample(job: &Job, paths: u64, sticks: u32, watch: &Watch) -> PyResult<[Vec<f64>; 3]> {
    let mut samples = job.samples(paths, sticks).map_err(value_error)?;
    let len = u128::from(paths);
    // A system that overcommits would grant each column alone, and kill the process later.
    drop(black_box(reserve(3 * len)?));
    let mut columns = [reserve(len)?, reserve(len)?, reserve(len)?];
    while let Some(block) = samples.next_block() {
        let new = [block.positions(), block.extrema(), block.times()];
        for (column, values) in columns.iter_mut().zip(new) {
            column.extend_from_slice(values);
        }
        if !watch.proceed(columns[0].len() as u64, paths) {
            break;
        }
    }
    Ok(columns)
}

/// Replaces each time t by an independent draw of X_t.
pub(crate) fn increments(job: &Job, mut values: Vec<f64>, watch: &Watch) -> PyResult<Vec<f64>> {
    for &time in &values {
        Increment::new(job.process(), "times", time).map_err(value_error)?;
    }
    let (mut stream, mut buffer) = (Stream::new(job.seed()), [0.0; SLICE]);
    let (mut done, total) = (0, values.len() as u64);
    for slice in values.chunks_mut(SLICE) {
        let times = &mut buffer[..slice.len()];
        times.copy_from_slice(slice);
        job.process().sample_slice(times, slice, &mut stream);
        done += slice.len() as u64;
        if !watch.proceed(done, total) {
            break;
        }
    }
    Ok(values)
}
