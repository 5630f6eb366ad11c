//! What is to be estimated, checked once.

mod periods;

use std::sync::OnceLock;

use stickbreak_bounds::Bounds;
use stickbreak_core::{Period, Schedule};
use stickbreak_increments::{Process, Side};
use stickbreak_payoffs::Payoff;

use crate::EstimateError;
use crate::entry::Entry;
use crate::parts::PartCache;
use crate::paths::Paths;
use crate::per_payoff::PerPayoff;
use crate::sensitivities::Derivatives;

/// A process, a horizon, and payoffs that share paths.
#[derive(Debug)]
pub struct Problem<'a> {
    pub(crate) paths: Paths<'a>,
    /// The payoffs that need paths.
    pub(crate) simulated: PerPayoff<Entry<'a>>,
    /// The others, with their discounted values.
    pub(crate) certain: Vec<(Entry<'a>, f64)>,
    pub(crate) derivatives: Derivatives<'a>,
    /// For the supremum and the infimum, if the process has a triplet.
    bounds: OnceLock<Option<[Bounds; 2]>>,
    /// Whether the horizon is infinite. Then only the problem's parts have paths.
    pub(crate) is_endless: bool,
    pub(crate) for_parts: PartCache,
}

impl<'a> Problem<'a> {
    /// The problem of finding the mean of each payoff at `horizon`.
    ///
    /// The horizon may be infinite for extrema, their times, crossings and quantiles. A crossing is
    /// then certain unless the process drifts away from its side. Anything else needs that drift,
    /// and an exponential moment on that side.
    ///
    /// # Errors
    ///
    /// If `horizon` is out of range, or infinite without what that needs, or a payoff's mean is
    /// infinite.
    pub fn new(
        process: &'a dyn Process,
        payoffs: &[&'a dyn Payoff],
        horizon: f64,
    ) -> Result<Self, EstimateError> {
        if horizon == f64::INFINITY {
            if periods::need_periods(payoffs) {
                let reason = "a window, a step or a second barrier needs a finite one";
                return Err(EstimateError::Conflict { setting: "horizon", reason });
            }
            return Self::endless(process, payoffs);
        }
        let paths = Paths::new(process, horizon)?;
        if periods::need_periods(payoffs) {
            return Self::over_periods(
                &Schedule::new(&[Period { until: horizon, process }])?,
                payoffs,
            );
        }
        let triplet = paths.law().and_then(|law| law.triplet());
        let (mut simulated, mut certain) = (Vec::new(), Vec::new());
        for (number, &payoff) in payoffs.iter().enumerate() {
            let entry = Entry::new(number, payoff, &paths);
            if let Some(value) = entry.certain_value(triplet.as_ref(), horizon) {
                if !value.is_finite() {
                    return Err(EstimateError::NotFinite { payoff: number });
                }
                certain.push((entry, value));
            } else if let Some(moment) = entry.infinite_mean {
                return Err(EstimateError::InfiniteMean { payoff: number, moment });
            } else {
                simulated.push(entry);
            }
        }
        Ok(Self::of_entries(paths, simulated, certain))
    }

    pub(crate) fn of_entries(
        paths: Paths<'a>,
        simulated: Vec<Entry<'a>>,
        certain: Vec<(Entry<'a>, f64)>,
    ) -> Self {
        Self {
            paths,
            simulated: simulated.into_iter().collect(),
            certain,
            derivatives: Derivatives::default(),
            bounds: OnceLock::new(),
            is_endless: false,
            for_parts: PartCache::default(),
        }
    }

    /// Whether its payoffs can be run apart, each as a `Part`. A part has only the process, the
    /// horizon and a count of dates, so a problem with anything more must say no, and must refuse
    /// quantiles and an infinite horizon.
    pub(crate) fn can_split(&self) -> bool {
        self.derivatives.copies.is_empty() && self.paths.chain.is_none()
    }

    /// Refuses what has no levels to diagnose.
    pub(crate) fn check_levels(&self) -> Result<(), EstimateError> {
        if self.is_endless {
            return Err(EstimateError::Conflict {
                setting: "horizon",
                reason: "levels need a finite one",
            });
        }
        match self.simulated.values().find(|entry| entry.profile.quantile.is_some()) {
            Some(entry) => {
                let reason = "a quantile is no mean, and has no levels".into();
                Err(EstimateError::Unsupported { payoff: entry.number, reason })
            }
            None => Ok(()),
        }
    }

    /// The same problem, with extrema taken only over the start and `count` equally spaced dates,
    /// the last of which is the horizon. Cash for a hit is paid on the first date beyond the barrier.
    ///
    /// Estimates then have no bias, unless the sticks are fixed.
    ///
    /// ```
    /// use stickbreak_estimators::{Estimator, Problem, Threads};
    /// use stickbreak_increments::{Brownian, Side};
    /// use stickbreak_payoffs::Crossing;
    ///
    /// // A symmetric walk stays below 0 for two steps with the probability 3/8.
    /// let (model, rises) = (Brownian::new(1.0)?, Crossing::new(Side::Up, 0.0)?);
    /// let problem = Problem::new(&model, &[&rises], 1.0)?.on_dates(2)?;
    /// let found = Estimator::rmse(1e-3).run(&problem, &mut Threads::new())?.results.remove(0);
    /// assert!((found.value - 0.625).abs() < 0.004 && found.bias == 0.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless `count` is from 1 to 1e12, and the horizon is finite.
    pub fn on_dates(self, count: u64) -> Result<Self, EstimateError> {
        if self.is_endless {
            let reason = "an infinite horizon is watched continuously";
            return Err(EstimateError::Conflict { setting: "monitoring", reason });
        }
        if let Some(chain) = &self.paths.chain {
            return self.rescheduled(&chain.schedule.clone().on_dates(count)?);
        }
        Ok(Self { paths: self.paths.on_dates(count)?, ..self })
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

    /// Puts items that belong to the simulated and the certain payoffs in the user's order.
    pub(crate) fn in_order<T>(
        &self,
        simulated: PerPayoff<T>,
        certain: impl Fn(&Entry<'_>, f64) -> T,
    ) -> Vec<T> {
        let payoffs = self.simulated.values().take_while(|entry| entry.difference.is_none());
        let numbers = payoffs.map(|entry| entry.number);
        let mut all: Vec<_> = numbers.zip(simulated).collect();
        for (entry, value) in &self.certain {
            all.push((entry.number, certain(entry, *value)));
        }
        all.sort_by_key(|(number, _)| *number);
        all.into_iter().map(|(_, item)| item).collect()
    }
}
