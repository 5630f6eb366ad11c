//! Proven bounds on the error of stick-breaking.

mod regularity;

pub use regularity::{Holder, Regularity};
