//! One payment if the extremum passes a level, and another if it does not: the heart of every
//! barrier payoff.

mod smoothed;
mod tabulated;

use stickbreak_bounds::{Holder, Regularity};
use stickbreak_core::{Conditional, Marginals};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Mask, Real};
use stickbreak_tables::FaceLaws;

use crate::payment::Payment;
use crate::payoff::values_from_formula;
use crate::vanilla::Vanilla;
use crate::{Cuts, Growth, Market, Payoff, Profile, SmoothedPaths};

/// A level of X must be passed by more than this share of itself. Otherwise rounding would carry
/// three jumps of 0.1 past 0.3.
const ROUNDING: f64 = 1e-13;

/// Both payments are made at the horizon.
#[derive(Clone, Debug)]
pub(crate) struct Passage {
    pub(crate) level: Level,
    pub(crate) on_hit: Payment,
    pub(crate) on_miss: Payment,
    pub(crate) holder: Option<Holder>,
}

#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub(crate) side: Side,
    /// As the user gave it: a price if there is a market, and else a value of X.
    pub(crate) given: f64,
    pub(crate) market: Option<Market>,
    state: State,
    /// The interest rate, which is 0 for a level of X itself.
    pub(crate) rate: f64,
    pub(crate) warning: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    /// The extremum passes if it gets further than this from 0.
    Ahead {
        distance: f64,
    },
    AlreadyHit,
}

impl Level {
    /// A level of X, which the extremum must pass strictly.
    pub(crate) fn of_process(side: Side, level: f64) -> Self {
        let state = State::at(distance(None, side, level));
        Self { side, given: level, market: None, state, rate: 0.0, warning: None }
    }

    /// A barrier on the price, which it is enough to touch.
    pub(crate) fn of_price(market: &Market, side: Side, barrier: f64) -> Self {
        let state = State::at(distance(Some(market), side, barrier));
        let warning = (state == State::AlreadyHit).then(|| {
            format!("the barrier {barrier} is already reached at the spot {}", market.spot)
        });
        Self { side, given: barrier, market: Some(*market), state, rate: market.rate, warning }
    }

    /// How far the extremum must get from 0, or -∞ if the level is hit already.
    fn distance(&self) -> f64 {
        match self.state {
            State::Ahead { distance } => distance,
            State::AlreadyHit => f64::NEG_INFINITY,
        }
    }

    pub(crate) fn is_already_hit(&self) -> bool {
        self.state == State::AlreadyHit
    }
}

/// The distance from 0 that X must exceed to pass a level on this side.
pub(crate) fn distance(market: Option<&Market>, side: Side, level: f64) -> f64 {
    match market {
        Some(market) => (side.sign() * market.log_return(level)).next_down(),
        None => side.sign() * level * (1.0 + ROUNDING),
    }
}

impl State {
    fn at(distance: f64) -> Self {
        if distance < 0.0 { Self::AlreadyHit } else { Self::Ahead { distance } }
    }
}

impl Passage {
    pub(crate) fn new(level: Level, on_hit: Payment, on_miss: Payment) -> Self {
        Self { level, on_hit, on_miss, holder: None }
    }

    fn option(&self) -> Option<Vanilla> {
        self.on_hit.option().or(self.on_miss.option())
    }

    fn range(&self) -> [f64; 2] {
        let [hit_low, hit_high] = self.on_hit.range();
        let State::Ahead { distance } = self.level.state else { return [hit_low, hit_high] };
        let [miss_low, miss_high] = self.on_miss.range_short_of(self.level.side, distance);
        [hit_low.min(miss_low), hit_high.max(miss_high)]
    }

    /// How a hit changes the value, and the only way in which it can, if there is just one. It can
    /// change only that of a path which ends short of the level.
    fn effect_of_hit(&self) -> (Regularity, Option<Side>) {
        let State::Ahead { distance } = self.level.state else {
            return (Regularity::Lipschitz { extremum: 0.0, time: 0.0, cap: 0.0 }, None);
        };
        let [hit_low, hit_high] = self.on_hit.range_short_of(self.level.side, distance);
        let [miss_low, miss_high] = self.on_miss.range_short_of(self.level.side, distance);
        let (most_gained, most_lost) = (hit_high - miss_low, miss_high - hit_low);
        let direction = if most_lost <= 0.0 {
            Some(Side::Up)
        } else if most_gained <= 0.0 {
            Some(Side::Down)
        } else {
            None
        };
        (Regularity::Barrier { jump: most_gained.max(most_lost), holder: self.holder }, direction)
    }
}

impl Payoff for Passage {
    values_from_formula!(|self| OnePath(self));

    fn profile(&self) -> Profile {
        let [low, high] = self.range();
        let (growth, scale) = match self.option() {
            Some(option) if high == f64::INFINITY => {
                let ([cash_on_hit, _], [cash_on_miss, _]) =
                    (self.on_hit.range(), self.on_miss.range());
                let offset = cash_on_hit.max(cash_on_miss);
                (Growth::Exponential { offset, constant: option.spot }, option.spot)
            }
            _ => (Growth::Bounded { low, high }, high - low),
        };
        let (regularity, monotone) = self.effect_of_hit();
        let extremum_breaks = match self.level.state {
            State::Ahead { distance } => vec![distance],
            State::AlreadyHit => Vec::new(),
        };
        let pays_on_miss = !matches!(self.on_miss, Payment::Cash(0.0));
        Profile {
            least_reach: extremum_breaks.first().copied().filter(|_| !pays_on_miss),
            rate: self.level.rate,
            growth: Some(growth),
            regularity: Some(regularity),
            monotone,
            uses_position: self.option().is_some(),
            scale,
            range: [low, high],
            extremum_breaks,
            position_breaks: Vec::from_iter(self.option().map(|option| option.log_strike)),
            warning: self.level.warning.clone(),
            ..Profile::new(self.level.side)
        }
    }

    fn smoothed_values(&self, paths: Conditional<'_>, out: &mut [f64]) -> bool {
        self.shared_values(SmoothedPaths::Normals(paths), &mut Cuts::default(), out)
    }

    fn shared_values(&self, paths: SmoothedPaths<'_>, cuts: &mut Cuts, out: &mut [f64]) -> bool {
        // Over tables, only an option has enough to share to give up its own conditioning.
        if let SmoothedPaths::Tables(paths) = paths
            && (self.option().is_none() || self.tabulated_error(paths.laws()).is_none())
        {
            return false;
        }
        smoothed::means(self, paths, cuts, out);
        true
    }

    fn tabulated_values(&self, paths: Marginals<'_>, out: &mut [f64]) -> bool {
        if self.tabulated_error(paths.laws()).is_none() {
            return false;
        }
        tabulated::means(self, paths, out);
        true
    }

    fn tabulated_error(&self, laws: &FaceLaws) -> Option<f64> {
        tabulated::error(self, laws)
    }
}

/// The value on one path, from its position and its extremum.
struct OnePath<'a>(&'a Passage);

impl Formula<2, 1> for OnePath<'_> {
    #[inline(always)]
    fn apply<R: Real>(&self, [position, extremum]: [R; 2]) -> [R; 1] {
        let Passage { level, on_hit, on_miss, .. } = self.0;
        let if_hit = on_hit.value(position);
        let State::Ahead { distance } = level.state else { return [if_hit] };
        let is_hit = (extremum * level.side.sign()).gt(distance);
        [is_hit.select(if_hit, on_miss.value(position))]
    }
}
