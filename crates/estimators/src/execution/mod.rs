//! From a wish for paths to their moments: tasks, who runs them, and where the results gather.

mod budget;
mod bumped;
mod chain_evaluation;
mod controls;
mod cost;
mod drawn;
mod evaluation;
mod executor;
mod forecast;
mod grid;
mod layout;
mod series;
mod session;
mod task;
mod term;
mod worker;

pub(crate) use budget::{Budget, PILOT_BUDGET_SHARE, default_budget};
pub(crate) use controls::Control;
pub(crate) use cost::{Cost, CostModel};
pub use executor::{Executor, Progress, Threads};
pub use forecast::Forecast;
pub(crate) use forecast::{Outlook, Shortfall};
pub(crate) use grid::Sharing;
pub(crate) use layout::Output;
pub(crate) use series::Series;
pub(crate) use session::{Session, Stop};
pub use task::{Tally, Task};
pub(crate) use term::{Adjustment, Quantity, SURVEY_DEPTHS, Term};
