use stickbreak_estimators::EstimateError;
use stickbreak_increments::ParameterError;
use stickbreak_transforms::SolveError;

/// Why there is no figure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FigureError {
    /// A number is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// An estimator failed.
    #[error(transparent)]
    Estimate(#[from] EstimateError),
    /// A transform failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The picture could not be encoded.
    #[error("cannot draw the picture: {0}")]
    Drawing(String),
}
