//! What the methods share: contours, inversion in time, and complex arithmetic on vectors.
//!
//! Throughout, ψ(u) = ln E exp(uX₁), and an integral along a contour runs upwards and includes the
//! factor 1/(2πi).

pub(crate) mod band;
pub(crate) mod cauchy;
pub(crate) mod contour;
pub(crate) mod inversion;
pub(crate) mod sheet;
pub(crate) mod split;
