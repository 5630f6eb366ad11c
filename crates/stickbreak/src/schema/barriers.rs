//! The kinds of payoff that have a barrier or two, with their windows and steps.

use stickbreak_bounds::Holder;
use stickbreak_increments::{Allowed, ParameterError, Side};
use stickbreak_payoffs::terms::Style;
use stickbreak_payoffs::{
    Barrier, Crossing, Knock, Market, OptionType, Pays, RebateAt, Touch, Watched,
};

use super::payoffs::{Built, DIRECTIONS, OPTIONS_ON_LAST_PRICE, terms_of};
use super::request::Setting;
use super::statistics::passage;
use super::times::{check_cover, check_until, snapped};
use crate::JobError;
use crate::input::{Fault, Table};
use crate::limits::MAX_PERIODS;

const REBATES: &[(&str, RebateAt)] = &[("expiry", RebateAt::Expiry), ("hit", RebateAt::Hit)];
const PAYS: &[(&str, Pays)] =
    &[("hit", Pays::Hit), ("expiry", Pays::Expiry), ("no-touch", Pays::NoTouch)];
const KNOCKS: &[(&str, Knock)] = &[
    ("up-and-out", Knock::UpAndOut),
    ("up-and-in", Knock::UpAndIn),
    ("down-and-out", Knock::DownAndOut),
    ("down-and-in", Knock::DownAndIn),
];

/// A contract with two barriers is built with its upper one, to which the lower is added.
const DOUBLE_KNOCKS: &[(&str, Knock)] = &[("out", Knock::UpAndOut), ("in", Knock::UpAndIn)];
const FIRSTS: &[(&str, Side)] = &[("lower", Side::Down), ("upper", Side::Up)];

pub(super) fn crossing(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let (side, level) = passage(t);
    let (window, holder) = (window(t, setting), holder(t));
    let crossing = holder?.into_iter().fold(Crossing::new(side, level)?, Crossing::with_holder);
    within(crossing.into(), window)
}

pub(super) fn barrier(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let market = setting.market(t)?;
    let (option, knock) = (t.choice("option", OPTIONS_ON_LAST_PRICE), t.choice("knock", KNOCKS));
    let (strike, steps) = (t.number("strike"), steps(t, setting));
    let (rebate, at) = (t.number_or("rebate", 0.0), t.choice_or("rebate_at", REBATES, 0));
    let (window, holder) = (window(t, setting), holder(t));
    if at == RebateAt::Hit && matches!(knock, Knock::UpAndIn | Knock::DownAndIn) {
        let rest = " = \"hit\" is not allowed: it must be \"expiry\", as a knock-in pays its \
                    rebate only if the barrier is never hit";
        return Err(t.error("rebate_at", rest).into());
    }
    let steps = steps?;
    let plain =
        barrier_option(&market, option, knock, strike, steps[0].level)?.with_rebate(rebate, at)?;
    within(stepping(holder?.into_iter().fold(plain, Barrier::with_holder).into(), &steps)?, window)
}

pub(super) fn touch(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let market = setting.market(t)?;
    let (steps, side, pays) =
        (steps(t, setting), t.choice("direction", DIRECTIONS), t.choice("pays", PAYS));
    let (window, holder) = (window(t, setting), holder(t));
    let steps = steps?;
    let plain = Touch::new(&market, side, steps[0].level, pays)?;
    within(stepping(holder?.into_iter().fold(plain, Touch::with_holder).into(), &steps)?, window)
}

pub(super) fn double_barrier(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let market = setting.market(t)?;
    let (option, knock) =
        (t.choice("option", OPTIONS_ON_LAST_PRICE), t.choice("knock", DOUBLE_KNOCKS));
    let (strike, lower, upper) = (t.number("strike"), t.number("lower"), t.number("upper"));
    let (rebate, window) = (t.number_or("rebate", 0.0), window(t, setting));
    let single =
        barrier_option(&market, option, knock, strike, Allowed::POSITIVE.check("upper", upper)?)?;
    let single = Watched::from(single.with_rebate(rebate, RebateAt::Expiry)?);
    within(single.with_opposite_barrier(lower)?, window)
}

