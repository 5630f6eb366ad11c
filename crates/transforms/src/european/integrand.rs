//! The transforms of the European payoffs, and of their derivatives in the spot.

use stickbreak_increments::Complex;

/// The factor u^`at_zero`·(u - 1)^`at_one` of exp(Ψ(u) - uk), where k is the level of the strike.
///
/// On a contour right of both poles, the integral is the mean of a payoff that is 0 below k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Integrand {
    at_zero: i32,
    at_one: i32,
}

impl Integrand {
    /// exp(X - k) - 1.
    pub(crate) const VANILLA: Self = Self { at_zero: -1, at_one: -1 };
    /// 1.
    pub(crate) const CASH: Self = Self { at_zero: -1, at_one: 0 };
    /// X - k.
    pub(crate) const EXCESS: Self = Self { at_zero: -2, at_one: 0 };
    /// exp(X - k).
    pub(crate) const ASSET: Self = Self { at_zero: 0, at_one: -1 };

    /// The integrand of spot·∂/∂spot, since the spot enters as spot^u.
    pub(crate) fn delta(self) -> Self {
        Self { at_zero: self.at_zero + 1, ..self }
    }

    /// The integrand of spot²·∂²/∂spot².
    pub(crate) fn gamma(self) -> Self {
        Self { at_zero: self.at_zero + 1, at_one: self.at_one + 1 }
    }

    pub(super) fn at(self, u: Complex) -> Complex {
        u.powi(self.at_zero) * (u - 1.0).powi(self.at_one)
    }

    /// Each pole, with the factor's residue there.
    pub(super) fn poles(self) -> impl Iterator<Item = (f64, f64)> {
        let residue_at_zero = if self.at_one == 0 { 1.0 } else { -1.0 };
        let zero = (self.at_zero < 0).then_some((0.0, residue_at_zero));
        zero.into_iter().chain((self.at_one < 0).then_some((1.0, 1.0)))
    }
}
