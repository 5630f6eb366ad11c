//! From a wish for paths to their moments: tasks, who runs them, and where the results gather.

pub(crate) mod controls;
mod executor;
mod series;
mod session;
mod task;
mod worker;

pub use executor::{Executor, Progress, Threads};
pub(crate) use series::{Series, Summary, is_sparse};
pub(crate) use session::{Session, Stop};
pub(crate) use task::{Quantity, RUNGS, Term};
pub use task::{Tally, Task};
