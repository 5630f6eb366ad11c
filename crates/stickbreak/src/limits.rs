//! The most that a job may hold. Past these it is refused at once.

pub use stickbreak_core::{MAX_DATES, MAX_LISTED_DATES, MAX_PERIODS, MAX_STICKS};

/// The size of a job, or of a report that is run again.
pub const MAX_BYTES: usize = 8 << 20;

/// The payoffs of one job, with its lists expanded. Its report then still fits in [`MAX_BYTES`].
pub const MAX_PAYOFFS: usize = 5_000;

/// The values and the sensitivities of one job together, for the same reason.
pub const MAX_ESTIMATES: usize = 8_000;

/// The `name` of a payoff, in bytes of UTF-8.
pub const MAX_NAME_BYTES: usize = 256;

/// The parts of a model, counted over all of its sums.
pub const MAX_PARTS: usize = 100;

/// How deep a `sum` may lie within others, itself included.
pub const MAX_SUM_DEPTH: usize = 16;

/// The threads of one run.
pub const MAX_THREADS: usize = 1024;
