//! The transforms against values that owe nothing to them.

mod brownian;
mod drawdowns;
mod edges;
mod european;
mod jobs;
mod jumps;
mod one_law;
mod references;
mod ruin;
mod schedules;
