//! From the numbers of a run to the estimate that a user reads.

use crate::execution::{Session, Stop, Summary};
use crate::problem::Entry;
use crate::statistics::student_radius;
use crate::{Estimate, EstimateError, Method, Technique};

/// What a run found for one payoff.
#[derive(Clone, Debug)]
pub(super) struct Outcome {
    pub(super) value: f64,
    pub(super) variance: f64,
    pub(super) bias: f64,
    /// How far the interval reaches below and above the value.
    pub(super) reach: [f64; 2],
    /// Whether the value rests on a handful of paths, or none.
    pub(super) is_rare: bool,
}

impl Outcome {
    /// The sum of independent terms, with a Student interval for Welch's degrees of freedom.
    pub(super) fn of_sum(terms: &[Summary], bias: f64, confidence: f64, may_be_rare: bool) -> Self {
        let variance: f64 = terms.iter().map(Summary::variance).sum();
        let share = |term: &Summary| if variance > 0.0 { term.seen / variance } else { 0.0 };
        let freedom =
            1.0 / terms.iter().map(|term| share(term) * share(term) / term.freedom).sum::<f64>();
        let quantile = student_radius(confidence, freedom);
        // A count of a few events is skewed. This term makes the interval cover as Poisson's does.
        let skew = terms[0].unseen * quantile * quantile / 2.0;
        Self {
            value: terms.iter().map(|term| term.mean).sum(),
            variance,
            bias,
            reach: [quantile * variance.sqrt() + skew + bias; 2],
            is_rare: may_be_rare && terms[0].unseen > 0.0,
        }
    }

    pub(super) fn report(
        &self,
        session: &Session<'_>,
        entry: &Entry<'_>,
        method: Method,
        techniques: Vec<Technique>,
    ) -> Result<Estimate, EstimateError> {
        let Self { value, variance, bias, reach, is_rare } = *self;
        if !(value + variance + reach[0] + reach[1]).is_finite() {
            return Err(EstimateError::NotFinite { payoff: entry.number });
        }
        let mut interval = [value - reach[0], value + reach[1]];
        if let Some([low, high]) = entry.range(session.problem.horizon) {
            interval = [interval[0].max(low.min(value)), interval[1].min(high.max(value))];
        }

        let mut warnings: Vec<_> = entry.profile.warning.iter().cloned().collect();
        if is_rare && entry.infinite_variance.is_none() {
            warnings.push("few paths or none differ from the rest, so the interval allows for an event that is too rare to have been seen".into());
        }
        let failure = self.failure(session, entry);
        let converged = failure.is_none();
        warnings.extend(failure);
        Ok(Estimate {
            value,
            std_error: variance.sqrt(),
            bias,
            interval,
            converged,
            method,
            techniques,
            warnings,
        })
    }

    /// Why the estimate is not converged, if it is not.
    fn failure(&self, session: &Session<'_>, entry: &Entry<'_>) -> Option<String> {
        if let Some(moment) = &entry.infinite_variance {
            return Some(format!(
                "the variance is infinite, so the standard error and the interval are not valid: they need {moment}"
            ));
        }
        let stopped = session.stop.map(|stop| match stop {
            Stop::Budget => {
                format!("the work budget, max_increments = {}, ended the run", session.budget)
            }
            Stop::Interrupted => "the run was interrupted".to_owned(),
        });
        let Some(tolerance) = session.settings.target.tolerance(self.value) else { return stopped };
        let error = (self.variance + self.bias * self.bias).sqrt();
        if error <= tolerance {
            return None;
        }
        let cause = match session.settings.sticks {
            Some(sticks) if self.bias > 0.9 * tolerance && !self.is_rare => {
                format!("sticks = {sticks} leaves a bias of about {:.1e}", self.bias)
            }
            _ if self.is_rare && stopped.is_none() => {
                "the event is too rare for the work budget".to_owned()
            }
            _ => stopped.unwrap_or_else(|| "the variance was larger than the pilot's".to_owned()),
        };
        let goal = if tolerance > 0.0 {
            format!("the target {tolerance:.1e}")
        } else {
            "a value of 0 meets no relative target, so give rmse".to_owned()
        };
        Some(format!("{cause}: the error is {error:.1e} and {goal}"))
    }
}
