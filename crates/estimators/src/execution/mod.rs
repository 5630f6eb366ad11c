//! From a wish for paths to their moments: orders, the work that they stand for, and where the results gather.

mod budget;
mod bumped;
mod chain_evaluation;
mod controls;
mod cost;
mod drawn;
mod evaluation;

mod forecast;
mod grid;
mod layout;
mod order;
mod series;
mod session;
mod term;
mod worker;

pub(crate) use budget::{Budget, PILOT_BUDGET_SHARE};
pub(crate) use controls::Control;
pub(crate) use cost::{Cost, CostModel};

pub use forecast::Forecast;
pub(crate) use forecast::{Clock, Outlook, Shortfall};
pub(crate) use grid::Sharing;
pub(crate) use layout::Output;
pub use order::Tally;
pub(crate) use order::{Order, Runner};
pub(crate) use series::Series;
pub(crate) use session::{Notes, Session, Stop};
pub(crate) use term::{Adjustment, Term};

pub(crate) use crate::quantity::{Quantity, SURVEY_DEPTHS};
pub(crate) use worker::execute;
