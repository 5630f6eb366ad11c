//! What a method is told to run.

use super::measurements::Trial;
use super::workload::Workload;
use super::{Finding, Spacing};
use crate::execution::{Adjustment, Quantity, Term};
use crate::paths::{Sampling, Smoothing};
use crate::per_payoff::{PayoffId, PerPayoff};
use crate::{Method, Technique};

/// Independent scramblings of Sobol points. Fewer would each gain more, but estimate the variance
/// too roughly to stop by.
const SOBOL_REPLICATES: usize = 24;
/// The first paths of a term: enough for Sobol points to gain, or for a variance to be known to 10%.
const FIRST_SOBOL_POINTS: u64 = 128;
const FIRST_RANDOM_PATHS: u64 = 1024;
/// An unbiased method has thousands of terms, of which only the first take work to speak of.
const FORECAST_TERMS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Design<'a> {
    /// Never `Auto`.
    pub(crate) method: Method,
    pub(crate) levels: Levels,
    /// The sampling, the tolerances, and the forecasts that the design rests on.
    pub(crate) workload: Workload<'a>,
    /// The trial of that sampling, which has the controls and their slopes.
    pub(super) trial: Option<&'a Trial>,
    pub(super) can_smooth: &'a PerPayoff<bool>,
    /// What tables may add to each bias, if the increments come from any.
    pub(super) table_biases: Option<&'a PerPayoff<f64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Levels {
    /// The exact sampler of Brownian motion, and no sticks.
    Bridge,
    /// A fixed sum of terms. Plain Monte Carlo has one.
    UpTo { spacing: Spacing, depth: u32 },
    /// The same up to `depth`, but its last term goes on to the `end` of the sticks.
    Complete { spacing: Spacing, depth: u32, end: u32 },
    /// The ladder of an unbiased method, which stops only at the `end` of the sticks.
    Random { spacing: Spacing, end: u32 },
}

/// A term of a ladder that goes on to `end` once it has reached `depth`.
pub(super) fn completed(quantity: Quantity, depth: u32, end: u32) -> Quantity {
    if quantity.sticks() == depth { quantity.deepened_to(end) } else { quantity }
}

/// The replicates of each term.
pub(crate) fn replicates(sampling: Sampling) -> usize {
    if sampling.sobol { SOBOL_REPLICATES } else { 1 }
}

/// The paths that each term starts with.
pub(crate) fn first_paths(sampling: Sampling) -> u64 {
    if sampling.sobol { FIRST_SOBOL_POINTS * SOBOL_REPLICATES as u64 } else { FIRST_RANDOM_PATHS }
}

impl Design<'_> {
    pub(crate) fn replicates(&self) -> usize {
        replicates(self.workload.sampling)
    }

    pub(crate) fn first_paths(&self) -> u64 {
        first_paths(self.workload.sampling)
    }

    pub(crate) fn finding(&self, payoff: PayoffId) -> &Finding {
        &self.workload.survey.findings[payoff]
    }

    /// The quantities whose means add up to the estimate.
    pub(crate) fn quantities(&self) -> Vec<Quantity> {
        match self.levels {
            Levels::Bridge => vec![Quantity::Bridge],
            Levels::UpTo { spacing, depth } => spacing.terms(depth).collect(),
            Levels::Complete { spacing, depth, end } => {
                spacing.terms(depth).map(|quantity| completed(quantity, depth, end)).collect()
            }
            Levels::Random { spacing, end } => spacing.terms(end).collect(),
        }
    }

    /// A forecast of the work of the run, with the best allocation of paths to terms.
    pub(crate) fn work(&self) -> f64 {
        let root = |&quantity: &Quantity| self.workload.cost_alone(quantity).work.sqrt();
        let quantities = self.quantities();
        let roots: f64 = quantities.iter().take(FORECAST_TERMS).map(root).sum();
        // A trial that has not seen an event shows no variance, but the run will have to see it.
        let findings = self.workload.survey.findings.iter().filter(|(_, finding)| finding.is_rare);
        let paths = findings.map(|(payoff, finding)| {
            finding.variance / self.workload.tolerances[payoff] / self.workload.tolerances[payoff]
        });
        let path_work = self.workload.survey.costs.path_work(quantities[0]);
        (roots * roots).max(paths.fold(0.0, f64::max) * path_work)
    }

    /// The sticks at the last level, if the sum has a bias.
    pub(crate) fn depth(&self) -> Option<u32> {
        match self.levels {
            Levels::UpTo { depth, .. } => Some(depth),
            Levels::Bridge | Levels::Complete { .. } | Levels::Random { .. } => None,
        }
    }

    pub(crate) fn bias(&self, payoff: PayoffId) -> f64 {
        self.depth().map_or(0.0, |depth| self.finding(payoff).bias(depth)) + self.table_bias(payoff)
    }

    pub(crate) fn table_bias(&self, payoff: PayoffId) -> f64 {
        self.table_biases.map_or(0.0, |biases| biases[payoff])
    }

    /// The term for a quantity and these payoffs. A difference leaves out those for which it is 0,
    /// and has no use for controls, since both of its levels have the same position.
    pub(crate) fn term(&self, quantity: Quantity, payoffs: &[PayoffId]) -> Term {
        let mut term = Term::new(quantity, self.workload.sampling, payoffs.iter().copied());
        if let Quantity::Difference { coarse, .. } = quantity {
            term.requests.retain(|request| !self.finding(request.payoff).is_exact_at(coarse));
        }
        if let Some(trial) = self.trial.filter(|_| !quantity.is_difference()) {
            for request in &mut term.requests {
                request.adjustment = trial.slopes[request.payoff].clone().map(Adjustment::Slopes);
            }
            if term.requests.iter().any(|request| request.adjustment.is_some()) {
                term.controls.clone_from(&trial.controls);
            }
        }
        term
    }

    /// What a payoff's result says was added to the method. `controls` are those that it kept.
    pub(crate) fn techniques(
        &self,
        payoff: PayoffId,
        controls: Option<Technique>,
    ) -> Vec<Technique> {
        let sampling = self.workload.sampling;
        let has_differences = matches!(
            self.levels,
            Levels::UpTo { spacing, depth } | Levels::Complete { spacing, depth, .. }
                if spacing.first < depth
        );
        let used = [
            (self.levels == Levels::Bridge).then_some(Technique::BrownianBridge),
            self.table_biases.map(|_| Technique::Tables),
            (sampling.smoothing != Smoothing::None && self.can_smooth[payoff])
                .then_some(Technique::Smoothing),
            controls,
            (sampling.sobol && has_differences).then_some(Technique::Levels),
        ];
        used.into_iter().flatten().collect()
    }
}
