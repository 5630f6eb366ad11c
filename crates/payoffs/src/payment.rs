//! What a contract with barriers pays in one of its outcomes.

use stickbreak_increments::{Allowed, ParameterError, Side};
use stickbreak_random::{Formula, Real};

use crate::Market;
use crate::terms::{Payout, Style};
use crate::vanilla::Vanilla;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Payment {
    Cash(f64),
    Option(Vanilla),
}

impl Payment {
    pub(crate) const NOTHING: Self = Self::Cash(0.0);

    pub(crate) fn of_terms(market: Option<&Market>, terms: Payout) -> Result<Self, ParameterError> {
        match (terms, market) {
            (Payout::Cash(cash), _) => Allowed::NON_NEGATIVE.check("rebate", cash).map(Self::Cash),
            (Payout::Option(terms), Some(market)) => {
                Vanilla::of_terms(market, terms).map(Self::Option)
            }
            (Payout::Option(terms), None) => {
                Err(ParameterError::new("strike", terms.strike, "that of an asset in a market"))
            }
        }
    }

    pub(crate) fn terms(self) -> Payout {
        match self {
            Self::Cash(amount) => Payout::Cash(amount),
            Self::Option(option) => Payout::Option(option.terms()),
        }
    }

    /// The same payment, with this style if it is an option.
    pub(crate) fn styled(self, style: Style) -> Self {
        self.option().map_or(self, |option| Self::Option(option.styled(style)))
    }

    pub(crate) fn option(self) -> Option<Vanilla> {
        match self {
            Self::Cash(_) => None,
            Self::Option(option) => Some(option),
        }
    }

    #[inline(always)]
    pub(crate) fn value<R: Real>(&self, position: R) -> R {
        match self {
            Self::Cash(amount) => position.splat(*amount),
            Self::Option(option) => option.value(position),
        }
    }

    pub(crate) fn paid(&self, position: f64) -> f64 {
        self.at([position])[0]
    }

    /// Bounds on the payment, wherever the path ends.
    pub(crate) fn range(self) -> [f64; 2] {
        match self {
            Self::Cash(amount) => [amount; 2],
            Self::Option(option) => [0.0, option.most(0.0, f64::INFINITY)],
        }
    }

    /// Bounds on the payment on paths that end short of a level.
    pub(crate) fn range_short_of(self, side: Side, distance: f64) -> [f64; 2] {
        let Self::Option(option) = self else { return self.range() };
        [0.0, option.most_short_of(side, side.sign() * distance)]
    }
}

/// From the position at the horizon to what is paid.
impl Formula<1, 1> for Payment {
    #[inline(always)]
    fn apply<R: Real>(&self, [position]: [R; 1]) -> [R; 1] {
        [self.value(position)]
    }
}
