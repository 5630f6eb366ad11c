//! The settings of a run.

use rand::Rng;
use stickbreak_core::MAX_STICKS;
use stickbreak_increments::{Allowed, ParameterError};
use stickbreak_random::Stream;

use crate::target::Target;
use crate::{Allocation, EstimateError, Interval, Ladder, LevelLaw, Method};

/// The effort that the default budget allows: some minutes on one core.
pub(crate) const DEFAULT_EFFORT: f64 = 4e10;
/// The increments of a typical path, over which the evaluation of a payoff is spread.
const TYPICAL_INCREMENTS: f64 = 16.0;
/// The most paths or increments: a round number below the largest `u64`.
const MAX_COUNT: f64 = 1e18;

/// A target, a method and a seed. Settings are checked when the estimator runs.
///
/// The default is a relative RMSE of 0.001 by [`Method::Auto`], with a 99% interval and seed 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimator {
    pub(crate) target: Target,
    pub(crate) method: Method,
    pub(crate) sticks: Option<u32>,
    variance_reduction: Option<bool>,
    pub(crate) confidence: f64,
    pub(crate) interval: Interval,
    pub(crate) seed: u64,
    max_increments: Option<u64>,
    pub(crate) ladder: Ladder,
    pub(crate) level_law: LevelLaw,
}

impl Default for Estimator {
    fn default() -> Self {
        Self::relative_rmse(1e-3)
    }
}

impl Estimator {
    fn new(target: Target) -> Self {
        Self {
            target,
            method: Method::Auto,
            sticks: None,
            variance_reduction: None,
            confidence: 0.99,
            interval: Interval::Asymptotic,
            seed: 0,
            max_increments: None,

            ladder: Ladder::Cheapest,
            level_law: LevelLaw::Tuned,
        }
    }

    /// Runs until √(std_error² + bias²) is at most `rmse`, for every payoff.
    pub fn rmse(rmse: f64) -> Self {
        Self::new(Target::Error { rmse: Some(rmse), relative_rmse: None })
    }

    /// Runs until √(std_error² + bias²) is at most this share of the value, for every payoff.
    pub fn relative_rmse(share: f64) -> Self {
        Self::new(Target::Error { rmse: None, relative_rmse: Some(share) })
    }

    /// Runs until each payoff meets either [`rmse`](Self::rmse) or
    /// [`relative_rmse`](Self::relative_rmse). Then a payoff that is worth next to nothing does not
    /// hold up the rest.
    pub fn rmse_or_relative(rmse: f64, share: f64) -> Self {
        Self::new(Target::Error { rmse: Some(rmse), relative_rmse: Some(share) })
    }

    /// Draws this many paths, besides a small pilot. With levels, that is at the first level; for
    /// the unbiased methods it is the number of draws of the level.
    pub fn paths(paths: u64) -> Self {
        Self::new(Target::Paths(paths))
    }

    /// The multilevel method, with paths that were fixed beforehand.
    pub fn allocation(allocation: &Allocation) -> Self {
        Self::new(Target::Allocation(allocation.paths().to_vec())).method(Method::Multilevel)
    }

    /// Chooses the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Fixes the number of sticks n, so that the value estimates the payoff's mean on paths of n
    /// sticks. The error still counts the bias against the true mean.
    #[must_use]
    pub fn sticks(self, sticks: u32) -> Self {
        Self { sticks: Some(sticks), ..self }
    }

    /// Allows or forbids every [`Technique`](crate::Technique) that the method does not name. They
    /// are allowed by default for [`Method::Auto`] and [`Method::QuasiMonteCarlo`] only.
    #[must_use]
    pub fn variance_reduction(self, allowed: bool) -> Self {
        Self { variance_reduction: Some(allowed), ..self }
    }

    /// The probability that an interval covers the truth, from 0.5 to below 1.
    #[must_use]
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// Chooses the kind of interval.
    #[must_use]
    pub fn interval(self, interval: Interval) -> Self {
        Self { interval, ..self }
    }

    /// The seed, which fixes the result within one release.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The work budget. A run that would exceed it returns what it has, as not converged.
    #[must_use]
    pub fn max_increments(self, budget: u64) -> Self {
        Self { max_increments: Some(budget), ..self }
    }

    /// The levels for the multilevel, unbiased and quasi-Monte Carlo methods, and for [`levels`](Self::levels).
    #[must_use]
    pub fn ladder(self, ladder: Ladder) -> Self {
        Self { ladder, ..self }
    }

    /// The law of the level for the unbiased methods.
    #[must_use]
    pub fn level_law(self, level_law: LevelLaw) -> Self {
        Self { level_law, ..self }
    }

