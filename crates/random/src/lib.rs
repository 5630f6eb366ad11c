//! Seeded streams, scrambled Sobol points and vector maths: the layer under stickbreak's samplers.
//!
//! A [`Stream`] fills slices with uniform, normal or exponential numbers. A [`Formula`] is written
//! once, for any [`Real`], and runs on single numbers or on slices with the best instructions that
//! the CPU has.
//!
//! The results are the same bits at every [`SimdLevel`]. Vectors always have [`LANES`] lanes, only
//! correctly rounded operations are used (no fused multiply-add), and the functions of [`math`]
//! never call the platform's library.
//!
//! ```
//! use stickbreak_random::{Formula, Real, Stream, Variate, math};
//!
//! /// exp(z - 1/2), which has mean 1 for a standard normal z.
//! struct LogNormal;
//!
//! impl Formula<1, 1> for LogNormal {
//!     #[inline(always)]
//!     fn apply<R: Real>(&self, [z]: [R; 1]) -> [R; 1] {
//!         [math::exp(z - 0.5)]
//!     }
//! }
//!
//! let (mut normals, mut values) = (vec![0.0; 100_000], vec![0.0; 100_000]);
//! Stream::new(7).fill(Variate::Normal, &mut normals);
//! LogNormal.map([&normals], [&mut values]);
//!
//! assert!((values.iter().sum::<f64>() / 1e5 - 1.0).abs() < 0.02);
//! assert_eq!(LogNormal.at([normals[0]]), [values[0]]);
//! ```

mod buffer;
mod dispatch;
mod formula;
mod lanes;
pub mod math;
mod portable;
mod real;
mod scalar;
mod sobol;
mod stream;
mod variate;
mod xoshiro;

pub use buffer::Buffer;
pub use dispatch::{Kernel, SimdLevel};
pub use formula::Formula;
pub use real::{LANES, Mask, Operand, Real, Vector};
pub use stream::Stream;
pub use variate::Variate;
