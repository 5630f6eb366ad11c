//! The law of a process at all the times that sticks take.

use rand::{Rng, RngExt};
use stickbreak_increments::{
    Allowed, Approximation, Characteristics, ParameterError, Process, Stream,
};
use stickbreak_random::Variate;

use crate::TableError;
use crate::check::{
    check_distribution, check_quantiles, refuse_inaccurate, sticks_per_check, worst_error,
};
use crate::distribution::{Distribution, Nodes};
use crate::exponent::Exponent;
use crate::grid::Grid;
use crate::lookup::Lookup;
use crate::quantiles::{Interpolated, SEARCH_STEPS, Searched};

/// Interpolated quantiles are kept if they are within this of the truth in probability, or nearly
/// as good as the distribution function that a search would use.
const GOOD_QUANTILES: f64 = 2e-5;
const NEARLY_AS_GOOD: f64 = 4.0;

/// The times that a table can end at.
pub(crate) const LONGEST: Allowed = Allowed::between(1e-30, 1e13);

/// The distribution function and the quantiles of X_t, for every t from 0 to a horizon.
///
/// Look-ups take slices of one length, and panic otherwise. Times beyond the horizon give finite
/// numbers that mean nothing. As a [`Process`], it makes each draw from one uniform.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) distribution: Distribution,
    /// `None` if quantiles are searched for.
    quantiles: Option<Interpolated>,
    distribution_error: f64,
    worst_error: f64,
    /// The errors of the sticks from each checked time down to the next.
    errors: Vec<(f64, Approximation)>,
}

impl Table {
    /// Tabulates `law` up to `horizon`, and checks the result.
    ///
    /// # Errors
    ///
    /// If the exponent is unknown, not finite or no Lévy exponent, or the table would be off by
    /// more than 1e-3 in probability.
    pub fn new(law: &dyn Characteristics, horizon: f64) -> Result<Self, TableError> {
        Self::between(law, None, horizon)
    }

    /// The same for the times from `shortest` on, if that is given.
    pub(crate) fn between(
        law: &dyn Characteristics,
        shortest: Option<f64>,
        longest: f64,
    ) -> Result<Self, TableError> {
        LONGEST.check("horizon", longest)?;
        let exponent = Exponent::new(law, 0.0)?;
        let grid = Grid::new(exponent, shortest, longest)?;
        let nodes = Nodes::new(exponent, &grid)?;
        let interpolated = Interpolated::new(&grid, &nodes);
        let distribution = Distribution::new(grid, nodes);

        let plain_checks = check_distribution(exponent, &distribution)?;
        let mut checks = check_quantiles(&plain_checks, &distribution, &interpolated);
        let is_good =
            worst_error(&checks) < GOOD_QUANTILES.max(NEARLY_AS_GOOD * worst_error(&plain_checks));
        if !is_good {
            checks = check_quantiles(&plain_checks, &distribution, &Searched(&distribution));
            refuse_inaccurate(&checks)?;
        }

        let grid = &distribution.grid;
        let mut errors: Vec<_> =
            checks.iter().map(|check| (check.time, check.approximation(grid, law))).collect();
        if shortest.is_none() {
            // The faces before the shortest time add up to about the resolution.
            let mut rest = Approximation::default();
            (rest.distance, rest.growth, rest.time) =
                (grid.resolution(), grid.resolution(), grid.shortest);
            errors.push((0.0, rest));
        }
        Ok(Self {
            distribution_error: worst_error(&plain_checks),
            worst_error: worst_error(&checks),
            errors,
            quantiles: is_good.then_some(interpolated),
            distribution,
        })
    }

    /// Writes P(X_t ≤ x) for each time t and value x.
    pub fn distribution(&self, times: &[f64], values: &[f64], out: &mut [f64]) {
        self.distribution.map(times, values, out);
    }

    /// The same for two values at each time, which is faster than two calls.
    pub fn distribution_pairs(&self, times: &[f64], values: [&[f64]; 2], out: [&mut [f64]; 2]) {
        self.distribution.map_each(times, values, out);
    }

    /// Writes the x with P(X_t ≤ x) = p for each time t and probability p.
    pub fn quantiles(&self, times: &[f64], probabilities: &[f64], out: &mut [f64]) {
        match &self.quantiles {
            Some(interpolated) => interpolated.map(times, probabilities, out),
            None => Searched(&self.distribution).map(times, probabilities, out),
        }
    }

    /// The work of one quantile, in look-ups: 1, unless it has to be searched for.
    pub fn quantile_work(&self) -> u64 {
        if self.quantiles.is_some() { 1 } else { SEARCH_STEPS.into() }
    }

    /// The largest error in probability that the check found, at any time and in either look-up.
    /// It holds once values may move by the [`resolution`](Self::resolution).
    pub fn worst_error(&self) -> f64 {
        self.worst_error
    }

    /// The same for [`distribution`](Self::distribution) alone, which is the more accurate look-up.
    pub fn distribution_error(&self) -> f64 {
        self.distribution_error
    }

    /// The size below which the table does not tell values apart.
    pub fn resolution(&self) -> f64 {
        self.distribution.grid.resolution()
    }

    /// The errors that the check found, added up over the sticks of a path.
    pub fn error(&self) -> Approximation {
        self.error_up_to(self.distribution.grid.longest)
    }

    /// The part of that which comes from this table's times up to `horizon`, for a path that long.
    pub(crate) fn error_up_to(&self, horizon: f64) -> Approximation {
        let reach = horizon * libm::exp(sticks_per_check(&self.distribution.grid));
        let met = self.errors.iter().filter(|(time, _)| *time <= reach);
        let mut total = met.fold(Approximation::default(), |total, &(_, error)| total + error);
        total.time = (total.time / horizon).min(1.0);
        total
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        self.distribution.bytes() + self.quantiles.as_ref().map_or(0, Interpolated::bytes)
    }
}

impl Process for Table {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        let mut out = [0.0];
        self.quantiles(&[t], &[rng.sample(Variate::Uniform)], &mut out);
        out[0]
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        stream.add_work((self.quantile_work() - 1) * times.len() as u64);
        stream.with_scratch(times.len(), |stream, uniforms| {
            stream.fill(Variate::Uniform, uniforms);
            self.quantiles(times, uniforms, out);
        });
    }

    fn approximation(&self, horizon: f64) -> Result<Option<Approximation>, ParameterError> {
        Allowed::between(0.0, self.distribution.grid.longest).check("horizon", horizon)?;
        Ok(Some(self.error_up_to(horizon)))
    }
}
