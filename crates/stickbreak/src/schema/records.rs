//! The kinds of payoff on the highest or the lowest price.

use stickbreak_increments::{ParameterError, Side};
use stickbreak_payoffs::{Hindsight, Lookback, Market, OptionType, Terms};

use super::barriers::window;
use super::payoffs::{Built, terms_of};
use super::request::Setting;
use crate::input::Table;

pub(super) const OPTIONS: &[(&str, OptionType)] =
    &[("call", OptionType::Call), ("put", OptionType::Put)];
const EXTREMA: &[(&str, Side)] = &[("maximum", Side::Up), ("minimum", Side::Down)];

pub(super) fn lookback(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let market = setting.market(t)?;
    let fresh = Lookback::new(&market, t.choice("option", OPTIONS));
    with_record(t, setting, Ok(terms_of(&fresh)))
}

pub(super) fn hindsight(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let market = setting.market(t)?;
    let (option, on) = (t.choice("option", OPTIONS), t.choice("on", EXTREMA));
    let fresh = Hindsight::new(&market, option, on, t.number("strike"));
    with_record(t, setting, fresh.map(|fresh| terms_of(&fresh)))
}

/// Adds `running_extremum`, which follows the spot unless it is given, and `window`.
fn with_record(
    t: &mut Table<'_>,
    setting: &Setting<'_>,
    fresh: Result<Terms, ParameterError>,
) -> Built {
    let (given, window) = (t.optional_number("running_extremum"), window(t, setting)?);
    let opens_later = window.is_some_and(|[from, _]| from > 0.0);
    if given.is_some() && opens_later {
        let rest = " is not allowed with a window that opens later: only prices within it count";
        return Err(t.error("running_extremum", rest).into());
    }
    let mut terms = fresh?;
    if let Terms::Lookback { record } | Terms::Hindsight { record, .. } = &mut terms {
        let is_spot_the_record = setting.is_spot_fixed && setting.is_start_watched && !opens_later;
        let spot = is_spot_the_record.then(|| record.market.spot());
        record.running_extremum = given.or(spot).map(|price| t.record("running_extremum", price));
        if let Some([from, until]) = window {
            (record.window.from, record.window.until) = (from, until);
            if until < from {
                let allowed = format!("at least {from}, as a window cannot end before it starts");
                return Err(ParameterError::new("window", until, allowed).into());
            }
        }
    }
    // A record may lie on either side of a spot that is no fixing.
    let watched = if setting.is_start_watched {
        terms.clone()
    } else {
        terms.clone().watched_from(f64::MIN_POSITIVE)
    };
    for &spot in setting.market.iter().flat_map(|market| &market.spots) {
        watched.payoff(Some(&Market::new(spot, 0.0, 0.0)?), &[])?;
    }
    Ok(terms)
}
