//! One payoff, with its own expiry and dates.

use std::fmt;
use std::sync::Arc;

use stickbreak_increments::{Allowed, ParameterError, Side};
use stickbreak_payoffs::{Market, Payoff, Terms};

use crate::{BookError, Curve, Monitoring, TermStructure};

type Built = Result<Arc<dyn Payoff>, ParameterError>;

/// A payoff whose value is wanted, with its own expiry and monitoring.
#[derive(Clone, Debug)]
pub struct Request {
    claim: Claim,
    expiry: f64,
    monitoring: Monitoring,
    is_start_watched: bool,
    quantity: Option<f64>,
}

#[derive(Clone)]
enum Claim {
    Terms(Terms),
    /// Only paths can value it.
    Function {
        build: Arc<dyn Fn(&Valuation<'_>) -> Built + Send + Sync>,
        spot: Option<f64>,
        delay: f64,
    },
}

/// What a payoff of your own may depend on, so that it has Greeks. See [`Request::of_function`].
#[derive(Clone, Copy, Debug)]
pub struct Valuation<'a> {
    spot: Option<f64>,
    expiry: f64,
    delay: f64,
    interest: Option<&'a Curve>,
}

impl Valuation<'_> {
    /// The spot, if the request [has one](Request::at_spot).
    pub fn spot(&self) -> Option<f64> {
        self.spot
    }

    /// The rate that discounts from the expiry, for a profile. It is 0 if the book has no rates.
    pub fn rate(&self) -> f64 {
        self.interest.map_or(0.0, |curve| curve.zero_rate(self.expiry))
    }

    /// One of the contract's own times, as it stands after theta has moved them all.
    pub fn time(&self, time: f64) -> f64 {
        time + self.delay
    }

    /// What 1 at such a moved [`time`](Self::time) is worth now.
    pub fn discount(&self, time: f64) -> f64 {
        self.interest.map_or(1.0, |curve| curve.discount(time))
    }
}

impl Request {
    /// One unit of `payoff`, watched continuously up to `expiry`, which may be infinite.
    ///
    /// A built-in contract keeps the spot of its market, and takes the book's rates.
    pub fn new(payoff: impl Payoff + 'static, expiry: f64) -> Self {
        if let Some(terms) = payoff.terms() {
            return Self::of_terms(terms, expiry);
        }
        let payoff: Arc<dyn Payoff> = Arc::new(payoff);
        Self::of_function(expiry, move |_| Ok(payoff.clone()))
    }

    /// The same for a contract that is given by its terms.
    pub fn of_terms(terms: Terms, expiry: f64) -> Self {
        Self::of_claim(Claim::Terms(terms), expiry)
    }

