//! Forecasts of how many paths a term needs, and what they cost.

use super::ladder::TermForecast;
use super::measurements::SurveyResult;
use super::survey::DEEPEST;
use crate::execution::{Cost, Quantity};
use crate::paths::Sampling;
use crate::per_payoff::{PayoffId, PerPayoff};

/// The factor by which Sobol points are expected to divide the variance of a difference of levels.
const SOBOL_DIFFERENCE_GAIN: f64 = 2.0;
/// An allowance below this share of the tolerance adds a tenth to the variance, and holds no run up.
const HARMLESS_ALLOWANCE: f64 = 0.3;
/// A relative target on a value of 0 asks for endless paths. Forecasts stop here, far beyond any
/// budget, so that their sums and ratios are still numbers.
const MOST_PATHS: f64 = 1e200;

/// A job's payoffs under one way of sampling.
#[derive(Clone, Debug)]
pub(crate) struct Workload<'a> {
    pub(crate) survey: &'a SurveyResult,
    pub(crate) sampling: Sampling,
    /// Of one path of the first term.
    pub(super) variances: PerPayoff<f64>,
    /// The error that each payoff is planned for. It is infinite for one that is done.
    pub(crate) tolerances: PerPayoff<f64>,
}

impl Workload<'_> {
    /// The fewest sticks that leave every payoff's bias within this share of its tolerance.
    pub(crate) fn sticks_for_bias(&self, share: f64) -> u32 {
        let mut sticks = 0;
        for (payoff, finding) in self.survey.findings.iter() {
            while sticks < DEEPEST && finding.bias(sticks) > share * self.tolerances[payoff] {
                sticks += 1;
            }
        }
        sticks
    }

    /// The paths that the most demanding payoff would need, if this were the only term.
    pub(crate) fn paths_alone(&self, quantity: Quantity) -> f64 {
        self.paths_of_each(quantity).fold(0.0, f64::max)
    }

    /// The cost of those paths. Each payoff is evaluated only until it has enough.
    pub(super) fn cost_alone(&self, quantity: Quantity) -> Cost {
        let costs = &self.survey.costs;
        let work = self.paths_alone(quantity) * costs.path_work(quantity);
        let evaluations: f64 = self.paths_of_each(quantity).sum();
        Cost { work, effort: work + evaluations * costs.payoff_effort(quantity, self.sampling) }
    }

    pub(super) fn forecast(&self, quantity: Quantity) -> TermForecast {
        let paths_alone = self.paths_alone(quantity);
        let effort = if paths_alone > 0.0 {
            self.cost_alone(quantity).effort / paths_alone
        } else {
            self.survey.costs.path_work(quantity)
        };
        TermForecast { paths_alone, effort }
    }

    /// The paths that any term may need before the outcomes that it has not seen stop mattering.
    pub(super) fn paths_to_outlast_allowances(&self) -> f64 {
        let needs = self.survey.findings.iter().filter_map(|(payoff, finding)| {
            let tolerance = self.tolerances[payoff];
            let matters = finding.allowance.most > HARMLESS_ALLOWANCE * tolerance;
            matters.then(|| finding.allowance.stake / tolerance)
        });
        needs.fold(0.0, f64::max)
    }

    fn paths_of_each(&self, quantity: Quantity) -> impl Iterator<Item = f64> {
        let paths =
            move |(payoff, tolerance)| self.variance(payoff, quantity) / tolerance / tolerance;
        self.tolerances.iter().map(paths).map(|paths| paths.clamp(0.0, MOST_PATHS))
    }

    fn variance(&self, payoff: PayoffId, quantity: Quantity) -> f64 {
        let Quantity::Difference { coarse, fine } = quantity else { return self.variances[payoff] };
        let gain = if self.sampling.sobol { SOBOL_DIFFERENCE_GAIN } else { 1.0 };
        self.survey.findings[payoff].difference_variance(coarse, fine) / gain
    }
}
