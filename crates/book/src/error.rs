use stickbreak_increments::{ParameterError, RiskNeutralError};

/// Why a book says nothing that can be answered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BookError {
    /// A number is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// A model has no risk-neutral drift.
    #[error(transparent)]
    RiskNeutral(#[from] RiskNeutralError),
    /// Two parts of the book do not fit together.
    #[error("{key} is not allowed here: {reason}")]
    #[non_exhaustive]
    Conflict {
        /// The part to change, spelled as in job files.
        key: &'static str,
        /// What it conflicts with.
        reason: String,
    },
}

impl BookError {
    pub(crate) fn conflict(key: &'static str, reason: impl Into<String>) -> Self {
        Self::Conflict { key, reason: reason.into() }
    }
}
