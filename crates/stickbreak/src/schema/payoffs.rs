//! The kinds of payoff.

use std::sync::Arc;

use stickbreak_bounds::Holder;
use stickbreak_increments::{ParameterError, Side};
use stickbreak_payoffs::{
    Barrier, Crossing, Drawdown, Extremum, ExtremumTime, Hindsight, Knock, Lookback, OptionType,
    Payoff, Pays, RebateAt, Touch,
};

use super::Asset;
use crate::input::{Fault, Table};

type Built = Result<Arc<dyn Payoff>, Fault>;

#[derive(Clone, Copy)]
enum Kind {
    /// About X itself.
    Statistic(fn(&mut Table<'_>) -> Built),
    /// About the price, so that it needs a market.
    Contract(fn(&mut Table<'_>, &Asset) -> Built),
}

const PAYOFFS: &[(&str, Kind)] = &[
    ("supremum", Kind::Statistic(|_| Ok(Arc::new(Extremum(Side::Up))))),
    ("infimum", Kind::Statistic(|_| Ok(Arc::new(Extremum(Side::Down))))),
    ("supremum-time", Kind::Statistic(|_| Ok(Arc::new(ExtremumTime(Side::Up))))),
    ("infimum-time", Kind::Statistic(|_| Ok(Arc::new(ExtremumTime(Side::Down))))),
    ("drawdown", Kind::Statistic(|_| Ok(Arc::new(Drawdown)))),
    ("crossing-probability", Kind::Statistic(crossing)),
    ("barrier", Kind::Contract(barrier)),
    ("touch", Kind::Contract(touch)),
    ("lookback", Kind::Contract(lookback)),
    ("hindsight", Kind::Contract(hindsight)),
];

const OPTIONS: &[(&str, OptionType)] = &[("call", OptionType::Call), ("put", OptionType::Put)];
const DIRECTIONS: &[(&str, Side)] = &[("up", Side::Up), ("down", Side::Down)];
const EXTREMA: &[(&str, Side)] = &[("maximum", Side::Up), ("minimum", Side::Down)];
const REBATES: &[(&str, RebateAt)] = &[("expiry", RebateAt::Expiry), ("hit", RebateAt::Hit)];
const PAYS: &[(&str, Pays)] =
    &[("hit", Pays::Hit), ("expiry", Pays::Expiry), ("no-touch", Pays::NoTouch)];
const KNOCKS: &[(&str, Knock)] = &[
    ("up-and-out", Knock::UpAndOut),
    ("up-and-in", Knock::UpAndIn),
    ("down-and-out", Knock::DownAndOut),
    ("down-and-in", Knock::DownAndIn),
];

pub(super) fn payoff(t: &mut Table<'_>, asset: Option<&Asset>) -> Built {
    match (t.kind(PAYOFFS)?, asset) {
        (Kind::Statistic(read), _) => read(t),
        (Kind::Contract(read), Some(asset)) => read(t, asset),
        (Kind::Contract(_), None) => {
            Err(t.give_up(" is a contract, which needs a spot price, and [market] is missing"))
        }
    }
}

fn crossing(t: &mut Table<'_>) -> Built {
    let level = t.number("level");
    let side = t.choice_or("direction", DIRECTIONS, usize::from(level < 0.0));
    with_holder(t, Crossing::new(side, level), Crossing::with_holder)
}

fn barrier(t: &mut Table<'_>, asset: &Asset) -> Built {
    let (option, knock) = (t.choice("option", OPTIONS), t.choice("knock", KNOCKS));
    let plain = Barrier::new(&asset.market, option, knock, t.number("strike"), t.number("barrier"));
    let (rebate, at) = (t.number_or("rebate", 0.0), t.choice_or("rebate_at", REBATES, 0));
    let whole = plain.and_then(|plain| plain.with_rebate(rebate, at));
    let built = with_holder(t, whole, Barrier::with_holder);
    if at == RebateAt::Hit && matches!(knock, Knock::UpAndIn | Knock::DownAndIn) {
        let rest = " = \"hit\" is not allowed: it must be \"expiry\", as a knock-in pays its \
                    rebate only if the barrier is never hit";
        return Err(t.error("rebate_at", rest).into());
    }
    built
}

fn touch(t: &mut Table<'_>, asset: &Asset) -> Built {
    let (barrier, side) = (t.number("barrier"), t.choice("direction", DIRECTIONS));
    let touch = Touch::new(&asset.market, side, barrier, t.choice("pays", PAYS));
    with_holder(t, touch, Touch::with_holder)
}

fn lookback(t: &mut Table<'_>, asset: &Asset) -> Built {
    let fresh = Lookback::new(&asset.market, t.choice("option", OPTIONS));
    Ok(Arc::new(fresh.with_running_extremum(t.number_or("running_extremum", asset.spot))?))
}

fn hindsight(t: &mut Table<'_>, asset: &Asset) -> Built {
    let (option, on) = (t.choice("option", OPTIONS), t.choice("on", EXTREMA));
    let fresh = Hindsight::new(&asset.market, option, on, t.number("strike"));
    let record = t.number_or("running_extremum", asset.spot);
    Ok(Arc::new(fresh?.with_running_extremum(record)?))
}

/// Adds the Hölder constants, which come both or not at all.
fn with_holder<P: Payoff + 'static>(
    t: &mut Table<'_>,
    payoff: Result<P, ParameterError>,
    add: fn(P, Holder) -> P,
) -> Built {
    let keys = ["holder_constant", "holder_exponent"];
    if keys.map(|key| t.optional_number(key)) == [None, None] {
        return Ok(Arc::new(payoff?));
    }
    let [constant, exponent] = keys.map(|key| t.number(key));
    Ok(Arc::new(add(payoff?, Holder::new(constant, exponent)?)))
}
