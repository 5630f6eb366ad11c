//! The public face of a description: its constructors, which check it.

use std::collections::{BTreeMap, BTreeSet};

use stickbreak_core::{Calendar, Period, Schedule};
use stickbreak_increments::Process;
use stickbreak_payoffs::Payoff;

use crate::description::{Bumped, Counterpart, Description, Life, Periods};
use crate::group::Group;
use crate::part::Part;
use crate::route::{Fixed, route};
use crate::{BiasBound, Bumps, EstimateError, endless};

/// What is asked: processes over periods, and payoffs that each have an expiry and dates.
///
/// It says nothing of how. An [`Estimator`](crate::Estimator) decides which payoffs share paths, so
/// that none makes another dearer. The order of the calls that build a problem does not matter.
#[derive(Debug)]
pub struct Problem<'a> {
    pub(crate) asked: Description<'a>,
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
        Self::of_one_life(
            vec![Period { until: horizon, process }],
            Life::continuous(horizon),
            payoffs,
        )
    }

    /// The problem of finding the mean of each payoff on the paths of a schedule: periods with
    /// their own processes, and perhaps a list of dates.
    ///
    /// Each payoff is discounted at its own rate. If rates change, give its market their mean, and
    /// see [`Watched::with_rate_after`](stickbreak_payoffs::Watched::with_rate_after) for cash that
    /// is paid at a hit.
    ///
    /// ```
    /// use stickbreak_core::{Period, Schedule};
    /// use stickbreak_estimators::{Estimator, Problem, Threads};
    /// use stickbreak_increments::{Brownian, Side};
    /// use stickbreak_payoffs::Extremum;
    ///
    /// // The variances add up to 1, so that the mean supremum is √(2/π).
    /// let (calm, wild) = (Brownian::new(0.6)?, Brownian::new(0.8)?);
    /// let periods = [Period { until: 1.0, process: &calm }, Period { until: 2.0, process: &wild }];
    /// let problem = Problem::over_periods(&Schedule::new(&periods)?, &[&Extremum(Side::Up)])?;
    /// let found = Estimator::rmse(1e-3).run(&problem, &mut Threads::new())?.results.remove(0);
    /// assert!((found.value - 0.7979).abs() < 0.004);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a payoff's mean is infinite, its times lie beyond the horizon, or it has an accrual of
    /// its own.
    pub fn over_periods(
        schedule: &Schedule<'a>,
        payoffs: &[&'a dyn Payoff],
    ) -> Result<Self, EstimateError> {
        let life = Life::Finite(schedule.calendar().clone());
        Self::of_one_life(schedule.periods().to_vec(), life, payoffs)
    }

    fn of_one_life(
        periods: Vec<Period<'a>>,
        life: Life,
        payoffs: &[&'a dyn Payoff],
    ) -> Result<Self, EstimateError> {
        let mut asked = Description::new(periods);
        if let Life::Finite(calendar) = &life {
            // Even with no payoffs, the horizon must be in range.
            asked.schedule(calendar, &[])?;
        }
        asked.lives.insert(0, life);
        payoffs.iter().enumerate().for_each(|(number, &payoff)| asked.ask(number, payoff, 0));
        Self::checked(asked)
    }

    /// Refuses a description if any of its values could not be run.
    pub(crate) fn checked(asked: Description<'a>) -> Result<Self, EstimateError> {
        for part in route(&asked, Fixed::ErrorOfPlainPaths)? {
            if let Life::Finite(_) = asked.lives[&part.life] {
                part.values_only().with_group(&asked, |_| Ok(()))?;
                continue;
            }
            for item in part.items {
                endless::certain_value(&asked, item.number)?;
            }
        }
        Ok(Self { asked })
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
    pub fn on_dates(mut self, count: u64) -> Result<Self, EstimateError> {
        for life in self.asked.lives.values_mut() {
            let Life::Finite(calendar) = life else {
                let reason = "an infinite horizon is watched continuously";
                return Err(EstimateError::Conflict { setting: "monitoring", reason });
            };
            *calendar = Calendar::of_count(calendar.horizon(), count)?;
        }
        Self::checked(self.asked)
    }

    /// The same problem, whose estimates also have the [`sensitivities`](crate::Estimate::sensitivities)
    /// that `bumps` ask for. They have no target of their own. The bumps' scenarios must have the
    /// problem's monitoring by the time that it runs.
    ///
    /// # Errors
    ///
    /// If the bumps' scenarios have other payoffs than the problem, a payoff gets a name twice
    /// or is a quantile, or the horizon is infinite.
    pub fn with_sensitivities(mut self, bumps: &'a [Bumps]) -> Result<Self, EstimateError> {
        let all: Vec<_> = self.asked.requests.keys().copied().collect();
        for bumps in bumps {
            let numbers = bumps.payoffs.as_ref().unwrap_or(&all);
            if !numbers.iter().all(|number| self.asked.requests.contains_key(number)) {
                return Err(other_payoffs());
            }
            self.add_bumps(bumps, numbers)?;
        }
        for (&number, request) in &self.asked.requests {
            let own = request.derivatives.iter().map(|of| self.asked.bumped[of.bumps].bumps);
            let mut names = BTreeSet::new();
            if !own.flat_map(Bumps::names).all(|name| names.insert(name)) {
                return Err(conflict("a payoff has two of one name"));
            }
            if !names.is_empty() {
                self.check_derivative(number)?;
            }
        }
        Ok(self)
    }

    /// Adds bumps whose scenarios hold the requests with these numbers, of which it may lack some.
    pub(crate) fn add_bumps(
        &mut self,
        bumps: &'a Bumps,
        numbers: &[usize],
    ) -> Result<(), EstimateError> {
        let copies = bumps.scenarios.values().map(|scenario| Ok(scenario.problem()?.asked));
        let copies: Vec<_> = copies.collect::<Result<_, EstimateError>>()?;
        if !copies.iter().all(|copy| copy.requests.keys().copied().eq(0..numbers.len())) {
            return Err(other_payoffs());
        }
        let asked = &mut self.asked;
        for (number, own) in numbers.iter().enumerate() {
            if let Some(request) = asked.requests.get_mut(own) {
                request.derivatives.push(Counterpart { bumps: asked.bumped.len(), number });
            }
        }
        asked.names.extend(bumps.names().map(str::to_owned));
        asked.bumped.push(Bumped { bumps, copies });
        Ok(())
    }

    /// Refuses a request that has no derivatives.
    fn check_derivative(&self, number: usize) -> Result<(), EstimateError> {
        let request = &self.asked.requests[&number];
        if let Life::Endless = self.asked.lives[&request.life] {
            return Err(conflict("an infinite horizon has none, so give a long finite one"));
        }
        match request.payoff.profile().quantile {
            Some(_) => Err(conflict("a quantile is no mean, and has none")),
            None => Ok(()),
        }
    }

    /// All payoffs of a scenario on the same paths, for choosing the steps of their derivatives.
    pub(crate) fn as_one_group(&self) -> Result<Group<'_>, EstimateError> {
        let requests = &self.asked.requests;
        requests.keys().try_for_each(|&number| self.check_derivative(number))?;
        let life = requests.values().next().map_or(0, |request| request.life);
        let payoffs = requests.iter().map(|(&number, request)| (number, request.payoff)).collect();
        let part = Part::new(life, requests.keys().copied(), Periods::Merged);
        part.values_only().group(&self.asked, payoffs)
    }

    /// The bound for each payoff, or why it has none. `beta_plus` fixes that free parameter of the
    /// bounds, which is otherwise optimised.
    pub fn bias_bounds(&self, beta_plus: Option<f64>) -> Vec<Result<BiasBound, EstimateError>> {
        let asked = &self.asked;
        let unbounded = |payoff| match endless::certain_value(asked, payoff) {
            Ok(Some(_)) => Ok(BiasBound::of_certain(payoff)),
            _ => Err(EstimateError::Unstated {
                payoff,
                reason: "the bounds are for a finite horizon",
            }),
        };
        let mut bounds: BTreeMap<_, _> =
            asked.requests.keys().map(|&number| (number, unbounded(number))).collect();
        // A bound is for a fixed number of sticks, and those count for each link as written.
        for part in route(asked, Fixed::Sticks).unwrap_or_default() {
            if let Life::Finite(_) = asked.lives[&part.life] {
                let part = part.values_only();
                let found =
                    part.with_group(asked, |group| Ok(BiasBound::of_each(group, beta_plus)));
                let found = found.unwrap_or_else(|error| vec![Err(error); part.items.len()]);
                bounds.extend(part.items.iter().map(|item| item.number).zip(found));
            }
        }
        bounds.into_values().collect()
    }
}

fn other_payoffs() -> EstimateError {
    conflict("each scenario must have the problem's payoffs")
}

fn conflict(reason: &'static str) -> EstimateError {
    EstimateError::Conflict { setting: "sensitivities", reason }
}
