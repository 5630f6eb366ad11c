//! A member of a family, with the rule for its drift.

use std::sync::Arc;

use stickbreak_increments::{Allowed, ParameterError, Process};

use crate::{BookError, Family};

/// Premiums cannot be negative.
pub(crate) const LOADING: Allowed = Allowed::between(-1.0, 1e30);

/// Ruin changes much between no loading and one of a few per cent.
const LEAST_LOADING_SCALE: f64 = 0.05;

/// A [`Family`] with a value for each of its parameters, and a [`Drift`].
#[derive(Clone, Debug)]
pub struct Model {
    family: Family,
    values: Arc<[f64]>,
    process: Arc<dyn Process>,
    drift: Drift,
    /// The drift as a number, less the carry if it is risk-neutral.
    own_drift: f64,
}

/// The rule that gives a [`Model`] its drift. X₁ is taken before that drift.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Drift {
    /// This number, whatever else changes.
    Fixed(f64),
    /// rate - dividend - ln E exp(X₁), at the rates of each stretch of time.
    RiskNeutral,
    /// -(1 + loading)·E X₁: an insurer's premiums, where X₁ is a year's claims.
    Loading(f64),
}

impl Model {
    /// The member of `family` with these values, and no drift.
    ///
    /// # Errors
    ///
    /// As for [`Family::member`].
    pub fn new(family: Family, values: &[f64]) -> Result<Self, ParameterError> {
        let process = family.member(values)?;
        Ok(Self {
            family,
            values: values.into(),
            process,
            drift: Drift::Fixed(0.0),
            own_drift: 0.0,
        })
    }

    /// The model that is this process. It has no parameters but the drift that is added to it.
    pub fn of_process(process: impl Process + 'static) -> Self {
        let process: Arc<dyn Process> = Arc::new(process);
        let family = Family::of_process(process.clone());
        Self { family, values: Arc::default(), process, drift: Drift::Fixed(0.0), own_drift: 0.0 }
    }

    /// The same model with this rule for its drift.
    ///
    /// # Errors
    ///
    /// If a number is out of range, or the rule needs a moment that is infinite or unknown.
    pub fn with_drift(self, drift: Drift) -> Result<Self, BookError> {
        let own_drift = match drift {
            Drift::Fixed(drift) => Allowed::REAL.check("drift", drift)?,
            Drift::RiskNeutral => (&self.process).risk_neutral(0.0)?.drift(),
            Drift::Loading(loading) => premiums(&*self.process, loading)?,
        };
        Ok(Self { drift, own_drift, ..self })
    }

    /// The same model with [`Drift::RiskNeutral`].
    ///
    /// # Errors
    ///
    /// If E exp(X₁) is infinite or unknown.
    pub fn risk_neutral(self) -> Result<Self, BookError> {
        self.with_drift(Drift::RiskNeutral)
    }

    /// Its family.
    pub fn family(&self) -> &Family {
        &self.family
    }

    /// The value of each of the family's parameters.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value of the parameter with this name, if there is one.
    pub fn value(&self, name: &str) -> Option<f64> {
        Some(self.values[self.family.position(name)?])
    }

    /// The rule for its drift.
    pub fn drift(&self) -> Drift {
        self.drift
    }

    /// The process before its drift.
    pub fn driftless(&self) -> &Arc<dyn Process> {
        &self.process
    }

    /// The drift as a number, where `carry` is the rate less the dividend yield.
    pub fn drift_at(&self, carry: f64) -> f64 {
        if self.drift == Drift::RiskNeutral { carry + self.own_drift } else { self.own_drift }
    }

    /// The process with that drift.
    ///
    /// # Errors
    ///
    /// If the drift is out of range.
    pub fn process_at(&self, carry: f64) -> Result<Arc<dyn Process>, ParameterError> {
        drifted(self.process.clone(), self.drift_at(carry))
    }

    /// How far the number with this name must move to change the model much, if it has one.
    pub(crate) fn scale(&self, name: &str) -> Option<f64> {
        match (name, self.drift) {
            ("drift", _) => Some(self.own_drift.abs().max(1.0)),
            ("loading", Drift::Loading(loading)) => Some(loading.abs().max(LEAST_LOADING_SCALE)),
            _ => Some(self.family.scale(self.family.position(name)?, &self.values)),
        }
    }

    /// The model of factor·X. Its drift follows by its rule.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self, BookError> {
        Self::of_process(self.process.clone().scaled(factor)?).with_drift(self.drift)
    }

    /// The model with `by` added to one of its numbers. Its drift follows by its rule.
    pub(crate) fn moved(&self, name: &str, by: f64) -> Result<Self, BookError> {
        match (name, self.drift) {
            ("drift", _) => Ok(Self { own_drift: self.own_drift + by, ..self.clone() }),
            ("loading", Drift::Loading(loading)) => {
                self.clone().with_drift(Drift::Loading(loading + by))
            }
            _ => {
                let unknown =
                    || BookError::conflict("sensitivities", format!("no {name} is known"));
                let mut values = self.values.to_vec();
                values[self.family.position(name).ok_or_else(unknown)?] += by;
                Self::new(self.family.clone(), &values)?.with_drift(self.drift)
            }
        }
    }
}

/// The drift of premiums that are 1 + `loading` times the mean of the `claims`.
pub(crate) fn premiums(claims: &dyn Process, loading: f64) -> Result<f64, ParameterError> {
    let mean = claims.characteristics().and_then(|law| law.cumulant(1));
    let allowed = "left out, since the claims have no finite mean";
    let mean = mean.ok_or_else(|| ParameterError::new("loading", loading, allowed))?;
    Ok(-(1.0 + LOADING.check("loading", loading)?) * mean)
}

pub(crate) fn drifted(
    process: Arc<dyn Process>,
    drift: f64,
) -> Result<Arc<dyn Process>, ParameterError> {
    Ok(if drift == 0.0 { process } else { Arc::new(process.with_drift(drift)?) })
}
