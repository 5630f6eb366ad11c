//! What can be asked of the tail of a distance M, such as an extremum's, and how its quantiles and
//! shortfalls follow from the rest.

use stickbreak_increments::Side;
use stickbreak_payoffs::Terms;
use stickbreak_payoffs::terms::{Payout, Window};

use crate::method::{Number, Reason};

/// Enough to go from any first guess to any scale, and then to bisect.
const MOST_STEPS: u32 = 120;
/// While the quantile is not bracketed, a step changes the level by at most this factor.
const EXPANSION: f64 = 16.0;
/// The search ends with a step of this share of the tail's own length. That leaves its square in
/// the level, and so in a quantile's derivatives.
const CLOSE: f64 = 1e-5;

/// A function of a level b ≥ 0, which the path first passes at the time τ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    /// P(M > b).
    Chance,
    /// Minus the slope of that.
    Density,
    /// E max(M - b, 0).
    Excess,
    /// E min(τ, T).
    Time,
    /// The mean distance beyond b at τ, on the paths with τ ≤ T.
    Overshoot,
}

/// A payoff of the extremum on one side, in terms of its distance from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub(crate) side: Side,
    pub(crate) kind: Kind,
    /// The payoff's value over that for the distance: 1 or -1.
    pub(crate) sign: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// The level is negative if it is passed at the start.
    At { level: f64, measure: Measure },
    /// The least b with P(M > b) ≤ chance.
    Quantile { chance: f64 },
    /// The mean of the quantiles beyond that one.
    Shortfall { chance: f64 },
}

impl Question {
    /// What these terms ask, if they are about one extremum of X over the whole horizon.
    pub(crate) fn of(terms: &Terms) -> Option<Self> {
        let at = |side: Side, level: f64, measure| Self {
            side,
            kind: Kind::At { level: side.sign() * level + 0.0, measure },
            sign: 1.0,
        };
        let signed = |side: Side, kind| Self { side, kind, sign: side.sign() };
        let beyond = |side, below: f64| if side == Side::Up { 1.0 - below } else { below };
        Some(match *terms {
            Terms::Barriers(ref terms) => {
                let (side, step) = match (&terms.lower[..], &terms.upper[..]) {
                    ([], [step]) => (Side::Up, step),
                    ([step], []) => (Side::Down, step),
                    _ => return None,
                };
                let pays = [terms.on_hit(side), terms.on_miss] == [1.0, 0.0].map(Payout::Cash);
                let is_crossing = pays && terms.market.is_none() && terms.window == Window::ALL;
                is_crossing.then(|| at(side, step.level, Measure::Chance))?
            }
            Terms::PassageTime { side, level } => at(side, level, Measure::Time),
            Terms::Overshoot { side, level } => at(side, level, Measure::Overshoot),
            Terms::Extremum { side } => {
                Self { sign: side.sign(), ..at(side, 0.0, Measure::Excess) }
            }
            // sup X - X_T has the law of -inf X.
            Terms::Drawdown => at(Side::Down, 0.0, Measure::Excess),
            Terms::Quantile { side, probability } => {
                signed(side, Kind::Quantile { chance: beyond(side, probability) })
            }
            Terms::Shortfall { side, probability } => {
                signed(side, Kind::Shortfall { chance: beyond(side, probability) })
            }
            _ => return None,
        })
    }
}

/// The chance and the density at one level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) level: f64,
    pub(crate) chance: Number,
    pub(crate) density: Number,
}

impl Reading {
    /// Newton's step for the logarithm of the chance, if the reading is good enough for one.
    fn step_to(&self, chance: f64) -> Option<f64> {
        let is_known = |number: Number| number.value > 2.0 * number.error;
        (is_known(self.chance) && is_known(self.density))
            .then(|| libm::log(self.chance.value / chance) * self.length())
    }

    /// The distance over which the chance falls by the factor e.
    fn length(&self) -> f64 {
        self.chance.value / self.density.value
    }

    /// A distance within which the density changes little.
    fn reach(&self) -> f64 {
        self.length().min((1.0 - self.chance.value).abs() / self.density.value).min(self.level)
    }

    /// The level with this chance, which must be close by. It is smooth in the reading, so it has
    /// the right derivative when a parameter moves and the level stays.
    pub(crate) fn quantile(&self, chance: f64) -> Result<Number, Reason> {
        let step = self.step_to(chance).ok_or(UNRESOLVED)?;
        let density = self.density.value - self.density.error;
        let of_reading = (self.chance.error + step.abs() * self.density.error) / density;
        let of_bend = step * step / self.reach();
        Ok(Number { value: self.level + step, error: of_reading + of_bend })
    }

    /// The mean of the quantiles beyond that one, from E max(M - level, 0). It is the least value of
    /// level + excess/chance, so an error in the level counts only squared.
    pub(crate) fn shortfall(&self, chance: f64, excess: Number) -> Result<Number, Reason> {
        let quantile = self.quantile(chance)?;
        let distance = (quantile.value - self.level).abs() + quantile.error;
        let of_level = distance * ((self.chance.value - chance).abs() + self.chance.error);
        let value = self.level + excess.value / chance;
        Ok(Number { value, error: (excess.error + of_level) / chance })
    }
}

pub(crate) const UNRESOLVED: &str =
    "the transform does not resolve the law near the quantile, which is too far out or at an atom";

/// A positive level close to the one with this chance, from a first guess.
pub(crate) fn locate(
    chance: f64,
    guess: f64,
    mut read: impl FnMut(f64) -> Result<Reading, Reason>,
) -> Result<f64, Reason> {
    let (mut low, mut high, mut level) = (0.0, f64::INFINITY, guess);
    for _ in 0..MOST_STEPS {
        let reading = read(level)?;
        let step = reading.step_to(chance);
        let is_close = |step: f64| step.abs() <= CLOSE * reading.reach();
        // A chance that is lost in its error is taken to be small.
        let is_short = reading.chance.value > chance.max(reading.chance.error);
        if is_short {
            low = level
        } else {
            high = level
        }
        if let Some(step) = step.filter(|&step| is_close(step)) {
            return Ok(level + step);
        }
        if high - low <= CLOSE * CLOSE * low {
            return Ok(level);
        }
        let (least, most) = (low.max(level / EXPANSION), high.min(level * EXPANSION));
        level = match step.map(|step| level + step) {
            Some(next) if least < next && next < most => next,
            _ if high == f64::INFINITY => most,
            _ if low == 0.0 => least,
            _ => low.sqrt() * high.sqrt(),
        };
    }
    Err(UNRESOLVED.to_owned())
}
