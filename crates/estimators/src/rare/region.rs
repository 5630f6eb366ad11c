//! Sets of paths, by where they end and how far their extremum reaches.

use serde::{Deserialize, Serialize};
use stickbreak_core::Triplets;
use stickbreak_random::{Kernel, Vector};

/// The numbers above `low`, up to and including `high`. The ends are finite, as JSON needs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Span {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Span {
    pub(super) const ALL: Self = Self { low: f64::MIN, high: f64::MAX };

    pub(super) fn above(low: f64) -> Self {
        Self { low, ..Self::ALL }
    }

    pub(super) fn up_to(high: f64) -> Self {
        Self { high, ..Self::ALL }
    }

    #[inline(always)]
    pub(super) fn contains(self, x: f64) -> bool {
        (self.low < x) & (x <= self.high)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Region {
    pub(super) position: Span,
    /// The distance of the extremum from 0.
    pub(super) reach: Span,
}

impl Region {
    /// How many of the paths lie in it.
    pub(crate) fn count(self, paths: &Triplets) -> u64 {
        Count { region: self, paths }.dispatch()
    }
}

struct Count<'a> {
    region: Region,
    paths: &'a Triplets,
}

impl Kernel for Count<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> u64 {
        // Simple enough for the compiler to vectorise at the level that was dispatched.
        let Region { position, reach } = self.region;
        let mut count = 0;
        for (&end, &extremum) in self.paths.positions().iter().zip(self.paths.extrema()) {
            count += u64::from(position.contains(end) & reach.contains(extremum.abs()));
        }
        count
    }
}
