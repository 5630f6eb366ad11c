//! What the benchmarks share: the cases, and the scalar baseline.

pub mod baseline;
pub mod cases;
