//! Exact increments of Lévy processes, at any time from 1e-300 up.
//!
//! A Lévy process X is fixed by its exponent ψ(u) = ln E exp(u X₁). Each model here draws X_t one
//! at a time from any `rand` generator, or a slice at a time with vector instructions, and knows
//! its [`Characteristics`]. The cost of a draw is bounded in t, except for jumps that have to be
//! added one by one.
//!
//! ```
//! use rand::{RngExt, SeedableRng, rngs::SmallRng};
//! use stickbreak_increments::{Characteristics, Nig, Process};
//!
//! let model = Nig::new(0.1836, -0.1313, 1.2819)?.risk_neutral(0.05)?;
//! assert!((model.characteristics().unwrap().exponent(1.0) - 0.05).abs() < 1e-15);
//!
//! let daily_return = model.increment(1.0 / 252.0)?;
//! let mut rng = SmallRng::seed_from_u64(1);
//! let x: f64 = rng.sample(&daily_return);
//! assert!(x.abs() < 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Models have no drift until [`Process::with_drift`] or [`Process::risk_neutral`] adds one.
//! Generators must be of the version of [`rand`] that is re-exported here.
//!
//! | for | use |
//! |---|---|
//! | prices | [`Brownian`], [`Nig`], [`VarianceGamma`], [`TemperedStable`] (CGMY), [`NormalTemperedStable`], [`Merton`], [`Kou`], [`Stable`] |
//! | claims and work | [`CompoundPoisson`] with its [`Jumps`], [`Gamma`], [`InverseGaussian`] |
//! | models made of others | [`Sum`], [`Scaled`], [`Drifted`], and [`Subordinated`] on a [`Clock`] |
//! | a process of your own | [`Process`], which needs only [`sample`](Process::sample), and perhaps [`Characteristics`] |
//! | a law of jumps of your own | [`Jumps::from_law`], [`Jumps::from_sampler`] |
//!
//! # Plumbing
//!
//! [`Tail`], [`LevyTriplet`], [`JumpMeasure`], [`Compensation`] and [`Approximation`] are what a process
//! states of itself. A Lévy triplet is a model's drift, volatility and jumps, and not the `Triplet` of
//! `stickbreak-core`, which is one path's position, extremum and time. [`complex`] has the functions
//! that exponents need, and [`Allowed`] checks parameters.

mod approximation;
mod characteristics;
pub mod complex;
mod drifted;
mod gauss;
mod increment;
mod models;
mod parameter;
mod process;
mod sampling;
mod scaled;
mod subordinated;
mod sum;
mod tempered;
mod tempered_law;
mod triplet;

pub use approximation::Approximation;
pub use characteristics::{Characteristics, Side, Tail};
pub use complex::Complex;
pub use drifted::{Drifted, RiskNeutralError};
pub use increment::Increment;
pub use models::*;
pub use parameter::{Allowed, ParameterError};
pub use process::Process;
/// The version of `rand` whose generators [`Process::sample`] takes.
pub use rand;
pub use scaled::Scaled;
pub use stickbreak_random::Stream;
pub use subordinated::{Clock, Subordinated};
pub use sum::Sum;
pub use triplet::{Compensation, JumpMeasure, LevyTriplet};
