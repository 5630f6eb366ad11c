//! Evenly spaced levels, and the spacing that takes the least effort.

use std::collections::HashMap;

use crate::execution::Quantity;

/// The extent of the search. A first level past this depth saves nothing, and each difference
/// costs paths of its own, so that the best ladders have one to three.
const DEEPEST_FIRST: u32 = 64;
const MOST_DIFFERENCES: u32 = 8;

/// The levels `first`, `first + step`, `first + 2·step` …
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spacing {
    pub(crate) first: u32,
    pub(crate) step: u32,
}

/// A forecast for one term.
#[derive(Clone, Copy, Debug)]
pub(super) struct TermForecast {
    /// The paths that it would need if it had the whole tolerance to itself.
    pub(super) paths_alone: f64,
    /// The effort of one path.
    pub(super) effort: f64,
}

impl Spacing {
    pub(crate) const PAPER: Self = Self { first: 1, step: 1 };

    /// One level, and no differences.
    pub(super) fn single(sticks: u32) -> Self {
        Self { first: sticks, step: 1 }
    }

    /// The terms of the sum that ends at `last`.
    pub(crate) fn terms(self, last: u32) -> impl Iterator<Item = Quantity> {
        let first = self.first.min(last);
        let differences = (first..last)
            .step_by(self.step as usize)
            .map(move |coarse| Quantity::Difference { coarse, fine: last.min(coarse + self.step) });
        [Quantity::Level(first)].into_iter().chain(differences)
    }

    /// The spacing with the least effort up to `last`. With the best allocation that effort is
    /// (Σ √(paths_alone·effort))², besides the `least_paths` that every term takes.
    pub(super) fn cheapest(
        last: u32,
        least_paths: f64,
        forecast: impl Fn(Quantity) -> TermForecast,
    ) -> Self {
        let mut known = HashMap::new();
        let mut effort_of = |spacing: Self| {
            let (mut roots, mut overhead) = (0.0, 0.0);
            for quantity in spacing.terms(last) {
                let term = *known.entry(quantity).or_insert_with(|| forecast(quantity));
                roots += (term.paths_alone * term.effort).sqrt();
                overhead += least_paths * term.effort;
            }
            roots * roots + overhead
        };

        let mut best = Self::single(last);
        let mut least_effort = effort_of(best);
        for first in (0..last.min(DEEPEST_FIRST)).rev() {
            for differences in 1..=MOST_DIFFERENCES {
                let spacing = Self { first, step: (last - first).div_ceil(differences) };
                let effort = effort_of(spacing);
                if effort < least_effort {
                    (best, least_effort) = (spacing, effort);
                }
            }
        }
        best
    }
}
