//! Warns that a run will be long. This is the one place that reads a clock, and no result depends
//! on it.

use std::fmt;
use std::time::Instant;

/// A run that is foreseen to take longer than this gets a warning.
const LONG_SECONDS: f64 = 10.0;
/// The warning suggests a target that would take about this long.
const QUICK_SECONDS: f64 = 2.0;
/// A short batch shows an executor's overhead rather than its speed, so it is believed only once
/// the run has taken this long.
const DOUBTFUL_SECONDS: f64 = 3.0;
/// A target that leaves a value less than one digit is not worth suggesting.
const LOOSEST_SHARE: f64 = 0.1;

/// The news that a run will take long. It displays as a sentence that names the cause, and a target
/// that would be quick if there is a useful one. See [`Executor::forewarn`](crate::Executor::forewarn).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forecast {
    spent: f64,
    left: f64,
    payoff: Option<usize>,
    remedy: Option<Remedy>,
    advice: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Remedy {
    Rmse(f64),
    Paths(f64),
}

impl Forecast {
    /// The time that is left, at the speed so far.
    pub fn seconds(&self) -> f64 {
        self.left
    }

    /// The payoff that is furthest from its target, numbered from 0, unless the paths are fixed.
    pub fn payoff(&self) -> Option<usize> {
        self.payoff
    }

    /// The same news, which then ends with this advice.
    #[must_use]
    pub fn with_advice(self, advice: &'static str) -> Self {
        Self { advice: Some(advice), ..self }
    }
}

impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Variances tend to grow as rare paths appear, and so the time.
        let (amount, unit) = match self.spent + self.left {
            seconds @ ..120.0 => (seconds, "seconds"),
            seconds @ ..7200.0 => (seconds / 60.0, "minutes"),
            seconds => (seconds / 3600.0, "hours"),
        };
        write!(f, "this run may take about {amount:.0} {unit} or more")?;
        if let Some(payoff) = self.payoff {
            write!(f, ", because of payoffs[{payoff}]")?;
        }
        match self.remedy {
            Some(Remedy::Rmse(rmse)) => write!(
                f,
                "; rmse = {rmse:.0e} would take a few seconds, and may stand beside relative_rmse"
            )?,
            Some(Remedy::Paths(paths)) => {
                write!(f, "; paths = {paths:.0e} would take a few seconds")?
            }
            None => {}
        }
        self.advice.map_or(Ok(()), |advice| write!(f, "; {advice}"))
    }
}

/// A payoff that has yet to meet its target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortfall {
    /// The payoff's place in the user's list.
    pub(crate) number: usize,
    pub(crate) value: f64,
    pub(crate) error: f64,
    pub(crate) tolerance: f64,
    /// What it took to get that error.
    pub(crate) work: f64,
}

/// What a run expects of its rest.
pub(crate) struct Outlook<'a> {
    pub(crate) done: f64,
    pub(crate) to_come: f64,
    pub(crate) shortfalls: &'a [Shortfall],
    /// The payoff to name if there are no shortfalls.
    pub(crate) current: usize,
    pub(crate) fixed_paths: Option<u64>,
}

/// Times the batches of one problem.
pub(crate) struct Clock {
    started: Instant,
    last_batch: Instant,
    /// Work in a second, once it can be believed.
    speed: Option<f64>,
    has_warned: bool,
}

impl Clock {
    pub(crate) fn start() -> Self {
        Self { started: Instant::now(), last_batch: Instant::now(), speed: None, has_warned: false }
    }

    pub(crate) fn begin_batch(&mut self) {
        self.last_batch = Instant::now();
    }

    /// `fullness` is the share of the executor's batch size that the batch had.
    pub(crate) fn end_batch(&mut self, work: u64, fullness: f64) {
        let is_late = self.started.elapsed().as_secs_f64() > DOUBTFUL_SECONDS;
        // Sensitivities count no work, and so say nothing of the time that is left.
        let seconds = self.last_batch.elapsed().as_secs_f64();
        let speed = if work > 0 { work as f64 / seconds } else { f64::INFINITY };
        self.speed = (fullness >= 1.0 || is_late).then_some(speed);
    }

