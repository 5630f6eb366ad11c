use stickbreak_estimators::EstimateError;
use stickbreak_increments::ParameterError;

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
    /// The picture could not be encoded.
    #[error("cannot draw the picture: {0}")]
    Drawing(String),
}
