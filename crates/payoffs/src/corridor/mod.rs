//! A contract with barriers, laid out on a calendar.

mod discount;
mod layout;
mod scan;

use stickbreak_bounds::Regularity;
use stickbreak_core::{Calendar, ChainBlock};
use stickbreak_increments::{ParameterError, Side};

use self::discount::Discount;
use self::layout::{Room, Stretch, stretches};
use crate::passage::Passage;
use crate::payment::Payment;
use crate::terms::BarrierTerms;
use crate::{Growth, PeriodPayoff, Profile};

/// One payment if a path leaves the room between its barriers, and another if it stays.
///
/// With one barrier, its values have the contract's mean. With two, each link shows whether it
/// passes each barrier but not whether it truly passes both. The mean of the values then lies
/// within the mean of the [`gaps`](Self::gaps) of the contract's: below it if a hit loses money.
#[derive(Clone, Debug)]
pub struct Corridor {
    /// They follow each other. There is none if nothing is watched.
    stretches: Vec<Stretch>,
    on_hit: Payment,
    on_miss: Payment,
    side: Side,
    discount: Discount,
    /// The cash for a hit, if it is paid at the hit and that matters.
    cash_at_hit: Option<f64>,
    horizon: f64,
    is_end_watched: bool,
    warning: Option<String>,
}

impl Corridor {
    /// The contract with these terms, whose own side and payments are those of `passage`.
    pub(crate) fn new(
        passage: &Passage,
        terms: &BarrierTerms,
        rates: &[(f64, f64)],
        calendar: &Calendar,
    ) -> Result<Self, ParameterError> {
        let horizon = calendar.horizon();
        let [from, until] = terms.window.ends(horizon)?;
        if let Some(late) = terms.lower.iter().chain(&terms.upper).find(|step| step.after > horizon)
        {
            let allowed = format!("at most the horizon, {horizon}");
            return Err(ParameterError::new("until", late.after, allowed));
        }
        let discount = Discount::new(rates, horizon);
        let cash_at_hit = match passage.on_hit {
            Payment::Cash(cash) if terms.is_paid_at_hit && cash != 0.0 => Some(cash),
            _ => None,
        };
        let cash_at_hit = cash_at_hit.filter(|_| !discount.is_trivial());
        if let ([lower, ..], [_, ..]) = (&terms.lower[..], &terms.upper[..]) {
            let unseen = match cash_at_hit {
                _ if terms.on_lower != terms.on_upper => {
                    Some("which of two barriers is passed first")
                }
                Some(_) => Some("when the first of two barriers is hit"),
                None => None,
            };
            if let Some(unseen) = unseen {
                let allowed = format!(
                    "left out, as simulation cannot tell {unseen}; only the transforms of solve can"
                );
                return Err(ParameterError::new("lower", lower.level, allowed));
            }
        }
        let mut corridor = Self {
            stretches: stretches(terms, from, until),
            on_hit: passage.on_hit,
            on_miss: passage.on_miss,
            side: passage.level.side,
            cash_at_hit,
            discount,
            horizon,
            is_end_watched: until == horizon && calendar.watches(horizon, horizon),
            warning: None,
        };
        if until < from || !calendar.watches(from, until) {
            corridor.stretches.clear();
            let warning = format!("the window from {from} to {until} holds no date to watch");
            // That is no surprise for a contract that expires now.
            corridor.warning = (horizon > 0.0).then_some(warning);
        } else if corridor.is_already_hit() {
            corridor.warning = warning_of_hit(passage, terms);
        }
        Ok(corridor)
    }

    fn is_already_hit(&self) -> bool {
        self.stretches.first().is_some_and(|first| first.from == 0.0 && first.room.excludes(0.0))
    }

    /// The time from which it is watched and the time until which, unless the path cannot matter.
    pub fn window(&self) -> Option<[f64; 2]> {
        let window = [self.stretches.first()?.from, self.stretches.last()?.until];
        (!self.is_already_hit()).then_some(window)
    }

    /// How far X must go to this side to pass the nearest barrier there, if there is one.
    pub fn distance(&self, side: Side) -> Option<f64> {
        self.window()?;
        let distances = self.stretches.iter().map(|stretch| stretch.room.distance(side));
        distances.reduce(f64::min).filter(|distance| distance.is_finite())
    }

    /// The distances to the barriers that apply at the start, which the spot must not cross.
    fn distances_at_start(&self) -> Vec<f64> {
        let first =
            self.stretches.first().filter(|first| first.from == 0.0 && !self.is_already_hit());
        let distances = first.into_iter().flat_map(|first| [first.room.upper, -first.room.lower]);
        distances.filter(|distance| distance.is_finite()).collect()
    }

