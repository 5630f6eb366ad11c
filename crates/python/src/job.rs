//! The one class that Python sees. `_native.pyi` has its types.

use std::fmt::Display;
use std::num::NonZero;
use std::sync::Arc;
use std::thread;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use serde::Serialize;
use stickbreak::limits::{MAX_STICKS, MAX_THREADS};
use stickbreak::{Executor, JobError, Side, Threads, parse_count};

use crate::draws::{self, Column};
use crate::remote::{self, Remote};
use crate::{background, functions, value_error};

/// A report as JSON, and as a table.
type Printed = (String, String);

/// A checked job. Counts come as text, so that they are read as the command reads them.
#[pyclass(frozen, module = "stickbreak._native")]
pub(crate) struct Job {
    job: Arc<stickbreak::Job>,
    /// For the payoffs of the kind `function`, in their order.
    #[pyo3(get)]
    functions: Vec<Py<PyAny>>,
}

#[pymethods]
impl Job {
    #[staticmethod]
    fn parse(py: Python<'_>, file: &[u8]) -> PyResult<Self> {
        let job = py.detach(|| stickbreak::Job::parse(file)).map_err(value_error)?;
        Ok(Self { job: Arc::new(job), functions: Vec::new() })
    }

    /// For JSON that the user never saw, so that a line number would mean nothing.
    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str, functions: Vec<Py<PyAny>>) -> PyResult<Self> {
        let job = py.detach(|| {
            let value = serde_json::from_str(text).map_err(value_error)?;
            stickbreak::Job::from_value(value).map_err(value_error)
        })?;
        Ok(Self { job: Arc::new(job), functions })
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(&*self.job).map_err(value_error)
    }

    fn with_seed(&self, py: Python<'_>, seed: &str) -> PyResult<Self> {
        let job = Arc::new((*self.job).clone().with_seed(count("seed", seed)?));
        Ok(Self { job, functions: self.functions.iter().map(|each| each.clone_ref(py)).collect() })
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
        let (job, raised) = functions::supply(py, &self.job, &self.functions);
        raised.or(py, background::run(py, None, move |_| print(job.bounds(p, beta_plus))))
    }

    fn sample(
        &self,
        py: Python<'_>,
        paths: &str,
        sticks: Option<&str>,
        is_infimum: bool,
        threads: Option<&str>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<[Column; 3]> {
        let (job, paths) = (Arc::clone(&self.job), count("paths", paths)?);
        let sticks = match sticks {
            Some(text) => small_count("sticks", text, 0, MAX_STICKS as usize)? as u32,
            None => job.sticks_for_samples(),
        };
        let side = if is_infimum { Side::Down } else { Side::Up };
        let threads = thread_count(threads)?;
        background::run(py, progress.as_ref(), move |watch| {
            let samples = job.samples(paths, sticks).map_err(value_error)?;
            draws::sample(samples.side(side), threads, watch)
        })
    }

    fn increments(
        &self,
        py: Python<'_>,
        times: PyReadonlyArray1<'_, f64>,
        threads: Option<&str>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Column> {
        let (job, threads) = (Arc::clone(&self.job), thread_count(threads)?);
        // The result starts as the times: without the GIL, another thread could change the input.
        let times = times.as_slice().map_err(value_error)?;
        let mut values = draws::reserve(times.len() as u128)?;
        values.extend_from_slice(times);
        background::run(py, progress.as_ref(), move |watch| {
            draws::increments(&job, values, threads, watch)
        })
    }

    /// Runs tasks for a client, on the calling thread.
    fn execute(&self, py: Python<'_>, tasks: &str) -> PyResult<String> {
        let (job, raised) = functions::supply(py, &self.job, &self.functions);
        let outcomes = py.detach(|| {
            let problem = job.problem().map_err(value_error)?;
            remote::execute(&problem, tasks).map_err(value_error)
        });
        raised.or(py, outcomes)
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
        let (job, raised) = functions::supply(py, &self.job, &self.functions);
        let outcome = match place {
            Place::Cluster(cluster) => {
                Remote::run(py, &cluster, progress, |on| print(command(&job, on)))
            }
            Place::Threads(threads) => {
                let threads = thread_count(threads.as_deref())?;
                background::run(py, progress, move |watch| {
                    // A pool for each call: the global one would hang in a child that was forked.
                    let pool = Threads::with_count(threads).map_err(value_error)?;
                    let mut pool = pool
                        .watched(|progress| watch.proceed(progress.done, progress.expected))
                        .forewarned(|forecast| crate::forewarn(&forecast));
                    print(command(&job, &mut pool))
                })
            }
        };
        raised.or(py, outcome)
    }
}

fn print(report: Result<impl Display + Serialize, JobError>) -> PyResult<Printed> {
    let report = report.map_err(value_error)?;
    Ok((serde_json::to_string(&report).map_err(value_error)?, report.to_string()))
}

fn thread_count(text: Option<&str>) -> PyResult<usize> {
    match text {
        Some(text) => small_count("threads", text, 1, MAX_THREADS),
        None => Ok(thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS)),
    }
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
