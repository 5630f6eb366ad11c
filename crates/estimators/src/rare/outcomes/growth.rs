//! The outcome of a payoff that grows like a price, when the law of X is wide.
//!
//! The mean of exp(θX_T) comes from the paths that end near Tψ'(θ), which for Brownian motion is
//! θσ√T standard deviations out. So a call's value lies around θ = 1, and its variance around θ = 2.
//! Until paths have been that far, their sample variance is too low, and so may their mean be.

use libm::{exp, log, log1p};
use stickbreak_increments::Side;
use stickbreak_payoffs::Growth;

use super::{Allowance, Outcome, Region, Span, undominated};
use crate::entry::{Entry, is_flat};
use crate::paths::Paths;

/// The probes lie at evenly spaced θ up to 2. One must be at 1.
const PROBES: u32 = 16;
/// If the bound on the chance of the last probe is above this, the first pilot gets there.
const COMMON: f64 = 0.25;
/// Stakes stop here, so that their squares are finite.
const LARGEST_STAKE: f64 = 1e100;

/// An end point of X, and the logarithm of Chernoff's bound on the chance of ending beyond it.
#[derive(Clone, Copy)]
pub(super) struct FarEnd {
    position: f64,
    ln_chance: f64,
}

/// The probes of a model, from θ near 0 to θ = 2. There are none if all are common.
pub(super) fn far_ends(paths: &Paths<'_>) -> Vec<FarEnd> {
    let step = 2.0 / f64::from(PROBES);
    let (mut ends, mut previous) = (Vec::new(), 0.0);
    for theta in (1..=PROBES).map(|count| step * f64::from(count)) {
        let Some(exponent) = paths.exponent(theta).filter(|value| value.is_finite()) else { break };
        let position = (exponent - previous) / step;
        ends.push(FarEnd { position, ln_chance: exponent - theta * position });
        previous = exponent;
    }
    if ends.last().is_some_and(|last| exp(last.ln_chance) > COMMON) {
        ends.clear();
    }
    ends
}

/// Where the paths end that make the variance of a price, unless they are common.
pub(crate) fn far_position(paths: &Paths<'_>) -> Option<f64> {
    Some(far_ends(paths).last()?.position)
}

/// That a path ends beyond the last of the `ends`, which are asked for only if the payoff grows.
pub(super) fn outcome<'a>(
    entry: &Entry<'_>,
    horizon: f64,
    ends: impl FnOnce() -> &'a [FarEnd],
) -> Option<Outcome> {
    let profile = &entry.profile;
    let Some(Growth::Exponential { constant, .. }) = profile.growth else { return None };
    let ends = ends();
    let region = Region { position: Span::above(ends.last()?.position), reach: Span::ALL };

    let sees_supremum = profile.side == Side::Up && !is_flat(profile);
    let allowance = |&FarEnd { position, ln_chance }: &FarEnd| {
        let ln_stake = log(constant) - profile.rate * horizon + position;
        // Every unit of height on the way there adds about as much to the mean of exp(sup X).
        let ln_heights = if sees_supremum { log1p(position.max(0.0)) } else { 0.0 };
        Allowance {
            stake: exp(ln_stake).min(LARGEST_STAKE),
            most: exp(ln_stake + ln_chance + ln_heights).min(LARGEST_STAKE),
        }
    };
    Some(Outcome {
        region,
        most_per_path: 1.0,
        allowances: undominated(ends.iter().map(allowance)),
    })
}
