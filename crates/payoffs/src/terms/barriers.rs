use stickbreak_bounds::Holder;
use stickbreak_increments::{Allowed, ParameterError, Side};

use super::window::delayed;
use super::{OptionTerms, Window};
use crate::Market;

/// One payment if the path hits a barrier, and another if it does not.
///
/// A price hits by touching a barrier. X itself, with no market, must pass it strictly.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BarrierTerms {
    /// The asset and the rate. With none, levels are values of X and nothing is discounted.
    pub market: Option<Market>,
    /// The steps of the lower barrier, the first of which is after 0. Empty if there is none.
    pub lower: Vec<Step>,
    /// Likewise for the upper barrier.
    pub upper: Vec<Step>,
    /// When the barriers are watched.
    pub window: Window,
    /// What is paid if the first hit is of the lower barrier. With one barrier, it equals
    /// `on_upper`.
    pub on_lower: Payout,
    /// What is paid if the first hit is of the upper barrier.
    pub on_upper: Payout,
    /// What is paid at expiry if there is no hit.
    pub on_miss: Payout,
    /// Whether cash for a hit is paid then, and not at expiry. An option always pays at expiry.
    pub is_paid_at_hit: bool,
    /// How the extremum's law behaves at the barrier, if that was stated.
    pub holder: Option<Holder>,
}

/// A level that holds after a time, up to and including that of the next step. The first holds at
/// the start too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// The time.
    pub after: f64,
    /// The level.
    pub level: f64,
}

/// What a contract with barriers pays in one of its outcomes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Payout {
    /// This amount, which may be 0.
    Cash(f64),
    /// An option on S_T.
    Option(OptionTerms),
}

impl BarrierTerms {
    /// The steps of the barrier on this side.
    pub fn steps(&self, side: Side) -> &[Step] {
        if side == Side::Up { &self.upper } else { &self.lower }
    }

    /// What is paid if the first hit is on this side.
    pub fn on_hit(&self, side: Side) -> Payout {
        if side == Side::Up { self.on_upper } else { self.on_lower }
    }

    /// The value of X at a level.
    pub fn position_of(&self, level: f64) -> f64 {
        self.market.map_or(level, |market| market.log_return(level))
    }

    pub(crate) fn steps_mut(&mut self, side: Side) -> &mut Vec<Step> {
        if side == Side::Up { &mut self.upper } else { &mut self.lower }
    }

    pub(crate) fn has_times(&self) -> bool {
        self.window != Window::ALL || self.lower.len() > 1 || self.upper.len() > 1
    }

    pub(crate) fn is_double(&self) -> bool {
        !self.lower.is_empty() && !self.upper.is_empty()
    }

    pub(super) fn delay(&mut self, by: f64) {
        self.window = self.window.delayed(by);
        for steps in [&mut self.lower, &mut self.upper] {
            steps.iter_mut().for_each(|step| step.after = delayed(step.after, by).max(0.0));
            let begun = steps.partition_point(|step| step.after == 0.0);
            steps.drain(..begun.saturating_sub(1));
        }
    }

    pub(crate) fn allowed_levels(&self) -> Allowed {
        if self.market.is_some() { Allowed::POSITIVE } else { Allowed::REAL }
    }

    /// Checks that there is a barrier, that steps rise in time, and that the lower barrier is
    /// always below the upper one.
    pub(crate) fn check(&self) -> Result<(), ParameterError> {
        if self.lower.is_empty() && self.upper.is_empty() {
            return Err(ParameterError::new("barrier", f64::NAN, "given on at least one side"));
        }
        for side in [Side::Down, Side::Up] {
            let (steps, others) = (self.steps(side), self.steps(side.opposite()));
            for (index, step) in steps.iter().enumerate() {
                self.allowed_levels().check("barrier", step.level)?;
                match index.checked_sub(1) {
                    Some(before) => check_later(steps[before].after, step.after)?,
                    None => drop(Allowed::between(0.0, 0.0).check("until", step.after)?),
                }
                let begun = others.partition_point(|other| other.after <= step.after);
                if let Some(other) = others[..begun].last() {
                    check_order(side, step.level, other.level)?;
                }
            }
        }
        Ok(())
    }
}

/// Checks a level on `side` against the one opposite it.
pub(crate) fn check_order(side: Side, own: f64, opposite: f64) -> Result<(), ParameterError> {
    let (lower, upper) = if side == Side::Up { (opposite, own) } else { (own, opposite) };
    if lower < upper {
        return Ok(());
    }
    Err(ParameterError::new("lower", lower, format!("below upper, which is {upper}")))
}

pub(crate) fn check_later(last: f64, time: f64) -> Result<(), ParameterError> {
    if Allowed::TIME.check("until", time)? > last {
        return Ok(());
    }
    Err(ParameterError::new("until", time, format!("above {last}, as the times must rise")))
}
