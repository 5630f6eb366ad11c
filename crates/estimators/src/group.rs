//! Payoffs that share paths, made ready to run.

use std::sync::OnceLock;

use stickbreak_bounds::Bounds;
use stickbreak_increments::Side;
use stickbreak_payoffs::Payoff;

use crate::EstimateError;
use crate::entry::Entry;
use crate::paths::Paths;
use crate::per_payoff::PerPayoff;
use crate::sensitivities::Derivatives;

#[derive(Debug)]
pub(crate) struct Group<'a> {
    pub(crate) paths: Paths<'a>,
    /// The payoffs that need paths.
    pub(crate) simulated: PerPayoff<Entry<'a>>,
    /// The others, with their discounted values.
    pub(crate) certain: Vec<(Entry<'a>, f64)>,
    pub(crate) derivatives: Derivatives<'a>,
    /// For the supremum and the infimum, if the process has a triplet.
    bounds: OnceLock<Option<[Bounds; 2]>>,
}

impl<'a> Group<'a> {
    /// Each payoff comes after its number in the user's list.
    pub(crate) fn new(
        paths: Paths<'a>,
        payoffs: impl IntoIterator<Item = (usize, &'a dyn Payoff)>,
    ) -> Result<Self, EstimateError> {
        let triplet = paths.law().filter(|_| !paths.is_chained()).and_then(|law| law.triplet());
        let (mut simulated, mut certain) = (Vec::new(), Vec::new());
        for (place, (number, payoff)) in payoffs.into_iter().enumerate() {
            let entry = Entry::new(number, place, payoff, &paths)?;
            match (entry.certain_value(triplet.as_ref(), paths.horizon), &entry.infinite_mean) {
                (Some(value), _) if value.is_finite() => certain.push((entry, value)),
                (Some(_), _) => return Err(EstimateError::NotFinite { payoff: number }),
                (None, None) => simulated.push(entry),
                (None, Some(moment)) => {
                    let moment = moment.clone();
                    return Err(EstimateError::InfiniteMean { payoff: number, moment });
                }
            }
        }
        Ok(Self {
            paths,
            simulated: simulated.into_iter().collect(),
            certain,
            derivatives: Derivatives::default(),
            bounds: OnceLock::new(),
        })
    }

    /// Bounds on the continuous extremum, which is at least as far out as that on any dates.
    pub(crate) fn bounds(&self, side: Side) -> Option<&Bounds> {
        let bounds = self.bounds.get_or_init(|| {
            let (triplet, horizon) = (self.paths.law()?.triplet()?, self.paths.horizon);
            Some([
                Bounds::new(&triplet, horizon).ok()?,
                Bounds::new(&triplet.reflected(), horizon).ok()?,
            ])
        });
        let [supremum, infimum] = bounds.as_ref()?;
        Some(if side == Side::Up { supremum } else { infimum })
    }

    /// The proven factor by which each stick divides E|P - P_n|^p, if there is one. The
    /// proofs are for continuous monitoring.
    pub(crate) fn proven_rate(&self, entry: &Entry<'_>, p: f64) -> Option<f64> {
        if self.paths.end_of_sticks().is_some() {
            return None;
        }
        self.bounds(entry.profile.side)?.rate(&entry.profile.regularity?, p).ok()
    }

    /// Puts items that belong to the simulated and the certain payoffs in the group's order.
    pub(crate) fn in_order<T>(
        &self,
        simulated: PerPayoff<T>,
        certain: impl Fn(&Entry<'_>, f64) -> T,
    ) -> Vec<T> {
        let places = self.simulated.values().map(|entry| entry.place);
        let mut all: Vec<_> = places.zip(simulated).collect();
        for (entry, value) in &self.certain {
            all.push((entry.place, certain(entry, *value)));
        }
        all.sort_by_key(|(place, _)| *place);
        all.into_iter().map(|(_, item)| item).collect()
    }
}
