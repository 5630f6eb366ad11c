//! The three classes of payoffs that have error bounds.

use stickbreak_increments::{Allowed, ParameterError};

/// How a payoff g(x, y, t) of the position, the supremum and its time changes with y and t.
///
/// For a payoff of the infimum, read y as the supremum of -X.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Regularity {
    /// |g(x, y, t) - g(x, y', t')| ≤ min(extremum·|y - y'|, cap) + time·|t - t'|.
    Lipschitz {
        /// The Lipschitz constant in y, which may be 0.
        extremum: f64,
        /// The Lipschitz constant in t, which may be 0.
        time: f64,
        /// The most that y can change g, or ∞.
        cap: f64,
    },
    /// |g(x, y, t) - g(x, y', t')| ≤ constant·(|y - y'| + |t - t'|)·exp(growth·max(y, y')).
    LocallyLipschitz {
        /// The paper's K.
        constant: f64,
        /// The paper's λ.
        growth: f64,
    },
    /// g depends on y and t only through whether y passes one level.
    Barrier {
        /// The most that passing the level can change g, or ∞.
        jump: f64,
        /// How the supremum's law behaves at the level, if that is known.
        holder: Option<Holder>,
    },
}

impl Regularity {
    /// The same class if its numbers are in range. Without growth it is plainly Lipschitz.
    pub(crate) fn checked(self) -> Result<Self, ParameterError> {
        // Constants are products of a payoff's parameters, so they may pass the usual 1e30.
        const FINITE: Allowed = Allowed::between(0.0, 1e300);
        const UP_TO_INFINITY: Allowed = Allowed::between(0.0, f64::INFINITY);
        match self {
            Self::Lipschitz { extremum, time, cap } => {
                FINITE.check("extremum", extremum)?;
                FINITE.check("time", time)?;
                UP_TO_INFINITY.check("cap", cap)?;
            }
            Self::LocallyLipschitz { constant, growth } => {
                FINITE.check("constant", constant)?;
                if Allowed::NON_NEGATIVE.check("growth", growth)? == 0.0 || constant == 0.0 {
                    let cap = f64::INFINITY;
                    return Ok(Self::Lipschitz { extremum: constant, time: constant, cap });
                }
            }
            Self::Barrier { jump, .. } => {
                UP_TO_INFINITY.check("jump", jump)?;
            }
        }
        Ok(self)
    }
}

/// The assumption P(M < sup X ≤ M + x) ≤ constant·x^exponent for all x > 0, at a barrier M.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Holder {
    constant: f64,
    exponent: f64,
}

impl Holder {
    /// The assumption with these constants. Nothing can check that it holds.
    ///
    /// # Errors
    ///
    /// If either is not positive, or out of range.
    pub fn new(constant: f64, exponent: f64) -> Result<Self, ParameterError> {
        Allowed::POSITIVE.check("holder_constant", constant)?;
        Allowed::POSITIVE.check("holder_exponent", exponent)?;
        Ok(Self { constant, exponent })
    }

    /// The paper's K.
    pub fn constant(self) -> f64 {
        self.constant
    }

    /// The paper's γ.
    pub fn exponent(self) -> f64 {
        self.exponent
    }
}
