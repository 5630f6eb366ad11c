use stickbreak_book::BookError;
use stickbreak_bounds::BoundError;
use stickbreak_increments::ParameterError;

/// Why there is no estimate. Payoffs are numbered from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EstimateError {
    /// A number is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// Two settings cannot both hold.
    #[error("{setting} is not allowed here: {reason}")]
    #[non_exhaustive]
    Conflict {
        /// The setting to change, spelled as in job files.
        setting: &'static str,
        /// What it conflicts with.
        reason: &'static str,
    },
    /// The parts of a book do not fit together.
    #[error(transparent)]
    Book(BookError),
    /// A Greek of a book cannot be estimated.
    #[error("sensitivities cannot have {name}: {reason}")]
    #[non_exhaustive]
    Greek {
        /// Which Greek.
        name: String,
        /// What stands in the way.
        reason: String,
    },
    /// The value does not exist.
    #[error("the payoff's mean is infinite: it needs {moment}, which this model does not have")]
    #[non_exhaustive]
    InfiniteMean {
        /// Which payoff.
        payoff: usize,
        /// The missing moment, in words.
        moment: String,
    },
    /// A bound needs a fact that the process or the payoff does not state.
    #[error("no bound is known: {reason}")]
    #[non_exhaustive]
    Unstated {
        /// Which payoff.
        payoff: usize,
        /// What is missing.
        reason: &'static str,
    },
    /// A bound does not exist for this model.
    #[error("no bound is known: {source}")]
    #[non_exhaustive]
    Bound {
        /// Which payoff.
        payoff: usize,
        /// The missing condition.
        source: BoundError,
    },
    /// A payoff cannot be estimated under this horizon, model or kind of interval.
    #[error("{reason}")]
    #[non_exhaustive]
    Unsupported {
        /// Which payoff.
        payoff: usize,
        /// What stands in the way, and what to do about it.
        reason: String,
    },
    /// A path gave NaN or a value too large to average.
    #[error(
        "the payoff is NaN or overflows on some path; check the sizes of the model, the rate and the horizon"
    )]
    NotFinite {
        /// Which payoff.
        payoff: usize,
    },
    /// An executor could not run its tasks.
    #[error("the executor failed: {0}")]
    Executor(String),
}

impl From<BookError> for EstimateError {
    fn from(error: BookError) -> Self {
        match error {
            BookError::Parameter(error) => Self::Parameter(error),
            error => Self::Book(error),
        }
    }
}

impl EstimateError {
    pub(crate) fn foreign_task() -> Self {
        Self::Executor("a task is for another problem".into())
    }

    /// The payoff that the error is about, if it is about one.
    pub fn payoff(&self) -> Option<usize> {
        match *self {
            Self::InfiniteMean { payoff, .. }
            | Self::Unstated { payoff, .. }
            | Self::Bound { payoff, .. }
            | Self::Unsupported { payoff, .. }
            | Self::NotFinite { payoff } => Some(payoff),
            _ => None,
        }
    }

    /// The key that the error is about, spelled as in job files, if it is about one.
    pub fn setting(&self) -> Option<&'static str> {
        match *self {
            Self::Parameter(ref error) => Some(error.name),
            Self::Conflict { setting, .. }
            | Self::Book(BookError::Conflict { key: setting, .. }) => Some(setting),
            Self::Greek { .. } => Some("sensitivities"),
            _ => None,
        }
    }
}
