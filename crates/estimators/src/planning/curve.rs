//! A quantity that decays with the number of sticks: measured while it shows, geometric beyond.

use libm::pow;

use crate::statistics::decay_ratio;

/// How many of the last measured rungs the ratio is fitted to.
const WINDOW: usize = 5;
const SLOWEST: f64 = 0.999;

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    /// Positive values at 0, stride, 2·stride … sticks.
    points: Vec<f64>,
    stride: f64,
    /// The factor for each stick after the last point.
    pub(crate) ratio: f64,
}

impl Curve {
    /// Continues the points at their fitted ratio, but never faster than `fastest`. A noisy fit is
    /// kept under `ceilings`, which are upper limits for the rungs that follow.
    pub(crate) fn fitted(
        points: Vec<f64>,
        ceilings: impl Iterator<Item = f64>,
        stride: u32,
        fastest: f64,
    ) -> Self {
        let curve = Self::assumed(points, stride, fastest);
        let window = curve.points.iter().enumerate().rev().take(WINDOW);
        let fit = decay_ratio(window.map(|(rung, &point)| (rung as f64 * curve.stride, point)));
        let last = curve.points[curve.points.len() - 1];
        let limits = ceilings
            .zip(1..)
            .map(|(ceiling, rungs)| pow(ceiling / last, 1.0 / f64::from(rungs * stride)));
        Self {
            ratio: limits.fold(fit.unwrap_or(fastest), f64::min).clamp(fastest, SLOWEST),
            ..curve
        }
    }

    /// Continues the points at `ratio`.
    pub(crate) fn assumed(mut points: Vec<f64>, stride: u32, ratio: f64) -> Self {
        // Errors only shrink with more sticks, so a dip is noise.
        let mut later = f64::MIN_POSITIVE;
        for point in points.iter_mut().rev() {
            later = point.max(later);
            *point = later;
        }
        Self { points, stride: stride.into(), ratio }
    }

    pub(crate) fn at(&self, sticks: u32) -> f64 {
        let (position, last) = (f64::from(sticks) / self.stride, self.points.len() - 1);
        let rung = position as usize;
        if rung >= last {
            return self.points[last] * pow(self.ratio, (position - last as f64) * self.stride);
        }
        self.points[rung] * pow(self.points[rung + 1] / self.points[rung], position - rung as f64)
    }

    /// The fewest sticks, up to `most`, at which the curve is down to `value`.
    pub(crate) fn sticks_for(&self, value: f64, most: u32) -> u32 {
        (0..most).find(|&sticks| self.at(sticks) <= value).unwrap_or(most)
    }
}
