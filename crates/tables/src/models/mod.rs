//! The models that are known only by their exponents, one to a file.

mod bessel;
mod closure;
mod cumulants;
mod generalized_hyperbolic;
mod meixner;

pub(crate) use closure::Closure;
pub use generalized_hyperbolic::GeneralizedHyperbolic;
pub use meixner::Meixner;