pub(super) fn double_touch(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let market = setting.market(t)?;
    let (lower, upper, pays) = (t.number("lower"), t.number("upper"), t.choice("pays", PAYS));
    let first = t.allow("first").then(|| t.choice("first", FIRSTS));
    let window = window(t, setting);
    if first.is_some() && pays == Pays::NoTouch {
        let rest = " is not allowed with pays = \"no-touch\", which pays only if neither is passed";
        return Err(t.error("first", rest).into());
    }
    let single = Touch::new(&market, Side::Up, Allowed::POSITIVE.check("upper", upper)?, pays)?;
    let double = Watched::from(single).with_opposite_barrier(lower)?;
    within(first.into_iter().try_fold(double, Watched::if_first)?, window)
}

pub(super) fn exit_probability(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let (lower, upper, window) = (t.number("lower"), t.number("upper"), window(t, setting));
    let single = Crossing::new(Side::Up, Allowed::REAL.check("upper", upper)?)?;
    within(Watched::from(single).with_opposite_barrier(lower)?, window)
}

fn barrier_option(
    market: &Market,
    (option, style): (OptionType, Style),
    knock: Knock,
    strike: f64,
    level: f64,
) -> Result<Barrier, ParameterError> {
    let plain = Barrier::new(market, option, knock, strike, level)?;
    Ok(match style {
        Style::Linear => plain,
        Style::Digital => plain.digital(),
        Style::Asset => plain.asset_or_nothing(),
    })
}

struct Step {
    until: f64,
    level: f64,
}

/// Reads `barrier`. A number is one step.
fn steps(t: &mut Table<'_>, &Setting { expiry, .. }: &Setting<'_>) -> Result<Vec<Step>, JobError> {
    if !t.is_list("barrier") {
        return Ok(vec![Step { until: expiry, level: t.number("barrier") }]);
    }
    let mut start = 0.0;
    let steps = t.tables("barrier", MAX_PERIODS, |t| {
        let (until, level) = (snapped(t.time("until"), expiry), t.number("level"));
        check_until(start, until, expiry)?;
        start = until;
        Ok(Step { until, level: Allowed::POSITIVE.check("level", level)? })
    })?;
    check_cover(t, "barrier", start, expiry).map(|()| steps)
}

fn stepping(contract: Watched, steps: &[Step]) -> Result<Watched, ParameterError> {
    let mut moves = steps.array_windows();
    moves.try_fold(contract, |contract, [before, step]| {
        contract.with_barrier_after(before.until, step.level)
    })
}

pub(super) type Window = Result<Option<[f64; 2]>, ParameterError>;

/// Reads `window`. One over the payoff's whole life is as good as none.
pub(super) fn window(t: &mut Table<'_>, &Setting { expiry, .. }: &Setting<'_>) -> Window {
    let Some(&[from, until]) =
        t.times("window", 2..=2, "two times, as in [from, until]").as_deref()
    else {
        return Ok(None);
    };
    let ends = [from, until].map(|time| snapped(time, expiry));
    if let Some(time) = ends.into_iter().find(|time| !(0.0..=expiry).contains(time)) {
        return Err(ParameterError::new(
            "window",
            time,
            format!("from 0 to the horizon, {expiry}"),
        ));
    }
    Ok(Some(ends).filter(|&ends| ends != [0.0, expiry.min(f64::MAX)]))
}

fn within(contract: Watched, window: Window) -> Built {
    Ok(terms_of(&match window? {
        Some([from, until]) => contract.within(from, until)?,
        None => contract,
    }))
}

/// Reads the Hölder constants, which come both or not at all.
fn holder(t: &mut Table<'_>) -> Result<Option<Holder>, Fault> {
    let keys = ["holder_constant", "holder_exponent"];
    if keys.map(|key| t.optional_number(key)) == [None, None] {
        return Ok(None);
    }
    let [constant, exponent] = keys.map(|key| t.number(key));
    Ok(Some(Holder::new(constant, exponent)?))
}
