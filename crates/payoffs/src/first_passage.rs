//! The time of a first passage and its overshoot, from the faces of a path.
//!
//! Neither is a function of the triplet, but each has the mean of a function of the faces. A face
//! has a length within dℓ with the chance dℓ/ℓ, and the other faces are then those of a path up to
//! T - ℓ. So with M for the supremum, ξ for a face's rise and b for the level,
//!
//! ```text
//! E Σ ℓ·1{M - ξ ≤ b} = ∫ P(τ > T - ℓ) dℓ = E min(τ, T),
//! E Σ ξ·1{M - ξ > b} = ∫ P(τ ≤ T - ℓ) d(E M_ℓ) = E[M - X_τ; τ ≤ T].
//! ```
//!
//! The overshoot is M - b less the second sum. Both hold on dates too.

use stickbreak_core::{Block, ChainBlock};
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::passage::distance;
use crate::{Growth, PeriodPayoff, Profile};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FirstPassage {
    pub(crate) side: Side,
    pub(crate) level: f64,
    measure: Measure,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    Time,
    Overshoot,
}

type Column = [f64; Block::MAX_PATHS];

impl FirstPassage {
    pub(crate) fn new(side: Side, level: f64, measure: Measure) -> Result<Self, ParameterError> {
        Ok(Self { side, level: Allowed::REAL.check("level", level)?, measure })
    }

    fn distance(&self) -> f64 {
        distance(None, self.side, self.level)
    }

    /// The value over no time, which is all of it if the level is passed at the start.
    fn at_start(&self) -> f64 {
        match self.measure {
            Measure::Time => 0.0,
            Measure::Overshoot => (-self.side.sign() * self.level).max(0.0),
        }
    }

    /// What a triplet can tell. An overshoot is that of a path that jumps straight to its extremum,
    /// which shows an estimator what a rare jump would pay.
    pub(crate) fn of_jump_to(&self, extremum: f64) -> f64 {
        match self.measure {
            Measure::Overshoot if self.distance() >= 0.0 => {
                (self.side.sign() * (extremum - self.level)).max(0.0)
            }
            _ => self.at_start(),
        }
    }

    pub(crate) fn face_values(&self, block: &Block, out: &mut [f64]) {
        out.fill(self.at_start());
        self.add_link(block, &mut [self.distance(); Block::MAX_PATHS], out);
    }

    /// Adds what one link gives to each path, which has `rooms` to go before it passes. A room is
    /// negative if the path has passed, and is made so if it does here.
    fn add_link(&self, block: &Block, rooms: &mut Column, out: &mut [f64]) {
        let rise_of = |increment: f64| (self.side.sign() * increment).max(0.0);
        // The largest rise is kept apart, or under a heavy tail it would swallow the others.
        let (mut largest, mut others): (Column, Column) = ([0.0; _], [0.0; _]);
        for (_, increments) in block.face_rows() {
            for (path, &increment) in increments.iter().enumerate() {
                others[path] += rise_of(increment).min(largest[path]);
                largest[path] = rise_of(increment).max(largest[path]);
            }
        }
        let passes = |path: usize, room: f64| room >= 0.0 && others[path] + largest[path] > room;
        for (lengths, increments) in block.face_rows() {
            for (path, value) in out.iter_mut().enumerate() {
                let rise = rise_of(increments[path]);
                if others[path] + (largest[path] - rise) > rooms[path] {
                    continue;
                }
                match self.measure {
                    Measure::Time => *value += lengths[path],
                    Measure::Overshoot if passes(path, rooms[path]) => *value += rise,
                    Measure::Overshoot => {}
                }
            }
        }
        for (path, value) in out.iter_mut().enumerate() {
            if passes(path, rooms[path]) {
                *value -= if self.measure == Measure::Overshoot { rooms[path] } else { 0.0 };
                rooms[path] = f64::NEG_INFINITY;
            }
        }
    }
}

impl PeriodPayoff for FirstPassage {
    fn profile(&self) -> Profile {
        let (distance, start) = (self.distance(), self.at_start());
        let growth = match self.measure {
            _ if distance < 0.0 => Growth::Bounded { low: start, high: start },
            Measure::Time => Growth::Time,
            Measure::Overshoot => Growth::Linear { constant: 1.0 },
        };
        let ahead = (distance >= 0.0).then_some(distance);
        Profile {
            growth: Some(growth),
            uses_position: false,
            scale: if distance > 0.0 { distance } else { 1.0 },
            range: [0.0, f64::INFINITY],
            extremum_breaks: Vec::from_iter(ahead),
            least_reach: ahead.filter(|_| self.measure == Measure::Overshoot),
            needs_faces: ahead.is_some(),
            ..Profile::new(self.side)
        }
    }

    fn cuts(&self) -> Vec<f64> {
        Vec::new()
    }

    fn values(&self, paths: &ChainBlock, out: &mut [f64]) {
        out.fill(self.at_start());
        let mut rooms = [self.distance(); Block::MAX_PATHS];
        for (index, link) in paths.links().iter().enumerate() {
            let inside = paths.inside(index);
            if let Some(inside) = inside {
                self.add_link(inside.block(), &mut rooms, out);
            }
            for ((value, room), end) in
                out.iter_mut().zip(&mut rooms).zip(paths.positions(index + 1))
            {
                if *room == f64::NEG_INFINITY || self.distance() < 0.0 {
                    continue;
                }
                *room = self.distance() - self.side.sign() * end;
                if inside.is_none() && self.measure == Measure::Time {
                    *value += link.until - link.from;
                }
                if link.is_end_watched && *room < 0.0 {
                    *value -= if self.measure == Measure::Overshoot { *room } else { 0.0 };
                    *room = f64::NEG_INFINITY;
                }
            }
        }
    }
}

/// Implements [`Payoff`](crate::Payoff) for a wrapper of [`FirstPassage`], named as its terms are.
macro_rules! forward_first_passage {
    ($type:ident) => {
        impl $crate::Payoff for $type {
            /// It is right only over no time. The mean needs [`face_values`](crate::Payoff::face_values).
            fn value(&self, path: stickbreak_core::Triplet) -> f64 {
                self.0.of_jump_to(path.extremum)
            }

            fn profile(&self) -> $crate::Profile {
                $crate::PeriodPayoff::profile(&self.0)
            }

            fn face_values(&self, paths: &stickbreak_core::Block, out: &mut [f64]) {
                self.0.face_values(paths, out);
            }

            fn over_periods(&self, _: &stickbreak_core::Calendar) -> $crate::OverPeriods<'_> {
                Ok(Some(Box::new(self.0)))
            }

            fn terms(&self) -> Option<$crate::Terms> {
                Some($crate::Terms::$type { side: self.0.side, level: self.0.level })
            }
        }
    };
}
pub(crate) use forward_first_passage;
