//! Measures a table against a second inversion, on other rays and between its nodes.

use libm::{exp, log};
use stickbreak_increments::{Approximation, Characteristics, Side};

use crate::TableError;
use crate::distribution::Distribution;
use crate::exponent::Exponent;
use crate::grid::{Grid, LEAN, LEAST_TAIL};
use crate::inversion::{Rays, SIDES};
use crate::lookup::Lookup;
use crate::spline::Axis;

/// Other rays have other errors of integration, and show an exponent that is not analytic.
const OTHER_LEAN: f64 = 0.92 * LEAN;
/// One cell in this many is checked, in the direction of time. An error of interpolation keeps
/// its size over more cells than that.
const CELLS_PER_CHECK: usize = 4;
/// A table that is further off than this in probability, at any one time, is refused.
const WORST_ALLOWED: f64 = 1e-3;
/// A negative probability this many times the table's error is the exponent's fault.
const CLEARLY_NEGATIVE: f64 = 100.0;

/// The check at one time.
#[derive(Clone)]
pub(crate) struct Check {
    pub(crate) time: f64,
    centre: f64,
    points: Vec<Point>,
    /// The probability within the resolution of the centre.
    unresolved: f64,
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    distance: f64,
    /// P(X_t ≤ x), by the second inversion.
    truth: f64,
    error: f64,
}

/// The times between the rows of a grid at which it is checked, the longest first.
pub(crate) fn times(grid: &Grid) -> impl Iterator<Item = f64> {
    let step = grid.ln_times.step;
    let range = log(grid.shortest)..log(grid.longest) + step;
    let middles = grid.ln_times.nodes().rev().map(move |node| node + step / 2.0);
    middles.filter(move |middle| range.contains(middle)).step_by(CELLS_PER_CHECK).map(exp)
}

/// The mean number of a path's sticks that one check stands for.
pub(crate) fn sticks_per_check(grid: &Grid) -> f64 {
    grid.ln_times.step * CELLS_PER_CHECK as f64
}

/// Checks the distribution function.
///
/// It is refused if it is far off, or falls by far more than the two inversions disagree.
pub(crate) fn check_distribution(
    exponent: Exponent<'_>,
    distribution: &Distribution,
) -> Result<Vec<Check>, TableError> {
    let grid = &distribution.grid;
    let nodes = grid.ln_distances;
    let skipped = ((log(grid.resolution()) - nodes.first) / nodes.step).ceil() as usize;
    let axis =
        Axis { first: nodes.node(skipped) + nodes.step / 2.0, len: nodes.len - skipped, ..nodes };
    let rays = Rays::new(exponent, OTHER_LEAN, axis, grid.ln_lowest_frequency)?;
    let distances: Vec<f64> = axis.nodes().map(exp).collect();

    let mut checks = Vec::new();
    for time in times(grid) {
        let centre = distribution.centre(time);
        let mut check = Check::new(time, centre, &distances, &rays.tails(time, centre / time));
        let values: Vec<f64> = check.points.iter().map(|point| point.x).collect();
        check.add_errors(distribution, &values);
        check.refuse_negative_density()?;
        checks.push(check);
    }
    refuse_inaccurate(&checks)?;
    Ok(checks)
}

pub(crate) fn refuse_inaccurate(checks: &[Check]) -> Result<(), TableError> {
    let worst = worst_error(checks);
    if worst > WORST_ALLOWED { Err(TableError::Inaccurate(worst.min(1.0))) } else { Ok(()) }
}

/// Adds the error of `quantiles`: how far the distribution function fails to undo them.
pub(crate) fn check_quantiles(
    checks: &[Check],
    distribution: &Distribution,
    quantiles: &impl Lookup,
) -> Vec<Check> {
    let (mut checks, resolution) = (checks.to_vec(), distribution.grid.resolution());
    for check in &mut checks {
        let truths: Vec<f64> = check.points.iter().map(|point| point.truth).collect();
        let mut values = vec![0.0; truths.len()];
        quantiles.map(&vec![check.time; truths.len()], &truths, &mut values);
        // A value within the resolution of the centre may move out towards its point.
        for (value, point) in values.iter_mut().zip(&check.points) {
            if (*value - check.centre).abs() < resolution {
                *value = check.centre + resolution.copysign(point.x - check.centre);
            }
        }
        check.add_errors(distribution, &values);
    }
    checks
}

