use stickbreak_bounds::Regularity;
use stickbreak_core::{Conditional, Limits, Marginals};
use stickbreak_increments::{ParameterError, Side};
use stickbreak_random::{Formula, Real};
use stickbreak_tables::FaceLaws;

use crate::free_face::{FreeFace, option_error};
use crate::lognormal::Normal;
use crate::payoff::values_from_formula;
use crate::terms::{OptionTerms, Style};
use crate::vanilla::Vanilla;
use crate::{Growth, Market, OptionType, Payoff, Profile, Terms};

/// A call or a put on S_T. It ignores the extremum, so it has no bias with any number of sticks.
#[derive(Clone, Debug)]
pub struct European {
    option: Vanilla,
    market: Market,
}

impl European {
    /// The option with this strike.
    ///
    /// # Errors
    ///
    /// If `strike` is negative or out of range.
    pub fn new(market: &Market, option: OptionType, strike: f64) -> Result<Self, ParameterError> {
        Ok(Self { option: Vanilla::new(market, option, strike)?, market: *market })
    }

    pub(crate) fn of_terms(market: &Market, terms: OptionTerms) -> Result<Self, ParameterError> {
        Ok(Self { option: Vanilla::of_terms(market, terms)?, market: *market })
    }

    /// Makes the option digital: it pays 1 if S_T is strictly beyond the strike.
    #[must_use]
    pub fn digital(self) -> Self {
        Self { option: self.option.styled(Style::Digital), ..self }
    }

    /// Makes the option pay S_T, if that is strictly beyond the strike.
    #[must_use]
    pub fn asset_or_nothing(self) -> Self {
        Self { option: self.option.styled(Style::Asset), ..self }
    }
}

impl Payoff for European {
    values_from_formula!(|self| OnePath(self.option));

    fn profile(&self) -> Profile {
        let (option, rate) = (self.option, self.market.rate);
        let most = option.most(0.0, f64::INFINITY);
        let (growth, scale) = if most < f64::INFINITY {
            (Growth::Bounded { low: 0.0, high: most }, most)
        } else {
            (Growth::Exponential { offset: 0.0, constant: option.spot }, option.spot)
        };
        Profile {
            rate,
            growth: Some(growth),
            regularity: Some(Regularity::Lipschitz { extremum: 0.0, time: 0.0, cap: 0.0 }),
            scale,
            range: [0.0, most],
            position_breaks: vec![option.log_strike],
            ..Profile::new(Side::Up)
        }
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        let ([means, deviations], len) = (paths.position_law(), out.len());
        OverPosition(self.option).map([&means[..len], &deviations[..len]], [out]);
        true
    }

    fn tabulated_values(&self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        if self.tabulated_error(paths.laws()).is_none() {
            return false;
        }
        let remains = paths.without_longest(Side::Up, Limits::NONE);
        let no_edges = remains.positions.map(|_| f64::NEG_INFINITY);
        let face = FreeFace::new(paths.laws(), &remains, out.len());
        out.copy_from_slice(
            &face.option_mean(&self.option, &remains.positions, &no_edges, Side::Up)[..out.len()],
        );
        true
    }

    fn tabulated_error(&self, laws: &FaceLaws) -> Option<f64> {
        option_error(&self.option, laws)
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::European { market: self.market, option: self.option.terms() })
    }
}

/// The value on one path.
struct OnePath(Vanilla);

impl Formula<2, 1> for OnePath {
    #[inline(always)]
    fn apply<R: Real>(&self, [position, _]: [R; 2]) -> [R; 1] {
        [self.0.value(position)]
    }
}

/// The mean over a normal X_T.
struct OverPosition(Vanilla);

impl Formula<2, 1> for OverPosition {
    #[inline(always)]
    fn apply<R: Real>(&self, [mean, deviation]: [R; 2]) -> [R; 1] {
        [self.0.mean_beyond(Normal { mean, deviation }, mean.splat(f64::NEG_INFINITY), Side::Up)]
    }
}
