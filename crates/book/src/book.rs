//! Requests under one term structure.

use stickbreak_increments::Allowed;

use crate::{BookError, Greek, Input, Monitoring, Request, TermStructure};

/// Everything that is asked: a [`TermStructure`], [`Request`]s, and the [`Greek`]s of each.
#[derive(Clone, Debug)]
pub struct Book {
    structure: TermStructure,
    requests: Vec<Request>,
    greeks: Vec<Greek>,
    /// The time of the next business day, if the change until then is wanted.
    night: Option<f64>,
}

impl Book {
    /// The name of the sensitivity that [`with_overnight`](Self::with_overnight) asks for.
    pub const OVERNIGHT: &str = "overnight";

    /// The values of these requests, with no Greeks.
    pub fn new(structure: TermStructure, requests: impl IntoIterator<Item = Request>) -> Self {
        Self {
            structure,
            requests: requests.into_iter().collect(),
            greeks: Vec::new(),
            night: None,
        }
    }

    /// Asks for these derivatives of every request too, each once.
    #[must_use]
    pub fn with_greeks(mut self, greeks: impl IntoIterator<Item = Greek>) -> Self {
        for greek in greeks {
            if !self.greeks.contains(&greek) {
                self.greeks.push(greek);
            }
        }
        self
    }

    /// Asks too for each request's value when `time` has passed, less today's. The spot and the
    /// forward rates stay. Unlike theta this is no derivative, so it sees a date that drops out.
    #[must_use]
    pub fn with_overnight(self, time: f64) -> Self {
        Self { night: Some(time), ..self }
    }

    /// The requests as they stand after the time of [`with_overnight`](Self::with_overnight), if
    /// there is one, and no Greeks. One that has expired by then is worth what it pays.
    ///
    /// # Errors
    ///
    /// If that time is negative, or out of range.
    pub fn overnight(&self) -> Result<Option<Self>, BookError> {
        let Some(night) = self.night else { return Ok(None) };
        let by = -Allowed::TIME.check(Self::OVERNIGHT, night)?;
        Ok(Some(Self::new(self.structure.delayed(by)?, self.delayed_requests(by))))
    }

    /// Its models and rates.
    pub fn structure(&self) -> &TermStructure {
        &self.structure
    }

    /// Its requests, in order.
    pub fn requests(&self) -> &[Request] {
        &self.requests
    }

    /// Its Greeks, in order.
    pub fn greeks(&self) -> &[Greek] {
        &self.greeks
    }

    /// The book of only the requests with these numbers, from 0, and the same Greeks. Its cost does
    /// not grow with the periods or the dates. A number beyond the requests is left out.
    #[must_use]
    pub fn only(&self, numbers: &[usize]) -> Self {
        let requests = numbers.iter().filter_map(|&number| self.requests.get(number).cloned());
        Self {
            structure: self.structure.clone(),
            requests: requests.collect(),
            greeks: self.greeks.clone(),
            night: self.night,
        }
    }

    /// Checks that its parts fit together, as both engines do first.
    ///
    /// # Errors
    ///
    /// If a time is out of range or beyond the periods, or a Greek moves a number that is not there.
    pub fn check(&self) -> Result<(), BookError> {
        let mut checked = &Monitoring::Continuous;
        for request in &self.requests {
            request.check()?;
            if !request.monitoring().is_same(checked) {
                checked = request.monitoring();
                checked.check()?;
            }
        }
        let last_expiry = self.requests.iter().map(Request::expiry).fold(0.0, f64::max);
        self.structure.stretches_until(last_expiry)?;
        self.greeks.iter().try_for_each(|greek| self.check_greek(greek))
    }

    fn check_greek(&self, greek: &Greek) -> Result<(), BookError> {
        let input = greek.input();
        let reason = if self.structure.scale(&input).is_none() {
            "the book has no such number to move"
        } else if input == Input::Time
            && self.requests.iter().any(|it| it.has_count_against_times(&self.structure))
        {
            "a count of dates moves against a window or a step barrier or a reset, so that the value \
             jumps; give monitoring as a list of dates"
        } else {
            return Ok(());
        };
        Err(BookError::conflict("sensitivities", format!("for {}, {reason}", greek.name())))
    }

    /// Whether a request's value can depend on an input. If not, its Greeks in that are exactly 0.
    pub fn depends_on(&self, request: &Request, input: &Input) -> bool {
        match input {
            Input::Spot => request.spot().is_some(),
            Input::Time => request.expiry() > 0.0 && request.expiry().is_finite(),
            _ => self.structure.uses(input, request.expiry()),
        }
    }

    /// The first time above 0 at which anything happens or changes. [`Input::Time`] can move back by
    /// less than this.
    ///
    /// # Errors
    ///
    /// As for [`TermStructure::stretches`].
    pub fn first_time(&self) -> Result<f64, BookError> {
        let times = self.requests.iter().map(Request::first_time).filter(|&time| time > 0.0);
        Ok(times.fold(self.structure.first_change()?, f64::min))
    }

    /// The same requests with `by` added to an input, and no Greeks. A risk-neutral drift follows.
    ///
    /// # Errors
    ///
    /// If the book has no such number, it leaves its range, or a time would pass 0.
    pub fn moved(&self, input: &Input, by: f64) -> Result<Self, BookError> {
        let requests = match input {
            Input::Spot => {
                let at = |request: &Request| match request.spot() {
                    Some(spot) => request.clone().at_spot(spot + by),
                    None => Ok(request.clone()),
                };
                self.requests.iter().map(at).collect::<Result<_, _>>()?
            }
            Input::Time if self.first_time()? + by <= 0.0 => {
                return Err(BookError::conflict("sensitivities", "a time would lie in the past"));
            }
            Input::Time => self.delayed_requests(by),
            _ => self.requests.clone(),
        };
        let structure = self.structure.moved(input, by)?;
        structure.stretches()?;
        Ok(Self::new(structure, requests))
    }

    /// Requests that shared a list of dates with the one before them still do.
    fn delayed_requests(&self, by: f64) -> Vec<Request> {
        let (mut old, mut new) = (&Monitoring::Continuous, Monitoring::Continuous);
        let mut delayed = Vec::new();
        for request in &self.requests {
            if !request.monitoring().is_same(old) {
                old = request.monitoring();
                new = old.delayed(by);
            }
            let has_expired = request.expiry() == 0.0;
            delayed.push(if has_expired {
                request.clone()
            } else {
                request.delayed(by.max(-request.expiry()), new.clone())
            });
        }
        delayed
    }
}
