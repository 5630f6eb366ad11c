//! Jumps drawn from a list.

use std::sync::Arc;

use libm::{expm1, log, pow};

use super::clusters::Cluster;
use crate::{Allowed, Complex, JumpMeasure, ParameterError, Side};

/// Equally likely values, in rising order.
#[derive(Clone, Debug)]
pub(in crate::models) struct Empirical {
    values: Arc<[f64]>,
    all: Arc<Cluster>,
}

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
        Ok(Self { all: Arc::new(Cluster::new(0..values.len())), values: values.into() })
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value, if all are equal.
    pub(super) fn only_value(&self) -> Option<f64> {
        (self.values.first() == self.values.last()).then(|| self.values[0])
    }

    /// The value that a uniform picks.
    pub(super) fn pick(&self, uniform: f64) -> f64 {
        self.values[((uniform * self.values.len() as f64) as usize).min(self.values.len() - 1)]
    }

    /// E exp(uJ) - 1.
    pub(super) fn generating_m1(&self, u: f64) -> f64 {
        self.mean_of(|value| expm1(u * value))
    }

    /// The same for a complex u.
    pub(super) fn complex_generating_m1(&self, u: Complex) -> Complex {
        self.all.sum_m1(&self.values, u) / self.values.len() as f64
    }

    /// -ln P(J > size).
    pub(super) fn hazard(&self, size: f64) -> f64 {
        let at_most = self.values.partition_point(|&value| value <= size);
        -log(1.0 - at_most as f64 / self.values.len() as f64)
    }

    /// Whether a value has this sign.
    pub(super) fn can_be(&self, side: Side) -> bool {
        let ends = [self.values[0], self.values[self.values.len() - 1]];
        ends.iter().any(|end| end * side.sign() > 0.0)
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
                intensity * equal.len() as f64 / self.values.len() as f64,
            )
        };
        self.values.chunk_by(|a, b| a == b).filter(|equal| equal[0] != 0.0).map(measure).collect()
    }

    fn mean_of(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.values.iter().map(|&value| f(value)).sum::<f64>() / self.values.len() as f64
    }
}
