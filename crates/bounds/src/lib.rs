//! Proven bounds on the error of stick-breaking, from a Lévy triplet and without simulation.
//!
//! Let chi be the position at time T, the supremum and the time of the supremum of a Lévy process X.
//! Its approximation chi_n by n sticks is wrong only about what X does in the time L that the sticks
//! leave, and E L^a = T^a (1 + a)^-n. So a bound E (sup X)^p ≤ C t^a over short times t becomes the
//! bound C T^a (1 + a)^-n on the error. [`Bounds`] finds C and a from integrals of the Lévy measure,
//! and carries them over to any payoff g whose [`Regularity`] is known.
//!
//! ```
//! use stickbreak_bounds::{Bounds, Regularity};
//! use stickbreak_increments::{Nig, Process};
//!
//! let model = Nig::new(0.1836, -0.1313, 1.2819)?.with_drift(0.1571)?;
//! let triplet = model.characteristics().and_then(|law| law.triplet()).ok_or("no triplet")?;
//! let bounds = Bounds::new(&triplet, 2.0)?;
//!
//! // The payoff is the supremum itself.
//! let payoff = Regularity::Lipschitz { extremum: 1.0, time: 0.0, cap: f64::INFINITY };
//! assert_eq!(bounds.rate(&payoff, 1.0)?, 2.0);
//!
//! let sticks = bounds.fewest_sticks(&payoff, 1e-6)?;
//! assert!(sticks < 30 && bounds.payoff_error(&payoff, 1.0, sticks)? <= 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! "The paper" is González Cázares, Mijatović and Uribe Bravo, *Geometrically convergent simulation
//! of the extrema of Lévy processes* (2022), arXiv:1810.11039.

mod bounds;
mod constants;
mod error;
mod exponential;
mod integrals;
mod measure;
mod memo;
mod moments;
mod path;
mod path_errors;
mod payoff_errors;
mod power_sum;
mod quadrature;
mod rates;
mod regularity;

pub use bounds::Bounds;
pub use constants::Constants;
pub use error::BoundError;
pub use path_errors::Remainder;
pub use rates::{Indices, optimal_q};
pub use regularity::{Holder, Regularity};
/// The built-in models, and the types that describe a Lévy triplet of your own.
pub use stickbreak_increments as increments;
