//! The messages between an estimator and an executor.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Term;
use crate::parts::Part;
use crate::per_payoff::PayoffId;
use crate::rare::Region;
use crate::statistics::Moments;

/// About a millisecond of paths, which [`Problem::execute`](crate::Problem::execute) can run
/// anywhere. Its serialised form is only for the same release.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    /// The part of the problem that the term is about, unless it is about the whole.
    pub(super) part: Option<Arc<Part>>,
    pub(super) term: Arc<Term>,
    pub(super) lookouts: Arc<[Lookout]>,
    pub(super) seed: u64,
    /// Tells apart the series of one run.
    pub(super) series: u64,
    pub(super) replicate: usize,
    pub(super) first_path: u64,
    pub(super) paths: u64,
}

impl Task {
    /// A task of a part, as one of the whole problem.
    pub(crate) fn of_part(&self, part: &Arc<Part>) -> Self {
        Self { part: Some(Arc::clone(part)), ..self.clone() }
    }
}

/// A request to count the paths that show one of a payoff's outcomes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Lookout {
    pub(super) payoff: PayoffId,
    /// The place in that payoff's list of outcomes.
    pub(super) outcome: usize,
    pub(super) region: Region,
}

/// The moments and the work of one [`Task`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// In the order of the term's `Layout`.
    pub(super) columns: Vec<Moments>,
    /// One for each lookout. Counting ends once there are enough.
    pub(super) sightings: Vec<u64>,
    pub(super) work: u64,
}
