//! What a run may not have seen.
//!
//! A sample variance says nothing of an outcome that no path has shown. So each payoff gets a list
//! of the *outcomes* that could hide part of its mean: passing its barrier or not, combined with
//! ending on either side of its strike or beyond a rare jump of the model; and, if it grows like a
//! price, ending far out. A run counts the paths that show each one.
//!
//! Until it has [`ENOUGH_SIGHTINGS`], it *allows* for one more such path, which would move the mean
//! by the outcome's *stake* over the number of paths. An outcome that a tail bound shows to be rarer
//! than one path in the run counts only for that bound.

mod jumps;
mod outcomes;
mod region;
mod tails;

pub(crate) use outcomes::differences::{commonest_jump, has_jump, outcomes_of_differences};
pub(crate) use outcomes::{Outcome, far_position, gap_allowances, mark, outcomes_of};
pub(crate) use region::Region;

/// With this many paths in an outcome, their own variance is known to about 15%.
pub(crate) const ENOUGH_SIGHTINGS: u64 = 40;

/// The error that is assumed for outcomes that have been seen too seldom.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Allowance {
    /// How far such a path would move one path's value.
    pub(crate) stake: f64,
    /// The most that all such paths together can move the mean, by a tail bound.
    pub(crate) most: f64,
}

impl Allowance {
    /// For a stake that has no tail bound.
    pub(crate) fn of_stake(stake: f64) -> Self {
        Self { stake, most: f64::INFINITY }
    }

    /// For a sum in which the payoff has this weight.
    pub(crate) fn times(self, weight: f64) -> Self {
        Self { stake: weight * self.stake, most: weight * self.most }
    }

    /// The error in a mean of this many paths.
    pub(crate) fn at(self, paths: f64) -> f64 {
        (self.stake / paths).min(self.most)
    }

    /// The one that counts for most in a mean of this many paths.
    pub(crate) fn largest(all: impl IntoIterator<Item = Self>, paths: f64) -> Self {
        all.into_iter().max_by(|a, b| a.at(paths).total_cmp(&b.at(paths))).unwrap_or_default()
    }
}
