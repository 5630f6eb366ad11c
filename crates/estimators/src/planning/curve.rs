//! A quantity that falls with the number of sticks: measured while it shows, geometric beyond.

use libm::pow;

use crate::statistics::decay_ratio;

/// How many of the last measured depths the ratio is fitted to.
const WINDOW: usize = 5;
/// A ratio below 1, so that every curve reaches every level in the end.
const SLOWEST: f64 = 0.999;

/// What is known of how errors fall, before a payoff's own are looked at.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decay<'a> {
    /// The sticks from one measured depth to the next.
    pub(super) stride: u32,
    /// The depth before which an error is not taken to fall, unless it is seen to.
    pub(super) onset: u32,
    /// The extremum's own error until it has begun to fall. An unseen error falls no faster.
    pub(super) of_extremum: &'a [f64],
    /// The least factor for each stick.
    pub(super) fastest: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    /// Positive values at 0, stride, 2·stride … sticks.
    points: Vec<f64>,
    stride: f64,
    /// The factor for each stick after the last point.
    pub(super) ratio: f64,
}

impl Curve {
    /// Continues the points at their fitted ratio. A noisy fit is kept under `ceilings`, which are
    /// upper limits for the depths that follow.
    pub(super) fn fitted(points: Vec<f64>, ceilings: &[f64], decay: Decay<'_>) -> Self {
        let (points, stride) = (never_rising(points), f64::from(decay.stride));
        let window = points.iter().enumerate().rev().take(WINDOW);
        let fit = decay_ratio(window.map(|(index, &point)| (index as f64 * stride, point)));

        let mut ratio = fit.unwrap_or(decay.fastest);
        let last = points[points.len() - 1];
        for (strides, ceiling) in (1..).zip(ceilings) {
            ratio = ratio.min(pow(ceiling / last, 1.0 / (f64::from(strides) * stride)));
        }
        Self::continued(points, ratio.clamp(decay.fastest, SLOWEST), decay)
    }

    /// Continues the points as fast as `decay` allows.
    pub(super) fn assumed(points: Vec<f64>, decay: Decay<'_>) -> Self {
        Self::continued(never_rising(points), decay.fastest, decay)
    }

    fn continued(mut points: Vec<f64>, ratio: f64, decay: Decay<'_>) -> Self {
        let until_onset = decay.onset.div_ceil(decay.stride) as usize + 1;
        points.resize(points.len().max(until_onset), points[points.len() - 1]);
        let stride = f64::from(decay.stride);
        for &[before, after] in decay.of_extremum.array_windows().skip(points.len() - 1) {
            let factor = (after / before).max(pow(ratio, stride)).min(1.0);
            points.push(points[points.len() - 1] * factor);
        }
        Self { points, stride, ratio }
    }

    pub(super) fn at(&self, sticks: u32) -> f64 {
        let (place, last) = (f64::from(sticks) / self.stride, self.points.len() - 1);
        let index = place as usize;
        if index >= last {
            return self.points[last] * pow(self.ratio, (place - last as f64) * self.stride);
        }
        self.points[index] * pow(self.points[index + 1] / self.points[index], place - index as f64)
    }
}

/// Errors only shrink with more sticks, so a dip is noise.
fn never_rising(mut points: Vec<f64>) -> Vec<f64> {
    let mut later = f64::MIN_POSITIVE;
    for point in points.iter_mut().rev() {
        later = point.max(later);
        *point = later;
    }
    points
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn an_error_that_is_no_longer_seen_does_not_fall_before_the_onset() {
        let decay = Decay { stride: 2, onset: 20, of_extremum: &[], fastest: 0.5 };
        let curve = Curve::fitted(vec![8.0, 4.0], &[], decay);
        assert_relative_eq!(curve.at(20), 4.0);
        assert_relative_eq!(curve.at(24), 1.0, max_relative = 1e-12);
    }

    #[test]
    fn nor_does_it_fall_faster_than_the_extremums() {
        let decay = Decay { stride: 1, onset: 0, of_extremum: &[1.0, 1.0, 0.9, 0.1], fastest: 0.5 };
        let curve = Curve::assumed(vec![2.0], decay);
        assert_relative_eq!(curve.at(2), 1.8);
        assert_relative_eq!(curve.at(4), 0.45);
    }
}