    /// Whether variance reduction is allowed, as set or by default.
    pub fn reduces_variance(&self) -> bool {
        let by_default = matches!(self.method, Method::Auto | Method::QuasiMonteCarlo);
        self.variance_reduction.unwrap_or(by_default && self.interval == Interval::Asymptotic)
    }

    /// The work budget for this many payoffs, as set or by default. The default is 4e10 increments,
    /// less an allowance for evaluating the payoffs, so that a run ends within minutes.
    pub fn budget(&self, payoffs: usize) -> u64 {
        self.max_increments.unwrap_or_else(|| default_budget(payoffs, self.sticks))
    }

    /// The same settings for a further run within one answer, whose paths must be fresh.
    pub(crate) fn reseeded(&self, purpose: Fresh, count: u32) -> Self {
        let key = [self.seed, purpose as u64, count.into()];
        self.clone().seed(Stream::from_key(&key).next_u64())
    }

    /// Checks the settings, which running does too.
    ///
    /// # Errors
    ///
    /// If one is out of range, or in conflict with another.
    pub fn check(&self) -> Result<(), EstimateError> {
        let sticks = |low| Allowed::between(low, MAX_STICKS.into());
        match self.target {
            Target::Error { rmse, relative_rmse } => {
                for (name, error) in [("rmse", rmse), ("relative_rmse", relative_rmse)] {
                    error.map(|error| Allowed::POSITIVE.check(name, error)).transpose()?;
                }
            }
            Target::Paths(paths) => {
                Allowed::between(2.0, MAX_COUNT).check("paths", paths as f64)?;
            }
            Target::Allocation(_) => {}
        }
        sticks(0.0).check("sticks", self.sticks.unwrap_or(0).into())?;
        Allowed::between(1.0, MAX_COUNT).check("max_increments", self.budget(0) as f64)?;
        if let Ladder::Every { first, step } = self.ladder {
            sticks(0.0).check("first_level", first.into())?;
            sticks(1.0).check("level_step", step.into())?;
        }
        if !(0.5..1.0).contains(&self.confidence) {
            let allowed = "a fraction, at least 0.5 and below 1, and not a percentage: 99% is 0.99";
            return Err(ParameterError::new("confidence", self.confidence, allowed).into());
        }
        self.check_conflicts()
    }

    fn check_conflicts(&self) -> Result<(), EstimateError> {
        let refuse = |setting, reason| Err(EstimateError::Conflict { setting, reason });
        let is_certified = self.interval == Interval::Certified;
        let is_plain = matches!(self.method, Method::Auto | Method::MonteCarlo);
        let has_ladder = self.ladder != Ladder::Cheapest;
        if self.method == Method::Transform {
            return refuse("method", "an estimator simulates, and transforms are for `solve`");
        }
        if self.method.is_unbiased() && self.sticks.is_some() {
            return refuse("sticks", "an unbiased method has no last level");
        }
        if is_certified && !is_plain {
            return refuse("method", "a certified interval needs \"monte-carlo\" or \"auto\"");
        }
        if is_certified && self.reduces_variance() {
            return refuse("variance_reduction", "a certified interval needs plain paths");
        }
        if has_ladder && is_plain {
            let reason = "a ladder needs a method other than \"auto\" and \"monte-carlo\"";
            return refuse("first_level", reason);
        }
        if self.level_law != LevelLaw::Tuned && !self.method.is_unbiased() {
            let reason = "only \"single-term\" and \"independent-sum\" draw their levels";
            return refuse("level_law", reason);
        }
        let leaves_levels_open =
            self.method == Method::Multilevel && !has_ladder && self.sticks.is_none();
        if matches!(self.target, Target::Allocation(_)) && !leaves_levels_open {
            return refuse("allocation", "it fixes the method, the ladder and the sticks");
        }
        Ok(())
    }
}

/// Why an answer takes a further run.
#[derive(Clone, Copy)]
pub(crate) enum Fresh {
    /// Of a tilt.
    Trial,
    /// Of the search for a quantile.
    Stage,
    /// With a longer horizon in the place of an infinite one.
    Attempt,
    /// Of the mean beyond a quantile.
    Shortfall,
}

/// The work that plain Monte Carlo can do for [`DEFAULT_EFFORT`].
pub(crate) fn default_budget(payoffs: usize, sticks: Option<u32>) -> u64 {
    let increments = sticks.map_or(TYPICAL_INCREMENTS, |sticks| f64::from(sticks) + 1.0);
    (DEFAULT_EFFORT / (1.0 + payoffs as f64 / increments)) as u64
}
