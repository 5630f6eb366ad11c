//! The extremum of a process with jumps on one side, and the choice of nodes for one level.

use std::f64::consts::PI;

use stickbreak_increments::Side;

use super::exponent::Exponent;
use super::ripple::{Ripple, Search, jump_size};
use super::rule::{Rule, more_terms};
use crate::case::Stretch;
use crate::method::Precision;

/// The most terms in time by those in the level that ripples may ask for: about a tenth of a second.
const MOST_TERM_PAIRS: f64 = 5e5;
const MOST_TERMS: f64 = 2000.0;
/// The lines move if Chernoff's bound on the chance is below exp of this.
const LN_RARE: f64 = -4.0;
/// A line keeps 1/level from s = 0, and this much more at each precision, so that no two are one.
const CLEARANCE_BY_RUNG: f64 = 0.3;
/// A rule that sees this many periods of a comb of ripples shows its own error, as at a lone kink.
const TEETH: f64 = 2.0;
/// No float holds exp of this.
pub(super) const LN_NOTHING: f64 = -690.0;
/// Thirds that are cut off the range of the best tilt, which leave a ten-thousandth of it.
const TRISECTIONS: u32 = 24;
/// A ripple in a chance is at most this times ∂chance/∂T/(variance·frequency²). For jumps of one
/// size against an equal drift it is 2.
const RIPPLE: f64 = 5.0;

/// M, the distance of one extremum from 0, up to a horizon that may be infinite.
pub(super) struct Extremum<'a> {
    pub(super) psi: Exponent<'a>,
    /// Whether the jumps lead towards it. If not, it is reached without one.
    pub(super) is_jumped_to: bool,
    pub(super) horizon: f64,
}

/// What is chosen for one level, and stays while a parameter moves.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) level: f64,
    /// Its growth is minus the tilt.
    pub(super) in_level: Rule,
    pub(super) in_time: Rule,
    /// The ripples that the rules miss are at most this times ∂chance/∂T.
    pub(super) missed: f64,
    /// The first of them.
    pub(super) ripple: Option<Ripple>,
}

impl<'a> Extremum<'a> {
    /// On this side, if the process jumps to one side at most.
    pub(super) fn new(stretch: &Stretch<'a>, side: Side, horizon: f64) -> Option<Self> {
        let is_jumped_to = stretch.law().can_jump(side);
        if is_jumped_to && stretch.law().can_jump(side.opposite()) {
            return None;
        }
        let psi = Exponent::new(
            stretch.law(),
            stretch.drift,
            if is_jumped_to { side } else { side.opposite() },
        );
        Some(Self { psi, is_jumped_to, horizon })
    }

    /// The mean rate at which the process moves towards it.
    pub(super) fn drift(&self) -> f64 {
        if self.is_jumped_to { self.psi.mean() } else { -self.psi.mean() }
    }

    /// The largest value that it can have.
    pub(super) fn furthest(&self) -> f64 {
        match self.psi.speed {
            _ if self.is_jumped_to => f64::INFINITY,
            speed if speed > 0.0 => speed * self.horizon,
            _ => 0.0,
        }
    }

    /// A level of the right order.
    pub(super) fn usual_level(&self) -> f64 {
        let (variance, drift) = (self.psi.cumulant(2), self.drift());
        let spread = (variance * self.horizon).sqrt();
        let level =
            if drift < 0.0 { spread.min(variance / -drift) } else { spread + drift * self.horizon };
        if level.is_normal() { level } else { 1.0 }
    }

    /// The rules for a level, as if there were no ripples.
    pub(super) fn plan(&self, level: f64, precision: Precision) -> Plan {
        let rule = |growth| Rule { growth, ..Rule::of(precision) };
        let tilt = self.best_tilt(level);
        let (mut in_level, in_time) = (rule(-tilt), rule(self.growth(tilt)));
        // At s = 0 the transforms are 0/0.
        let clearance = 1.0 + CLEARANCE_BY_RUNG * precision.rung as f64;
        if (-1.0..clearance).contains(&in_level.damping(level)) {
            in_level.growth += (clearance - in_level.damping(level)) / level;
        }
        Plan { level, in_level, in_time, missed: 0.0, ripple: None }
    }

    /// The rate g for which P(M > level) ≤ exp(g·horizon - tilt·level) at all levels and horizons.
    fn growth(&self, tilt: f64) -> f64 {
        if tilt == 0.0 { 0.0 } else { self.psi.real(self.argument(tilt)).max(0.0) }
    }

