use stickbreak_core::Conditional;
use stickbreak_increments::{ParameterError, Side};
use stickbreak_random::{Formula, Real, math};

use crate::lognormal::Normal;
use crate::payoff::values_from_formula;
use crate::record::Record;
use crate::vanilla::Vanilla;
use crate::{Market, OptionType, Payoff, Profile};

/// A lookback with a floating strike: the put pays max S - S_T, and the call S_T - min S.
#[derive(Clone, Debug)]
pub struct Lookback(Gap);

/// The distance between the record and the last price.
#[derive(Clone, Debug)]
struct Gap(Record);

impl Lookback {
    /// The option, whose record starts at the spot.
    pub fn new(market: &Market, option: OptionType) -> Self {
        Self(Gap(Record::new(
            market,
            if option == OptionType::Put { Side::Up } else { Side::Down },
        )))
    }

    /// The same option, when the extremum so far is `price`.
    ///
    /// # Errors
    ///
    /// If `price` is on the wrong side of the spot, or out of range.
    pub fn with_running_extremum(self, price: f64) -> Result<Self, ParameterError> {
        Ok(Self(Gap(self.0.0.seasoned(price)?)))
    }
}

impl Gap {
    fn signed_spot(&self) -> f64 {
        self.0.side.sign() * self.0.market.spot
    }
}

impl Formula<2, 1> for Gap {
    #[inline(always)]
    fn apply<R: Real>(&self, [position, extremum]: [R; 2]) -> [R; 1] {
        [(math::exp(self.0.log_return(extremum)) - math::exp(position)) * self.signed_spot()]
    }
}

/// With no earlier record, exp(extremum) is a product over the faces. This multiplies by one.
struct Factor(f64);

impl Formula<4, 1> for Factor {
    #[inline(always)]
    fn apply<R: Real>(&self, [product, _, mean, deviation]: [R; 4]) -> [R; 1] {
        [product * Normal { mean, deviation }.mean_exp_outward(self.0)]
    }
}

/// The mean over every face, from that product and the law of X_T.
impl Formula<3, 1> for Gap {
    #[inline(always)]
    fn apply<R: Real>(&self, [product, mean, deviation]: [R; 3]) -> [R; 1] {
        [(product - Normal { mean, deviation }.mean_exp()) * self.signed_spot()]
    }
}

/// The mean over the widest face.
impl Formula<4, 1> for Gap {
    #[inline(always)]
    fn apply<R: Real>(&self, [position, extremum, mean, deviation]: [R; 4]) -> [R; 1] {
        let record = self.0.mean(&Vanilla::growth(), extremum, Normal { mean, deviation });
        [(record - Normal { mean: position + mean, deviation }.mean_exp()) * self.signed_spot()]
    }
}

impl Payoff for Lookback {
    values_from_formula!(|self| self.0);

    fn profile(&self) -> Profile {
        let record = &self.0.0;
        let highest = if record.side == Side::Up { f64::INFINITY } else { record.price };
        record.profile(record.growth(), Side::Up, highest, highest)
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        let (record, len) = (&self.0.0, out.len());
        if record.distance == 0.0 {
            let products = paths.fold(1.0, &Factor(record.side.sign()));
            let [means, deviations] = paths.position_law();
            self.0.map([&products[..len], &means[..len], &deviations[..len]], [out]);
        } else {
            self.0
                .map(paths.widest_face(record.side).each_ref().map(|column| &column[..len]), [out]);
        }
        true
    }
}
