//! Joins a payoff's profile to the bounds of its process.

use stickbreak_bounds::{BoundError, Bounds, Regularity};

use crate::entry::Entry;
use crate::{EstimateError, Group};

/// A proven bound on |E g(χ) - E g(χ_n)| for one payoff, discounted. See
/// [`Problem::bias_bounds`](crate::Problem::bias_bounds).
#[derive(Clone, Debug)]
pub struct BiasBound {
    payoff: usize,
    discount: f64,
    /// None for a payoff whose value is certain.
    bounds: Option<(Bounds, Regularity)>,
}

impl BiasBound {
    /// For each payoff of a group, in order.
    pub(crate) fn of_each(
        group: &Group<'_>,
        beta_plus: Option<f64>,
    ) -> Vec<Result<Self, EstimateError>> {
        let simulated = group.simulated.map(|_, entry| Self::new(group, entry, beta_plus));
        group.in_order(simulated, |entry, _| Ok(Self::of_certain(entry.number)))
    }

    pub(crate) fn of_certain(payoff: usize) -> Self {
        Self { payoff, discount: 1.0, bounds: None }
    }

    pub(crate) fn new(
        group: &Group<'_>,
        entry: &Entry<'_>,
        beta_plus: Option<f64>,
    ) -> Result<Self, EstimateError> {
        let payoff = entry.number;
        let missing = |reason| EstimateError::Unstated { payoff, reason };
        if group.paths.is_chained() {
            return Err(missing(
                "the bounds are for one period, with no window, step or second barrier in the job",
            ));
        }
        if group.paths.end_of_sticks().is_some() {
            return Err(missing(
                "the bounds are for continuous monitoring; on dates there is no bias unless sticks is fixed",
            ));
        }
        if entry.payoff.accrual().is_some() {
            return Err(missing(
                "a payment at the hit depends on the law of the extremum at every earlier time",
            ));
        }
        let regularity =
            entry.profile.regularity.ok_or(missing("the payoff does not state its regularity"))?;
        let bounds =
            group.bounds(entry.profile.side).ok_or(missing("the process has no Lévy triplet"))?;
        let bounds = match beta_plus {
            Some(beta_plus) => bounds.clone().with_beta_plus(beta_plus),
            None => Ok(bounds.clone()),
        };
        let bounds = bounds.map_err(|source| EstimateError::Bound { payoff, source })?;
        Ok(Self { payoff, discount: entry.discount, bounds: Some((bounds, regularity)) })
    }

    /// The bound with `sticks` sticks.
    ///
    /// # Errors
    ///
    /// If the model lacks a moment, or a barrier its Hölder constants.
    pub fn at(&self, sticks: u32) -> Result<f64, EstimateError> {
        self.ask(0.0, |bounds, class| Ok(self.discount * bounds.payoff_error(class, 1.0, sticks)?))
    }

    /// The fewest sticks for which the bound is at most `bias`.
    ///
    /// # Errors
    ///
    /// As for [`at`](Self::at), and if `bias` is not positive or needs too many sticks.
    pub fn fewest_sticks(&self, bias: f64) -> Result<u32, EstimateError> {
        self.ask(0, |bounds, class| bounds.fewest_sticks(class, (bias / self.discount).min(1e30)))
    }

    /// The factor η by which each stick divides the bound in the long run, unless the bias is 0.
    /// For a barrier with no Hölder constants, it assumes the exponent 1.
    ///
    /// # Errors
    ///
    /// If the model lacks a moment.
    pub fn rate(&self) -> Result<Option<f64>, EstimateError> {
        self.ask(None, |bounds, class| bounds.rate(class, 1.0).map(Some))
    }

    fn ask<T>(
        &self,
        if_certain: T,
        question: impl FnOnce(&Bounds, &Regularity) -> Result<T, BoundError>,
    ) -> Result<T, EstimateError> {
        let Some((bounds, regularity)) = &self.bounds else { return Ok(if_certain) };
        question(bounds, regularity)
            .map_err(|source| EstimateError::Bound { payoff: self.payoff, source })
    }
}
