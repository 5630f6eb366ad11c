//! An owner of what a problem borrows.

mod greeks;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use stickbreak_book::{Book, Monitoring, Request};
use stickbreak_core::{Calendar, Period};
use stickbreak_increments::{ParameterError, Process};
use stickbreak_payoffs::Payoff;

use self::greeks::Greeks;
use crate::description::{Description, Life};
use crate::{EstimateError, Problem, Scenario};

/// Processes and payoffs, with their expiries and dates: the usual [`Scenario`].
#[derive(Clone, Debug)]
pub struct Setup {
    /// Each process, after the time until which it runs.
    periods: Vec<(f64, Arc<dyn Process>)>,
    lives: Vec<Life>,
    /// Each payoff, with the place of its life.
    payoffs: Vec<(Arc<dyn Payoff>, usize)>,
    /// A count of dates that replaces those of every life.
    dates: Option<u64>,
    greeks: Option<Arc<Greeks>>,
    /// For each life, the numbers of the payoffs whose values can be simulated, once that is asked.
    accepted: Vec<OnceLock<Vec<usize>>>,
}

impl Setup {
    /// One payoff, watched continuously.
    pub fn new(
        process: impl Process + 'static,
        payoff: impl Payoff + 'static,
        horizon: f64,
    ) -> Self {
        Self {
            periods: vec![(horizon, Arc::new(process))],
            lives: vec![Life::continuous(horizon)],
            payoffs: vec![(Arc::new(payoff), 0)],
            dates: None,
            greeks: None,
            accepted: vec![OnceLock::new()],
        }
    }

    /// All that a book asks. Each Greek is estimated under its [name](stickbreak_book::Greek::name),
    /// and is exactly 0 where a request does not depend on its input.
    ///
    /// # Errors
    ///
    /// As for [`Book::check`]. A request that cannot be simulated is no error yet: see
    /// [`refusal`](Self::refusal).
    pub fn of_book(book: &Book) -> Result<Self, EstimateError> {
        book.check()?;
        let has_night = book.overnight()?.is_some();
        let (structure, mut lives) = (book.structure(), Lives::default());
        let mut payoffs = Vec::new();
        for request in book.requests() {
            payoffs.push((request.payoff(structure)?, lives.place_of(request)?));
        }
        let stretches = structure.stretches()?.iter();
        let of_requests = payoffs.iter().map(|&(_, life)| life);
        Ok(Self {
            periods: stretches.map(|stretch| (stretch.until, stretch.process.clone())).collect(),
            accepted: vec![OnceLock::new(); lives.all.len()],
            lives: lives.all,
            greeks: (has_night || !book.greeks().is_empty())
                .then(|| Arc::new(Greeks::new(book, of_requests))),
            payoffs,
            dates: None,
        })
    }

    /// Adds a payoff, with the horizon and the dates of the first.
    #[must_use]
    pub fn with_payoff(mut self, payoff: impl Payoff + 'static) -> Self {
        self.payoffs.push((Arc::new(payoff), 0));
        self.accepted.fill(OnceLock::new());
        self
    }

    /// Watches the paths as [`Problem::on_dates`] does.
    #[must_use]
    pub fn on_dates(self, count: u64) -> Self {
        Self { dates: Some(count), ..self }
    }

    /// The problem of only the payoffs with these numbers, from 0. Its results come by rising
    /// number, and its errors name those numbers. Its tasks also run on any problem of the same
    /// setup that has those payoffs among others.
    ///
    /// # Errors
    ///
    /// If there is no such payoff, or one has a [`refusal`](Self::refusal).
    pub fn problem_of(&self, numbers: &[usize]) -> Result<Problem<'_>, EstimateError> {
        let mut problem = self.values_of(numbers)?;
        if let Some(greeks) = &self.greeks {
            greeks.add_to(&mut problem, |number| self.accepts(number))?;
        }
        Ok(problem)
    }

    /// Why the payoff with this number cannot be simulated with its Greeks, if it cannot.
    pub fn refusal(&self, number: usize) -> Option<EstimateError> {
        if !self.accepts(number) {
            return self.problem_of(&[number]).err();
        }
        self.greeks.as_ref()?.refusal(number, |number| self.accepts(number))
    }

    fn values_of(&self, numbers: &[usize]) -> Result<Problem<'_>, EstimateError> {
        let periods = self.periods.iter();
        let periods = periods.map(|(until, process)| Period { until: *until, process: &**process });
        let mut asked = Description::new(periods.collect());
        for &number in numbers {
            let found = self.payoffs.get(number).filter(|(_, life)| *life < self.lives.len());
            let Some((payoff, life)) = found else {
                let allowed = "the number of a payoff that has a horizon";
                return Err(ParameterError::new("payoffs", number as f64, allowed).into());
            };
            asked.lives.insert(*life, self.lives[*life].clone());
            asked.ask(number, &**payoff, *life);
        }
        let problem = Problem::checked(asked)?;
        match self.dates {
            Some(count) => problem.on_dates(count),
            None => Ok(problem),
        }
    }

    /// Whether a payoff's value can be simulated. Those of one life are tried together first.
    fn accepts(&self, number: usize) -> bool {
        let Some(&(_, life)) = self.payoffs.get(number) else { return false };
        let find = || {
            let all = 0..self.payoffs.len();
            let mut numbers: Vec<_> = all.filter(|&other| self.payoffs[other].1 == life).collect();
            if self.values_of(&numbers).is_err() {
                numbers.retain(|&other| self.values_of(&[other]).is_ok());
            }
            numbers
        };
        let accepted = self.accepted.get(life).map(|accepted| accepted.get_or_init(find));
        accepted.is_some_and(|accepted| accepted.binary_search(&number).is_ok())
    }
}

impl Scenario for Setup {
    fn problem(&self) -> Result<Problem<'_>, EstimateError> {
        self.problem_of(&Vec::from_iter(0..self.payoffs.len()))
    }
}

/// The different lives of a book's requests.
#[derive(Default)]
struct Lives<'a> {
    all: Vec<Life>,
    /// By the bits of the expiry, each monitoring with the place of its life.
    places: BTreeMap<u64, Vec<(&'a Monitoring, usize)>>,
}

impl<'a> Lives<'a> {
    fn place_of(&mut self, request: &'a Request) -> Result<usize, ParameterError> {
        let (expiry, monitoring) = (request.expiry(), request.monitoring());
        let known = self.places.entry(expiry.to_bits()).or_default();
        if let Some(&(_, place)) = known.iter().rfind(|(other, _)| other.is_same(monitoring)) {
            return Ok(place);
        }
        known.push((monitoring, self.all.len()));
        self.all.push(match (monitoring, monitoring.dates_until(expiry)) {
            (_, Some(dates)) if expiry > 0.0 => Life::Finite(Calendar::of_list(expiry, dates)?),
            (&Monitoring::Count(count), _) => Life::Finite(Calendar::of_count(expiry, count)?),
            _ => Life::continuous(expiry),
        });
        Ok(self.all.len() - 1)
    }
}
