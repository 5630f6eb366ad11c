//! How far our points are from the paper's.

mod distance;
mod panels;

use std::fmt;

pub use panels::verdicts;

/// The chance that a statistical [`Check`] fails when both sides sample the same thing.
///
/// It is shared among the points of the check, and takes their errors to be normal.
pub const FALSE_ALARM: f64 = 1e-4;

/// The comparison of one panel with the paper.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The panel, as in [`Series::panel`](crate::Series::panel).
    pub panel: &'static str,
    /// What was measured.
    pub checks: Vec<Check>,
}

/// One distance from the paper.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// What is compared, in words.
    pub subject: String,
    /// The largest distance found. It is NaN if there was nothing to compare.
    pub distance: f64,
    /// The largest distance that counts as agreement.
    pub limit: f64,
    /// Whether those two are in standard errors, and not in the units of the plot.
    pub in_standard_errors: bool,
    /// False where the paper is known not to be reproducible.
    pub should_agree: bool,
}

/// What a [`Verdict`] comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// Every check agrees.
    Agrees,
    /// Only checks that are known to differ do so.
    KnownDifference,
    /// A check that should agree does not.
    Fails,
}

impl Check {
    /// Whether the distance is within the limit.
    pub fn agrees(&self) -> bool {
        self.distance <= self.limit
    }

    pub(crate) fn outcome(&self) -> Outcome {
        match (self.agrees(), self.should_agree) {
            (true, _) => Outcome::Agrees,
            (false, false) => Outcome::KnownDifference,
            (false, true) => Outcome::Fails,
        }
    }

    fn known_to_differ(self) -> Self {
        Self { should_agree: false, ..self }
    }
}

impl Verdict {
    /// The worst outcome among the checks.
    pub fn outcome(&self) -> Outcome {
        let occurs = |outcome: &Outcome| self.checks.iter().any(|it| it.outcome() == *outcome);
        [Outcome::Fails, Outcome::KnownDifference]
            .into_iter()
            .find(occurs)
            .unwrap_or(Outcome::Agrees)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Agrees => "agrees",
            Self::KnownDifference => "differs, as known",
            Self::Fails => "FAILS",
        })
    }
}
