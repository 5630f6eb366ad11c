//! What is to be estimated, checked once.

use stickbreak_bounds::Bounds;
use stickbreak_core::{Sampler, Triplet};
use stickbreak_increments::{LevyTriplet, Process, Side};
use stickbreak_payoffs::{Growth, Payoff, Profile};

use crate::EstimateError;

/// A process, a horizon, and payoffs that share paths.
#[derive(Debug)]
pub struct Problem<'a> {
    pub(crate) process: &'a dyn Process,
    pub(crate) horizon: f64,
    /// The payoffs that need paths. Elsewhere in this crate, a payoff's index refers to these.
    pub(crate) simulated: Vec<Entry<'a>>,
    /// The others, with their values.
    pub(crate) certain: Vec<(Entry<'a>, f64)>,
    /// For the supremum and the infimum, if the process has a triplet.
    bounds: Option<[Bounds; 2]>,
}

#[derive(Debug)]
pub(crate) struct Entry<'a> {
    /// The place in the user's list.
    pub(crate) number: usize,
    pub(crate) payoff: &'a dyn Payoff,
    pub(crate) profile: Profile,
    pub(crate) discount: f64,
    /// The moment whose absence makes the variance infinite.
    pub(crate) infinite_variance: Option<String>,
}

impl<'a> Problem<'a> {
    /// The problem of finding the mean of each payoff at `horizon`.
    ///
    /// # Errors
    ///
    /// If `horizon` is out of range, or a payoff's mean is infinite.
    pub fn new(
        process: &'a dyn Process,
        payoffs: &[&'a dyn Payoff],
        horizon: f64,
    ) -> Result<Self, EstimateError> {
        Sampler::new(process, horizon, 0)?;
        let triplet = process.characteristics().and_then(|law| law.triplet());
        let bounds = triplet.as_ref().and_then(|triplet| {
            Some([
                Bounds::new(triplet, horizon).ok()?,
                Bounds::new(&triplet.reflected(), horizon).ok()?,
            ])
        });
        let mut problem = Self { process, horizon, simulated: vec![], certain: vec![], bounds };

        for (number, &payoff) in payoffs.iter().enumerate() {
            let profile = payoff.profile();
            let discount = libm::exp(-profile.rate * horizon);
            let mut entry = Entry { number, payoff, profile, discount, infinite_variance: None };
            if let Some(value) = entry.certain_value(triplet.as_ref(), horizon) {
                if !(value * discount).is_finite() {
                    return Err(EstimateError::NotFinite { payoff: number });
                }
                // Adding 0 turns -0 into 0.
                problem.certain.push((entry, value * discount + 0.0));
            } else if let Some(moment) = entry.missing_moment(process, 1.0) {
                return Err(EstimateError::InfiniteMean { payoff: number, moment });
            } else {
                entry.infinite_variance = entry.missing_moment(process, 2.0);
                problem.simulated.push(entry);
            }
        }
        Ok(problem)
    }

    /// Whether each path needs a second one, for a payoff that accrues.
    pub(crate) fn accrues(&self) -> bool {
        self.simulated.iter().any(|entry| entry.payoff.accrual().is_some())
    }

    pub(crate) fn bounds(&self, side: Side) -> Option<&Bounds> {
        self.bounds.as_ref().map(|[up, down]| if side == Side::Up { up } else { down })
    }

    /// The proven rate at which E|P - P_n|^p decays. An unknown payoff gets the slowest of the
    /// bounded ones: a barrier under Brownian motion.
    pub(crate) fn proven_rate(&self, entry: &Entry<'_>, p: f64) -> f64 {
        self.known_rate(entry, p).unwrap_or_else(|| libm::cbrt(2.0))
    }

    pub(crate) fn known_rate(&self, entry: &Entry<'_>, p: f64) -> Option<f64> {
        self.bounds(entry.profile.side)?.rate(&entry.profile.regularity?, p).ok()
    }

    /// Puts items that belong to the simulated and the certain payoffs in the user's order.
    pub(crate) fn in_order<T>(
        &self,
        simulated: impl IntoIterator<Item = T>,
        certain: impl Fn(&Entry<'_>, f64) -> T,
    ) -> Vec<T> {
        let mut all: Vec<_> =
            self.simulated.iter().map(|entry| entry.number).zip(simulated).collect();
        all.extend(
            self.certain.iter().map(|(entry, value)| (entry.number, certain(entry, *value))),
        );
        all.sort_by_key(|(number, _)| *number);
        all.into_iter().map(|(_, item)| item).collect()
    }
}

impl Entry<'_> {
    /// The least and the greatest discounted value, if both are known.
    pub(crate) fn range(&self, horizon: f64) -> Option<[f64; 2]> {
        match self.profile.growth.filter(|_| self.payoff.accrual().is_none())? {
            Growth::Bounded { low, high } => Some([low, high].map(|end| end * self.discount)),
            Growth::Time => Some([0.0, horizon * self.discount]),
            _ => None,
        }
    }

    /// A typical size of the discounted payoff.
    pub(crate) fn scale(&self, horizon: f64) -> f64 {
        // Money paid early is discounted less.
        let discount =
            if self.payoff.accrual().is_some() { self.discount.max(1.0) } else { self.discount };
        self.range(horizon).map_or(self.profile.scale * discount, |[low, high]| high - low)
    }

    /// The undiscounted value, if every path gives the same one.
    fn certain_value(&self, triplet: Option<&LevyTriplet>, horizon: f64) -> Option<f64> {
        let side = self.profile.side;
        if horizon == 0.0 {
            return Some(self.payoff.value(Triplet::default()));
        }
        if self.payoff.accrual().is_some() {
            return None;
        }
        if let Some(Growth::Bounded { low, high }) = self.profile.growth
            && low == high
        {
            return Some(low);
        }
        let triplet = triplet?;
        let position = triplet.drift * horizon;
        let is_straight = triplet.sigma == 0.0 && triplet.jumps.is_empty();
        if !triplet.can_move(side) && (is_straight || !self.profile.uses_position) {
            return Some(self.payoff.value(Triplet { position, extremum: 0.0, time: 0.0 }));
        }
        is_straight
            .then(|| self.payoff.value(Triplet { position, extremum: position, time: horizon }))
    }

    /// The moment of the process that E|g|^order needs and lacks, in words.
    fn missing_moment(&self, process: &dyn Process, order: f64) -> Option<String> {
        let (law, side) = (process.characteristics()?, self.profile.side);
        match self.profile.growth? {
            Growth::Linear { .. } if !law.tail(side).has_moment(order) => {
                let jumps = if side == Side::Up { "upward" } else { "downward" };
                let limit = law.tail(side).moment_limit();
                Some(format!(
                    "a finite moment of order {order} of the {jumps} jumps (they end at order {limit})"
                ))
            }
            Growth::Exponential { .. } if !law.tail(Side::Up).has_exponential_moment(order) => {
                let factor = if order == 1.0 { String::new() } else { order.to_string() };
                Some(format!("a finite exponential moment E exp({factor}X)"))
            }
            _ => None,
        }
    }
}
