//! Every table that the faces of a path can use.

use stickbreak_increments::{Approximation, Characteristics};

use crate::{OutwardMeans, PartialMoments, Table, TableError};

/// Partial moments serve only the longest of three or more faces, which is shorter than this share
/// of the horizon less than once in 1e9 paths.
const SHORTEST_LONG_FACE: f64 = 1e-3;
/// With more time than this in faces too small to resolve, the distribution function and the
/// partial moments would disagree about a strike at the spot.
const MOST_UNRESOLVED_TIME: f64 = 1e-4;
/// Beyond this ln E exp(X), the error of a partial moment exceeds any price.
const MOST_GROWTH: f64 = 30.0;

/// The tables of one process up to one horizon: its [`Table`], and those of the others that exist.
#[derive(Clone, Debug)]
pub struct FaceLaws {
    horizon: f64,
    growth_rate: f64,
    table: Table,
    partial_moments: Option<PartialMoments>,
    linear_means: Option<OutwardMeans>,
    exponential_means: Option<OutwardMeans>,
}

impl FaceLaws {
    /// Tabulates `law` up to `horizon`.
    ///
    /// # Errors
    ///
    /// As for [`Table::new`].
    pub fn new(law: &dyn Characteristics, horizon: f64) -> Result<Self, TableError> {
        let table = Table::new(law, horizon)?;
        let serves_options =
            table.error().time < MOST_UNRESOLVED_TIME && horizon * law.exponent(1.0) < MOST_GROWTH;
        let partial_moments =
            || PartialMoments::new(law, SHORTEST_LONG_FACE * horizon, horizon).ok();
        Ok(Self {
            horizon,
            growth_rate: law.exponent(1.0),
            partial_moments: serves_options.then(partial_moments).flatten(),
            linear_means: OutwardMeans::linear(&table, law),
            exponential_means: OutwardMeans::exponential(&table, law),
            table,
        })
    }

    /// The longest time.
    pub fn horizon(&self) -> f64 {
        self.horizon
    }

    /// ψ(1) = ln E exp(X₁), which may be infinite.
    pub fn growth_rate(&self) -> f64 {
        self.growth_rate
    }

    /// The distribution function and the quantiles.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// The partial moments, for times from a thousandth of the horizon on.
    pub fn partial_moments(&self) -> Option<&PartialMoments> {
        self.partial_moments.as_ref()
    }

    /// See [`OutwardMeans::linear`].
    pub fn linear_means(&self) -> Option<&OutwardMeans> {
        self.linear_means.as_ref()
    }

    /// See [`OutwardMeans::exponential`].
    pub fn exponential_means(&self) -> Option<&OutwardMeans> {
        self.exponential_means.as_ref()
    }

    /// The errors of the table and of the outward means, over the sticks of a path.
    pub fn error(&self) -> Approximation {
        let mut total = self.table.error();
        total.distance += self.linear_means().map_or(0.0, OutwardMeans::error);
        total.growth += self.exponential_means().map_or(0.0, OutwardMeans::error);
        total
    }
}
