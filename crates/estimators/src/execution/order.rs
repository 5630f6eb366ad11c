//! The messages between a session and whoever draws its paths.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use stickbreak_random::Stream;

use super::{Shortfall, Term};
use crate::EstimateError;
use crate::per_payoff::PayoffId;
use crate::rare::Region;
use crate::statistics::Moments;

/// About a millisecond of one group's paths.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(super) term: Arc<Term>,
    pub(super) lookouts: Arc<[Lookout]>,
    pub(super) seed: u64,
    /// Tells apart the series of one run.
    pub(super) series: u64,
    pub(super) replicate: usize,
    pub(super) first_path: u64,
    pub(super) paths: u64,
}

impl Order {
    pub(crate) fn least(&self) -> Self {
        Self { paths: if self.first_path == 0 { self.paths } else { 0 }, ..self.clone() }
    }

    pub(super) fn stream(&self) -> Stream {
        let replicate = [self.seed, self.series, self.replicate as u64];
        let stream = Stream::from_key(&[&replicate[..], &[self.first_path]].concat());
        if self.term.sampling.sobol { stream.with_sobol_points(&replicate) } else { stream }
    }
}

/// Whoever carries out a session's orders.
pub(crate) trait Runner {
    /// How many orders to hand over at once.
    fn batch_size(&self) -> usize;

    fn run(&mut self, orders: &[Order]) -> Result<Vec<Tally>, EstimateError>;

    /// Hears how much more work is expected, and for whom. It is false once the user has interrupted.
    fn proceed(&mut self, work_to_come: f64, shortfalls: &[Shortfall]) -> bool;
}

/// A request to count the paths that show one of a payoff's outcomes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Lookout {
    pub(super) payoff: PayoffId,
    /// The place in that payoff's list of outcomes.
    pub(super) outcome: usize,
    pub(super) region: Region,
}

/// The moments and the work of one [`Task`](crate::Task).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// In the order of the term's `Layout`.
    pub(super) columns: Vec<Moments>,
    /// One for each lookout. Counting ends once there are enough.
    pub(super) sightings: Vec<u64>,
    pub(super) work: u64,
}

impl Tally {
    pub(crate) fn work(&self) -> u64 {
        self.work
    }
}
