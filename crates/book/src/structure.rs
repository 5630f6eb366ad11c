//! Which model and which rates hold when.

use std::sync::{Arc, OnceLock};

use stickbreak_core::MAX_PERIODS;
use stickbreak_increments::{Allowed, ParameterError, Process};
use stickbreak_payoffs::Market;

use crate::{BookError, Curve, Drift, Input, Model};

/// A model, or one for each period, and the rates that discount and set a risk-neutral drift.
///
/// Its parts may be given in any order. They are checked when its stretches are asked for. A clone
/// shares them.
#[derive(Clone, Debug)]
pub struct TermStructure {
    model: Option<Model>,
    periods: Arc<[Period]>,
    rates: Option<Rates>,
    stretches: Arc<OnceLock<Result<Vec<Stretch>, BookError>>>,
}

#[derive(Clone, Debug)]
struct Period {
    until: f64,
    model: Option<Model>,
}

#[derive(Clone, Debug)]
struct Rates {
    interest: Curve,
    dividend: Curve,
}

/// A stretch of time in which nothing changes. It starts where the one before it ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stretch {
    /// When it ends. That of the last may be infinite.
    pub until: f64,
    /// The law of X within it, drift included. Neighbours with one law share one process.
    pub process: Arc<dyn Process>,
    /// The same before its drift. Stretches of one model share it.
    pub driftless: Arc<dyn Process>,
    /// What is added to that in unit time.
    pub drift: f64,
    /// The forward rate of interest, or 0 if there are no rates.
    pub rate: f64,
}

impl TermStructure {
    /// One model at all times, and no rates.
    pub fn new(model: Model) -> Self {
        Self { model: Some(model), periods: Arc::default(), rates: None, stretches: Arc::default() }
    }

    /// Consecutive periods, each `(until, model)`, and no rates.
    pub fn of_periods(periods: impl IntoIterator<Item = (f64, Model)>) -> Self {
        let periods =
            periods.into_iter().map(|(until, model)| Period { until, model: Some(model) });
        Self { model: None, periods: periods.collect(), rates: None, stretches: Arc::default() }
    }

    /// Cuts time into consecutive periods, each `(until, model)`. One with no model of its own has
    /// the structure's. No request may expire after the last.
    #[must_use]
    pub fn with_periods(self, periods: impl IntoIterator<Item = (f64, Option<Model>)>) -> Self {
        let periods = periods.into_iter().map(|(until, model)| Period { until, model }).collect();
        Self { periods, stretches: Arc::default(), ..self }
    }

    /// Sets the rates of interest and of dividends. Contracts are discounted by the first, whichever
    /// market they were made in.
    #[must_use]
    pub fn with_rates(self, interest: Curve, dividend: Curve) -> Self {
        Self { rates: Some(Rates { interest, dividend }), stretches: Arc::default(), ..self }
    }

    /// Sets both rates to those of a market, at all times.
    ///
    /// # Errors
    ///
    /// If a rate is out of range.
    pub fn with_rates_of(self, market: &Market) -> Result<Self, ParameterError> {
        Ok(self.with_rates(Curve::flat(market.rate())?, Curve::flat(market.dividend())?))
    }

    /// The structure's own model for `None`, and else the own model of that period, if it has one.
    pub fn model(&self, period: Option<usize>) -> Option<&Model> {
        match period {
            None => self.model.as_ref(),
            Some(period) => self.periods.get(period)?.model.as_ref(),
        }
    }

    /// The curves of interest and of dividends, if it has any.
    pub fn rates(&self) -> Option<[&Curve; 2]> {
        self.rates.as_ref().map(|rates| [&rates.interest, &rates.dividend])
    }

    /// The stretches between the ends of periods and of forward rates.
    ///
    /// # Errors
    ///
    /// If periods do not rise or are too many, one has no model, or a risk-neutral drift no rates.
    pub fn stretches(&self) -> Result<&[Stretch], BookError> {
        self.stretches.get_or_init(|| self.cut()).as_deref().map_err(Clone::clone)
    }

    /// Those that start before `expiry`, or else the first. The last of them ends at `expiry`.
    ///
    /// # Errors
    ///
    /// As for [`stretches`](Self::stretches), or if the periods end before `expiry`.
    pub fn stretches_until(&self, expiry: f64) -> Result<Vec<Stretch>, BookError> {
        let all = self.stretches()?;
        let last = all.partition_point(|stretch| stretch.until < expiry);
        let Some(stretches) = all.get(..=last) else {
            let end = all[all.len() - 1].until;
            let reason =
                format!("they must reach the expiry, {expiry}, but the last until is {end}");
            return Err(BookError::conflict("periods", reason));
        };
        let mut stretches = stretches.to_vec();
        stretches[last].until = expiry;
        Ok(stretches)
    }

