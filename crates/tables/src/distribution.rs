//! The distribution function of X_t.

use libm::exp;
use stickbreak_random::{Mask, Vector, math};

use crate::TableError;
use crate::exponent::Exponent;
use crate::grid::{Grid, LEAN};
use crate::inversion::Rays;
use crate::lookup::Lookup;
use crate::spline::{QUINTIC, Splines, Stencil};

/// The results of the inversion, from which the splines are made.
pub(crate) struct Nodes {
    /// For each time of the grid, the drift of the centre and the probability below the centre.
    pub(crate) centres: Vec<f64>,
    /// For each time, the lower tail at each distance and then the upper one.
    pub(crate) tails: Vec<f64>,
}

impl Nodes {
    pub(crate) fn new(exponent: Exponent<'_>, grid: &Grid) -> Result<Self, TableError> {
        let rays = Rays::new(exponent, LEAN, grid.ln_distances, grid.ln_lowest_frequency)?;
        let mut centres = Vec::new();
        let mut tails = Vec::with_capacity(2 * grid.ln_times.len * grid.ln_distances.len);
        for (ln_time, &drift) in grid.ln_times.nodes().zip(&grid.drifts) {
            let row = rays.tails(exp(ln_time), drift);
            if !row.iter().all(|tail| tail.is_finite()) {
                return Err(TableError::Inaccurate(1.0));
            }
            let (lower, upper) = row.split_at(grid.ln_distances.len);
            centres.extend([drift, mass_below_centre(lower, upper)]);
            tails.extend(row);
        }
        Ok(Self { centres, tails })
    }
}

/// Shares out the mass inside the first nodes in proportion to the densities there, which is
/// right for a smooth law and for a peak with one power on both sides.
fn mass_below_centre(lower: &[f64], upper: &[f64]) -> f64 {
    let [lower_density, upper_density] =
        [lower, upper].map(|tail| (tail[0] - tail[QUINTIC]).max(f64::MIN_POSITIVE));
    let inside = 1.0 - lower[0] - upper[0];
    (lower[0] + inside * (lower_density / (lower_density + upper_density))).clamp(0.0, 1.0)
}

/// Both tails about the centre, over ln t and ln |x - centre|.
#[derive(Clone, Debug)]
pub(crate) struct Distribution {
    pub(crate) grid: Grid,
    centres: Splines<QUINTIC>,
    tails: Splines<QUINTIC>,
}

/// The table at one time for each lane.
pub(crate) struct Row<V> {
    stencil: Stencil<V, QUINTIC>,
    pub(crate) centre: V,
    /// The probability below the centre.
    pub(crate) below: V,
    /// Before the shortest time, distances from the centre shrink in proportion to t, by this.
    pub(crate) shrink: V,
}

impl Distribution {
    pub(crate) fn new(grid: Grid, nodes: Nodes) -> Self {
        let tails = Splines::two_surfaces(nodes.tails, grid.ln_distances.len);
        Self { centres: Splines::curves(nodes.centres, 2), tails, grid }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.centres.bytes() + self.tails.bytes()
    }

    #[inline(always)]
    pub(crate) fn row<V: Vector>(&self, time: V) -> Row<V> {
        let stencil = self.grid.ln_times.locate(math::ln_normal(time.max(self.grid.shortest)));
        let [drift, below] = self.centres.curves_at(&stencil);
        Row {
            stencil,
            centre: drift * time,
            below,
            shrink: (time * (1.0 / self.grid.shortest)).min(1.0),
        }
    }

    /// The probability of lying further than exp(`ln_distance`) from the centre, on one side.
    #[inline(always)]
    pub(crate) fn tail<V: Vector>(&self, row: &Row<V>, is_upper: V::Mask, ln_distance: V) -> V {
        let axis = self.grid.ln_distances;
        let mut column = axis.locate(ln_distance);
        column.start = column.start + ln_distance.splat(axis.len as f64).only(is_upper);
        let is_inside = ln_distance.lt(axis.node(axis.len - QUINTIC / 2 - 1));
        self.tails.surface_at(&row.stencil, &column).max(0.0).min(1.0).only(is_inside)
    }

    /// The centre at one time.
    pub(crate) fn centre(&self, time: f64) -> f64 {
        struct Centre<'a>(&'a Distribution);

        impl Lookup for Centre<'_> {
            #[inline(always)]
            fn at<V: Vector>(&self, time: V, _: V) -> V {
                self.0.row(time).centre
            }
        }

        let mut centre = [0.0];
        Centre(self).map(&[time], &[0.0], &mut centre);
        centre[0]
    }
}

/// P(X_time ≤ x).
impl Lookup for Distribution {
    #[inline(always)]
    fn at<V: Vector>(&self, time: V, x: V) -> V {
        self.at_each(time, [x])[0]
    }

    #[inline(always)]
    fn at_each<V: Vector, const N: usize>(&self, time: V, mut values: [V; N]) -> [V; N] {
        let row = self.row(time);
        let (stretch, below) =
            (time.splat(1.0) / row.shrink.max(f64::MIN_POSITIVE), row.below.max(0.0).min(1.0));
        for value in &mut values {
            let offset = (*value - row.centre) * stretch;
            let is_upper = offset.ge(0.0);
            let ln_distance = math::ln_normal(offset.abs().max(f64::MIN_POSITIVE).min(f64::MAX));
            let tail = self.tail(&row, is_upper, ln_distance);

            // X_0 is exactly 0, and so has all of its mass at the centre.
            let is_resolved = ln_distance.gt(self.grid.ln_distances.first) | time.le(0.0);
            let tail = tail.only(time.gt(0.0));
            *value = is_resolved.select(is_upper.select(-tail + 1.0, tail), below);
        }
        values
    }
}
