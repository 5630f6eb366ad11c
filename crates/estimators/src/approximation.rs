//! What an error in the law of the increments does to a payoff's mean.

use stickbreak_bounds::Regularity;
use stickbreak_increments::Approximation;
use stickbreak_payoffs::Growth;

use crate::entry::Entry;
use crate::paths::Paths;

/// In one increment, a payoff may rise through its whole range and fall back, as a knock-out does.
const VARIATION_PER_RANGE: f64 = 2.0;

/// The most that `error` moves the discounted mean, whose size is about `value`. For a payoff that
/// does not state its growth, that is a guess from its scale.
pub(crate) fn bias_from(
    error: Approximation,
    entry: &Entry<'_>,
    paths: &Paths<'_>,
    value: f64,
) -> f64 {
    if paths.tilt().is_some() {
        // A weighted value rises at the passage and falls with the weight beyond it.
        return VARIATION_PER_RANGE * entry.scale * error.probability;
    }
    let (profile, [low, high]) = (&entry.profile, entry.range);
    let is_monotone = profile.monotone.is_some() && !profile.uses_position;
    let variation = if is_monotone { 1.0 } else { VARIATION_PER_RANGE };
    let of_variation = |size: f64| variation * size * error.probability;
    let of_time = match profile.regularity {
        Some(Regularity::Lipschitz { time, .. }) => {
            entry.discount * time * paths.horizon * error.time
        }
        _ => 0.0,
    };
    let of_values = match profile.growth {
        Some(Growth::Time) => entry.discount * paths.horizon * error.time,
        _ if (high - low).is_finite() => of_variation(high - low),
        Some(Growth::Linear { constant }) => entry.discount * constant * error.distance,
        Some(Growth::Exponential { offset, constant }) => {
            // The slope is a price, whose mean is at most about the forward plus the value.
            let forward = constant * libm::exp(paths.exponent(1.0).unwrap_or(0.0).max(0.0));
            let price = entry.discount * (offset.abs() + forward) + value.abs();
            let has_jump = matches!(profile.regularity, Some(Regularity::Barrier { .. }) | None);
            price * error.growth + if has_jump { of_variation(price) } else { 0.0 }
        }
        _ => of_variation(entry.scale.max(value.abs())),
    };
    of_values.max(of_time)
}
