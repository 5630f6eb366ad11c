//! The position, the extremum and the time of the extremum of a Lévy process, by stick-breaking.
//!
//! Break the time interval [0, T] at a uniform point, break what remains again, and so on n times.
//! Draw an independent increment ξ over each stick of length ℓ, and one over the remainder. Then
//!
//! ```text
//! χ_n = (Σ ξ,  Σ max(ξ, 0),  Σ ℓ·1{ξ > 0})
//! ```
//!
//! has the exact position X_T, and approaches (X_T, sup X, time of the supremum) geometrically
//! fast in n. The pairs (ℓ, ξ) are distributed as the faces of the path's concave majorant. This is
//! SB-Alg of González Cázares, Mijatović and Uribe Bravo (2022), arXiv:1810.11039.
//!
//! ```
//! use rand::{SeedableRng, rngs::SmallRng};
//! use stickbreak_core::Sampler;
//! use stickbreak_increments::{Nig, Side};
//!
//! let model = Nig::new(0.2, -0.1, 0.5)?;
//! let sampler = Sampler::new(&model, 1.0, 15)?;
//! let path = sampler.faces(&mut SmallRng::seed_from_u64(1)).triplet(Side::Up);
//! assert!(path.extremum >= path.position.max(0.0));
//! # Ok::<(), stickbreak_increments::ParameterError>(())
//! ```
//!
//! A [`Triplet`] is what one path gives: those three numbers. A *Lévy* triplet is something else, a
//! model's drift, volatility and jumps: see [`LevyTriplet`](stickbreak_increments::LevyTriplet).
//!
//! The same faces give the infimum, from the negative increments. Each side has the right joint
//! law with X_T, but the two extrema together do not. So a triplet holds only one.
//!
//! | to | use |
//! |---|---|
//! | draw one path | [`Sampler::faces`], which gives [`Faces`]: their [`Triplet`], every coarser level and the majorant |
//! | draw many, several times faster | [`Sampler::fill`], [`Block`], [`Triplets`] |
//! | watch m dates only, with no bias, in about ln m draws | [`Sampler::on_dates`] |
//! | change the process over time, or watch any dates | [`Schedule`], [`Period`], [`Calendar`], [`Chain`], [`ChainBlock`] |
//! | make a rare passage common | [`Tilt`] |
//! | compare with a time grid | [`RandomWalk`] |
//!
//! # Plumbing
//!
//! [`Conditional`], [`Marginals`], [`Limits`] and [`Remains`] let a payoff integrate faces out.
//! [`Link`], [`Needs`] and [`Extrema`] are the inside of a chain. You need none of them to draw paths.

mod block;
mod bridge;
mod calendar;
mod chain;
mod dates;
mod faces;
mod random_walk;
mod sampler;
mod schedule;
mod tilt;
mod triplet;

pub use block::{Block, Conditional, Limits, Marginals, Remains};
pub use calendar::{Calendar, MAX_LISTED_DATES};
pub use chain::{Chain, ChainBlock, Extrema, Link, Needs};
pub use dates::MAX_DATES;
pub use faces::{Face, Faces};
pub use random_walk::RandomWalk;
pub use sampler::{MAX_STICKS, Sampler};
pub use schedule::{MAX_PERIODS, Period, Schedule};
pub use tilt::Tilt;
pub use triplet::{Triplet, Triplets};
