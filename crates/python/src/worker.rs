//! A job on a worker of a cluster, which keeps its tables from one group of tasks to the next.

use std::sync::Arc;

use pyo3::prelude::*;
use self_cell::self_cell;
use stickbreak::Problem;

use crate::job::Job;
use crate::raised::Raised;
use crate::{remote, value_error};

self_cell!(
    /// The problem holds the tables, and borrows from its job.
    struct Prepared {
        owner: Arc<stickbreak::Job>,
        #[not_covariant]
        dependent: Problem,
    }
);

/// Runs tasks for a client, on any threads that call it.
#[pyclass(frozen, module = "stickbreak._native")]
pub(crate) struct Worker {
    prepared: Prepared,
    raised: Raised,
}

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python<'_>, job: &Job) -> PyResult<Self> {
        let (raised, job) = (job.raised.clone(), Arc::clone(&job.job));
        let prepared = py.detach(|| Prepared::try_new(job, |job| job.problem_for_workers()));
        Ok(Self { prepared: raised.or(py, prepared.map_err(value_error))?, raised })
    }

    fn execute(&self, py: Python<'_>, tasks: &str) -> PyResult<String> {
        let outcomes = py
            .detach(|| self.prepared.with_dependent(|_, problem| remote::execute(problem, tasks)));
        self.raised.or(py, outcomes.map_err(value_error))
    }
}
