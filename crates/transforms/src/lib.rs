//! Barrier, lookback and ruin problems of Lévy processes to about seven digits in milliseconds,
//! with no paths.
//!
//! At an exponential horizon the sticks of stick-breaking can be averaged exactly, which is the
//! Wiener–Hopf factorisation. A [`Solver`] evaluates it along two contours, from nothing but the
//! process's [exponent at complex arguments](stickbreak_increments::Characteristics::complex_exponent).
//! Every value is computed twice, on different nodes, and their distance gives its error.
//!
//! ```
//! use stickbreak_increments::{Nig, Process};
//! use stickbreak_payoffs::{Barrier, Knock, Market, OptionType};
//! use stickbreak_transforms::Solver;
//!
//! let market = Market::new(100.0, 0.05, 0.0)?;
//! let model = Nig::new(0.1836, -0.1313, 1.2819)?.with_drift(0.1571)?;
//! let option = Barrier::new(&market, OptionType::Call, Knock::UpAndOut, 100.0, 115.0)?;
//!
//! let price = Solver::new().solve(&model, &option, 1.0)?;
//! assert!((price.value - 1.784588).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Solver::run`] takes a whole [`Book`](stickbreak_book::Book): periods, curves, dates and Greeks.
//! What no transform can do is refused with the reason, and `stickbreak-estimators` can simulate it.
//!
//! # Plumbing
//!
//! A [`Surface`] gives very many European prices with no error estimate, as a calibration needs.

mod case;
mod chained;
mod driver;
mod error;
mod european;
mod method;
mod numerics;
mod one_sided;
mod overnight;
mod position;
mod settled;
mod solution;
mod solver;
mod tails;
mod wiener_hopf;

pub use error::SolveError;
pub use european::{Surface, SurfacePrice};
pub use solution::{Derivative, Solution};
pub use solver::Solver;

/// Every method, from the quickest. A case goes to the first that takes it, and on to the next if
/// that one fails or misses the target.
const METHODS: &[&dyn method::Method] = &[
    &settled::Settled,
    &european::European,
    &position::PositionQuantile,
    &one_sided::OneSided,
    &wiener_hopf::WienerHopf,
    &chained::Chained,
];
