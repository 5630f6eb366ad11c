//! The kinds of payoff.

use std::sync::Arc;

use stickbreak_bounds::Holder;
use stickbreak_increments::{ParameterError, Side};
use stickbreak_payoffs::{
    Barrier, Crossing, Drawdown, European, Extremum, ExtremumTime, Hindsight, Knock, Lookback,
    OptionType, Payoff, Pays, Profile, Quantile, RebateAt, Touch, Watched,
};

use super::Asset;
use super::function::{self, PayoffFunction, Supplied};
use super::watch::{self, Times, Watch};
use crate::error::Place;
use crate::input::{Fault, Table};
use crate::limits::MAX_NAME_BYTES;

/// The keys that may hold a list of numbers, from the one that varies slowest to the fastest.
pub(super) const LISTABLE: &[&str] =
    &["strike", "barrier", "lower", "upper", "level", "probability"];

pub(super) type Built = Result<Arc<dyn Payoff>, Fault>;

#[derive(Clone, Copy)]
enum Kind {
    /// About X itself.
    Statistic(fn(&mut Table<'_>) -> Built),
    /// About the price, so that it needs a market.
    Contract(fn(&mut Table<'_>, &Asset) -> Built),
    /// The same two, with barriers that are watched at some times.
    Levels(fn(&mut Table<'_>, Times<'_>) -> Built),
    Barriers(fn(&mut Table<'_>, &Asset, Times<'_>) -> Built),
    /// Supplied by a program.
    Function,
}

const PAYOFFS: &[(&str, Kind)] = &[
    ("supremum", Kind::Statistic(|_| Ok(Arc::new(Extremum(Side::Up))))),
    ("infimum", Kind::Statistic(|_| Ok(Arc::new(Extremum(Side::Down))))),
    ("supremum-time", Kind::Statistic(|_| Ok(Arc::new(ExtremumTime(Side::Up))))),
    ("infimum-time", Kind::Statistic(|_| Ok(Arc::new(ExtremumTime(Side::Down))))),
    ("drawdown", Kind::Statistic(|_| Ok(Arc::new(Drawdown)))),
    ("crossing-probability", Kind::Levels(crossing)),
    ("exit-probability", Kind::Levels(watch::exit_probability)),
    ("quantile", Kind::Statistic(quantile)),
    ("european", Kind::Contract(european)),
    ("vanilla", Kind::Contract(european)),
    ("barrier", Kind::Barriers(barrier)),
    ("touch", Kind::Barriers(touch)),
    ("double-barrier", Kind::Barriers(watch::double_barrier)),
    ("double-touch", Kind::Barriers(watch::double_touch)),
    ("lookback", Kind::Contract(lookback)),
    ("hindsight", Kind::Contract(hindsight)),
    ("function", Kind::Function),
];

const OPTIONS: &[(&str, OptionType)] = &[("call", OptionType::Call), ("put", OptionType::Put)];
pub(super) const OPTIONS_ON_LAST_PRICE: &[(&str, LastPriceOption)] = &[
    ("call", LastPriceOption::Plain(OptionType::Call)),
    ("put", LastPriceOption::Plain(OptionType::Put)),
    ("digital-call", LastPriceOption::Digital(OptionType::Call)),
    ("digital-put", LastPriceOption::Digital(OptionType::Put)),
];
const DIRECTIONS: &[(&str, Side)] = &[("up", Side::Up), ("down", Side::Down)];
const EXTREMA: &[(&str, Side)] = &[("maximum", Side::Up), ("minimum", Side::Down)];
const EXTREMA_OF_X: &[(&str, Side)] = &[("supremum", Side::Up), ("infimum", Side::Down)];
const REBATES: &[(&str, RebateAt)] = &[("expiry", RebateAt::Expiry), ("hit", RebateAt::Hit)];
const PAYS: &[(&str, Pays)] =
    &[("hit", Pays::Hit), ("expiry", Pays::Expiry), ("no-touch", Pays::NoTouch)];
const KNOCKS: &[(&str, Knock)] = &[
    ("up-and-out", Knock::UpAndOut),
    ("up-and-in", Knock::UpAndIn),
    ("down-and-out", Knock::DownAndOut),
    ("down-and-in", Knock::DownAndIn),
];

#[derive(Clone, Copy)]
pub(super) enum LastPriceOption {
    Plain(OptionType),
    Digital(OptionType),
}

impl LastPriceOption {
    pub(super) fn build<P>(
        self,
        plain: impl FnOnce(OptionType) -> Result<P, ParameterError>,
        digital: fn(P) -> P,
    ) -> Result<P, ParameterError> {
        match self {
            Self::Plain(option) => plain(option),
            Self::Digital(option) => plain(option).map(digital),
        }
    }
}

/// One payoff of a job.
#[derive(Clone, Debug)]
pub(crate) struct Listed {
    /// None for a function that has not been supplied.
    pub(crate) payoff: Option<Arc<dyn Payoff>>,
    /// What the job says of a function.
    function_profile: Option<Profile>,
    /// Whether its value is meant as a price.
    pub(crate) is_contract: bool,
    pub(crate) place: Place,
}

impl Listed {
    /// Takes the next of `functions`, if this payoff is a function.
    pub(crate) fn supply(&mut self, functions: &mut impl Iterator<Item = Arc<dyn PayoffFunction>>) {
        if let Some(profile) = self.function_profile.clone() {
            self.payoff =
                functions.next().map(|function| Arc::new(Supplied { profile, function }) as _);
        }
    }
}

pub(super) fn payoff(
    t: &mut Table<'_>,
    asset: Option<&Asset>,
    times: Times<'_>,
) -> Result<Listed, Fault> {
    let kind = t.kind(PAYOFFS)?;
    t.free_text("name", MAX_NAME_BYTES);
    let place = t.places().table.clone();
    let mut listed = Listed { payoff: None, function_profile: None, is_contract: false, place };
    let no_market = " is a contract, which needs a spot price, and [market] is missing";
    match kind {
        Kind::Statistic(read) => listed.payoff = Some(read(t)?),
        Kind::Contract(read) => {
            let asset = asset.ok_or_else(|| t.give_up(no_market))?;
            listed.payoff = Some(read(t, asset)?);
            listed.is_contract = true;
        }
        Kind::Levels(read) => listed.payoff = Some(read(t, times)?),
        Kind::Barriers(read) => {
            let asset = asset.ok_or_else(|| t.give_up(no_market))?;
            listed.payoff = Some(read(t, asset, times)?);
            listed.is_contract = true;
        }
        Kind::Function => {
            let profile = function::profile(t, asset)?;
            listed.is_contract = profile.rate != 0.0;
            listed.function_profile = Some(profile);
        }
    }
    Ok(listed)
}

fn crossing(t: &mut Table<'_>, times: Times<'_>) -> Built {
    let level = t.number("level");
    let side = t.choice_or("direction", DIRECTIONS, usize::from(level < 0.0));
    with_holder(t, Crossing::new(side, level), Crossing::with_holder, Watch::new(times))
}

fn quantile(t: &mut Table<'_>) -> Built {
    Ok(Arc::new(Quantile::new(t.choice("of", EXTREMA_OF_X), t.number("probability"))?))
}

fn european(t: &mut Table<'_>, asset: &Asset) -> Built {
    let (option, strike) = (t.choice("option", OPTIONS_ON_LAST_PRICE), t.number("strike"));
    let new = |option| European::new(&asset.market, option, strike);
    Ok(Arc::new(option.build(new, European::digital)?))
}

fn barrier(t: &mut Table<'_>, asset: &Asset, times: Times<'_>) -> Built {
    let mut watch = Watch::new(times);
    let (option, knock) = (t.choice("option", OPTIONS_ON_LAST_PRICE), t.choice("knock", KNOCKS));
    let (strike, level) = (t.number("strike"), watch.barrier(t));
    let new = |option| Barrier::new(&asset.market, option, knock, strike, level);
    let plain = option.build(new, Barrier::digital);
    let (rebate, at) = (t.number_or("rebate", 0.0), t.choice_or("rebate_at", REBATES, 0));
    let whole = plain.and_then(|plain| plain.with_rebate(rebate, at));
    let built = with_holder(t, whole, Barrier::with_holder, watch.paid_at_hit(at == RebateAt::Hit));
    if at == RebateAt::Hit && matches!(knock, Knock::UpAndIn | Knock::DownAndIn) {
        let rest = " = \"hit\" is not allowed: it must be \"expiry\", as a knock-in pays its \
                    rebate only if the barrier is never hit";
        return Err(t.error("rebate_at", rest).into());
    }
    built
}

fn touch(t: &mut Table<'_>, asset: &Asset, times: Times<'_>) -> Built {
    let mut watch = Watch::new(times);
    let (barrier, side) = (watch.barrier(t), t.choice("direction", DIRECTIONS));
    let pays = t.choice("pays", PAYS);
    let touch = Touch::new(&asset.market, side, barrier, pays);
    with_holder(t, touch, Touch::with_holder, watch.paid_at_hit(pays == Pays::Hit))
}

fn lookback(t: &mut Table<'_>, asset: &Asset) -> Built {
    let fresh = Lookback::new(&asset.market, t.choice("option", OPTIONS));
    Ok(Arc::new(fresh.with_running_extremum(running_extremum(t, asset))?))
}

fn hindsight(t: &mut Table<'_>, asset: &Asset) -> Built {
    let (option, on) = (t.choice("option", OPTIONS), t.choice("on", EXTREMA));
    let fresh = Hindsight::new(&asset.market, option, on, t.number("strike"));
    let record = running_extremum(t, asset);
    Ok(Arc::new(fresh?.with_running_extremum(record)?))
}

/// One that is not given follows the spot.
fn running_extremum(t: &mut Table<'_>, asset: &Asset) -> f64 {
    if asset.may_move {
        return t.optional_number("running_extremum").unwrap_or(asset.spot);
    }
    t.number_or("running_extremum", asset.spot)
}

/// Adds the window, and the Hölder constants, which come both or not at all.
fn with_holder<P: Payoff + Into<Watched> + 'static>(
    t: &mut Table<'_>,
    payoff: Result<P, ParameterError>,
    add: fn(P, Holder) -> P,
    watch: Watch<'_>,
) -> Built {
    let watch = watch.window(t);
    let keys = ["holder_constant", "holder_exponent"];
    if keys.map(|key| t.optional_number(key)) == [None, None] {
        return watch.apply(payoff);
    }
    let [constant, exponent] = keys.map(|key| t.number(key));
    watch.apply(payoff.and_then(|payoff| Ok(add(payoff, Holder::new(constant, exponent)?))))
}