    /// The same for a payoff of your own that depends on the spot, the rates or times. Greeks `build`
    /// it again with those moved.
    pub fn of_function(
        expiry: f64,
        build: impl Fn(&Valuation<'_>) -> Built + Send + Sync + 'static,
    ) -> Self {
        Self::of_claim(Claim::Function { build: Arc::new(build), spot: None, delay: 0.0 }, expiry)
    }

    fn of_claim(claim: Claim, expiry: f64) -> Self {
        let monitoring = Monitoring::Continuous;
        Self { claim, expiry, monitoring, is_start_watched: true, quantity: None }
    }

    /// Watches it at the start and at these times.
    #[must_use]
    pub fn with_monitoring(self, monitoring: Monitoring) -> Self {
        Self { monitoring, ..self }
    }

    /// On dates, makes today's spot no fixing: it cannot knock, and sets no record of a price.
    #[must_use]
    pub fn with_start_unwatched(self) -> Self {
        Self { is_start_watched: false, ..self }
    }

    /// Holds this many units, or sells them if it is negative. That enters only a book's total.
    #[must_use]
    pub fn with_quantity(self, quantity: f64) -> Self {
        Self { quantity: Some(quantity), ..self }
    }

    /// The same request at another spot. A built-in payoff of X itself stays as it is.
    ///
    /// # Errors
    ///
    /// If `spot` is not positive, or out of range.
    pub fn at_spot(mut self, spot: f64) -> Result<Self, ParameterError> {
        let market = Market::new(spot, 0.0, 0.0)?;
        match &mut self.claim {
            Claim::Terms(terms) => *terms = terms.clone().in_market(&market),
            Claim::Function { spot: own, .. } => *own = Some(spot),
        }
        Ok(self)
    }

    /// The time at which it ends.
    pub fn expiry(&self) -> f64 {
        self.expiry
    }

    /// When it is watched.
    pub fn monitoring(&self) -> &Monitoring {
        &self.monitoring
    }

    /// How many units are held, if that was given.
    pub fn quantity(&self) -> Option<f64> {
        self.quantity
    }

    /// The spot, unless its value does not depend on one.
    pub fn spot(&self) -> Option<f64> {
        match &self.claim {
            Claim::Terms(terms) => terms.market().map(|market| market.spot()),
            Claim::Function { spot, .. } => *spot,
        }
    }

    /// What it pays, unless it is a function. The market's rates are the structure's means up to the
    /// expiry, and an unwatched start has become a window that opens on the first date.
    ///
    /// # Errors
    ///
    /// If it is a contract, and the structure has no rates.
    pub fn terms(&self, structure: &TermStructure) -> Result<Option<Terms>, BookError> {
        let Claim::Terms(terms) = &self.claim else { return Ok(None) };
        self.placed(terms.clone(), structure).map(Some)
    }

    fn placed(&self, mut terms: Terms, structure: &TermStructure) -> Result<Terms, BookError> {
        if let Some(spot) = self.spot() {
            let no_rates =
                || BookError::conflict("payoffs", "a contract needs the book to have rates");
            let curves = structure.rates().ok_or_else(no_rates)?;
            let [rate, dividend] = curves.map(|curve| curve.zero_rate(self.expiry));
            terms = terms.in_market(&Market::new(spot, rate, dividend)?);
        }
        let first_date = self.monitoring.first_date(self.expiry);
        // A record needs some price, so the spot stands in if there is no other, as on the last day.
        let needs_spot = |date: f64| match &terms {
            Terms::Lookback { record } | Terms::Hindsight { record, .. } => {
                record.running_extremum.is_none() && date > record.window.until.min(self.expiry)
            }
            _ => false,
        };
        Ok(match first_date.filter(|&date| !self.is_start_watched && !needs_spot(date)) {
            Some(date) => terms.watched_from(date),
            None => terms,
        })
    }

    /// The payoff to give paths to, discounted at the structure's rates.
    ///
    /// # Errors
    ///
    /// As for [`terms`](Self::terms), or if the payoff cannot be built at this spot.
    pub fn payoff(&self, structure: &TermStructure) -> Result<Arc<dyn Payoff>, BookError> {
        let interest = structure.rates().map(|[interest, _]| interest);
        let terms = match self.claim {
            Claim::Terms(ref terms) => self.placed(terms.clone(), structure)?,
            Claim::Function { ref build, spot, delay } => {
                return Ok(build(&Valuation { spot, expiry: self.expiry, delay, interest })?);
            }
        };
        let is_paid_at_hit = matches!(&terms, Terms::Barriers(barriers) if barriers.is_paid_at_hit);
        let rates = interest.filter(|_| is_paid_at_hit).into_iter().flat_map(Curve::forward_rates);
        let rates: Vec<_> = rates.take_while(|&(from, _)| from < self.expiry).collect();
        Ok(terms.payoff(None, &rates)?)
    }

    /// Checks its expiry, its quantity and its own times. The book checks each list of dates once.
    pub(crate) fn check(&self) -> Result<(), BookError> {
        if self.expiry != f64::INFINITY {
            Allowed::TIME.check("horizon", self.expiry)?;
        } else if self.monitoring != Monitoring::Continuous {
            return Err(BookError::conflict(
                "monitoring",
                "an infinite horizon is watched continuously",
            ));
        }
        self.quantity.map(|quantity| Allowed::REAL.check("quantity", quantity)).transpose()?;
        Ok(())
    }

    /// Whether a count of dates would slip in and out of a window, a step or a function's periods as
    /// time passes.
    pub(crate) fn has_count_against_times(&self, structure: &TermStructure) -> bool {
        matches!(self.monitoring, Monitoring::Count(_))
            && match &self.claim {
                Claim::Terms(terms) => terms.has_times(),
                Claim::Function { .. } => {
                    self.payoff(structure).is_ok_and(|it| it.profile().needs_periods)
                }
            }
    }

    /// The first time above 0 at which something happens to it: a listed date, an end of a window or
    /// a step, or the expiry.
    pub fn first_time(&self) -> f64 {
        let mut times = Vec::from_iter(
            self.monitoring.dates_until(self.expiry).and_then(<[_]>::first).copied(),
        );
        match &self.claim {
            Claim::Terms(Terms::Barriers(barriers)) => {
                times.extend([barriers.window.from, barriers.window.until]);
                let moves = [Side::Down, Side::Up].map(|side| barriers.steps(side).get(1));
                times.extend(moves.into_iter().flatten().map(|step| step.after));
            }
            Claim::Terms(Terms::Lookback { record } | Terms::Hindsight { record, .. }) => {
                times.extend([record.window.from, record.window.until]);
            }
            _ => {}
        }
        times.into_iter().filter(|&time| time > 0.0).fold(self.expiry, f64::min)
    }

    /// With its own times `by` later, on dates that have been moved already.
    pub(crate) fn delayed(&self, by: f64, monitoring: Monitoring) -> Self {
        let claim = match self.claim.clone() {
            Claim::Terms(terms) => Claim::Terms(terms.delayed(by)),
            Claim::Function { build, spot, delay } => {
                Claim::Function { build, spot, delay: delay + by }
            }
        };
        Self { claim, expiry: self.expiry + by, monitoring, ..*self }
    }
}

impl fmt::Debug for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Terms(terms) => terms.fmt(f),
            Self::Function { spot, .. } => f.debug_struct("Function").field("spot", spot).finish(),
        }
    }
}
