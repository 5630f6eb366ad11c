//! A problem that is derived from the user's. Its description travels with each task, so that a
//! remote worker can derive it too.

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use stickbreak_core::Tilt;
use stickbreak_increments::Side;
use stickbreak_payoffs::Crossing;

use crate::entry::Entry;
use crate::paths::{Paths, SharedLaws};
use crate::per_payoff::PayoffId;
use crate::{EstimateError, Problem};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    /// In the order of the user's payoffs.
    pub(super) items: Vec<Item>,
    pub(super) horizon: f64,
    pub(super) theta: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Item {
    /// One of the user's payoffs.
    Listed(PayoffId),
    /// The event that the extremum gets further than `reach` from 0, for the user's payoff `number`.
    Crossing { number: usize, is_upward: bool, reach: f64 },
}

/// What the last part of a problem needed. A tilt or a table may take milliseconds to make, and
/// every task of a part needs the same.
#[derive(Debug, Default)]
pub(crate) struct PartCache {
    tilt: Mutex<Option<Arc<Tilt>>>,
    /// With their horizon.
    laws: Mutex<(f64, SharedLaws)>,
}

impl<'a> Problem<'a> {
    pub(super) fn tilt(&self, theta: f64) -> Option<Arc<Tilt>> {
        let mut last = self.for_parts.tilt.lock().unwrap_or_else(PoisonError::into_inner);
        if last.as_ref().is_none_or(|tilt| tilt.theta() != theta) {
            *last = Tilt::new(self.paths.process, theta).map(Arc::new);
        }
        last.clone()
    }

    pub(super) fn paths_until(&self, horizon: f64) -> Result<Paths<'a>, EstimateError> {
        let mut last = self.for_parts.laws.lock().unwrap_or_else(PoisonError::into_inner);
        let (last_horizon, laws) = &mut *last;
        if *last_horizon != horizon {
            (*last_horizon, *laws) = (horizon, SharedLaws::default());
        }
        Ok(self.paths.until(horizon, laws.clone())?)
    }
}

impl Part {
    /// Lends `work` the problem that this part of `whole` is.
    pub(crate) fn with_problem<T>(
        &self,
        whole: &Problem<'_>,
        work: impl FnOnce(&Problem<'_>) -> Result<T, EstimateError>,
    ) -> Result<T, EstimateError> {
        let tilt =
            self.theta.map(|theta| whole.tilt(theta).ok_or_else(EstimateError::foreign_task));
        let tilt = tilt.transpose()?;
        let mut paths = whole.paths_until(self.horizon)?;
        if let Some(tilt) = &tilt {
            paths = paths.tilted(tilt)?;
        }
        let crossings: Vec<_> = self.items.iter().map(Item::crossing).collect::<Result<_, _>>()?;

        let mut entries = Vec::new();
        for (item, crossing) in self.items.iter().zip(&crossings) {
            entries.push(match (*item, crossing) {
                (Item::Listed(payoff), _) if whole.simulated.contains(payoff) => {
                    let listed = &whole.simulated[payoff];
                    Entry::new(listed.number, listed.payoff, &paths)
                }
                (Item::Crossing { number, .. }, Some(crossing)) => {
                    Entry::new(number, crossing, &paths)
                }
                _ => return Err(EstimateError::foreign_task()),
            });
        }
        work(&Problem::of_entries(paths, entries, Vec::new()))
    }
}

impl Item {
    fn crossing(&self) -> Result<Option<Crossing>, EstimateError> {
        let Self::Crossing { is_upward, reach, .. } = *self else { return Ok(None) };
        let side = if is_upward { Side::Up } else { Side::Down };
        Ok(Some(Crossing::new(side, side.sign() * reach)?))
    }
}
