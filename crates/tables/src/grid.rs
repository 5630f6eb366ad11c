//! Where a table has its nodes: in ln t, and on each side of a centre in ln |x - centre|.

use std::f64::consts::FRAC_PI_8;

use libm::{exp, log};

use crate::TableError;
use crate::exponent::{DECAYED, Exponent};
use crate::inversion::{LN_KERNEL_END, Rays};
use crate::spline::{Axis, QUINTIC};

/// The step in ln t, and the step in ln |x - centre|, which is also that of the integration.
const TIME_STEP: f64 = 1.0 / 6.0;
const DISTANCE_STEP: f64 = 0.1;
/// Rows beyond each end of the times, where the splines are less accurate.
const SPARE_ROWS: usize = 7;
/// Half of the widest cone in which a normal characteristic function decays.
pub(crate) const LEAN: f64 = FRAC_PI_8;
/// The shortest distance from the centre that has a node, as a share of the size of X at the
/// longest time. Nearer than that, rounding in the drift would show in the tails.
const NEAREST: f64 = 1e-10;
/// The resolution is this many times further out, clear of the end of the splines.
const RESOLUTION_MARGIN: f64 = 30.0;
/// The most that ln |x - centre| may span, which bounds time and memory.
pub(crate) const MAX_LN_SPAN: f64 = 60.0;
/// A tail below this is taken to be 0: the integration is no more accurate.
pub(crate) const LEAST_TAIL: f64 = 1e-10;
/// The times of a path's sticks reach at least this far down, as a share of the longest, so that
/// shorter sticks hold no jump and no time that matters.
const SHORTEST_SHARE: f64 = 1e-9;

/// The nodes of one table.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(crate) shortest: f64,
    pub(crate) longest: f64,
    pub(crate) ln_times: Axis,
    pub(crate) ln_distances: Axis,
    pub(crate) ln_lowest_frequency: f64,
    /// The centre of each row, divided by its time.
    pub(crate) drifts: Vec<f64>,
}

impl Grid {
    /// The grid for times up to `longest`. Without `shortest`, they reach down to where X_t is
    /// too small to resolve.
    pub(crate) fn new(
        exponent: Exponent<'_>,
        shortest: Option<f64>,
        longest: f64,
    ) -> Result<Self, TableError> {
        let last_time = longest * exp(TIME_STEP * (SPARE_ROWS + 1) as f64);
        let ln_lowest_frequency = exponent.ln_lowest_frequency(last_time)?;
        let ln_distances = ln_distances(exponent, longest, last_time, ln_lowest_frequency)?;
        let ln_highest_frequency = LN_KERNEL_END - ln_distances.first;

        let unresolved = exponent.time_to_blur(-ln_distances.first - log(RESOLUTION_MARGIN))?;
        let shortest = shortest.unwrap_or(unresolved.min(SHORTEST_SHARE * longest));
        let ln_times = Axis::covering(log(shortest), log(longest), TIME_STEP, SPARE_ROWS);

        // Each row is centred where its phase vanishes just as its characteristic function dies.
        // That is the singular point of a peaked law, and the mean of a nearly normal one.
        let mut drifts = Vec::new();
        let mut ln_frequency = ln_lowest_frequency;
        for ln_time in ln_times.nodes().rev() {
            let range = [ln_frequency, ln_highest_frequency];
            ln_frequency = exponent.ln_frequency_at(DECAYED, exp(ln_time), range)?;
            drifts.push(exponent.drift_at(ln_frequency)?);
        }
        drifts.reverse();

        // Where the singular point cannot be told from 0 it is put there, so that draws too
        // small to resolve keep their signs.
        let singular_drift = exponent.drift_at(ln_highest_frequency)?;
        if (singular_drift * longest).abs() < exp(ln_distances.first) * RESOLUTION_MARGIN {
            drifts.iter_mut().for_each(|drift| *drift -= singular_drift);
        }
        Ok(Self { shortest, longest, ln_times, ln_distances, ln_lowest_frequency, drifts })
    }

    /// The distance from the centre within which the table does not tell values apart.
    pub(crate) fn resolution(&self) -> f64 {
        RESOLUTION_MARGIN * exp(self.ln_distances.first)
    }
}

/// From the least distance that can be resolved to the end of the tails at `last_time`.
fn ln_distances(
    exponent: Exponent<'_>,
    longest: f64,
    last_time: f64,
    ln_lowest_frequency: f64,
) -> Result<Axis, TableError> {
    let range = [ln_lowest_frequency, ln_lowest_frequency + 1.5 * MAX_LN_SPAN];
    let ln_peak_frequency = exponent.ln_frequency_at(1.0, longest, range)?;
    if ln_peak_frequency == range[1] && exponent.has_heavy_tail() {
        return Err(TableError::TooWide);
    }
    let size = exp(-ln_peak_frequency) + longest * exponent.drift_at(ln_peak_frequency)?.abs();
    let ln_nearest = log(NEAREST * size).max(-range[1]);

    let all = Axis::covering(ln_nearest, -ln_lowest_frequency, DISTANCE_STEP, 0);
    let range = [ln_lowest_frequency, LN_KERNEL_END - ln_nearest];
    exponent.check_growth(range[1])?;
    let drift = exponent.drift_at(exponent.ln_frequency_at(DECAYED, last_time, range)?)?;
    let tails = Rays::new(exponent, LEAN, all, ln_lowest_frequency)?.tails(last_time, drift);
    let ends = tails
        .chunks(all.len)
        .filter_map(|side| side.iter().rposition(|tail| tail.abs() > LEAST_TAIL));
    let ln_farthest = all.node(ends.max().unwrap_or(0) + QUINTIC).max(log(size));

    if ln_farthest - ln_nearest <= MAX_LN_SPAN {
        return Ok(Axis::covering(ln_nearest, ln_farthest, DISTANCE_STEP, 0));
    }
    // A sharp peak may go unresolved beside far larger jumps, but a heavy tail may not crowd out
    // the body of the law.
    if exponent.has_heavy_tail() {
        return Err(TableError::TooWide);
    }
    Ok(Axis::covering(ln_farthest - MAX_LN_SPAN, ln_farthest, DISTANCE_STEP, 0))
}
