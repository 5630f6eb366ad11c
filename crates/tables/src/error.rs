//! Why a law has no table.

use stickbreak_increments::{Complex, ParameterError};

/// Why the law of a process cannot be tabulated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// The process states no exponent at complex arguments.
    #[error("the exponent is not known at complex arguments")]
    UnknownExponent,
    /// The exponent returned NaN or an infinity.
    #[error("the exponent is {value} at u = {u:.3e}, where it must be finite")]
    #[non_exhaustive]
    NotFinite {
        /// The argument.
        u: Complex,
        /// What came back.
        value: Complex,
    },
    /// The function is not the exponent of any Lévy process.
    #[error("the function is no Lévy exponent: {0}")]
    NotLevy(String),
    /// X_t takes single values with a positive probability.
    #[error("the law has atoms: the process has no Brownian part and finitely many jumps")]
    Atoms,
    /// The law spans more orders of magnitude than a table holds.
    #[error("the law spans too many orders of magnitude, as it does when its index is near 0")]
    TooWide,
    /// The table failed its check.
    #[error(
        "the table is off by {0:.1e} in probability: the law is too nearly singular, or the \
         exponent is not analytic within 45 degrees of the imaginary axis"
    )]
    Inaccurate(f64),
    /// E exp(X₁) is infinite, so it has no partial moments to tabulate.
    #[error("E exp(X) is infinite")]
    InfiniteMoment,
    /// A number is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
}
