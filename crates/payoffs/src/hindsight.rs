use stickbreak_core::{Conditional, Marginals};
use stickbreak_increments::{ParameterError, Side};
use stickbreak_random::{Formula, Real};
use stickbreak_tables::FaceLaws;

use crate::free_face::option_error;
use crate::lognormal::Normal;
use crate::payoff::values_from_formula;
use crate::record::Record;
use crate::terms::Window;
use crate::vanilla::Vanilla;
use crate::widest_face::WidestFace;
use crate::{Growth, Market, OptionType, Payoff, Profile, Terms, Windowed};

/// A call or a put on the highest or the lowest price: a lookback with a fixed strike.
#[derive(Clone, Debug)]
pub struct Hindsight {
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
        Self::of_record(Record::new(market, on), option, strike)
    }

    /// The same option, when the extremum so far is `price`.
    ///
    /// # Errors
    ///
    /// If `price` is on the wrong side of the spot, or out of range.
    pub fn with_running_extremum(self, price: f64) -> Result<Self, ParameterError> {
        Ok(Self { record: self.record.seasoned(price)?, ..self })
    }

    /// The same option on the extremum from `from` to `until`, both included. The spot counts only
    /// if `from` is 0.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `from` ≤ `until`, or if a window that opens later has a running extremum.
    pub fn within(self, from: f64, until: f64) -> Result<Windowed, ParameterError> {
        let option = Some((self.option.option, self.option.strike));
        Windowed::within(self.record.terms(), option, Window::new(from, until)?)
    }

    pub(crate) fn of_record(
        record: Record,
        option: OptionType,
        strike: f64,
    ) -> Result<Self, ParameterError> {
        Ok(Self { option: Vanilla::new(&record.market, option, strike)?, record })
    }
}

impl Payoff for Hindsight {
    values_from_formula!(|self| OnePath(self));

    fn profile(&self) -> Profile {
        let Self { option, record } = self;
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
            let gains_from_record = profile.monotone == Some(Side::Up);
            profile.least_reach = gains_from_record.then_some(strike_distance);
        }
        Profile { uses_position: false, range: [option.least(low, high), most], ..profile }
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        let face = WidestFace::of(paths, self.record.side);
        let inputs = [&face.extrema, &face.means, &face.deviations];
        OverWidestFace(self).map(inputs.map(|column| &column[..out.len()]), [out]);
        true
    }

    fn tabulated_values(&self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        if self.tabulated_error(paths.laws()).is_none() {
            return false;
        }
        self.record.tabulated_means(&self.option, paths, out);
        true
    }

    fn tabulated_error(&self, laws: &FaceLaws) -> Option<f64> {
        option_error(&self.option, laws)
    }

    fn terms(&self) -> Option<Terms> {
        let Vanilla { option, strike, .. } = self.option;
        Some(Terms::Hindsight { record: self.record.terms(), option, strike })
    }
}

/// The value on one path.
struct OnePath<'a>(&'a Hindsight);

impl Formula<2, 1> for OnePath<'_> {
    #[inline(always)]
    fn apply<R: Real>(&self, [_, extremum]: [R; 2]) -> [R; 1] {
        let Hindsight { option, record } = self.0;
        [option.value(record.log_return(extremum))]
    }
}

/// The mean over the widest face.
struct OverWidestFace<'a>(&'a Hindsight);

impl Formula<3, 1> for OverWidestFace<'_> {
    #[inline(always)]
    fn apply<R: Real>(&self, [extremum, mean, deviation]: [R; 3]) -> [R; 1] {
        let Hindsight { option, record } = self.0;
        [record.mean(option, extremum, Normal { mean, deviation })]
    }
}
