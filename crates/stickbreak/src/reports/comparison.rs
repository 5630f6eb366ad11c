//! Whether a transform and a simulation agree.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use stickbreak_estimators::{Estimate, Sensitivity};

/// The share of jobs in which honest engines disagree, however many numbers a job has.
const FALSE_ALARM: f64 = 1e-3;

/// The fewest degrees of freedom that a standard error usually has: those of Sobol replicates.
const FREEDOM: f64 = 23.0;

/// Exact values may differ by this share of themselves.
const ROUNDING: f64 = 1e-12;

/// Values with no error at all that differ get this distance, since JSON has no infinity.
const FURTHEST: f64 = 1e30;

/// Words by which a warning says that an interval means nothing.
const DISCLAIMERS: [&str; 2] = ["are not valid", "does not hold"];

/// One number by both engines: an [`Estimate`], or one of its [`Sensitivity`]s.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison<T = Estimate> {
    /// By a transform, if one can do it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solved: Option<T>,
    /// By stick-breaking, if that can do it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub simulated: Option<T>,
    /// How far the two values are apart, in units of their joint error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<f64>,
    /// Whether chance explains that distance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub agrees: Option<bool>,
    /// Why the two cannot be compared, if they cannot.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The same for each sensitivity, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub sensitivities: BTreeMap<String, Comparison<Sensitivity>>,
}

/// What a comparison reads of a number.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub(super) value: f64,
    pub(super) std_error: f64,
    pub(super) bias: f64,
    pub(super) interval: [f64; 2],
    pub(super) warnings: &'a [String],
}

pub(super) trait Found: Clone {
    fn reading(&self) -> Reading<'_>;
}

impl Found for Estimate {
    fn reading(&self) -> Reading<'_> {
        let &Self { value, std_error, bias, interval, ref warnings, .. } = self;
        Reading { value, std_error, bias, interval, warnings }
    }
}

impl Found for Sensitivity {
    fn reading(&self) -> Reading<'_> {
        let &Self { value, std_error, bias, interval, ref warnings, .. } = self;
        Reading { value, std_error, bias, interval, warnings }
    }
}

/// The rule for all the numbers of one job.
pub(super) struct Judge {
    /// The distance that each may have.
    pub(super) limit: f64,
    /// The standard errors in the radius of a plain interval.
    radius: f64,
}

impl Judge {
    pub(super) fn new(numbers: usize, confidence: f64) -> Self {
        let radius = |risk: f64| -xsf::stdtri(FREEDOM, risk / 2.0);
        Self {
            limit: radius(FALSE_ALARM / numbers.max(1) as f64),
            radius: radius(1.0 - confidence),
        }
    }

    /// Each side is a result, or why there is none.
    pub(super) fn compare(&self, [solved, simulated]: [Result<Estimate, String>; 2]) -> Comparison {
        let names = solved.iter().chain(&simulated).flat_map(|found| found.sensitivities.keys());
        let of = |side: &Result<Estimate, String>, name: &String| {
            side.as_ref()
                .map_err(Clone::clone)?
                .sensitivities
                .get(name)
                .cloned()
                .ok_or_else(String::new)
        };
        let each =
            names.map(|name| (name.clone(), self.pair(of(&solved, name), of(&simulated, name))));
        Comparison { sensitivities: each.collect(), ..self.pair(solved, simulated) }
    }

    fn pair<T: Found>(
        &self,
        solved: Result<T, String>,
        simulated: Result<T, String>,
    ) -> Comparison<T> {
        let distance = match (&solved, &simulated) {
            (Ok(solved), Ok(simulated)) => self.distance(solved.reading(), simulated.reading()),
            (Err(reason), _) | (_, Err(reason)) => Err(reason.clone()),
        };
        Comparison {
            solved: solved.ok(),
            simulated: simulated.ok(),
            distance: distance.clone().ok(),
            agrees: distance.as_ref().ok().map(|&distance| distance <= self.limit),
            reason: distance.err(),
            sensitivities: BTreeMap::new(),
        }
    }

    fn distance(&self, solved: Reading<'_>, simulated: Reading<'_>) -> Result<f64, String> {
        let mut warnings = solved.warnings.iter().chain(simulated.warnings);
        if let Some(warning) =
            warnings.find(|warning| DISCLAIMERS.iter().any(|words| warning.contains(words)))
        {
            return Err(warning.clone());
        }
        let gap = solved.value - simulated.value;
        if gap == 0.0 {
            return Ok(0.0);
        }
        // An interval reaches further than its standard error says where the mean is skewed.
        let reach = (simulated.interval[usize::from(gap > 0.0)] - simulated.value).abs();
        let noise = simulated.std_error.max((reach - simulated.bias) / self.radius);
        let bias = simulated.bias + solved.bias + ROUNDING * solved.value.abs();
        Ok((gap.abs() / libm::hypot(noise, bias)).min(FURTHEST))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn simulated(value: f64) -> Estimate {
        let mut found = Estimate::of_transform(value, 0.0);
        (found.std_error, found.interval) = (0.01, [value - 0.026, value + 0.026]);
        found
    }

    fn agrees(numbers: usize, simulated: Estimate) -> Option<bool> {
        Judge::new(numbers, 0.99)
            .compare([Ok(Estimate::of_transform(1.0, 1e-7)), Ok(simulated)])
            .agrees
    }

    #[test]
    fn four_errors_are_too_many_for_one_number_but_not_among_a_thousand() {
        assert_eq!(
            [1, 1000].map(|numbers| agrees(numbers, simulated(1.04))),
            [Some(false), Some(true)]
        );
        assert_eq!(
            [1.03, 0.97, 0.9].map(|value| agrees(1, simulated(value))),
            [true, true, false].map(Some)
        );
    }

    #[test]
    fn an_interval_that_is_not_valid_decides_nothing() {
        let mut heavy = simulated(2.0);
        heavy.warnings.push("the standard error and the interval are not valid".into());
        assert_eq!(agrees(1, heavy), None);
    }
}