    fn cut(&self) -> Result<Vec<Stretch>, BookError> {
        Allowed::between(0.0, MAX_PERIODS as f64).check("periods", self.periods.len() as f64)?;
        let always = [Period { until: f64::INFINITY, model: None }];
        let periods = if self.periods.is_empty() { &always } else { &self.periods[..] };
        let curves = self.rates().into_iter().flatten();
        let mut changes: Vec<_> =
            curves.flat_map(Curve::forward_rates).map(|(from, _)| from).collect();
        changes.sort_by(f64::total_cmp);
        let mut changes = changes.into_iter().peekable();

        let mut stretches: Vec<Stretch> = Vec::new();
        let mut start = 0.0;
        for period in periods {
            if period.until.is_nan() || period.until <= start {
                let allowed = format!("above {start}, as each period ends after the one before it");
                return Err(ParameterError::new("until", period.until, allowed).into());
            }
            let no_model = || BookError::conflict("periods", "a period has no model");
            let model = period.model.as_ref().or(self.model.as_ref()).ok_or_else(no_model)?;
            let within = std::iter::from_fn(|| changes.next_if(|&change| change < period.until));
            for until in within.chain([period.until]) {
                if until > start {
                    stretches.push(self.stretch(model, [start, until], stretches.last())?);
                    start = until;
                }
            }
        }
        Ok(stretches)
    }

    fn stretch(
        &self,
        model: &Model,
        [from, until]: [f64; 2],
        before: Option<&Stretch>,
    ) -> Result<Stretch, BookError> {
        let [rate, dividend] = match self.rates() {
            Some(curves) => curves.map(|curve| curve.forward_rate(from)),
            None if model.drift() == Drift::RiskNeutral => {
                return Err(BookError::conflict("drift", "a risk-neutral one needs rates"));
            }
            None => [0.0; 2],
        };
        let (driftless, drift) = (model.driftless().clone(), model.drift_at(rate - dividend));
        let is_same =
            |before: &&Stretch| Arc::ptr_eq(&before.driftless, &driftless) && before.drift == drift;
        let process = match before.filter(is_same) {
            Some(before) => before.process.clone(),
            None => model.process_at(rate - dividend)?,
        };
        Ok(Stretch { until, process, driftless, drift, rate })
    }

    /// How far an input must move to change the model much: the size of a key, or 1. There is none
    /// if the structure has no such number.
    pub fn scale(&self, input: &Input) -> Option<f64> {
        match input {
            Input::Key { period, name } => self.model(*period)?.scale(name),
            Input::Rate | Input::Dividend => self.rates.as_ref().map(|_| 1.0),
            Input::Spot | Input::Time | Input::Scale => Some(1.0),
        }
    }

    /// Whether an input can change what happens up to `expiry`. A key cannot, if its model does not
    /// hold before then.
    pub fn uses(&self, input: &Input, expiry: f64) -> bool {
        let Input::Key { period, .. } = input else { return true };
        let started = self.periods.partition_point(|period| period.until < expiry) + 1;
        match period {
            Some(period) => *period < started,
            None => {
                self.periods.is_empty()
                    || self.periods.iter().take(started).any(|p| p.model.is_none())
            }
        }
    }

    /// The first time at which something changes, which is infinite if nothing does.
    pub(crate) fn first_change(&self) -> Result<f64, BookError> {
        Ok(self.stretches()?[0].until)
    }

    /// The structure with `by` added to an input. Drifts follow by their rules.
    pub(crate) fn moved(&self, input: &Input, by: f64) -> Result<Self, BookError> {
        let unknown = || BookError::conflict("sensitivities", format!("the book has no {input:?}"));
        let mut moved = Self { stretches: Arc::default(), ..self.clone() };
        let periods = Arc::make_mut(&mut moved.periods);
        match (input, &mut moved.rates) {
            (Input::Spot, _) => return Ok(self.clone()),
            (Input::Time, _) => return self.delayed(by),
            (Input::Rate, Some(rates)) => rates.interest = rates.interest.raised(by)?,
            (Input::Dividend, Some(rates)) => rates.dividend = rates.dividend.raised(by)?,
            (Input::Rate | Input::Dividend, None) => return Err(unknown()),
            (Input::Scale, _) => {
                let own = periods.iter_mut().filter_map(|period| period.model.as_mut());
                for model in own.chain(&mut moved.model) {
                    *model = model.scaled(1.0 + by)?;
                }
            }
            (Input::Key { period, name }, _) => {
                let model = self.model(*period).ok_or_else(unknown)?.moved(name, by)?;
                *period.map_or(&mut moved.model, |period| &mut periods[period].model) = Some(model);
            }
        }
        Ok(moved)
    }

    /// With every change `by` later. What has passed drops out, but the last period stays.
    pub(crate) fn delayed(&self, by: f64) -> Result<Self, BookError> {
        let mut periods = self.periods.to_vec();
        periods.iter_mut().for_each(|period| period.until += by);
        let passed = periods.partition_point(|period| period.until <= 0.0);
        periods.drain(..passed.min(periods.len().saturating_sub(1)));
        if let [only] = &mut periods[..] {
            only.until = only.until.max(f64::MIN_POSITIVE);
        }
        let rates = match &self.rates {
            Some(Rates { interest, dividend }) => {
                Some(Rates { interest: interest.delayed(by)?, dividend: dividend.delayed(by)? })
            }
            None => None,
        };
        let model = self.model.clone();
        Ok(Self { model, periods: periods.into(), rates, stretches: Arc::default() })
    }
}