    /// The s at which Ψ tilts paths towards the extremum.
    fn argument(&self, tilt: f64) -> f64 {
        if self.is_jumped_to { -tilt } else { tilt }
    }

    /// The tilt of the least such bound, or 0 if that is not small. Errors are then shares of the
    /// bound, so that a small chance keeps its digits.
    fn best_tilt(&self, level: f64) -> f64 {
        let ln_bound = |tilt: f64| match self.growth(tilt) {
            0.0 => -tilt * level,
            growth => growth * self.horizon - tilt * level,
        };
        let mut tilt = -LN_RARE / level;
        if level == 0.0 || level >= self.furthest() || ln_bound(tilt) >= 0.0 {
            return 0.0;
        }
        while ln_bound(tilt) > LN_NOTHING && ln_bound(2.0 * tilt) < ln_bound(tilt) {
            tilt *= 2.0;
        }
        let (mut low, mut high) = (tilt / 2.0, 2.0 * tilt);
        for _ in 0..TRISECTIONS {
            let third = (high - low) / 3.0;
            if ln_bound(low + third) <= ln_bound(high - third) {
                high -= third
            } else {
                low += third
            }
        }
        if ln_bound(low) < LN_RARE { low } else { 0.0 }
    }

    /// The plan with enough terms to see the ripples, where those are affordable, and with a bound on
    /// the others.
    pub(super) fn with_ripples(&self, mut plan: Plan, precision: Precision) -> Plan {
        if plan.level >= self.furthest() {
            return plan;
        }
        let mut missed = Vec::new();
        for ripple in self.ripples(&plan, precision) {
            let periods = TEETH * ripple.spacing;
            let [of_level, of_time] = match self.is_jumped_to {
                true if self.horizon.is_infinite() => [plan.level, 0.0],
                false if self.horizon.is_infinite() => [0.0, 0.0],
                true => [plan.level, self.horizon],
                false => [0.0, self.horizon - plan.level / self.psi.speed],
            };
            let of_time = of_time * ripple.beat / ripple.frequency;
            let needed = [of_level, of_time].map(|length| Rule::terms_to_see(periods * length));
            let terms_at = |factor: f64| {
                let own = [plan.in_level.terms, plan.in_time.terms];
                [0, 1].map(|index| (factor * needed[index]).max(own[index] as f64))
            };
            let is_affordable = |&[one, other]: &[f64; 2]| {
                one.max(other) <= MOST_TERMS && one * other <= MOST_TERM_PAIRS
            };
            let factors = (0..=precision.rung).rev().map(more_terms);
            match factors.map(terms_at).find(is_affordable) {
                Some(terms) => {
                    [plan.in_level.terms, plan.in_time.terms] = terms.map(|own| own as usize)
                }
                None => missed.push(ripple),
            }
        }
        let sizes = missed.iter().map(|ripple| {
            let Ripple { frequency, beat, strength, .. } = *ripple;
            if self.has_atoms() {
                2.0 * PI * strength / beat.max(frequency * self.drift())
            } else {
                RIPPLE * strength / (self.psi.cumulant(2) * frequency * frequency)
            }
        });
        // The bound for a stair holds all its harmonics.
        let size = if self.has_atoms() { sizes.fold(0.0, f64::max) } else { sizes.sum() };
        Plan { missed: size, ripple: missed.first().copied(), ..plan }
    }

    /// Whether jumps on a lattice make stairs of the chance, and not only kinks.
    fn has_atoms(&self) -> bool {
        !self.is_jumped_to || self.psi.speed <= 0.0
    }

    fn ripples(&self, plan: &Plan, precision: Precision) -> Vec<Ripple> {
        let drift = self.drift();
        let passage =
            if drift > 0.0 && plan.level > 0.0 { plan.level / drift } else { f64::INFINITY };
        let (time, least_strength) = (self.horizon.min(passage), libm::exp10(-precision.digits));
        let spread = (self.psi.cumulant(2) * time).sqrt().max(jump_size(&self.psi));
        let reach =
            if self.has_atoms() { 1.0 / least_strength } else { (RIPPLE / least_strength).sqrt() };
        let (tilt, highest_frequency) = (self.argument(-plan.in_level.growth), reach / spread);
        Search { psi: &self.psi, tilt, time, highest_frequency, least_strength }.ripples()
    }
}