    /// The warning, the first time that one is due.
    pub(crate) fn forecast(&mut self, outlook: &Outlook<'_>) -> Option<Forecast> {
        let speed = self.speed.filter(|_| !self.has_warned)?;
        let forecast = outlook.forecast(self.started.elapsed().as_secs_f64(), speed);
        self.has_warned = forecast.is_some();
        forecast
    }
}

impl Outlook<'_> {
    fn forecast(&self, spent: f64, speed: f64) -> Option<Forecast> {
        let left = self.to_come / speed;
        if !left.is_finite() || spent + left <= LONG_SECONDS {
            return None;
        }
        let quick_work = QUICK_SECONDS * speed;
        let (payoff, remedy) = match self.fixed_paths {
            Some(paths) => {
                let fewer = paths as f64 * quick_work / (self.done + self.to_come);
                (None, (2.0..paths as f64).contains(&fewer).then_some(Remedy::Paths(fewer)))
            }
            None => {
                let furthest =
                    self.shortfalls.iter().max_by(|a, b| a.excess().total_cmp(&b.excess()));
                let remedy = furthest.and_then(|furthest| self.quick_rmse(furthest, quick_work));
                (Some(furthest.map_or(self.current, |furthest| furthest.number)), remedy)
            }
        };
        Some(Forecast { spent, left, payoff, remedy, advice: None })
    }

    /// An absolute target that every payoff would meet for this work, unless it meets its own.
    fn quick_rmse(&self, furthest: &Shortfall, work: f64) -> Option<Remedy> {
        let reached = |payoff: &Shortfall| payoff.error * (payoff.work / work).sqrt();
        let slow = self.shortfalls.iter().filter(|payoff| reached(payoff) > payoff.tolerance);
        let rmse = slow.map(reached).fold(reached(furthest), f64::max);
        // For a value that no path has shown, an absolute target is the only kind that can be met.
        let is_useful = rmse <= LOOSEST_SHARE * furthest.value.abs() || furthest.value == 0.0;
        (is_useful && rmse > furthest.tolerance).then_some(Remedy::Rmse(rmse))
    }
}

impl Shortfall {
    fn excess(&self) -> f64 {
        self.error / self.tolerance
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After one second, at 1e8 increments a second.
    fn note(shortfalls: &[Shortfall], to_come: f64) -> Option<String> {
        let outlook = Outlook { done: 2e6, to_come, shortfalls, current: 7, fixed_paths: None };
        outlook.forecast(1.0, 1e8).map(|forecast| forecast.to_string())
    }

    #[test]
    fn a_long_run_names_its_slowest_payoff_and_an_error_that_two_seconds_reach() {
        let shortfalls = [
            Shortfall { number: 0, value: 10.0, error: 0.02, tolerance: 0.01, work: 2e6 },
            Shortfall { number: 3, value: 1e-4, error: 4e-5, tolerance: 1e-7, work: 2e6 },
        ];
        assert_eq!([note(&shortfalls, 8e8), note(&shortfalls, f64::NAN)], [None, None]);
        let sentence = note(&shortfalls, 3e10).unwrap();
        let start = "this run may take about 5 minutes or more, because of payoffs[3]; rmse = 4e-6";
        assert!(sentence.starts_with(start), "{sentence}");
    }

    #[test]
    fn with_no_useful_target_to_suggest_there_is_still_a_note() {
        let wild = Shortfall { number: 0, value: 3.25, error: 900.0, tolerance: 3e-3, work: 2e6 };
        assert!(note(&[wild], 3e10).unwrap().ends_with("because of payoffs[0]"));
        assert!(note(&[], 3e10).unwrap().ends_with("because of payoffs[7]"));
    }
}
