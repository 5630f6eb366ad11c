//! The `quotes` and the `[calibration]` table. Only their form is checked here, since every
//! command but `calibrate` passes over them.

use stickbreak_calibration::{Errors, Quote};
use stickbreak_increments::Allowed;

use super::records::OPTIONS;
use crate::JobError;
use crate::error::Places;
use crate::input::{Fault, Table};
use crate::limits::MAX_QUOTES;

pub(super) const QUOTES: &str = "quotes";

const ERRORS: &[(&str, Errors)] = &[("volatility", Errors::Volatility), ("price", Errors::Price)];

/// What a job says of its calibration.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fitting {
    pub(crate) quotes: Vec<(Quote, Places)>,
    /// As they were typed.
    pub(crate) fixed: Vec<String>,
    pub(crate) errors: Errors,
    pub(crate) is_by_expiry: bool,
    /// Those of `[calibration]`.
    pub(crate) places: Places,
}

impl Fitting {
    /// The last expiry of a quote, which is the horizon of a job that has no other.
    pub(super) fn last_expiry(&self) -> f64 {
        let [_, latest] = Allowed::TIME.ends();
        self.quotes.iter().map(|(quote, _)| quote.expiry()).fold(0.0, f64::max).min(latest)
    }
}

pub(super) fn read(t: &mut Table<'_>) -> Result<Fitting, JobError> {
    let has_quotes = t.allow(QUOTES);
    let quotes =
        if has_quotes { t.rows(QUOTES, "strike", MAX_QUOTES, &[], quote) } else { Ok(Vec::new()) };
    if !t.allow("calibration") && !has_quotes {
        return Ok(Fitting::default());
    }
    let settings = t.table_or_empty("calibration", |t| {
        Ok(Fitting {
            quotes: Vec::new(),
            fixed: t.words("fixed"),
            errors: t.choice_or("errors", ERRORS, 0),
            is_by_expiry: t.flag("by_expiry").unwrap_or_else(|| t.record("by_expiry", false)),
            places: t.places().clone(),
        })
    });
    Ok(Fitting { quotes: quotes?, ..settings? })
}

fn quote(t: &mut Table<'_>) -> Result<(Quote, Places), Fault> {
    let (expiry, strike) = (t.time("expiry"), t.number("strike"));
    let option = t.allow("option").then(|| t.choice("option", OPTIONS));
    let [volatility, price, bid, ask, weight] =
        ["volatility", "price", "bid", "ask", "weight"].map(|key| t.optional_number(key));
    let quote = match (volatility, price, bid, ask, option) {
        (Some(volatility), None, None, None, _) => {
            let quote = Quote::volatility(expiry, strike, volatility);
            option.map_or(quote, |option| quote.of(option))
        }
        (None, Some(price), None, None, Some(option)) => {
            Quote::price(expiry, strike, option, price)
        }
        (None, None, Some(bid), Some(ask), Some(option)) => {
            Quote::bid_and_ask(expiry, strike, option, bid, ask)
        }
        _ => {
            let given = ["option", "volatility", "price", "bid", "ask"]
                .into_iter()
                .filter(|key| t.has(key));
            let given = given.collect::<Vec<_>>().join(", ");
            let rest = format!(
                " must have either volatility, or option and price, or option, bid and ask; of \
                 these keys it has {}",
                if given.is_empty() { "none" } else { &given }
            );
            return Err(t.places().table.error(rest).into());
        }
    };
    Ok((quote.with_weight(weight.unwrap_or(1.0)), t.places().clone()))
}
