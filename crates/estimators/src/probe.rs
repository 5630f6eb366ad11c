//! The payoffs whose means locate a quantile, and give the shortfall beyond it.

use serde::{Deserialize, Serialize};
use stickbreak_bounds::Regularity;
use stickbreak_core::Triplet;
use stickbreak_increments::{ParameterError, Side};
use stickbreak_payoffs::{Crossing, Custom, Extremum, Growth, Payoff, Profile, Terms};

/// What a quantile is of. Its *reach* is the position itself, or the extremum's distance from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    Extremum(Side),
    Position,
}

/// A function of the reach.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub(crate) enum Probe {
    /// 1 if it is above this.
    Beyond(f64),
    /// By how much it is above this, or else 0.
    Excess(f64),
}

impl Subject {
    pub(crate) fn of(payoff: &dyn Payoff) -> Self {
        match payoff.terms() {
            Some(Terms::PositionQuantile { .. } | Terms::PositionShortfall { .. }) => {
                Self::Position
            }
            _ => Self::Extremum(payoff.profile().side),
        }
    }

    /// Its value over its reach.
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Extremum(Side::Down) { -1.0 } else { 1.0 }
    }

    pub(crate) fn payoff(self, probe: Probe) -> Result<Box<dyn Payoff>, ParameterError> {
        let (Probe::Beyond(level) | Probe::Excess(level)) = probe;
        let profile = match self {
            Self::Extremum(side) if probe == Probe::Beyond(level) => {
                return Ok(Box::new(Crossing::new(side, side.sign() * level)?));
            }
            Self::Extremum(side) => {
                let mut profile = Extremum(side).profile();
                (profile.monotone, profile.least_reach) = (Some(Side::Up), Some(level));
                profile.extremum_breaks = vec![level];
                profile
            }
            Self::Position => {
                let mut profile = Profile::default();
                let flat = Regularity::Lipschitz { extremum: 0.0, time: 0.0, cap: 0.0 };
                (profile.regularity, profile.position_breaks) = (Some(flat), vec![level]);
                profile
            }
        };
        Ok(self.function(probe, profile))
    }

    fn function(self, probe: Probe, mut profile: Profile) -> Box<dyn Payoff> {
        let reach = move |path: Triplet| match self {
            Self::Extremum(side) => side.sign() * path.extremum,
            Self::Position => path.position,
        };
        match probe {
            Probe::Beyond(level) => {
                (profile.growth, profile.range) =
                    (Some(Growth::Bounded { low: 0.0, high: 1.0 }), [0.0, 1.0]);
                Box::new(Custom::new(profile, move |path| f64::from(reach(path) > level)))
            }
            Probe::Excess(level) => {
                profile.growth = Some(Growth::Linear { constant: 1.0 });
                profile.range = [0.0, f64::INFINITY];
                profile.scale = if level == 0.0 { 1.0 } else { level.abs() };
                Box::new(Custom::new(profile, move |path| (reach(path) - level).max(0.0)))
            }
        }
    }
}
