//! What is asked, with nothing of how it is answered.

use std::collections::{BTreeMap, BTreeSet};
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
    /// By their places and their numbers, which have gaps if only some of a book is asked for.
    pub(crate) lives: BTreeMap<usize, Life>,
    pub(crate) requests: BTreeMap<usize, Request<'a>>,
    pub(crate) bumped: Vec<Bumped<'a>>,
    /// Of all derivatives. One that no bumps give to a request is 0.
    pub(crate) names: BTreeSet<String>,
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

impl Life {
    pub(crate) fn continuous(horizon: f64) -> Self {
        match horizon {
            f64::INFINITY => Self::Endless,
            _ => Self::Finite(Calendar::continuous(horizon)),
        }
    }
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
    /// The place among the description's bumps, and the number of the request in their copies.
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
    /// These periods, with nothing asked yet.
    pub(crate) fn new(periods: Vec<Period<'a>>) -> Self {
        Self {
            periods,
            lives: BTreeMap::new(),
            requests: BTreeMap::new(),
            bumped: Vec::new(),
            names: BTreeSet::new(),
            tilt: Mutex::default(),
            laws: Mutex::default(),
        }
    }

    pub(crate) fn ask(&mut self, number: usize, payoff: &'a dyn Payoff, life: usize) {
        self.requests.insert(number, Request { payoff, life, derivatives: Vec::new() });
    }

    /// Whether another process takes over at the end of the period with this place.
    fn changes_after(&self, place: usize) -> bool {
        // A sum and its first term may lie at one address, so their types count too.
        matches!(self.periods.get(place..place + 2), Some([a, b]) if !std::ptr::eq(a.process, b.process))
    }

    pub(crate) fn has_one_process(&self) -> bool {
        !(0..self.periods.len()).any(|place| self.changes_after(place))
    }

    /// For each period, whether a link ends with it. One does wherever the process changes in any
    /// of `copies` too, since they can share random numbers only link by link.
    pub(crate) fn ends_of_links(&self, periods: Periods, copies: &[&Self]) -> Vec<bool> {
        let ends = |place| {
            periods == Periods::AsWritten
                || copies.iter().chain([&self]).any(|asked| asked.changes_after(place))
        };
        (0..self.periods.len()).map(ends).collect()
    }

    /// The process of the first period, which is the only one of an endless life.
    pub(crate) fn first_process(&self) -> &'a dyn Process {
        self.periods[0].process
    }

    /// The periods of a life, merged but for those that are `ends` of links.
    pub(crate) fn schedule(
        &self,
        calendar: &Calendar,
        ends: &[bool],
    ) -> Result<Schedule<'a>, ParameterError> {
        let is_kept = |&(place, _): &(usize, &Period<'_>)| {
            ends.get(place) != Some(&false) || place + 1 == self.periods.len()
        };
        let kept = self.periods.iter().enumerate().filter(is_kept).map(|(_, period)| *period);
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
