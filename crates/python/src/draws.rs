//! Draws, in vectors that NumPy then owns. No number depends on the threads.

use std::convert::Infallible;

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use stickbreak::increments::Increment;
use stickbreak::{Job, Process, Stream};

use crate::background::Watch;
use crate::value_error;

/// Increments are drawn this many at a time. Changing it changes what a seed gives.
const SLICE: usize = 256;
/// The increments and single jumps that share a stream: about a millisecond. Changing it changes
/// what a seed gives.
const PIECE_WORK: f64 = (1 << 16) as f64;
/// Threads idle at the end of a batch, and Ctrl-C is heard only there.
pub(crate) const PIECES_PER_THREAD: usize = 4;

/// Numbers that become a NumPy array, with no copy.
pub(crate) struct Column(pub(crate) Vec<f64>);

impl<'py> IntoPyObject<'py> for Column {
    type Target = PyArray1<f64>;
    type Output = Bound<'py, Self::Target>;
    type Error = Infallible;

    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Infallible> {
        Ok(self.0.into_pyarray(py))
    }
}

/// An empty vector with room for `len` numbers. Plain allocation would abort on failure.
pub(crate) fn reserve(len: u128) -> PyResult<Vec<f64>> {
    let mut values = Vec::new();
    usize::try_from(len).ok().and_then(|len| values.try_reserve_exact(len).ok()).ok_or_else(
        || PyMemoryError::new_err(format!("cannot allocate {} bytes for the draws", 8 * len)),
    )?;
    Ok(values)
}

/// A pool for each call, since the global one would hang in a child that was forked.
pub(crate) fn pool(threads: usize, pieces: u64) -> PyResult<ThreadPool> {
    let threads = pieces.clamp(1, threads as u64) as usize;
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

/// Replaces each time t by an independent draw of X_t. If stopped, it drops the times that are left.
pub(crate) fn increments(
    job: &Job,
    mut values: Vec<f64>,
    threads: usize,
    watch: &Watch,
) -> PyResult<Column> {
    let process = job.process();
    for &time in &values {
        Increment::new(process, "times", time).map_err(value_error)?;
    }
    let most_jumps = process.single_jump_rate() * values.iter().copied().fold(0.0, f64::max);
    let piece_len = (PIECE_WORK / (1.0 + most_jumps)).max(1.0) as usize;

    let (mut done, total) = (0, values.len());
    pool(threads, total.div_ceil(piece_len) as u64)?.install(|| {
        for batch in values.chunks_mut(piece_len * PIECES_PER_THREAD * threads) {
            batch.par_chunks_mut(piece_len).enumerate().for_each(|(index, piece)| {
                let first = done + index * piece_len;
                replace_times(process, piece, &mut Stream::from_key(&[job.seed(), first as u64]));
            });
            done += batch.len();
            if !watch.proceed(done as u64, total as u64) {
                break;
            }
        }
    });
    values.truncate(done);
    Ok(Column(values))
}

fn replace_times(process: &dyn Process, values: &mut [f64], stream: &mut Stream) {
    let mut buffer = [0.0; SLICE];
    for slice in values.chunks_mut(SLICE) {
        let times = &mut buffer[..slice.len()];
        times.copy_from_slice(slice);
        process.sample_slice(times, slice, stream);
    }
}
