use stickbreak_book::BookError;
use stickbreak_increments::ParameterError;

/// Why there is no fit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// A number of a quote is out of range, or allows an arbitrage.
    #[error("quotes[{index}].{error}")]
    #[non_exhaustive]
    Quote {
        /// Its place among the quotes, from 0.
        index: usize,
        /// The number, and what is allowed.
        error: ParameterError,
    },
    /// No quote has a positive weight.
    #[error("quotes has nothing to fit: it needs at least one quote with a positive weight")]
    NoQuotes,
    /// A start or a fixed value names no parameter of the family.
    #[error("{name} is no number of this model, which has {}", known.join(", "))]
    #[non_exhaustive]
    UnknownParameter {
        /// What was given.
        name: String,
        /// The family's parameters.
        known: Vec<String>,
    },
    /// The search would take too long.
    #[error("the fit has {count} numbers to find, and the limit is {limit}: quote fewer expiries")]
    #[non_exhaustive]
    TooManyParameters {
        /// The free parameters of all periods.
        count: usize,
        /// The most that are allowed.
        limit: usize,
    },
    /// The numbers given make no model, or one with no risk-neutral drift.
    #[error(transparent)]
    Model(#[from] BookError),
    /// No start gave a price for every quote.
    #[error(
        "the model gives no prices to fit: that needs its exponent at complex arguments, and a \
         law that is not confined to a lattice"
    )]
    NoPrices,
}
