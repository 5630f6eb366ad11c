//! The law of a Lévy process at every time, tabulated from its exponent.
//!
//! Fourier inversion of ψ(u) = ln E exp(uX₁) gives a [`Table`] of the distribution function and
//! the quantiles of X_t, in some milliseconds. That is a sampler for models that have no other,
//! such as [`Meixner`], [`GeneralizedHyperbolic`] and [your own](Tabulated::from_exponent). With
//! [`PartialMoments`] and [`OutwardMeans`] it also lets payoffs integrate faces out.
//!
//! Every table is checked against a second inversion, and states its error. Tables and look-ups
//! have the same bits on every machine.
//!
//! ```
//! use stickbreak_increments::{Brownian, Process};
//! use stickbreak_tables::Table;
//!
//! let model = Brownian::new(1.0)?;
//! let table = Table::new(model.characteristics().unwrap(), 4.0)?;
//! assert!(table.worst_error() < 1e-6);
//!
//! let mut quantiles = [0.0; 2];
//! table.quantiles(&[1.0, 4.0], &[0.975, 0.975], &mut quantiles);
//! assert!((quantiles[0] - 1.959964).abs() < 1e-6);
//! assert!((quantiles[1] - 3.919928).abs() < 2e-6);
//! # Ok::<(), stickbreak_tables::TableError>(())
//! ```

mod check;
mod distribution;
mod error;
mod exponent;
mod face_laws;
mod grid;
mod inversion;
mod lookup;
mod models;
mod outward_means;
mod partial_moments;
mod quantiles;
mod spline;
mod table;
mod tabulated;

pub use error::TableError;
pub use face_laws::FaceLaws;
pub use models::{GeneralizedHyperbolic, Meixner};
pub use outward_means::OutwardMeans;
pub use partial_moments::PartialMoments;
pub use table::Table;
pub use tabulated::Tabulated;