/// The largest error in probability at any time.
pub(crate) fn worst_error(checks: &[Check]) -> f64 {
    checks.iter().map(Check::worst_error).fold(0.0, f64::max)
}

impl Check {
    /// Keeps the points out to where each tail ends, in rising order.
    fn new(time: f64, centre: f64, distances: &[f64], tails: &[f64]) -> Self {
        let mut points = Vec::new();
        for (tails, side) in tails.chunks(distances.len()).zip(SIDES) {
            let last = tails.iter().rposition(|tail| tail.is_nan() || tail.abs() > LEAST_TAIL);
            for (&tail, &distance) in
                tails.iter().zip(distances).take(last.map_or(1, |last| last + 2))
            {
                let truth = if side == Side::Up { 1.0 - tail } else { tail };
                points.push(Point {
                    x: centre + side.sign() * distance,
                    distance,
                    truth,
                    error: LEAST_TAIL,
                });
            }
            if side == Side::Down {
                points.reverse();
            }
        }
        Self {
            time,
            centre,
            points,
            unresolved: (1.0 - tails[0] - tails[distances.len()]).max(0.0),
        }
    }

    /// Compares the table's probability at each of `values` with the truth at its point.
    fn add_errors(&mut self, distribution: &Distribution, values: &[f64]) {
        let mut found = vec![0.0; values.len()];
        distribution.map(&vec![self.time; values.len()], values, &mut found);
        for (point, found) in self.points.iter_mut().zip(found) {
            // The minimum turns NaN into the worst error there is.
            point.error += (found - point.truth).abs().min(1.0);
        }
    }

    fn worst_error(&self) -> f64 {
        self.points.iter().map(|point| point.error).fold(0.0, f64::max)
    }

    fn refuse_negative_density(&self) -> Result<(), TableError> {
        // The table clips its tails at 0, so where they are negative its error shows nothing.
        let proper = self.points.iter().filter(|point| (0.0..=1.0).contains(&point.truth));
        let least = CLEARLY_NEGATIVE * proper.map(|point| point.error).fold(LEAST_TAIL, f64::max);
        match self.points.windows(2).find(|pair| {
            pair[0].truth - pair[1].truth > least.max(WORST_ALLOWED / CLEARLY_NEGATIVE)
        }) {
            Some(pair) => Err(TableError::NotLevy(format!(
                "it gives X_t a negative density near {:.3e} at t = {:.3e}",
                pair[0].x, self.time
            ))),
            None => Ok(()),
        }
    }

    /// The errors of the sticks that this check stands for. Their time is not yet a share.
    pub(crate) fn approximation(&self, grid: &Grid, law: &dyn Characteristics) -> Approximation {
        let sticks = sticks_per_check(grid);
        let mut error = Approximation::new(sticks * self.worst_error());
        let area = |point: &Point| point.error * point.distance * grid.ln_distances.step;
        let near_centre = self.unresolved * grid.resolution();

        // Beyond the last points, the tails are taken to fall no faster than the law's moments say.
        let farthest = self.points.iter().map(|point| point.distance).fold(0.0, f64::max);
        let power = SIDES.map(|side| law.tail(side).moment_limit()).into_iter().fold(2.0, f64::min);
        let beyond = LEAST_TAIL * farthest / (power - 1.0).max(0.0);
        error.distance =
            sticks * (near_centre + beyond + self.points.iter().map(area).sum::<f64>());

        let rate = law.tail(Side::Up).exponential_limit();
        if rate > 1.0 {
            let ln_mean = (self.time * law.exponent(1.0)).max(0.0);
            let highest = self.points.iter().map(|point| point.x).fold(self.centre, f64::max);
            let beyond =
                LEAST_TAIL * farthest.min(1.0) * exp(highest - ln_mean) / (rate.min(2.0) - 1.0);
            let weighted = self.points.iter().map(|point| area(point) * exp(point.x - ln_mean));
            error.growth = sticks * (near_centre + beyond + weighted.sum::<f64>());
        }

        // The sign of a face is in doubt if 0 lies where the table does not resolve.
        let in_doubt = if self.centre.abs() < grid.resolution() { self.unresolved } else { 0.0 };
        error.time = (error.probability + sticks * in_doubt) * self.time;
        error
    }
}
