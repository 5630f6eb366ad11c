//! Which levels to use.

use crate::execution::Quantity;

/// The terms of the ladder first, first + step … that ends at `last`.
pub(crate) fn rungs(first: u32, step: u32, last: u32) -> impl Iterator<Item = Quantity> {
    let first = first.min(last);
    let differences = (first..last).step_by(step as usize);
    let differences = differences
        .map(move |coarse| Quantity::Difference { coarse, fine: last.min(coarse + step) });
    [Quantity::Level(first)].into_iter().chain(differences)
}

/// The (first, step) with the least work up to `last`.
///
/// With the best allocation, the work is the square of the sum over the terms of √(variance·effort),
/// which `weight` gives for one term.
pub(crate) fn cheapest_ladder(last: u32, weight: impl Fn(Quantity) -> f64) -> (u32, u32) {
    // Deep ladders are searched on a coarser grid.
    let grid = (last / 24 + 1) as usize;
    let firsts = (0..last).step_by(grid);
    let ladders = firsts
        .flat_map(|first| (2..=(last - first).max(2)).step_by(grid).map(move |step| (first, step)));
    let mut best = ((last, 1), weight(Quantity::Level(last)));
    for (first, step) in ladders {
        let total = rungs(first, step, last).map(&weight).sum::<f64>();
        if total < best.1 {
            best = ((first, step), total);
        }
    }
    best.0
}
