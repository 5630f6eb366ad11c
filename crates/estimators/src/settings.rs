//! The choices that an estimator offers.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How the mean is estimated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Plain Monte Carlo for a small job, and otherwise quasi-Monte Carlo with whatever variance
    /// reduction the model and the payoffs allow. Where a pilot shows that Sobol points gain
    /// little, it takes the multilevel method.
    #[default]
    Auto,
    /// Independent paths with one number of sticks.
    MonteCarlo,
    /// Many paths with few sticks, corrected by fewer paths with more, along a [`Ladder`].
    Multilevel,
    /// Unbiased: each draw picks one level from a [`LevelLaw`].
    SingleTerm,
    /// Unbiased: each draw picks a level from a [`LevelLaw`], and takes every level up to it.
    IndependentSum,
    /// Independent scramblings of Sobol points, with a Student interval.
    QuasiMonteCarlo,
    /// No paths: the result came from a transform. An estimator refuses it as a setting.
    Transform,
}

impl Method {
    pub(crate) fn is_unbiased(self) -> bool {
        matches!(self, Self::SingleTerm | Self::IndependentSum)
    }
}

/// The name in job files.
impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// What a confidence interval rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interval {
    /// The central limit theorem, widened by the estimated bias.
    #[default]
    Asymptotic,
    /// Proof: a bound on the bias, plus Chebyshev's or the empirical Bernstein inequality. It uses
    /// plain Monte Carlo.
    Certified,
}

/// The numbers of sticks at the levels of a telescoping sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ladder {
    /// The evenly spaced ladder for which the survey predicts the least work.
    #[default]
    Cheapest,
    /// `first`, `first + step`, `first + 2·step` and so on.
    Every {
        /// The sticks at the first level.
        first: u32,
        /// The sticks from one level to the next, at least 1.
        step: u32,
    },
}

impl Ladder {
    /// Every number of sticks from 1, as in the paper. It costs more than plain Monte Carlo.
    pub const PAPER: Self = Self::Every { first: 1, step: 1 };
}

/// The law of the random level in the unbiased methods.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LevelLaw {
    /// Weights √(variance/cost), with the variances that the survey finds.
    #[default]
    Tuned,
    /// The paper's weights η^(-n/2)/√n, where η is the proven rate of the squared error for the
    /// payoff's class. Unless a ladder is given, it comes with [`Ladder::PAPER`].
    Paper,
}
