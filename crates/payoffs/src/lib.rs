//! Functions g(position, extremum, time) of a Lévy path: statistics, and contracts on the price
//! S_t = spot·exp(X_t). The sampler decides whether the extremum is watched continuously or on dates.
//!
//! ```
//! use stickbreak_core::Triplet;
//! use stickbreak_payoffs::{Barrier, Knock, Market, OptionType, Payoff};
//!
//! let market = Market::new(100.0, 0.05, 0.0)?;
//! let option = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0)?;
//!
//! let path = |highest: f64| Triplet { position: 1.1f64.ln(), extremum: highest.ln(), time: 0.5 };
//! assert!((option.value(path(1.12)) - 10.0).abs() < 1e-12);
//! assert_eq!(option.value(path(1.2)), 0.0);
//! # Ok::<(), stickbreak_increments::ParameterError>(())
//! ```
//!
//! | for | use |
//! |---|---|
//! | contracts, on a [`Market`] | [`European`], [`Barrier`], [`Touch`], [`Lookback`], [`Hindsight`] |
//! | windows, steps and a second barrier | [`Watched`], [`Windowed`] |
//! | statistics of X | [`Extremum`], [`ExtremumTime`], [`Drawdown`], [`MaxDrawdown`] |
//! | ruin and capital | [`Crossing`], [`PassageTime`], [`Overshoot`], [`Quantile`], [`Shortfall`] |
//! | a payoff of your own | any closure of a [`Triplet`]; [`Custom`], to add a [`Profile`]; [`PeriodFunction`], for several periods |
//!
//! A [`Payoff`] sees one extremum only. Its [`Profile`] says which, and how regular g is and how
//! fast it grows. From that, estimators check that the mean exists and bound the bias.
//!
//! # Plumbing
//!
//! [`Terms`] are a built-in payoff as plain data, for engines that draw no paths. [`PeriodPayoff`],
//! [`OverPeriods`] and [`Corridor`] evaluate one over several periods. [`Cuts`] and [`SmoothedPaths`] let a
//! grid of contracts share work.
//!
//! [`Triplet`]: stickbreak_core::Triplet

mod barrier;
mod contract;
mod corridor;
mod crossing;
mod cuts;
mod european;
mod extremum;
mod first_passage;
mod free_face;
mod from_terms;
mod hindsight;
mod lognormal;
mod lookback;
mod market;
mod max_drawdown;
mod overshoot;
mod passage;
mod passage_time;
mod payment;
mod payoff;
mod period_payoff;
mod profile;
mod quantile;
mod record;
mod shortfall;
pub mod terms;
mod time;
mod touch;
mod vanilla;
mod watched;
mod widest_face;
mod windowed;

pub use barrier::{Barrier, Knock, RebateAt};
pub use corridor::Corridor;
pub use crossing::Crossing;
pub use cuts::{Cuts, SmoothedPaths};
pub use european::European;
pub use extremum::{Drawdown, Extremum};
pub use hindsight::Hindsight;
pub use lookback::Lookback;
pub use market::Market;
pub use max_drawdown::{MaxDrawdown, MaxDrawdownAbove};
pub use overshoot::Overshoot;
pub use passage_time::PassageTime;
pub use payoff::{Custom, Payoff};
pub use period_payoff::{OverPeriods, PeriodFunction, PeriodPayoff};
pub use profile::{Growth, Profile};
pub use quantile::Quantile;
pub use shortfall::Shortfall;
pub use terms::Terms;
pub use time::ExtremumTime;
pub use touch::{Pays, Touch};
pub use vanilla::OptionType;
pub use watched::Watched;
pub use windowed::Windowed;
