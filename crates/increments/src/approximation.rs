//! The error of a sampler that is not exact.

use std::ops::Add;

/// How far a sampler's law is from the true one, added up over the sticks of one path.
///
/// Each field bounds the change in E g for one kind of function g of a face's increment x. With
/// e(t, x) for the error in P(X_t ≤ x), and since a path has dt/t sticks of a length within dt on
/// average, each is an integral over dt/t up to the horizon. The default is no error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Approximation {
    /// For a g whose rises and falls add up to 1: the integral of the largest |e(t, x)|.
    pub probability: f64,
    /// For a g with a slope of at most 1: the integral of ∫|e(t, x)| dx.
    pub distance: f64,
    /// For a g with a slope of at most exp(x): the integral of ∫|e(t, x)| exp(x) dx, divided by
    /// E exp(X_t) where that is above 1.
    pub growth: f64,
    /// The time in faces whose sign may be wrong, as a share of the horizon.
    pub time: f64,
}

impl Approximation {
    /// This error in probability, with nothing known of distance and growth until they are set.
    pub fn new(probability: f64) -> Self {
        Self { probability, distance: f64::INFINITY, growth: f64::INFINITY, time: probability }
    }
}

/// The error of a sum of independent processes, or of two ranges of times.
impl Add for Approximation {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            probability: self.probability + other.probability,
            distance: self.distance + other.distance,
            growth: self.growth + other.growth,
            time: self.time + other.time,
        }
    }
}
