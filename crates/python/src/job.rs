//! A job as Python sees it. `_native.pyi` has its types.

use std::fmt::Display;
use std::fs::File;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use serde::Serialize;
use stickbreak::limits::{MAX_STICKS, MAX_THREADS};
use stickbreak::{
    Executor, FaceSamples, Folder, JobError, Process, Side, Threads, parse_count, read_bytes,
};

use crate::draws::{self, Column};
use crate::paths::arrays;
use crate::raised::Raised;
use crate::remote::Remote;
use crate::{background, exponents, functions, os_error, samplers, value_error};

/// A report as JSON, and as a table.
type Printed = (String, String);

/// A checked job, for one run. Counts come as text, so that they are read as the command reads them.
#[pyclass(frozen, module = "stickbreak._native")]
pub(crate) struct Job {
    pub(crate) job: Arc<stickbreak::Job>,
    pub(crate) raised: Raised,
    /// The `Functions` of `_input.py`, if the job has any.
    #[pyo3(get)]
    functions: Option<Py<PyAny>>,
}

#[pymethods]
impl Job {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let bytes = py.detach(|| File::open(&path).and_then(read_bytes));
        let bytes = bytes.map_err(|error| os_error(&error, &path))?;
        let folder = Folder::new(path.parent().unwrap_or(&path));
        let job = py.detach(|| stickbreak::Job::parse_with_files(&bytes, &folder));
        let job = job.map_err(value_error)?;
        Ok(Self { job: Arc::new(job), raised: Raised::default(), functions: None })
    }

    /// For JSON that the user never saw, so that a line number would mean nothing.
    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str, functions: Option<Py<PyAny>>) -> PyResult<Self> {
        let raised = Raised::default();
        let supplied = functions.as_ref().map(|all| all.extract(py)).transpose()?;
        let job = read(py, text, supplied.unwrap_or_default(), &raised);
        Ok(Self { job: Arc::new(raised.or(py, job)?), raised, functions })
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.job.warnings().to_vec()
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(&*self.job).map_err(value_error)
    }

    fn with_seed(&self, py: Python<'_>, seed: &str) -> PyResult<Self> {
        let job = Arc::new((*self.job).clone().with_seed(count("seed", seed)?));
        let functions = self.functions.as_ref().map(|all| all.clone_ref(py));
        Ok(Self { job, raised: self.raised.clone(), functions })
    }

    fn estimate(
        &self,
        py: Python<'_>,
        place: Place,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Printed> {
        self.run(py, place, progress.as_ref(), stickbreak::Job::estimate)
    }

    fn solve(
        &self,
        py: Python<'_>,
        place: Place,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Printed> {
        self.run(py, place, progress.as_ref(), stickbreak::Job::solve)
    }

    fn check(
        &self,
        py: Python<'_>,
        place: Place,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Printed> {
        self.run(py, place, progress.as_ref(), stickbreak::Job::check)
    }

    fn calibrate(&self, py: Python<'_>, threads: Option<String>) -> PyResult<Printed> {
        self.run(py, Place::Threads(threads), None, stickbreak::Job::calibrate)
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
        let job = Arc::clone(&self.job);
        self.raised.or(py, background::run(py, None, move |_| print(job.bounds(p, beta_plus))))
    }

    /// A path has a number in each array for each of `sticks`. With none, it has the job's default.
    fn sample(
        &self,
        py: Python<'_>,
        paths: &str,
        sticks: Vec<String>,
        is_infimum: bool,
        threads: Option<&str>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<[Column; 3]> {
        let (job, paths) = (Arc::clone(&self.job), count("paths", paths)?);
        let mut depths =
            sticks.iter().map(|text| stick_count(text)).collect::<PyResult<Vec<_>>>()?;
        if depths.is_empty() {
            depths.push(job.sticks_for_samples());
        }
        let side = if is_infimum { Side::Down } else { Side::Up };
        let threads = thread_count(threads)?;
        let outcome = background::run(py, progress.as_ref(), move |watch| {
            let deepest = depths.iter().copied().fold(0, u32::max);
            let samples = job.samples(paths, deepest).map_err(value_error)?;
            let coupled = samples.side(side).coupled(&depths).map_err(value_error)?;
            arrays(coupled, depths.len(), threads, watch)
        });
        self.raised.or(py, outcome)
    }

    /// The lengths and the increments, and how many of each a path has.
    fn faces(
        &self,
        py: Python<'_>,
        paths: &str,
        sticks: &str,
        threads: Option<&str>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<([Column; 2], usize)> {
        let (job, paths) = (Arc::clone(&self.job), count("paths", paths)?);
        let (sticks, threads) = (stick_count(sticks)?, thread_count(threads)?);
        let outcome = background::run(py, progress.as_ref(), move |watch| {
            let faces = FaceSamples::new(job.process(), job.horizon(), paths, sticks, job.seed());
            let width = sticks as usize + 1;
            Ok((arrays(faces.map_err(value_error)?, width, threads, watch)?, width))
        });
        self.raised.or(py, outcome)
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
        let outcome = background::run(py, progress.as_ref(), move |watch| {
            draws::increments(&job, values, threads, watch)
        });
        self.raised.or(py, outcome)
    }
}

/// What stands behind the tables of the kind `function`.
#[derive(Default, FromPyObject)]
struct Functions {
    /// In the order of their tables.
    payoffs: Vec<Py<PyAny>>,
    /// By the `index` of their tables.
    models: Vec<Py<PyAny>>,
}

fn read(
    py: Python<'_>,
    text: &str,
    supplied: Functions,
    raised: &Raised,
) -> PyResult<stickbreak::Job> {
    let models = supplied.models.iter().map(|each| process(each.bind(py), raised));
    let models = models.collect::<PyResult<Vec<_>>>()?;
    let has_models = !models.is_empty();
    let read = || {
        let value = serde_json::from_str(text).map_err(value_error)?;
        stickbreak::Job::from_value_with_files(value, models, &Folder::new("")).map_err(value_error)
    };
    // Tables call an exponent thousands of times, and a busy Python thread would make each call
    // wait for the GIL. Holding it is safe only here, where no other thread has the tables yet.
    let job = if has_models { read() } else { py.detach(read) }?;
    Ok(job.with_functions(supplied.payoffs.into_iter().map(|each| functions::payoff(each, raised))))
}

/// The process of a `CheckedModel` of `_models.py`. Only an exponent comes with moments.
fn process(checked: &Bound<'_, PyAny>, raised: &Raised) -> PyResult<Arc<dyn Process>> {
    if checked.hasattr("moments")? {
        exponents::process(checked, raised)
    } else {
        Ok(samplers::process(checked, raised))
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
        let (job, raised) = (Arc::clone(&self.job), self.raised.clone());
        let outcome = match place {
            Place::Cluster(cluster) => {
                Remote::run(py, &cluster, progress, &raised, |on| print(command(&job, on)))
            }
            Place::Threads(threads) => {
                let threads = thread_count(threads.as_deref())?;
                background::run(py, progress, move |watch| {
                    // A pool for each call: the global one would hang in a child that was forked.
                    let pool = Threads::with_count(threads).map_err(value_error)?;
                    // A run can do without some tables, so a NaN alone may not stop it.
                    let mut pool = pool
                        .watched(|now| {
                            watch.proceed(now.done, now.expected) && !raised.has_happened()
                        })
                        .forewarned(|forecast| crate::forewarn(&forecast));
                    print(command(&job, &mut pool))
                })
            }
        };
        self.raised.or(py, outcome)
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

fn stick_count(text: &str) -> PyResult<u32> {
    Ok(small_count("sticks", text, 0, MAX_STICKS as usize)? as u32)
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
