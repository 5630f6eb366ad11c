//! The distances in X over which a payoff's mean can change its shape.

use stickbreak_increments::JumpMeasure;

use crate::paths::Paths;
use crate::rare::commonest_jump;

/// The width of a process that states no law, or does not move: that of a share over some months.
const UNKNOWN_WIDTH: f64 = 0.1;

/// The width of the peak of the law of X_T. Where large jumps make most of the variance, it is far
/// below the standard deviation. The correction for kurtosis is exact for NIG over a short time.
pub(super) fn width(paths: &Paths<'_>) -> f64 {
    let triplet = paths.law().and_then(|law| law.triplet());
    let of_diffusion = triplet.map_or(0.0, |triplet| triplet.sigma.abs() * paths.horizon.sqrt());
    let of_whole = match paths.cumulant(2).zip(paths.cumulant(4)) {
        Some((variance, fourth)) => variance / (variance + fourth / (3.0 * variance)).sqrt(),
        None => commonest_jump(paths),
    };
    let width = of_diffusion.max(of_whole);
    if width > 0.0 { width } else { UNKNOWN_WIDTH }
}

/// Whether X has infinite variation, so that a mean has no kinks away from its barriers. Otherwise
/// the drift alone may carry many paths to a strike or a barrier.
pub(crate) fn has_smooth_means(paths: &Paths<'_>) -> bool {
    let Some(triplet) = paths.law().and_then(|law| law.triplet()) else { return false };
    triplet.sigma != 0.0 || triplet.jumps.iter().any(|part| part.index() >= 1.0)
}

/// The distance from a barrier within which Brownian motion rules, so that a mean is smooth right
/// up to the barrier. It is 0 for other models, whose means go like a power of the distance.
pub(super) fn diffusive_layer(paths: &Paths<'_>) -> f64 {
    let Some(triplet) = paths.law().and_then(|law| law.triplet()) else { return 0.0 };
    let variance = triplet.sigma * triplet.sigma;
    if variance == 0.0 || paths.is_chained() || !triplet.jumps.iter().all(JumpMeasure::is_finite) {
        return 0.0;
    }
    let between_dates = paths.horizon / paths.dates().unwrap_or(1) as f64;
    (variance * between_dates).sqrt().min(variance / triplet.drift.abs())
}
