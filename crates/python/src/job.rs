//! The one class that Python sees. `_native.pyi` has its types.

use std::fmt::Display;
use std::num::NonZero;
use std::sync::Arc;
use std::thread;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use serde::Serialize;
use stickbreak::limits::MAX_STICKS;
use stickbreak::{Executor, JobError, Threads, parse_count};

use crate::remote::{self, Remote};
use crate::{background, draws, value_error};

/// The most that [`Threads::with_count`] takes.
const MAX_THREADS: usize = 1024;

/// A report as JSON, and as a table.
type Printed = (String, String);
type Array<'py> = Bound<'py, PyArray1<f64>>;

/// A checked job. Counts come as text, so that they are read as the command reads them.
#[pyclass(frozen, module = "stickbreak._native")]
pub(crate) struct Job(Arc<stickbreak::Job>);

#[pymethods]
impl Job {
    #[staticmethod]
    fn parse(py: Python<'_>, file: &[u8]) -> PyResult<Self> {
        let job = py.detach(|| stickbreak::Job::parse(file)).map_err(value_error)?;
        Ok(Self(Arc::new(job)))
    }

    /// For JSON that the user never saw, so that a line number would mean nothing.
    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| {
            let value = serde_json::from_str(text).map_err(value_error)?;
            Ok(Self(Arc::new(stickbreak::Job::from_value(value).map_err(value_error)?)))
        })
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(&*self.0).map_err(value_error)
    }

    fn with_seed(&self, seed: &str) -> PyResult<Self> {
        Ok(Self(Arc::new((*self.0).clone().with_seed(count("seed", seed)?))))
    }

    fn estimate(
        &self,
        py: Python<'_>,
        place: Place,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Printed> {
        self.run(py, place, progress.as_ref(), stickbreak::Job::estimate)
    }

    fn levels(
        &self,
        py: Python<'_>,
        place: Place,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Printed> {
        self.run(py, place, progress.as_ref(), stickbreak::Job::levels)
    }

    fn bounds(&self, py: Python<'_>, p: Option<f64>, beta_plus: Option<f64>) -> PyResult<Printed> {
        let job = Arc::clone(&self.0);
        background::run(py, None, move |_| print(&job.bounds(p, beta_plus).map_err(value_error)?))
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        paths: &str,
        sticks: &str,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<[Array<'py>; 3]> {
        let (job, paths) = (Arc::clone(&self.0), count("paths", paths)?);
        let sticks = small_count("sticks", sticks, 0, MAX_STICKS as usize)? as u32;
        let columns = background::run(py, progress.as_ref(), move |watch| {
            draws::sample(&job, paths, sticks, watch)
        })?;
        Ok(columns.map(|column| column.into_pyarray(py)))
    }

    fn increments<'py>(
        &self,
        py: Python<'py>,
        times: PyReadonlyArray1<'py, f64>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Array<'py>> {
        // The result starts as the times: without the GIL, another thread could change the input.
        let (job, times) = (Arc::clone(&self.0), times.as_slice().map_err(value_error)?);
        let mut values = draws::reserve(times.len() as u128)?;
        values.extend_from_slice(times);
        let values = background::run(py, progress.as_ref(), move |watch| {
            draws::increments(&job, values, watch)
        })?;
        Ok(values.into_pyarray(py))
    }

    /// Runs tasks for a client, on the calling thread.
    fn execute(&self, py: Python<'_>, tasks: &str) -> PyResult<String> {
        py.detach(|| {
            let problem = self.0.problem().map_err(value_error)?;
            remote::execute(&problem, tasks).map_err(value_error)
        })
    }
}

/// Where tasks run.
#[derive(FromPyObject)]
enum Place {
    /// On this many threads, by default one for each core.
    Threads(Option<String>),
    Cluster(Py<PyAny>),
}

impl Job {
    fn run<R: Display + Serialize + Send + 'static>(
        &self,
        py: Python<'_>,
        place: Place,
        progress: Option<&Py<PyAny>>,
        command: fn(&stickbreak::Job, &mut dyn Executor) -> Result<R, JobError>,
    ) -> PyResult<Printed> {
        let job = Arc::clone(&self.0);
        let threads = match place {
            Place::Cluster(cluster) => {
                return print(&Remote::run(py, &cluster, progress, |on| command(&job, on))?);
            }
            Place::Threads(Some(text)) => small_count("threads", &text, 1, MAX_THREADS)?,
            Place::Threads(None) => {
                thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS)
            }
        };
        background::run(py, progress, move |watch| {
            // A pool for each call: the global one would hang in a child that was forked.
            let pool = Threads::with_count(threads).map_err(value_error)?;
            let mut pool = pool.watched(|progress| watch.proceed(progress.done, progress.expected));
            print(&command(&job, &mut pool).map_err(value_error)?)
        })
    }
}

fn print(report: &(impl Display + Serialize)) -> PyResult<Printed> {
    Ok((serde_json::to_string(report).map_err(value_error)?, report.to_string()))
}

fn count(name: &str, text: &str) -> PyResult<u64> {
    parse_count(text).map_err(|why| value_error(format!("{name} = {text} is not allowed: {why}")))
}

fn small_count(name: &str, text: &str, least: usize, most: usize) -> PyResult<usize> {
    let count = parse_count(text).ok().and_then(|count| usize::try_from(count).ok());
    count.filter(|count| (least..=most).contains(count)).ok_or_else(|| {
        let why = format!("it must be a whole number from {least} to {most}");
        value_error(format!("{name} = {text} is not allowed: {why}"))
    })
}
