//! Statistics that know nothing of paths.

mod least_squares;
mod moments;
mod student;

pub(crate) use least_squares::{decay_ratio, regress};
pub(crate) use moments::Moments;
pub(crate) use student::student_radius;
