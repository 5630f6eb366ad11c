//! The quantiles of X_t.
//!
//! Each side of the centre has its own table of ln |x - centre|, over ln t and the log-odds of
//! lying beyond x rather than between the centre and x. In those terms a power tail and a peak
//! like |x|^p are both straight lines.

use libm::{exp, log, log1p};
use stickbreak_random::{Formula, Mask, Real, Vector, math};

use crate::distribution::{Distribution, Nodes};
use crate::grid::{Grid, LEAST_TAIL, MAX_LN_SPAN};
use crate::lookup::Lookup;
use crate::spline::{Axis, CUBIC, Splines};

/// The log-odds run from the least tail that is known to a like share next to the centre.
const LOG_ODDS: Axis = Axis { first: -24.0, step: 1.0 / 6.0, len: 264 };
/// Less probability than this between the centre and a node is mostly rounding.
const LEAST_INNER: f64 = 1e-8;
/// The nodes of the polynomial that is solved for a quantile.
const POINTS: usize = 8;
/// A draw keeps at least exp(this) from the centre, and so keeps its sign.
const LN_LEAST_DISTANCE: f64 = -690.0;

/// Quantiles read straight from a table of their own.
#[derive(Clone, Debug)]
pub(crate) struct Interpolated {
    shortest: f64,
    ln_times: Axis,
    ln_farthest: f64,
    centres: Splines<CUBIC>,
    ln_distances: Splines<CUBIC>,
}

impl Interpolated {
    pub(crate) fn new(grid: &Grid, nodes: &Nodes) -> Self {
        let (axis, width) = (grid.ln_distances, 2 * LOG_ODDS.len);
        let mut ln_distances = vec![axis.first; width * grid.ln_times.len];
        for (index, row) in nodes.tails.chunks_exact(2 * axis.len).enumerate().rev() {
            let (out, later_rows) = ln_distances[index * width..].split_at_mut(width);
            // A side with no mass repeats the next row, so that it does not disturb the splines.
            if let Some(next) = later_rows.get(..width) {
                out.copy_from_slice(next);
            }
            let below = nodes.centres[2 * index + 1];
            invert(axis, &row[..axis.len], below, &mut out[..LOG_ODDS.len]);
            invert(axis, &row[axis.len..], 1.0 - below, &mut out[LOG_ODDS.len..]);
        }
        Self {
            shortest: grid.shortest,
            ln_times: grid.ln_times,
            ln_farthest: axis.last(),
            centres: Splines::curves(nodes.centres.clone(), 2),
            ln_distances: Splines::two_surfaces(ln_distances, LOG_ODDS.len),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.centres.bytes() + self.ln_distances.bytes()
    }
}

/// The x with P(X_time ≤ x) = probability.
impl Lookup for Interpolated {
    #[inline(always)]
    fn at<V: Vector>(&self, time: V, probability: V) -> V {
        let row = self.ln_times.locate(math::ln_normal(time.max(self.shortest)));
        let [drift, below] = self.centres.curves_at(&row);

        let inner = probability - below;
        let is_upper = inner.ge(0.0);
        let tail = is_upper.select(-probability + 1.0, probability);
        let mut column =
            LOG_ODDS.locate(math::ln_normal(tail.max(1e-100) / inner.abs().max(1e-100)));
        column.start = column.start + time.splat(LOG_ODDS.len as f64).only(is_upper);

        let ln_distance = self.ln_distances.surface_at(&row, &column);
        let distance = math::exp(ln_distance.max(LN_LEAST_DISTANCE).min(self.ln_farthest));
        drift * time + distance.flip_sign(inner) * (time * (1.0 / self.shortest)).min(1.0)
    }
}

/// Quantiles found by a search in the distribution function: slow, but accurate even where they
/// all but jump, as they do between the diffusion and the jumps of a jump diffusion.
pub(crate) struct Searched<'a>(pub(crate) &'a Distribution);

/// Halving narrows ln |x - centre| to about 0.01, and each chord gains two more digits.
const HALVINGS: u32 = 11;
const CHORDS: u32 = 3;
pub(crate) const SEARCH_STEPS: u32 = HALVINGS + CHORDS + 1;

