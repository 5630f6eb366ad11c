use stickbreak_book::BookError;
use stickbreak_increments::ParameterError;

/// Why there is no solution.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A number is out of range, or the book does not fit together.
    #[error(transparent)]
    Book(#[from] BookError),
    /// No transform can do it, for this reason. Simulation may.
    #[error("{0}")]
    Unsupported(String),
    /// The watcher asked to stop before it was done.
    #[error("the run was interrupted")]
    Interrupted,
}

impl From<ParameterError> for SolveError {
    fn from(error: ParameterError) -> Self {
        Self::Book(error.into())
    }
}
