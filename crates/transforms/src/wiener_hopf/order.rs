//! A value, or one of its derivatives in x = ln spot.

use stickbreak_increments::Complex;

use crate::method::{Answer, Number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Value,
    Slope,
    Bend,
}

impl Order {
    /// What it multiplies exp(ux) by.
    pub(crate) fn of_power(self, u: Complex) -> Complex {
        match self {
            Self::Value => Complex::ONE,
            Self::Slope => u,
            Self::Bend => u * u,
        }
    }

    /// That of an amount which does not depend on the spot.
    pub(crate) fn of_cash(self, amount: f64) -> Number {
        if self == Self::Value { amount.into() } else { Number::default() }
    }

    pub(crate) fn of_answer(self, answer: &Answer) -> Number {
        match self {
            Self::Value => answer.value,
            Self::Slope => answer.slope,
            Self::Bend => answer.bend,
        }
    }
}
