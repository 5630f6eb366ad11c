//! The position, the supremum and the time of the supremum of a Lévy process, by stick-breaking.
//!
//! The error falls geometrically in the work per path, so barrier and lookback prices and ruin
//! probabilities come with continuous monitoring and no time grid.
//!
//! ```
//! use stickbreak::{Barrier, Estimator, Knock, Market, Nig, OptionType, Process};
//!
//! let market = Market::new(100.0, 0.05, 0.0)?;
//! let model = Nig::new(0.1836, -0.1313, 1.2819)?.with_drift(0.1571)?;
//! let option = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0)?;
//!
//! let price = Estimator::rmse(2e-3).estimate(&model, &option, 1.0)?;
//! assert!((price.value - 1.7846).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Job`] says the same in TOML or JSON, and gives a [`Report`] that can be run again.
//!
//! ```
//! use stickbreak::{Job, Threads};
//!
//! let job = Job::parse(br#"
//!     horizon = 1
//!     model = { kind = "brownian", sigma = 1 }
//!     payoffs = [{ kind = "supremum" }]
//! "#)?;
//! let report = job.estimate(&mut Threads::new())?;
//! assert!((report.results()[0].value - 0.7979).abs() < 0.004);
//! println!("{report}");
//! # Ok::<(), stickbreak::JobError>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | choose a model | [`Nig`], [`VarianceGamma`], [`CompoundPoisson`] and the others of [`increments`]; [`Tabulated`] for your own exponent |
//! | choose a payoff | [`Barrier`], [`Lookback`], [`Crossing`], [`Quantile`] and the others of [`payoffs`]; or any closure of a [`Triplet`] |
//! | simulate its value | [`Estimator`] |
//! | find it to seven digits, with no paths | [`Solver`] |
//! | add expiries, dates, curves and Greeks | [`Book`], which both of those run |
//! | fit a model to option quotes | [`Calibration`] |
//! | do all that from a file, or check one engine by the other | [`Job`] |
//! | draw the paths' numbers themselves | [`Samples`], [`FaceSamples`], [`Sampler`] |
//! | prove a bound on the error | [`Bounds`] |
//!
//! Each module is a crate that you can also depend on alone. Their common items are re-exported here,
//! and so is the [`rand`] whose generators a [`Process`] takes. A [`Triplet`] is one path's position,
//! extremum and time, while a [`LevyTriplet`](increments::LevyTriplet) is a model's drift, volatility and jumps.

mod error;
mod input;
mod job;
pub mod limits;
mod reports;
mod samples;
mod schema;

pub use error::JobError;
pub use input::{Files, Folder, parse_count, read_bytes};
pub use job::{Job, process_from_value};
pub use reports::{
    BoundsReport, CalibrationReport, CheckReport, Comparison, FORMAT, LevelsReport, PayoffBounds,
    Report, SticksBound, total,
};
pub use samples::{CoupledSamples, FaceSamples, Samples};
pub use schema::PayoffFunction;
pub use stickbreak_book::{
    self as book, Book, BookError, Curve, Date, DayCount, Drift, Family, Greek, Model, Monitoring,
    Request, TermStructure, TradingCalendar,
};
pub use stickbreak_bounds::{self as bounds, BoundError, Bounds, Holder, Regularity};
pub use stickbreak_calibration::{self as calibration, Calibration, CalibrationError, Fit, Quote};
pub use stickbreak_core::{
    self as sticks, Block, Face, Faces, Period, Sampler, Schedule, Triplet, Triplets,
};
pub use stickbreak_estimators::{
    self as estimators, Bumps, Estimate, EstimateError, Estimates, Estimator, Executor, Forecast,
    Interval, Ladder, Level, LevelDiagnostics, LevelLaw, Method, Problem, Progress, Scenario,
    Sensitivity, Setup, Tally, Task, Technique, Threads,
};
pub use stickbreak_increments::{
    self as increments, Brownian, Characteristics, Complex, CompoundPoisson, Gamma,
    InverseGaussian, Jumps, Kou, Merton, Nig, NormalTemperedStable, ParameterError, Process,
    RiskNeutralError, Scaled, Side, Stable, Subordinated, Sum, TemperedStable, VarianceGamma, rand,
};
pub use stickbreak_payoffs::{
    self as payoffs, Barrier, Crossing, Custom, Drawdown, European, Extremum, ExtremumTime,
    Hindsight, Knock, Lookback, Market, MaxDrawdown, MaxDrawdownAbove, OptionType, Overshoot,
    PassageTime, Payoff, Pays, PeriodFunction, Profile, Quantile, RebateAt, Shortfall, Touch,
    Watched,
};
pub use stickbreak_random::{self as random, SimdLevel, Stream};
pub use stickbreak_tables::{
    self as tables, GeneralizedHyperbolic, Meixner, TableError, Tabulated,
};
pub use stickbreak_transforms::{self as transforms, Solution, SolveError, Solver};
