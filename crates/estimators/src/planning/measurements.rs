//! All that choosing a design may look at, as plain data.

use super::Finding;
use crate::execution::{Budget, Control, CostModel, Quantity};
use crate::paths::{Sampling, Smoothing};
use crate::per_payoff::PerPayoff;
use crate::target::Target;

/// The paths that an infinite variance gets, since no target can be met.
pub(crate) const HEAVY_TAIL_PATHS: f64 = (1 << 22) as f64;
/// The least error that is planned for, whose square is still a float.
pub(crate) const LEAST_TOLERANCE: f64 = 1e-150;
/// Nor is any planned for that is below the rounding of the payoff's own values.
const LEAST_RELATIVE_TOLERANCE: f64 = 1e-15;

#[derive(Clone, Debug)]
pub(crate) struct Measurements {
    pub(super) has_exact_bridge: bool,
    /// The depth at which the sticks run out, as they do on dates.
    pub(super) end_of_sticks: Option<u32>,
    /// Whether each payoff can integrate the normals of this process.
    pub(super) can_smooth: PerPayoff<bool>,
    /// What the process's own sampler may add to each bias, unless it is exact.
    pub(super) sampler_biases: Option<PerPayoff<f64>>,
    /// If they were worth building, and could be built.
    pub(super) tables: Option<TableFindings>,
    /// The slowest of the payoffs' proven rates, if any has one.
    pub(super) proven_rate: Option<f64>,
    /// On plain paths. It decides the method and the techniques.
    pub(crate) first_survey: SurveyResult,
    /// In the order in which `choose::next_trial` asked for them.
    pub(super) trials: Vec<Trial>,
    /// Smoothed if the run will be, and larger for a large job. It decides the levels.
    pub(crate) last_survey: SurveyResult,
}

/// What the tables of the process offer each payoff.
#[derive(Clone, Debug)]
pub(super) struct TableFindings {
    pub(super) can_smooth: PerPayoff<bool>,
    pub(super) biases: PerPayoff<f64>,
}

/// What a survey found, and what the run could afford after it.
#[derive(Clone, Debug)]
pub(crate) struct SurveyResult {
    pub(crate) findings: PerPayoff<Finding>,
    pub(super) costs: CostModel,
    pub(crate) budget: Budget,
}

/// What one way of sampling did on a few paths.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub(super) quantity: Quantity,
    pub(super) sampling: Sampling,
    /// The variance of a mean times its paths, after the controls.
    pub(super) variances: PerPayoff<f64>,
    /// With the work of an increment in this trial.
    pub(super) costs: CostModel,
    pub(super) controls: Vec<Control>,
    /// For the payoffs that the controls help.
    pub(super) slopes: PerPayoff<Option<Vec<f64>>>,
}

impl Measurements {
    /// Whether each payoff is smoothed in this way, and what its increments may add to its bias.
    pub(super) fn under(
        &self,
        smoothing: Smoothing,
    ) -> (&PerPayoff<bool>, Option<&PerPayoff<f64>>) {
        match self.tables.as_ref().filter(|_| smoothing == Smoothing::Tables) {
            Some(tables) => (&tables.can_smooth, Some(&tables.biases)),
            None => (&self.can_smooth, self.sampler_biases.as_ref()),
        }
    }
}

impl SurveyResult {
    pub(super) fn variances(&self) -> PerPayoff<f64> {
        self.findings.map(|_, finding| finding.variance)
    }

    /// The error to plan for: the target's, but no less than the budget can reach. `variances` are
    /// those of one path in the main run.
    pub(super) fn tolerances(&self, target: &Target, variances: &PerPayoff<f64>) -> PerPayoff<f64> {
        let cheapest_path = self.costs.path_work(Quantity::Level(0));
        let most_paths = (self.budget.work_left() / cheapest_path).max(2.0);
        self.findings.map(|payoff, finding| {
            let (wanted, paths) = match target.paths() {
                Some(paths) => (0.0, most_paths.min(paths as f64)),
                None if finding.has_infinite_variance => (0.0, most_paths.min(HEAVY_TAIL_PATHS)),
                None => (target.tolerance(finding.cautious_size()).unwrap_or(0.0), most_paths),
            };
            // A rare event's variance is mostly guesswork, and may be far smaller.
            let reachable = if finding.is_rare {
                finding.scale / paths
            } else {
                (variances[payoff] / paths).sqrt()
            };
            let least = (LEAST_RELATIVE_TOLERANCE * finding.scale).max(LEAST_TOLERANCE);
            wanted.max(reachable).max(least)
        })
    }
}
