//! Warns that a run will be long. This is the one place that reads a clock, and no result depends
//! on it.

use std::fmt;
use std::time::Duration;

use super::cost::Cost;

/// A run that is foreseen to take longer than this gets a warning.
const LONG_SECONDS: f64 = 10.0;
/// The warning suggests a target that would take about this long.
const QUICK_SECONDS: f64 = 2.0;

/// The news that a run will take long. It displays as a sentence that names the cause and a target
/// that would be quick. See [`Executor::forewarn`](crate::Executor::forewarn).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forecast {
    seconds: f64,
    remedy: Remedy,
    advice: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Remedy {
    Rmse { payoff: usize, rmse: f64 },
    Paths(f64),
    LooserQuantile { payoff: usize },
}

impl Forecast {
    /// The time that is left, at the speed so far.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The payoff that is furthest from its target, numbered from 0, unless the paths are fixed.
    pub fn payoff(&self) -> Option<usize> {
        match self.remedy {
            Remedy::Rmse { payoff, .. } | Remedy::LooserQuantile { payoff } => Some(payoff),
            Remedy::Paths(_) => None,
        }
    }

    /// The same news, which then ends with this advice.
    #[must_use]
    pub fn with_advice(self, advice: &'static str) -> Self {
        Self { advice: Some(advice), ..self }
    }

    /// The same news, when it comes from a stage of a quantile's search, whose paths the user did
    /// not fix.
    pub(crate) fn of_quantile(self, payoff: usize) -> Self {
        Self { remedy: Remedy::LooserQuantile { payoff }, ..self }
    }
}

impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (amount, unit) = match self.seconds {
            ..120.0 => (self.seconds, "seconds"),
            ..7200.0 => (self.seconds / 60.0, "minutes"),
            _ => (self.seconds / 3600.0, "hours"),
        };
        write!(f, "this run may take about {amount:.0} {unit}")?;
        match self.remedy {
            Remedy::Rmse { payoff, rmse } => write!(
                f,
                ", because of payoffs[{payoff}]; rmse = {rmse:.0e} would take a few seconds, and \
                 may stand beside relative_rmse"
            ),
            Remedy::Paths(paths) => write!(f, "; paths = {paths:.0e} would take a few seconds"),
            Remedy::LooserQuantile { payoff } => write!(
                f,
                " or more, because of payoffs[{payoff}]; a target ten times as loose would take \
                 about a hundredth of that"
            ),
        }?;
        self.advice.map_or(Ok(()), |advice| write!(f, "; {advice}"))
    }
}

/// What a method expects of the rest of its run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outlook {
    pub(crate) cost: Cost,
    /// The payoffs that have yet to meet their target. There are none if the paths are fixed.
    pub(crate) shortfalls: Vec<Shortfall>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortfall {
    /// The payoff's place in the user's list.
    pub(crate) number: usize,
    pub(crate) error: f64,
    pub(crate) tolerance: f64,
}

/// An outlook, with the totals that a run had and expects.
#[derive(Clone, Debug, Default)]
pub(super) struct Expectation {
    pub(super) shortfalls: Vec<Shortfall>,
    /// The effort that had been spent when the shortfalls were measured.
    pub(super) effort_then: f64,
    pub(super) total: Cost,
}

impl Expectation {
    /// The warning, if one is due after a batch of `batch_effort` has taken `batch_time`.
    pub(super) fn forecast(
        &self,
        effort_spent: f64,
        batch_effort: f64,
        batch_time: Duration,
        fixed_paths: Option<u64>,
    ) -> Option<Forecast> {
        let effort_per_second = batch_effort / batch_time.as_secs_f64();
        let seconds = (self.total.effort - effort_spent) / effort_per_second;
        if !seconds.is_finite() || seconds <= LONG_SECONDS {
            return None;
        }
        let quick_effort = QUICK_SECONDS * effort_per_second;
        let remedy = match fixed_paths {
            Some(paths) => Remedy::Paths(paths as f64 * quick_effort / self.total.effort),
            None => self.quick_rmse(quick_effort)?,
        };
        Some(Forecast { seconds, remedy, advice: None })
    }

    /// An absolute target that every payoff would meet for this effort, unless it meets its own.
    fn quick_rmse(&self, effort: f64) -> Option<Remedy> {
        let shrinking = (self.effort_then / effort).sqrt();
        let distance = |shortfall: &Shortfall| shortfall.error / shortfall.tolerance;
        let furthest = self.shortfalls.iter().max_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let slow = self.shortfalls.iter().filter(|payoff| distance(payoff) * shrinking > 1.0);
        let error = slow.map(|payoff| payoff.error).fold(furthest.error, f64::max);
        Some(Remedy::Rmse { payoff: furthest.number, rmse: error * shrinking })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_names_its_slowest_payoff_and_an_error_that_two_seconds_reach() {
        let shortfalls = vec![
            Shortfall { number: 0, error: 0.02, tolerance: 0.01 },
            Shortfall { number: 3, error: 4e-5, tolerance: 1e-7 },
        ];
        let expectation = |effort| Expectation {
            shortfalls: shortfalls.clone(),
            effort_then: 2e6,
            total: Cost { work: effort, effort },
        };
        let forecast =
            |effort| expectation(effort).forecast(0.0, 1e8, Duration::from_secs(1), None);
        assert_eq!(forecast(9e8), None);
        assert_eq!(forecast(f64::NAN), None);
        let sentence = forecast(3e10).unwrap().to_string();
        let start = "this run may take about 5 minutes, because of payoffs[3]; rmse = 4e-6 would";
        assert!(sentence.starts_with(start), "{sentence}");
    }
}
