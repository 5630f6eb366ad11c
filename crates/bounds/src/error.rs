//! Why a bound is refused.

use stickbreak_increments::{ParameterError, Side};

/// The reason that there is no bound.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BoundError {
    /// A number is outside its range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The large jumps on one side lack a moment.
    #[error(
        "the bound needs a finite moment of order {order} of the large jumps {} the extremum",
        if *side == Side::Up { "towards" } else { "away from" }
    )]
    InfiniteMoment {
        /// The order of the moment.
        order: f64,
        /// The side, in the triplet that was given.
        side: Side,
    },
    /// The large jumps lack a moment on both sides.
    #[error(
        "the bound needs a bounded payoff, or a finite moment of order {order} of the large jumps \
         on at least one side"
    )]
    InfiniteMoments {
        /// The order of the moment.
        order: f64,
    },
    /// The large jumps lack an exponential moment.
    #[error(
        "the bound needs exponential moments of the large jumps beyond the rate {rate}, and they \
         end at {limit}"
    )]
    InfiniteExponentialMoment {
        /// The rate that was asked for.
        rate: f64,
        /// The supremum of the rates with a finite moment.
        limit: f64,
    },
    /// A barrier came without the Hölder constants of the extremum's law.
    #[error("the bound for a barrier needs holder_constant and holder_exponent")]
    MissingHolder,
    /// A barrier can change the payoff by any amount.
    #[error("the bound needs a payoff whose jump at the barrier is bounded")]
    UnboundedBarrier,
    /// The bound exists, but cannot be represented.
    #[error("the bound is too large for a floating-point number")]
    Overflow,
    /// An integral of the Lévy density could not be computed.
    #[error(
        "an integral of the Lévy density did not converge: check that the density is never NaN, \
         and that its index, tail and landmarks are right"
    )]
    Quadrature,
    /// The bias is out of reach.
    #[error("a bias of {bias:e} cannot be certified with {limit} sticks or fewer")]
    TooManySticks {
        /// The bias that was asked for.
        bias: f64,
        /// The most sticks that were tried.
        limit: u32,
    },
}

pub(crate) type Result<T> = std::result::Result<T, BoundError>;

/// The last check on every number that leaves the crate.
pub(crate) fn finite(value: f64) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(BoundError::Overflow) }
}

/// The smallest of the bounds that exist, or else the reason that the first does not.
pub(crate) fn smallest(bounds: impl IntoIterator<Item = Result<f64>>) -> Result<f64> {
    let better = |best: Result<f64>, next: Result<f64>| match (best, next) {
        (Ok(best), Ok(next)) => Ok(best.min(next)),
        (Err(_), Ok(next)) => Ok(next),
        (best, Err(_)) => best,
    };
    bounds.into_iter().reduce(better).unwrap_or(Err(BoundError::Overflow))
}
