use stickbreak_core::Conditional;
use stickbreak_increments::{ParameterError, Side};
use stickbreak_random::{Formula, Real};

use crate::lognormal::Normal;
use crate::payoff::values_from_formula;
use crate::record::Record;
use crate::vanilla::Vanilla;
use crate::{Growth, Market, OptionType, Payoff, Profile};

/// A call or a put on the highest or the lowest price: a lookback with a fixed strike.
#[derive(Clone, Debug)]
pub struct Hindsight(OnRecord);

#[derive(Clone, Debug)]
struct OnRecord {
    option: Vanilla,
    record: Record,
}

impl Hindsight {
    /// The option on the maximum ([`Side::Up`]) or the minimum ([`Side::Down`]).
    ///
    /// # Errors
    ///
    /// If `strike` is negative or out of range.
    pub fn new(
        market: &Market,
        option: OptionType,
        on: Side,
        strike: f64,
    ) -> Result<Self, ParameterError> {
        Ok(Self(OnRecord {
            option: Vanilla::new(market, option, strike)?,
            record: Record::new(market, on),
        }))
    }

    /// The same option, when the extremum so far is `price`.
    ///
    /// # Errors
    ///
    /// If `price` is on the wrong side of the spot, or out of range.
    pub fn with_running_extremum(self, price: f64) -> Result<Self, ParameterError> {
        Ok(Self(OnRecord { record: self.0.record.seasoned(price)?, ..self.0 }))
    }
}

impl Formula<2, 1> for OnRecord {
    #[inline(always)]
    fn apply<R: Real>(&self, [_, extremum]: [R; 2]) -> [R; 1] {
        [self.option.value(self.record.log_return(extremum))]
    }
}

/// The mean over the widest face.
impl Formula<3, 1> for OnRecord {
    #[inline(always)]
    fn apply<R: Real>(&self, [extremum, mean, deviation]: [R; 3]) -> [R; 1] {
        [self.record.mean(&self.option, extremum, Normal { mean, deviation })]
    }
}

impl Payoff for Hindsight {
    values_from_formula!(|self| self.0);

    fn profile(&self) -> Profile {
        let OnRecord { option, record } = &self.0;
        let (low, high) = if record.side == Side::Up {
            (record.price, f64::INFINITY)
        } else {
            (0.0, record.price)
        };
        let most = option.most(low, high);
        let growth = if most < f64::INFINITY {
            Growth::Bounded { low: 0.0, high: most }
        } else {
            record.growth()
        };
        let mut profile = match option.option {
            OptionType::Call => record.profile(growth, record.side, most, high),
            OptionType::Put => {
                record.profile(growth, record.side.opposite(), most, high.min(option.strike))
            }
        };
        let strike_distance = record.side.sign() * option.log_strike;
        if strike_distance > record.distance {
            profile.extremum_breaks.push(strike_distance);
        }
        Profile { uses_position: false, range: [option.least(low, high), most], ..profile }
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        let [_, extrema, means, deviations] = paths.widest_face(self.0.record.side);
        self.0.map([&extrema, &means, &deviations].map(|column| &column[..out.len()]), [out]);
        true
    }
}
