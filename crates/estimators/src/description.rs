//! What is asked, with nothing of how it is answered.

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use stickbreak_core::{Calendar, Period, Schedule, Tilt};
use stickbreak_increments::{ParameterError, Process};
use stickbreak_payoffs::Payoff;

use crate::paths::SharedLaws;
use crate::sensitivities::Bumps;

#[derive(Debug)]
pub(crate) struct Description<'a> {
    /// The last goes on for as long as any request does.
    periods: Vec<Period<'a>>,
    /// Whether the process changes at the end of each period, here or in a bumped copy.
    changes: Vec<bool>,
    pub(crate) lives: Vec<Life>,
    pub(crate) requests: Vec<Request<'a>>,
    pub(crate) bumped: Vec<Bumped<'a>>,
    /// The last that were needed. Either may take milliseconds to make, and every task of a part
    /// needs the same.
    tilt: Mutex<Option<Arc<Tilt>>>,
    laws: Mutex<(f64, SharedLaws)>,
}

/// An expiry, and the times up to it that are watched.
#[derive(Clone, Debug)]
pub(crate) enum Life {
    Finite(Calendar),
    /// Every time is watched, for ever.
    Endless,
}

/// The mean of a payoff, or the quantile that its profile names, and its derivatives.
#[derive(Debug)]
pub(crate) struct Request<'a> {
    pub(crate) payoff: &'a dyn Payoff,
    /// Its place among the lives.
    pub(crate) life: usize,
    pub(crate) derivatives: Vec<Counterpart>,
}

/// Where a request is found again with one number moved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counterpart {
    /// The place among the description's bumps, and that among the requests of their copies.
    pub(crate) bumps: usize,
    pub(crate) number: usize,
}

/// Some bumps, and what each of their scenarios asks.
#[derive(Debug)]
pub(crate) struct Bumped<'a> {
    pub(crate) bumps: &'a Bumps,
    pub(crate) copies: Vec<Description<'a>>,
}

/// Whether a path is cut where one period follows another with the same process.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Periods {
    Merged,
    AsWritten,
}

impl<'a> Description<'a> {
    /// Each payoff comes with the place of its life.
    pub(crate) fn new(
        periods: Vec<Period<'a>>,
        lives: Vec<Life>,
        payoffs: impl IntoIterator<Item = (&'a dyn Payoff, usize)>,
    ) -> Self {
        // A sum and its first term may lie at one address, so their sizes and types count too.
        let differ = |[a, b]: &[Period<'_>; 2]| !std::ptr::eq(a.process, b.process);
        let request = |(payoff, life)| Request { payoff, life, derivatives: Vec::new() };
        Self {
            changes: periods.array_windows().map(differ).collect(),
            periods,
            lives,
            requests: payoffs.into_iter().map(request).collect(),
            bumped: Vec::new(),
            tilt: Mutex::default(),
            laws: Mutex::default(),
        }
    }

    /// Adds bumps whose copies hold the requests with these numbers.
    pub(crate) fn add(&mut self, bumped: Bumped<'a>, numbers: &[usize]) {
        for (number, &own) in numbers.iter().enumerate() {
            self.requests[own].derivatives.push(Counterpart { bumps: self.bumped.len(), number });
        }
        for copy in bumped.copies.iter().filter(|_| bumped.bumps.moves_paths) {
            self.changes.iter_mut().zip(&copy.changes).for_each(|(own, other)| *own |= other);
        }
        self.bumped.push(bumped);
    }

    /// The process of the first period, which is the only one of an endless life.
    pub(crate) fn first_process(&self) -> &'a dyn Process {
        self.periods[0].process
    }

    /// The periods of a life. They are cut wherever those of `like` are, since a bumped copy can
    /// share random numbers only link by link.
    pub(crate) fn schedule(
        &self,
        calendar: &Calendar,
        periods: Periods,
        like: &Description<'_>,
    ) -> Result<Schedule<'a>, ParameterError> {
        let ends_a_link = |&(index, _): &(usize, &Period<'_>)| {
            let is_last_or_changes = self.changes.get(index) != Some(&false);
            periods == Periods::AsWritten
                || is_last_or_changes
                || like.changes.get(index) == Some(&true)
        };
        let kept = self.periods.iter().enumerate().filter(ends_a_link).map(|(_, period)| *period);
        Schedule::on_calendar(kept, calendar.clone())
    }

    /// The tilt of the first process, if it has one at `theta`.
    pub(crate) fn tilt(&self, theta: f64) -> Option<Arc<Tilt>> {
        let mut last = self.tilt.lock().unwrap_or_else(PoisonError::into_inner);
        if last.as_ref().is_none_or(|tilt| tilt.theta() != theta) {
            *last = Tilt::new(self.first_process(), theta).map(Arc::new);
        }
        last.clone()
    }

    /// The place for the first process's tables up to `horizon`.
    pub(crate) fn laws(&self, horizon: f64) -> SharedLaws {
        let mut last = self.laws.lock().unwrap_or_else(PoisonError::into_inner);
        if last.0 != horizon {
            *last = (horizon, SharedLaws::default());
        }
        last.1.clone()
    }
}
