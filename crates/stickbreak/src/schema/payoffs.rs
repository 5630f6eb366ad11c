//! The kinds of payoff.

use stickbreak_increments::Side;
use stickbreak_payoffs::terms::{OptionTerms, Style};
use stickbreak_payoffs::{OptionType, Payoff, Terms};

use super::request::Setting;
use super::{barriers, records, statistics};
use crate::input::{Fault, Table};

/// The keys that may hold a list of numbers, from the one that varies slowest to the fastest.
pub(super) const LISTABLE: &[&str] =
    &["expiry", "strike", "barrier", "lower", "upper", "level", "probability"];

pub(super) type Built = Result<Terms, Fault>;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    BuiltIn(fn(&mut Table<'_>, &Setting<'_>) -> Built),
    /// Supplied by a program.
    Function,
}

pub(super) const PAYOFFS: &[(&str, Kind)] = &[
    ("supremum", Kind::BuiltIn(|_, _| Ok(Terms::Extremum { side: Side::Up }))),
    ("infimum", Kind::BuiltIn(|_, _| Ok(Terms::Extremum { side: Side::Down }))),
    ("supremum-time", Kind::BuiltIn(|_, _| Ok(Terms::ExtremumTime { side: Side::Up }))),
    ("infimum-time", Kind::BuiltIn(|_, _| Ok(Terms::ExtremumTime { side: Side::Down }))),
    ("drawdown", Kind::BuiltIn(|_, _| Ok(Terms::Drawdown))),
    ("crossing-probability", Kind::BuiltIn(barriers::crossing)),
    ("exit-probability", Kind::BuiltIn(barriers::exit_probability)),
    ("passage-time", Kind::BuiltIn(statistics::passage_time)),
    ("overshoot", Kind::BuiltIn(statistics::overshoot)),
    ("quantile", Kind::BuiltIn(statistics::quantile)),
    ("expected-shortfall", Kind::BuiltIn(statistics::shortfall)),
    ("max-drawdown", Kind::BuiltIn(statistics::max_drawdown)),
    ("max-drawdown-probability", Kind::BuiltIn(statistics::max_drawdown_probability)),
    ("european", Kind::BuiltIn(european)),
    ("vanilla", Kind::BuiltIn(european)),
    ("barrier", Kind::BuiltIn(barriers::barrier)),
    ("touch", Kind::BuiltIn(barriers::touch)),
    ("double-barrier", Kind::BuiltIn(barriers::double_barrier)),
    ("double-touch", Kind::BuiltIn(barriers::double_touch)),
    ("lookback", Kind::BuiltIn(records::lookback)),
    ("hindsight", Kind::BuiltIn(records::hindsight)),
    ("function", Kind::Function),
];

pub(super) const DIRECTIONS: &[(&str, Side)] = &[("up", Side::Up), ("down", Side::Down)];
pub(super) const EXTREMA_OF_X: &[(&str, Side)] = &[("supremum", Side::Up), ("infimum", Side::Down)];
pub(super) const OPTIONS_ON_LAST_PRICE: &[(&str, (OptionType, Style))] = &[
    ("call", (OptionType::Call, Style::Linear)),
    ("put", (OptionType::Put, Style::Linear)),
    ("digital-call", (OptionType::Call, Style::Digital)),
    ("digital-put", (OptionType::Put, Style::Digital)),
    ("asset-call", (OptionType::Call, Style::Asset)),
    ("asset-put", (OptionType::Put, Style::Asset)),
];

/// The terms of a built-in payoff, whose constructor has checked its numbers.
pub(super) fn terms_of(payoff: &dyn Payoff) -> Terms {
    payoff.terms().expect("every built-in payoff gives its terms")
}

fn european(t: &mut Table<'_>, setting: &Setting<'_>) -> Built {
    let market = setting.market(t)?;
    let (option, style) = t.choice("option", OPTIONS_ON_LAST_PRICE);
    let terms = Terms::European {
        market,
        option: OptionTerms { option, style, strike: t.number("strike") },
    };
    terms.payoff(None, &[])?;
    Ok(terms)
}
