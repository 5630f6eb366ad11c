//! Which levels to use.

use std::collections::HashMap;

use crate::execution::Quantity;

/// The extent of the search for a ladder.
const DEEPEST_FIRST: u32 = 64;
const MOST_DIFFERENCES: u32 = 8;

/// The terms of the ladder first, first + step … that ends at `last`.
pub(crate) fn rungs(first: u32, step: u32, last: u32) -> impl Iterator<Item = Quantity> {
    let first = first.min(last);
    let differences = (first..last).step_by(step as usize);
    let differences = differences
        .map(move |coarse| Quantity::Difference { coarse, fine: last.min(coarse + step) });
    [Quantity::Level(first)].into_iter().chain(differences)
}

/// The (first, step) with the least effort up to `last`.
///
/// `forecast` gives the paths that a term would need on its own, and the effort of one. With the
/// best allocation the total is (Σ √(paths·effort))², besides the paths that each term starts with.
pub(crate) fn cheapest_ladder(
    last: u32,
    first_paths: f64,
    forecast: impl Fn(Quantity) -> (f64, f64),
) -> (u32, u32) {
    let mut known = HashMap::new();
    let mut total = |(first, step)| {
        let (mut roots, mut starts) = (0.0, 0.0);
        for quantity in rungs(first, step, last) {
            let (paths, effort) = *known.entry(quantity).or_insert_with(|| forecast(quantity));
            roots += f64::sqrt(paths * effort);
            starts += first_paths * effort;
        }
        roots * roots + starts
    };
    let firsts = (0..last.min(DEEPEST_FIRST)).rev();
    let ladders = firsts.flat_map(|first| {
        (1..=MOST_DIFFERENCES).map(move |terms| (first, (last - first).div_ceil(terms)))
    });
    let totals = [(last, 1)].into_iter().chain(ladders).map(|ladder| (ladder, total(ladder)));
    totals.min_by(|a, b| a.1.total_cmp(&b.1)).map_or((last, 1), |(ladder, _)| ladder)
}
