//! The estimators against known values. Every test is seeded.

mod books;
mod bounds;
mod cases;
mod execution;
mod guards;
mod honesty;
mod methods;
