use stickbreak_core::{Block, Conditional, Marginals};
use stickbreak_increments::{ParameterError, Side};
use stickbreak_random::{Formula, Real, math};
use stickbreak_tables::FaceLaws;

use crate::free_face::option_error;
use crate::lognormal::Normal;
use crate::payoff::values_from_formula;
use crate::record::Record;
use crate::terms::Window;
use crate::vanilla::Vanilla;
use crate::widest_face::WidestFace;
use crate::{Market, OptionType, Payoff, Profile, Terms, Windowed};

/// A lookback with a floating strike: the put pays max S - S_T, and the call S_T - min S.
#[derive(Clone, Debug)]
pub struct Lookback {
    record: Record,
}

impl Lookback {
    /// The option, whose record starts at the spot.
    pub fn new(market: &Market, option: OptionType) -> Self {
        let side = if option == OptionType::Put { Side::Up } else { Side::Down };
        Self { record: Record::new(market, side) }
    }

    /// The same option, when the extremum so far is `price`.
    ///
    /// # Errors
    ///
    /// If `price` is on the wrong side of the spot, or out of range.
    pub fn with_running_extremum(self, price: f64) -> Result<Self, ParameterError> {
        Ok(Self { record: self.record.seasoned(price)? })
    }

    /// The same option on the extremum from `from` to `until`, both included. The spot counts only
    /// if `from` is 0.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `from` ≤ `until`, or if a window that opens later has a running extremum.
    pub fn within(self, from: f64, until: f64) -> Result<Windowed, ParameterError> {
        Windowed::within(self.record.terms(), None, Window::new(from, until)?)
    }

    pub(crate) fn of_record(record: Record) -> Self {
        Self { record }
    }
}

impl Payoff for Lookback {
    values_from_formula!(|self| OnePath(self.record));

    fn profile(&self) -> Profile {
        let record = &self.record;
        let highest = if record.side == Side::Up { f64::INFINITY } else { record.price };
        record.profile(record.growth(), Side::Up, highest, highest)
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        let (record, len) = (self.record, out.len());
        if record.distance == 0.0 {
            // With no earlier record, exp(extremum) is a product over the faces.
            let products = paths.fold(1.0, &MultiplyByFace(record.side));
            let [means, deviations] = paths.position_law();
            OverEveryFace(record).map([&products[..len], &means[..len], &deviations[..len]], [out]);
        } else {
            let face = WidestFace::of(paths, record.side);
            let inputs = [&face.positions, &face.extrema, &face.means, &face.deviations];
            OverWidestFace(record).map(inputs.map(|column| &column[..len]), [out]);
        }
        true
    }

    fn tabulated_values(&self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        let (record, laws, len) = (self.record, paths.laws(), out.len());
        let mut extremes = [0.0; Block::MAX_PATHS];
        match laws.exponential_means() {
            Some(means) if record.distance == 0.0 => {
                Exp.map([&paths.sum_of_means(means, record.side)[..len]], [&mut extremes[..len]]);
            }
            _ if self.tabulated_error(laws).is_some() => {
                record.tabulated_means(&Vanilla::unit_price(), paths, &mut extremes[..len])
            }
            _ => return false,
        }
        LessForward { record, growth_rate: laws.growth_rate() }
            .map([&extremes[..len], paths.horizons()], [out]);
        true
    }

    fn tabulated_error(&self, laws: &FaceLaws) -> Option<f64> {
        if self.record.distance == 0.0 && laws.exponential_means().is_some() {
            return Some(0.0);
        }
        Some(self.record.market.spot * option_error(&Vanilla::unit_price(), laws)?)
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::Lookback { record: self.record.terms() })
    }
}

/// The payment, from the record and the last price as multiples of the spot.
#[inline(always)]
fn payment<R: Real>(record: &Record, extreme: R, last: R) -> R {
    (extreme - last) * (record.side.sign() * record.market.spot)
}

/// The value on one path.
struct OnePath(Record);

impl Formula<2, 1> for OnePath {
    #[inline(always)]
    fn apply<R: Real>(&self, [position, extremum]: [R; 2]) -> [R; 1] {
        [payment(&self.0, math::exp(self.0.log_return(extremum)), math::exp(position))]
    }
}

/// Multiplies by the mean of exp(one face's outward part).
struct MultiplyByFace(Side);

impl Formula<4, 1> for MultiplyByFace {
    #[inline(always)]
    fn apply<R: Real>(&self, [product, _, mean, deviation]: [R; 4]) -> [R; 1] {
        [product * Normal { mean, deviation }.mean_exp_outward(self.0)]
    }
}

/// The mean over every face, from that product and the law of X_T.
struct OverEveryFace(Record);

impl Formula<3, 1> for OverEveryFace {
    #[inline(always)]
    fn apply<R: Real>(&self, [product, mean, deviation]: [R; 3]) -> [R; 1] {
        [payment(&self.0, product, Normal { mean, deviation }.mean_exp())]
    }
}

/// The mean over the widest face.
struct OverWidestFace(Record);

impl Formula<4, 1> for OverWidestFace {
    #[inline(always)]
    fn apply<R: Real>(&self, [position, extremum, mean, deviation]: [R; 4]) -> [R; 1] {
        let extreme = self.0.mean(&Vanilla::unit_price(), extremum, Normal { mean, deviation });
        let last = Normal { mean: position + mean, deviation }.mean_exp();
        [payment(&self.0, extreme, last)]
    }
}

struct Exp;

impl Formula<1, 1> for Exp {
    #[inline(always)]
    fn apply<R: Real>(&self, [x]: [R; 1]) -> [R; 1] {
        [math::exp(x)]
    }
}

/// The mean payment, from the mean record as a multiple of the spot, and the horizon.
struct LessForward {
    record: Record,
    growth_rate: f64,
}

impl Formula<2, 1> for LessForward {
    #[inline(always)]
    fn apply<R: Real>(&self, [extreme, horizon]: [R; 2]) -> [R; 1] {
        [payment(&self.record, extreme, math::exp(horizon * self.growth_rate))]
    }
}
