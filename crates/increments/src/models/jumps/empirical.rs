//! Jumps drawn from a list.

use std::sync::Arc;

use libm::{expm1, pow};

use crate::{Allowed, JumpMeasure, ParameterError, Side};

/// Equally likely values, in rising order.
#[derive(Clone, Debug)]
pub(in crate::models) struct Empirical(Arc<[f64]>);

impl Empirical {
    pub(super) fn new(values: &[f64]) -> Result<Self, ParameterError> {
        if values.is_empty() {
            return Err(ParameterError::new("the length of values", 0.0, "at least 1"));
        }
        for (index, &value) in values.iter().enumerate() {
            Allowed::REAL.check("values", value).map_err(|error| {
                ParameterError::new(
                    "values",
                    value,
                    format!("{} (see values[{index}])", error.allowed),
                )
            })?;
        }
        let mut values = values.to_vec();
        values.sort_by(f64::total_cmp);
        Ok(Self(values.into()))
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.0
    }

    /// The value, if all are equal.
    pub(super) fn only_value(&self) -> Option<f64> {
        (self.0.first() == self.0.last()).then(|| self.0[0])
    }

    /// The value that a uniform picks.
    pub(super) fn pick(&self, uniform: f64) -> f64 {
        self.0[((uniform * self.0.len() as f64) as usize).min(self.0.len() - 1)]
    }

    /// E exp(uJ) - 1.
    pub(super) fn generating_m1(&self, u: f64) -> f64 {
        self.mean_of(|value| expm1(u * value))
    }

    pub(super) fn moment(&self, order: u32) -> f64 {
        self.mean_of(|value| pow(value, order.into()))
    }

    /// One measure for each distinct value but 0.
    pub(super) fn measures(&self, intensity: f64) -> Vec<JumpMeasure> {
        let measure = |equal: &[f64]| {
            let side = if equal[0] > 0.0 { Side::Up } else { Side::Down };
            JumpMeasure::single_size(
                side,
                equal[0].abs(),
                intensity * equal.len() as f64 / self.0.len() as f64,
            )
        };
        self.0.chunk_by(|a, b| a == b).filter(|equal| equal[0] != 0.0).map(measure).collect()
    }

    fn mean_of(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().map(|&value| f(value)).sum::<f64>() / self.0.len() as f64
    }
}
