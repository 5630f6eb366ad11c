//! Both ends of a run on a cluster. Tasks and tallies travel as JSON, one on each line.

use pyo3::prelude::*;
use serde::{Deserialize, Serialize};
use stickbreak::{EstimateError, Executor, Problem, Progress, Tally, Task};

use crate::interrupt::{carrying, is_ctrl_c};
use crate::raised::Raised;

/// A task's error, in a form that travels.
#[derive(Serialize, Deserialize)]
enum Fault {
    NotFinite { payoff: usize },
    Other(String),
}

impl From<EstimateError> for Fault {
    fn from(error: EstimateError) -> Self {
        match error {
            EstimateError::NotFinite { payoff } => Self::NotFinite { payoff },
            error => Self::Other(error.to_string()),
        }
    }
}

impl From<Fault> for EstimateError {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::NotFinite { payoff } => Self::NotFinite { payoff },
            Fault::Other(message) => Self::Executor(message),
        }
    }
}

/// The worker's end: a line with a tally or a fault for each line of `tasks`.
pub(crate) fn execute(problem: &Problem<'_>, tasks: &str) -> serde_json::Result<String> {
    let outcome = |line| {
        let task: Task = serde_json::from_str(line)?;
        serde_json::to_string(&problem.execute(&task).map_err(Fault::from))
    };
    Ok(tasks.lines().map(outcome).collect::<Result<Vec<_>, _>>()?.join("\n"))
}

/// The client's end: an executor that calls the Python class `Cluster`.
pub(crate) struct Remote<'a> {
    cluster: &'a Py<PyAny>,
    progress: Option<&'a Py<PyAny>>,
    /// An exception of the job's own functions, which the client calls too.
    of_functions: &'a Raised,
    /// The exception that ends the run. The estimator's own errors cannot carry one.
    raised: Option<PyErr>,
    /// Whether that is Ctrl-C, after which the estimator may still give its result so far.
    is_interrupted: bool,
}

impl<'a> Remote<'a> {
    /// Calls `work` without the GIL, and raises whatever Python raised within it.
    pub(crate) fn run<'py, T: IntoPyObject<'py> + Send>(
        py: Python<'py>,
        cluster: &'a Py<PyAny>,
        progress: Option<&'a Py<PyAny>>,
        of_functions: &'a Raised,
        work: impl FnOnce(&mut dyn Executor) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let mut remote =
            Self { cluster, progress, of_functions, raised: None, is_interrupted: false };
        let result = py.detach(|| work(&mut remote));
        match (remote.raised, result) {
            (None, result) => result,
            (Some(error), Ok(so_far)) if remote.is_interrupted => Err(carrying(py, error, so_far)),
            (Some(error), _) => Err(error),
        }
    }

    /// Calls into Python, unless it has raised before.
    fn call<T>(&mut self, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        if self.raised.is_some() || self.of_functions.has_happened() {
            return None;
        }
        Python::attach(|py| match py.check_signals().and_then(|()| call(py)) {
            Ok(result) => Some(result),
            Err(error) => {
                self.is_interrupted = is_ctrl_c(py, &error);
                self.raised = Some(error);
                None
            }
        })
    }
}

impl Executor for Remote<'_> {
    fn batch_size(&self) -> usize {
        // A plain attribute, so no Python code runs that could raise. Any size is correct.
        Python::attach(|py| self.cluster.getattr(py, "batch_size")?.extract(py)).unwrap_or(1)
    }

    fn execute(
        &mut self,
        problem: &Problem<'_>,
        tasks: &[Task],
    ) -> Result<Vec<Tally>, EstimateError> {
        let lines: Result<Vec<_>, _> = tasks.iter().map(serde_json::to_string).collect();
        let (lines, cluster) = (lines.map_err(garbled)?, self.cluster);
        let lines: Vec<String> =
            match self.call(|py| cluster.call_method1(py, "execute", (lines,))?.extract(py)) {
                Some(lines) => lines,
                None if self.is_interrupted => {
                    return tasks.iter().map(|task| problem.execute(&task.least())).collect();
                }
                None => return Err(EstimateError::Executor("Python raised an exception".into())),
            };
        let tally = |line: &String| {
            let outcome: Result<Tally, Fault> = serde_json::from_str(line).map_err(garbled)?;
            outcome.map_err(EstimateError::from)
        };
        lines.iter().map(tally).collect()
    }

    fn forewarn(&mut self, forecast: &stickbreak::Forecast) {
        crate::forewarn(forecast);
    }

    fn proceed(&mut self, Progress { done, expected, .. }: Progress) -> bool {
        let progress = self.progress;
        self.call(|py| progress.map(|call| call.call1(py, (done, expected)).map(drop)).transpose())
            .is_some()
    }
}

fn garbled(error: serde_json::Error) -> EstimateError {
    EstimateError::Executor(error.to_string())
}
