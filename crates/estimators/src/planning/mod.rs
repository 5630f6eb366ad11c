//! Decisions made before the main run: how many sticks, which levels, which techniques.

mod allocation;
mod curve;
mod ladder;
mod pilot;
mod plan;
mod survey;

pub use allocation::{Allocation, central_limit_sticks};
pub(crate) use ladder::{cheapest_ladder, rungs};
pub(crate) use plan::Plan;
pub(crate) use survey::{HEAVY_TAIL_PATHS, Survey};

/// The share of the error that is left to the bias. Each stick about halves the bias and adds a
/// few percent to the work, which puts the optimum near here.
pub(crate) const BIAS_SHARE: f64 = 0.2;