impl Lookup for Searched<'_> {
    #[inline(always)]
    fn at<V: Vector>(&self, time: V, probability: V) -> V {
        let (row, axis) = (self.0.row(time), self.0.grid.ln_distances);
        let inner = probability - row.below;
        let is_upper = inner.ge(0.0);
        let wanted = is_upper.select(-probability + 1.0, probability).max(LEAST_TAIL);

        let (mut low, mut high) = (time.splat(axis.first), time.splat(axis.last()));
        let (mut low_excess, mut high_excess) =
            (self.0.tail(&row, is_upper, low) - wanted, -wanted);
        let is_resolved = low_excess.gt(0.0);
        let mut guess = (low + high) * 0.5;
        for step in 1..=HALVINGS + CHORDS {
            let excess = self.0.tail(&row, is_upper, guess) - wanted;
            let is_short = excess.gt(0.0);
            (low, low_excess) = (is_short.select(guess, low), is_short.select(excess, low_excess));
            (high, high_excess) =
                (is_short.select(high, guess), is_short.select(high_excess, excess));
            let share = if step < HALVINGS {
                time.splat(0.5)
            } else {
                low_excess / (low_excess - high_excess)
            };
            guess = low + (high - low) * share;
        }
        let ln_distance = is_resolved.select(guess, time.splat(LN_LEAST_DISTANCE));
        row.centre + math::exp(ln_distance).flip_sign(inner) * row.shrink
    }
}

/// Writes ln |x - centre| at each of [`LOG_ODDS`] for one side, unless it has too little `mass`.
fn invert(axis: Axis, tails: &[f64], mass: f64, out: &mut [f64]) {
    let end = tails.iter().position(|&tail| tail < LEAST_TAIL).unwrap_or(tails.len());
    let start =
        tails[..end].iter().rposition(|tail| mass - tail < LEAST_INNER).map_or(0, |last| last + 1);
    if end < start + POINTS {
        return;
    }
    let tails = &tails[start..end];
    let mut log_odds = vec![0.0; tails.len()];
    LogOdds { mass }.map([tails], [&mut log_odds]);
    let curve = Falling::new(log_odds);
    let (log_odds, last) = (&curve.differences[0], tails.len() - 1);

    // Inside the first node the mass is a power of the distance, and beyond the last the tail is.
    let ln_inner_share = |log_odds: f64| -log1p(exp(log_odds));
    let inner_slope =
        (ln_inner_share(log_odds[POINTS - 1]) - ln_inner_share(log_odds[0])) / (POINTS - 1) as f64;
    let outer_slope = (log_odds[last] - log_odds[last - 2]).min(-log(1.01)) / 2.0;
    let first_share = ln_inner_share(log_odds[0]);
    // Rounding can fake a flatter peak than any that leaves so little mass inside the first node.
    let inner_slope = inner_slope.max(-first_share * axis.step / (2.0 * MAX_LN_SPAN));

    let mut cell = 0;
    for (target, out) in LOG_ODDS.nodes().rev().zip(out.iter_mut().rev()) {
        while cell < last && log_odds[cell + 1] > target {
            cell += 1;
        }
        let position = if target >= log_odds[0] {
            (ln_inner_share(target) - first_share) / inner_slope
        } else if cell == last {
            last as f64 + (target - log_odds[last]) / outer_slope
        } else {
            curve.solve(cell, target)
        };
        *out = (axis.node(start) + position * axis.step).max(LN_LEAST_DISTANCE);
    }
}

struct LogOdds {
    mass: f64,
}

impl Formula<1, 1> for LogOdds {
    #[inline(always)]
    fn apply<R: Real>(&self, [tail]: [R; 1]) -> [R; 1] {
        [math::ln(tail / (-tail + self.mass))]
    }
}

/// A falling function at whole numbers, with its forward differences divided by factorials.
struct Falling {
    differences: Vec<Vec<f64>>,
}

impl Falling {
    fn new(values: Vec<f64>) -> Self {
        let mut differences = vec![values];
        for order in 1..POINTS {
            let (pairs, factor) = (differences[order - 1].windows(2), 1.0 / order as f64);
            differences.push(pairs.map(|pair| (pair[1] - pair[0]) * factor).collect());
        }
        Self { differences }
    }

    /// Where it passes `target` between `cell` and `cell + 1`.
    fn solve(&self, cell: usize, target: f64) -> f64 {
        /// From the chord's guess, these leave 1e-9 of a cell.
        const NEWTON_STEPS: usize = 2;
        let values = &self.differences[0];
        let first = cell.saturating_sub(POINTS / 2 - 1).min(values.len() - POINTS);
        let coefficients: [f64; POINTS] =
            std::array::from_fn(|order| self.differences[order][first]);
        let low = (cell - first) as f64;
        let mut position = low + (target - values[cell]) / self.differences[1][cell];
        for _ in 0..NEWTON_STEPS {
            let (mut value, mut slope) = (0.0, 0.0);
            for (order, coefficient) in coefficients.iter().enumerate().rev() {
                slope = slope * (position - order as f64) + value;
                value = value * (position - order as f64) + coefficient;
            }
            if slope < 0.0 {
                position = (position - (value - target) / slope).clamp(low, low + 1.0);
            }
        }
        first as f64 + position
    }
}
