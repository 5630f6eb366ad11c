//! Moves the contours towards the saddle point, so that a rare passage keeps its digits.
//!
//! The chance of passing the distance b by T is at most exp(-ub + T·max(ψ(u), 0)) for any u on
//! that side, which is Chernoff's bound. If the contour lies beyond u and the rates beyond ψ(u),
//! every error is in proportion to that bound.

use stickbreak_increments::Side;

use super::sides::{SIDES, Sides};
use super::watch::Watch;
use crate::numerics::band::{largest_size, room};

/// A passage is rare if the logarithm of its bound is below this.
const LN_RARE: f64 = -3.0;
/// The tilt stops short of the best by this much of that logarithm, which leaves the contour room
/// where the best is the end of the strip.
const LN_SLACK: f64 = 1.5;
/// exp(-ub) stays above exp(-this), so that nothing underflows.
const LN_SMALLEST: f64 = 250.0;
/// The bound falls at u if it is less there than at this multiple of u.
const JUST_BEFORE: f64 = 0.999;

/// For each side, the distance from 0 beyond which its contour must lie.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tilt {
    pub(crate) beyond: Sides<f64>,
    /// The logarithm of the bound on a passage to either side.
    pub(crate) ln_bound: f64,
}

impl Tilt {
    /// For a value that needs a passage of one of these distances, each of which may be infinite.
    pub(crate) fn for_passage(watch: &Watch<'_>, distances: Sides<f64>) -> Self {
        let alone = Sides::from_fn(|side| tilt_and_bound(watch, side, distances[side]));
        let likelier = if alone.up.1 > alone.down.1 { Side::Up } else { Side::Down };
        let (tilt, ln_bound) = alone[likelier];
        if !(f64::MIN..LN_RARE).contains(&ln_bound) {
            return Self::default();
        }
        // The other side goes as far as it can without raising the rates.
        let growth = watch.exponent_towards(likelier, tilt).max(0.0);
        let free = |side: Side| match alone[side].0 {
            0.0 => 0.0,
            own => room(|u| watch.law.exponent(u), 0.0, side, growth).min(own),
        };
        let beyond = Sides::from_fn(|side| if side == likelier { tilt } else { free(side) });
        Self { beyond, ln_bound }
    }

    /// The rate at which what is tilted grows with the horizon.
    pub(crate) fn growth(&self, watch: &Watch<'_>) -> f64 {
        let growths = SIDES.map(|side| watch.exponent_towards(side, self.beyond[side]));
        growths.into_iter().fold(0.0, f64::max)
    }
}

/// A distance that is passed with at most this chance. It is infinite under a heavy tail.
pub(crate) fn distance_of_bound(watch: &Watch<'_>, side: Side, chance: f64) -> f64 {
    largest_size(|distance| tilt_and_bound(watch, side, distance).1 > libm::log(chance))
}

fn tilt_and_bound(watch: &Watch<'_>, side: Side, distance: f64) -> (f64, f64) {
    if distance == f64::INFINITY {
        return (0.0, f64::NEG_INFINITY);
    }
    if watch.law.tail(side).exponential_limit() == 0.0 || distance <= 0.0 {
        return (0.0, 0.0);
    }
    let ln_bound = |u: f64| match watch.exponent_towards(side, u) {
        growth if growth <= 0.0 => -u * distance,
        growth => watch.horizon * growth - u * distance,
    };
    // In units of 1/distance, where the search is shortest.
    let largest = |holds: &dyn Fn(f64) -> bool| largest_size(|x| holds(x / distance)) / distance;
    let best = largest(&|u| u * distance < LN_SMALLEST && ln_bound(u) < ln_bound(JUST_BEFORE * u));
    let enough = ln_bound(best) + LN_SLACK;
    if enough >= 0.0 {
        return (0.0, 0.0);
    }
    let tilt = largest(&|u| u < best && ln_bound(u) > enough);
    (tilt, ln_bound(tilt))
}
