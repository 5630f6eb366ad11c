//! What every payoff's table may have: a name, an expiry, dates and a quantity.

use std::sync::Arc;

use stickbreak_book::{Monitoring, Request};
use stickbreak_increments::Allowed;
use stickbreak_payoffs::{Market, Terms};

use super::business_days;
use super::function::{Function, PayoffFunction};
use super::market::JobMarket;
use super::payoffs::{Kind, PAYOFFS};
use super::times::Watching;
use crate::JobError;
use crate::error::Place;
use crate::input::{Fault, Table};
use crate::limits::MAX_NAME_BYTES;

/// What the job says for all its payoffs.
pub(super) struct Defaults<'a> {
    pub(super) horizon: Option<f64>,
    pub(super) watching: &'a Watching,
    pub(super) market: Option<&'a JobMarket>,
    /// Whether sensitivities may move the job's numbers.
    pub(super) may_move: bool,
}

/// What the keys of a payoff's own kind may depend on.
pub(super) struct Setting<'a> {
    pub(super) expiry: f64,
    pub(super) market: Option<&'a JobMarket>,
    /// Whether the spot is a fixing.
    pub(super) is_start_watched: bool,
    /// Whether it is one number that cannot move, so that what follows from it can be recorded.
    pub(super) is_spot_fixed: bool,
}

impl Setting<'_> {
    /// The market of a contract. Ask for it before any key.
    pub(super) fn market(&self, t: &mut Table<'_>) -> Result<Market, Fault> {
        let missing =
            || t.give_up(" is a contract, which needs a spot price, and [market] is missing");
        Ok(self.market.ok_or_else(missing)?.for_contracts()?)
    }
}

/// One payoff of a job.
#[derive(Clone, Debug)]
pub(crate) struct Listed {
    claim: Claim,
    pub(crate) expiry: f64,
    pub(super) has_own_expiry: bool,
    /// Unless its expiry is the job's horizon.
    pub(super) ends_on_a_day_off: Option<bool>,
    pub(super) monitoring: Monitoring,
    pub(super) is_on_business_days: bool,
    is_start_watched: bool,
    quantity: Option<f64>,
    pub(crate) place: Place,
}

#[derive(Clone, Debug)]
enum Claim {
    Terms(Terms),
    Function(Function),
}

impl Listed {
    /// Whether its value is meant as a price.
    pub(crate) fn is_contract(&self) -> bool {
        match &self.claim {
            Claim::Terms(terms) => terms.market().is_some(),
            Claim::Function(function) => function.is_discounted(),
        }
    }

    /// Whether it is a function of X, which may hold a spot of its own that no Greek could move.
    pub(super) fn hides_spot(&self) -> bool {
        matches!(&self.claim, Claim::Function(function) if !function.sees_prices())
    }

    /// Takes the next of `functions`, if this payoff is a function.
    pub(crate) fn supply(&mut self, functions: &mut impl Iterator<Item = Arc<dyn PayoffFunction>>) {
        if let Claim::Function(function) = &mut self.claim {
            function.supply(functions.next());
        }
    }

    /// The request at this spot, if there is a market.
    pub(crate) fn request(&self, spot: Option<f64>) -> Result<Request, JobError> {
        let unsupplied = " is a function, which a file or a report cannot hold: \
                          put the function itself in its place, from Python or Rust";
        let mut request = match &self.claim {
            Claim::Terms(terms) => Request::of_terms(terms.clone(), self.expiry),
            Claim::Function(function) => {
                function.request(self.expiry).ok_or_else(|| self.place.error(unsupplied))?
            }
        };
        request = request.with_monitoring(self.monitoring.clone());
        if !self.is_start_watched {
            request = request.with_start_unwatched();
        }
        if let Some(quantity) = self.quantity {
            request = request.with_quantity(quantity);
        }
        match spot.filter(|_| !self.hides_spot()) {
            Some(spot) => {
                request.at_spot(spot).map_err(|error| self.place.error(format_args!(": {error}")))
            }
            None => Ok(request),
        }
    }
}

pub(super) fn read(t: &mut Table<'_>, defaults: &Defaults<'_>) -> Result<Listed, Fault> {
    let kind = t.kind(PAYOFFS)?;
    t.free_text("name", MAX_NAME_BYTES);
    let own_expiry = t.horizon("expiry");
    let expiry = own_expiry.or(defaults.horizon);
    let watching = Watching::of_payoff(t, expiry.unwrap_or(f64::NAN), defaults.watching);
    let expiry = expiry.map(|expiry| watching.on_a_date(t, expiry));

    let has_one_spot = defaults.market.is_some_and(|market| market.spots.len() == 1);
    let setting = Setting {
        expiry: expiry.unwrap_or(f64::NAN),
        market: defaults.market,
        is_start_watched: watching.is_start_watched(),
        is_spot_fixed: has_one_spot && !defaults.may_move,
    };
    let claim = match kind {
        Kind::BuiltIn(read) => read(t, &setting).map(Claim::Terms),
        Kind::Function => Function::read(t, &setting).map(Claim::Function),
    };
    t.put_last(&["expiry", "monitoring", "watch_start"]);
    let quantity = t.optional_number("quantity");

    let no_expiry =
        || t.places().table.error(" has no expiry, and horizon is missing: one must be a number");
    let expiry = expiry.ok_or_else(no_expiry)?;
    if own_expiry.is_some() && expiry != f64::INFINITY {
        Allowed::TIME.check("expiry", expiry)?;
    }
    quantity.map(|quantity| Allowed::REAL.check("quantity", quantity)).transpose()?;
    watching.check_own(t)?;
    Ok(Listed {
        claim: claim?,
        expiry,
        has_own_expiry: own_expiry.is_some(),
        is_start_watched: watching.is_start_watched(),
        ends_on_a_day_off: own_expiry.map(|_| business_days::shares_its_time(t, "expiry")),
        is_on_business_days: watching.is_on_business_days,
        monitoring: watching.monitoring,
        quantity,
        place: t.places().table.clone(),
    })
}
