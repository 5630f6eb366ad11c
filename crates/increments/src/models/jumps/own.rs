//! Jumps whose law the user supplies.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use rand::Rng;

use crate::Tail;

type Draw = Arc<dyn Fn(&mut dyn Rng) -> f64 + Send + Sync>;

#[derive(Clone)]
pub(in crate::models) struct Own {
    pub(super) draw: Draw,
    pub(super) law: Option<Survival>,
}

// Closures would take these from `Jumps`. Nothing here changes, so a panic leaves nothing half done.
impl UnwindSafe for Own {}
impl RefUnwindSafe for Own {}

/// The law of sizes that are never negative.
#[derive(Clone)]
pub(super) struct Survival {
    /// P(J > x).
    pub(super) chance_above: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
    pub(super) tail: Tail,
}

impl Own {
    /// -ln P(J > size), or NaN if that is not known.
    pub(super) fn hazard(&self, size: f64) -> f64 {
        self.law.as_ref().map_or(f64::NAN, |law| -libm::log((law.chance_above)(size)))
    }

    /// The least size with this hazard. Positive floats are in the order of their bits, so
    /// bisecting those takes 63 steps at any scale.
    pub(super) fn size_at(&self, hazard: f64) -> f64 {
        let (mut low, mut high) = (0, f64::MAX.to_bits());
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            if self.hazard(f64::from_bits(middle)) < hazard { low = middle } else { high = middle }
        }
        f64::from_bits(high)
    }
}

impl fmt::Debug for Own {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Own").finish_non_exhaustive()
    }
}