    /// Whether it has barriers on both sides.
    pub fn is_double(&self) -> bool {
        self.distance(Side::Up).is_some() && self.distance(Side::Down).is_some()
    }

    /// Whether it needs a chain's [early paths](stickbreak_core::Chain::with_early_paths).
    pub fn is_paid_at_hit(&self) -> bool {
        self.cash_at_hit.is_some() && self.window().is_some()
    }

    /// The least and the greatest X at which a path can end with no hit. Either may be infinite.
    pub fn ends_of_miss(&self) -> [f64; 2] {
        let Room { lower, upper } = self.last_room();
        [lower, upper]
    }

    fn last_room(&self) -> Room {
        self.stretches.last().filter(|_| self.is_end_watched).map_or(Room::ALL, |last| last.room)
    }

    /// The value of a path that has a hit and ends at `position`, at its largest.
    pub fn on_hit(&self, position: f64) -> f64 {
        let [_, largest] = self.discount.range();
        self.cash_at_hit.map_or_else(|| self.on_hit.paid(position), |cash| cash * largest)
    }

    /// The value of a path that has no hit and ends at `position`.
    pub fn on_miss(&self, position: f64) -> f64 {
        self.on_miss.paid(position) * self.own_discount()
    }

    /// Values are paid at the horizon, unless some cash is paid at the hit: then they are
    /// discounted already, and this is the factor for the horizon.
    fn own_discount(&self) -> f64 {
        if self.cash_at_hit.is_some() { self.discount.factor(self.horizon) } else { 1.0 }
    }

    fn range(&self) -> [f64; 2] {
        let on_hit = match self.cash_at_hit {
            Some(cash) if self.is_already_hit() => [cash; 2],
            Some(cash) => self.discount.range().map(|factor| cash * factor),
            None => self.on_hit.range(),
        };
        let [[low, below_upper], [_, above_lower]] = [Side::Up, Side::Down]
            .map(|side| self.on_miss.range_short_of(side, self.last_room().distance(side)));
        let on_miss = [low, below_upper.min(above_lower)]
            .map(|end| if end.is_finite() { end * self.own_discount() } else { end });
        if self.is_already_hit() {
            on_hit
        } else if self.stretches.is_empty() {
            on_miss
        } else {
            [on_hit[0].min(on_miss[0]), on_hit[1].max(on_miss[1])]
        }
    }
}

fn warning_of_hit(passage: &Passage, terms: &BarrierTerms) -> Option<String> {
    let (Some(lower), Some(upper)) = (terms.lower.first(), terms.upper.first()) else {
        return passage.level.warning.clone();
    };
    let (lower, upper) = (lower.level, upper.level);
    let start =
        terms.market.map_or("the start 0".into(), |market| format!("the spot {}", market.spot));
    Some(format!(
        "{start} is not within the corridor from {lower} to {upper}, so a barrier is already reached"
    ))
}

impl PeriodPayoff for Corridor {
    fn profile(&self) -> Profile {
        let (option, range @ [low, high]) =
            (self.on_hit.option().or(self.on_miss.option()), self.range());
        let (growth, scale) = match option {
            Some(option) if high == f64::INFINITY => {
                let offset = self.on_hit(f64::MIN).max(self.on_miss(f64::MIN));
                (Growth::Exponential { offset, constant: option.spot }, option.spot)
            }
            _ => (Growth::Bounded { low, high }, high - low),
        };
        let regularity = match self.window() {
            Some(_) => Regularity::Barrier { jump: high - low, holder: None },
            None => Regularity::Lipschitz { extremum: 0.0, time: 0.0, cap: 0.0 },
        };
        Profile {
            rate: if self.cash_at_hit.is_some() { 0.0 } else { self.discount.mean_rate() },
            growth: Some(growth),
            regularity: Some(regularity),
            uses_position: option.is_some(),
            scale,
            range,
            extremum_breaks: self.distances_at_start(),
            position_breaks: Vec::from_iter(option.map(|option| option.log_strike)),
            warning: self.warning.clone(),
            needs_periods: true,
            ..Profile::new(self.side)
        }
    }

    fn cuts(&self) -> Vec<f64> {
        let ends = self.stretches.iter().flat_map(|stretch| [stretch.from, stretch.until]);
        ends.chain(self.discount.changes().filter(|_| self.is_paid_at_hit())).collect()
    }

    fn values(&self, paths: &ChainBlock, out: &mut [f64]) {
        match self.cash_at_hit {
            Some(cash) => self.values_paid_at_hit(cash, paths, out),
            None => self.values_paid_at_horizon(paths, out),
        }
    }

    fn corridor(&self) -> Option<&Corridor> {
        Some(self)
    }
}
