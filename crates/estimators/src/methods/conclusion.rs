//! From the numbers of a run to the estimate that a user reads.

use std::collections::BTreeMap;

use super::standing::{BIAS_MISSES_TARGET, Standing};
use super::summary::Summary;
use crate::entry::Entry;
use crate::execution::{Session, Stop};
use crate::planning::Design;
use crate::statistics::student_radius;
use crate::{Estimate, EstimateError, Method, Technique};

/// What a run found for one payoff.
#[derive(Clone, Debug)]
pub(super) struct Conclusion {
    pub(super) value: f64,
    pub(super) variance: f64,
    /// Of its first term.
    pub(super) paths: f64,
    pub(super) bias: f64,
    /// The part of it that comes from tables.
    pub(super) table_bias: f64,
    /// The part of the bias that is the gap between a double barrier's bounds.
    pub(super) gap: f64,
    /// How far the interval reaches below and above the value.
    pub(super) below: f64,
    pub(super) above: f64,
    /// Whether the value rests on a handful of paths, or none.
    pub(super) is_rare: bool,
    pub(super) techniques: Vec<Technique>,
}

impl Conclusion {
    pub(super) fn new(session: &Session<'_>, design: &Design<'_>, standing: &Standing) -> Self {
        let Standing { payoff, ref terms, bias, .. } = *standing;
        let variance: f64 = terms.iter().map(Summary::variance).sum();
        let radius = radius(terms, session.settings.confidence) + bias;
        let controls = terms[0].has_controls.then_some(Technique::Controls);
        Self {
            value: standing.value(),
            variance,
            paths: terms[0].paths,
            bias,
            table_bias: design.table_bias(payoff),
            gap: session.gaps[payoff],
            below: radius,
            above: radius,
            is_rare: design.finding(payoff).is_rare && terms[0].is_sparse,
            techniques: design.techniques(payoff, controls),
        }
    }

    pub(super) fn report(
        self,
        session: &Session<'_>,
        entry: &Entry<'_>,
        method: Method,
    ) -> Result<Estimate, EstimateError> {
        if !(self.value + self.variance + self.below + self.above).is_finite() {
            return Err(EstimateError::NotFinite { payoff: entry.number });
        }
        // The truth is in the payoff's range, so clipping can only bring the value nearer to it.
        // It would give an unbiased method a bias, though.
        let clipped = entry.clip(self.value);
        let interval = [entry.clip(clipped - self.below), entry.clip(clipped + self.above)];

        let mut warnings: Vec<_> = entry.profile.warning.iter().cloned().collect();
        if self.is_rare && entry.infinite_variance.is_none() {
            let warning = "few paths or none differ from the rest, so the interval allows for an \
                           event that is too rare to have been seen";
            warnings.push(warning.into());
        }
        let failure = self.failure(session, entry);
        let converged = failure.is_none();
        warnings.extend(failure);
        Ok(Estimate {
            value: if method.is_unbiased() { self.value } else { clipped },
            std_error: self.variance.sqrt(),
            bias: self.bias,
            interval,
            converged,
            method,
            techniques: self.techniques,
            warnings,
            sensitivities: BTreeMap::new(),
            reason: None,
        })
    }

    /// Why the estimate is not converged, if it is not.
    fn failure(&self, session: &Session<'_>, entry: &Entry<'_>) -> Option<String> {
        if let Some(moment) = &entry.infinite_variance {
            return Some(infinite_variance(moment));
        }
        let stopped = session.stop.map(|stop| match stop {
            Stop::Budget => {
                let budget = session.budget.max_increments;
                format!("the work budget, max_increments = {budget}, ended the run")
            }
            Stop::Interrupted => "the run was interrupted".to_owned(),
        });
        let Some(tolerance) = session.settings.target.tolerance(entry.clip(self.value)) else {
            return stopped;
        };
        let error = (self.variance + self.bias * self.bias).sqrt();
        if error <= tolerance {
            return None;
        }
        let is_too_biased = self.bias > BIAS_MISSES_TARGET * tolerance;
        let is_mostly_tables = self.table_bias > self.bias / 2.0;
        let cause = match (session.settings.sticks, stopped) {
            (_, None) if is_too_biased && is_mostly_tables => {
                format!("the model's tables leave a bias of up to {:.1e}", self.table_bias)
            }
            (Some(sticks), _) if is_too_biased && !is_mostly_tables && !self.is_rare => {
                format!("sticks = {sticks} leaves a bias of about {:.1e}", self.bias)
            }
            (_, Some(stopped)) => stopped,
            (_, None) if self.is_rare => "the event is too rare for the work budget".to_owned(),
            (_, None) if self.gap > BIAS_MISSES_TARGET / 2.0 * tolerance => {
                format!("the bounds for two barriers leave a gap of about {:.1e}", self.gap)
            }
            (_, None) => "the variance was larger than the pilot's".to_owned(),
        };
        let goal = if tolerance > 0.0 {
            format!("the target {tolerance:.1e}")
        } else {
            "a value of 0 meets no relative target, so give rmse".to_owned()
        };
        Some(format!("{cause}: the error is {error:.1e} and {goal}"))
    }
}

pub(super) fn infinite_variance(moment: &str) -> String {
    format!(
        "the variance is infinite, so the standard error and the interval are not valid: they need \
         {moment}"
    )
}

/// That of a Student interval for Welch's degrees of freedom, widened for skew.
pub(super) fn radius(terms: &[Summary], confidence: f64) -> f64 {
    let variance: f64 = terms.iter().map(Summary::variance).sum();
    student_radius(confidence, welch_freedom(terms, variance)) * variance.sqrt()
        + skew_margin(terms, confidence)
}

/// The degrees of freedom of a sum of variances. Allowances are not estimates, and have no noise.
fn welch_freedom(terms: &[Summary], variance: f64) -> f64 {
    if variance == 0.0 {
        return f64::INFINITY;
    }
    let share = |term: &Summary| term.sample_variance / variance;
    let noise = |term: &Summary| share(term) * share(term) / term.freedom;
    1.0 / terms.iter().map(noise).sum::<f64>()
}

/// A mean that rests on a count of paths is skewed: too few of them make it too low, and its
/// variance too. If each moves it by s, then z²s/2 more makes the interval cover as Wilson's does
/// for a count. Sobol points leave an error of that kind, from the paths furthest out.
fn skew_margin(terms: &[Summary], confidence: f64) -> f64 {
    let one_path = |term: &Summary| term.unseen().max(term.outlier_size / term.paths);
    let z = student_radius(confidence, f64::INFINITY);
    terms.iter().map(one_path).fold(0.0, f64::max) * z * z / 2.0
}
