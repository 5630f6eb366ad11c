//! What an option needs beside the distribution function.

use stickbreak_increments::{Allowed, Characteristics, Side};

use crate::TableError;
use crate::check::{check_distribution, worst_error};
use crate::distribution::{Distribution, Nodes};
use crate::exponent::Exponent;
use crate::grid::Grid;
use crate::lookup::Lookup;
use crate::table::LONGEST;

/// The partial exponential moments E[exp(X_t); X_t ≤ x], for t from a shortest time to a horizon.
///
/// They are exp(tψ(1)) times the distribution function of the process with the exponent
/// ψ(1 + u) - ψ(1), and are kept as that share of the whole moment.
#[derive(Clone, Debug)]
pub struct PartialMoments {
    shares: Distribution,
    growth_rate: f64,
    worst_error: f64,
}

impl PartialMoments {
    /// Tabulates the moments of `law` for the times from `shortest` to `horizon`.
    ///
    /// # Errors
    ///
    /// As for [`Table::new`](crate::Table::new), and if E exp(X₁) is infinite or `shortest` is not from 1e-20 times
    /// the horizon up to it.
    pub fn new(law: &dyn Characteristics, shortest: f64, horizon: f64) -> Result<Self, TableError> {
        LONGEST.check("horizon", horizon)?;
        Allowed::between(1e-20 * horizon, horizon).check("shortest", shortest)?;
        if !law.tail(Side::Up).has_exponential_moment(1.0) {
            return Err(TableError::InfiniteMoment);
        }
        let exponent = Exponent::new(law, 1.0)?;
        let grid = Grid::new(exponent, Some(shortest), horizon)?;
        let nodes = Nodes::new(exponent, &grid)?;
        let shares = Distribution::new(grid, nodes);
        let worst_error = worst_error(&check_distribution(exponent, &shares)?);
        Ok(Self { shares, growth_rate: law.exponent(1.0), worst_error })
    }

    /// ψ(1), so that the whole moment E exp(X_t) is exp(t·ψ(1)).
    pub fn growth_rate(&self) -> f64 {
        self.growth_rate
    }

    /// Writes E[exp(X_t); X_t ≤ x]/E exp(X_t) for each time t and value x, in slices of one length.
    pub fn shares(&self, times: &[f64], values: &[f64], out: &mut [f64]) {
        self.shares.map(times, values, out);
    }

    /// The same for two values at each time, which is faster than two calls.
    pub fn share_pairs(&self, times: &[f64], values: [&[f64]; 2], out: [&mut [f64]; 2]) {
        self.shares.map_each(times, values, out);
    }

    /// The largest error in a share that the check found. It holds once values may move by the
    /// [`resolution`](Self::resolution).
    pub fn worst_error(&self) -> f64 {
        self.worst_error
    }

    /// The size below which the table does not tell values apart.
    pub fn resolution(&self) -> f64 {
        self.shares.grid.resolution()
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        self.shares.bytes()
    }
}
