//! The most that a job may hold. Past these it is refused at once.

pub use stickbreak_core::{MAX_DATES, MAX_LISTED_DATES, MAX_PERIODS, MAX_STICKS};

/// The size of a job, or of a file of data.
pub const MAX_BYTES: usize = 64 << 20;

/// The size of a report that is run again. That of any job within the other limits is smaller.
pub const MAX_REPORT_BYTES: usize = 2000 << 20;

/// The numbers, words and tables of one job, with its files read, its lists expanded and its
/// defaults filled in. A list of claims may take nearly all of them.
pub const MAX_VALUES: usize = 5_000_000;

/// The rows of a file of data, empty ones too.
pub const MAX_ROWS: usize = 4_000_000;

/// The payoffs of one job, with its lists expanded and every spot counted.
pub const MAX_PAYOFFS: usize = 50_000;

/// The values and the sensitivities of one job together.
pub const MAX_ESTIMATES: usize = 500_000;

/// The quotes of one job.
pub const MAX_QUOTES: usize = 50_000;

/// The `name` of a payoff, in bytes of UTF-8.
pub const MAX_NAME_BYTES: usize = 256;

/// The parts of a model, counted over all of its sums.
pub const MAX_PARTS: usize = 100;

/// How deep a `sum` may lie within others, itself included.
pub const MAX_SUM_DEPTH: usize = 16;

/// The threads of one run.
pub const MAX_THREADS: usize = 1024;
