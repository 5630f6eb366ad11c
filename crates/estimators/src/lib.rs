//! Prices and probabilities for Lévy processes, with error bars that count the bias of
//! stick-breaking.
//!
//! A payoff P is a function of a path's position, its extremum and the time of that extremum. With
//! n sticks a path gives an approximation P_n, whose error falls geometrically in n. Every method
//! here averages the terms of one telescoping sum,
//!
//! ```text
//! E P_c = E P_a + E (P_b - P_a) + E (P_c - P_b),    a < b < c,
//! ```
//!
//! where both levels of a difference come from the same path. Plain Monte Carlo has one term, the
//! multilevel method a few, and the unbiased methods a random number. A small first run measures
//! how fast the differences fall, which fixes the sticks and estimates the bias that remains.
//!
//! ```
//! use stickbreak_estimators::Estimator;
//! use stickbreak_increments::{Nig, Process};
//! use stickbreak_payoffs::{Barrier, Knock, Market, OptionType};
//!
//! let market = Market::new(100.0, 0.05, 0.0)?;
//! let model = Nig::new(0.1836, -0.1313, 1.2819)?.with_drift(0.1571)?;
//! let option = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0)?;
//!
//! let price = Estimator::rmse(1e-3).seed(7).estimate(&model, &option, 1.0)?;
//! assert!(price.interval[0] < 1.784588 && 1.784588 < price.interval[1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | value one payoff | [`Estimator::estimate`], which gives an [`Estimate`] |
//! | value a book, with its periods, dates and Greeks | [`Estimator::run_book`], on [`Threads`] |
//! | value several payoffs of a process that you hold | [`Problem`], [`Estimator::run`] |
//! | take a derivative in anything of your own | [`Bumps`], [`Setup`], [`Sensitivity`] |
//! | choose the method yourself | [`Method`], [`Interval`], [`Ladder`], [`LevelLaw`], [`Allocation`] |
//! | study the error | [`Estimator::levels`], [`BiasBound`], [`central_limit_sticks`] |
//!
//! # Plumbing
//!
//! An estimator plans rounds of small [`Task`]s, and an [`Executor`] turns each into a [`Tally`].
//! Implement that to use a cluster. Work is counted in increments and tallies are merged in a fixed
//! order, so a seed fixes every bit of the answer however the tasks are spread.

mod allocation;
mod approximation;
mod bias_bound;
mod description;
mod endless;
mod entry;
mod error;
mod estimate;
mod estimator;
mod execution;
mod executor;
mod group;
mod methods;
mod part;
mod parts;
mod paths;
mod per_payoff;
mod planning;
mod probe;
mod problem;
mod quantity;
mod rare;
mod route;
mod sensitivities;
mod settings;
mod setup;
mod statistics;
mod target;

pub use allocation::{Allocation, central_limit_sticks};
pub use bias_bound::BiasBound;
pub use error::EstimateError;
pub use estimate::{Estimate, Estimates, Level, Technique};
pub use estimator::Estimator;
pub use execution::{Forecast, Tally};
#[doc(hidden)]
pub use executor::Batch;
pub use executor::{Executor, Progress, Task, Threads};
use group::Group;
pub use methods::{DecayRates, LevelDiagnostics, LevelStatistics, PayoffLevels};
pub use problem::Problem;
pub use sensitivities::{Bumps, Scenario, Sensitivity};
pub use settings::{Interval, Ladder, LevelLaw, Method};
pub use setup::Setup;
