//! The list of figures.

use std::fmt;

/// One of the paper's figures. It displays as its [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Figure {
    /// An illustration: the first sticks of one draw.
    Sticks,
    /// An illustration: a path, its concave majorant and three faces picked by size.
    Majorant,
    /// Figure 3.1: stick-breaking against the random walk.
    RandomWalk,
    /// Figure 3.2: non-asymptotic and asymptotic confidence intervals.
    Intervals,
    /// Figure 3.3: the levels, samples and cost of the multilevel method.
    Multilevel,
}

impl Figure {
    /// Every figure, the illustrations first.
    pub const ALL: [Self; 5] =
        [Self::Sticks, Self::Majorant, Self::RandomWalk, Self::Intervals, Self::Multilevel];

    /// The name on the command line: `sticks`, `majorant`, `3.1`, `3.2` or `3.3`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sticks => "sticks",
            Self::Majorant => "majorant",
            Self::RandomWalk => "3.1",
            Self::Intervals => "3.2",
            Self::Multilevel => "3.3",
        }
    }

    /// The name of its picture's file, to which a [`report`](crate::report) links.
    pub fn file_name(self, format: crate::ImageFormat) -> String {
        format!("figure-{self}.{}", format.extension())
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Sticks => "The sticks",
            Self::Majorant => "The concave majorant",
            Self::RandomWalk => "Figure 3.1: stick-breaking against the random walk",
            Self::Intervals => "Figure 3.2: confidence intervals",
            Self::Multilevel => "Figure 3.3: the multilevel method",
        }
    }

    pub(crate) fn is_illustration(self) -> bool {
        matches!(self, Self::Sticks | Self::Majorant)
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
