//! The kinds of payoff that are quantiles, passages and drawdowns of X itself.

use stickbreak_increments::Side;
use stickbreak_payoffs::{MaxDrawdown, Overshoot, PassageTime, Quantile, Shortfall};

use super::payoffs::{Built, DIRECTIONS, terms_of};
use super::request::Setting;
use crate::input::{Fault, Table};

/// The side of an extremum, or none for the position.
const SUBJECTS: &[(&str, Option<Side>)] =
    &[("supremum", Some(Side::Up)), ("infimum", Some(Side::Down)), ("position", None)];

pub(super) fn quantile(t: &mut Table<'_>, _: &Setting<'_>) -> Built {
    Ok(terms_of(&read_quantile(t)?))
}

pub(super) fn shortfall(t: &mut Table<'_>, _: &Setting<'_>) -> Built {
    Ok(terms_of(&Shortfall::beyond(read_quantile(t)?)))
}

fn read_quantile(t: &mut Table<'_>) -> Result<Quantile, Fault> {
    let (subject, probability) = (t.choice("of", SUBJECTS), t.number("probability"));
    Ok(match subject {
        Some(side) => Quantile::new(side, probability)?,
        None => Quantile::of_position(probability)?,
    })
}

pub(super) fn passage_time(t: &mut Table<'_>, _: &Setting<'_>) -> Built {
    let (side, level) = passage(t);
    Ok(terms_of(&PassageTime::new(side, level)?))
}

pub(super) fn overshoot(t: &mut Table<'_>, _: &Setting<'_>) -> Built {
    let (side, level) = passage(t);
    Ok(terms_of(&Overshoot::new(side, level)?))
}

/// A level, and the side on which it is passed, which by default is away from the start.
pub(super) fn passage(t: &mut Table<'_>) -> (Side, f64) {
    let level = t.number("level");
    (t.choice_or("direction", DIRECTIONS, usize::from(level < 0.0)), level)
}

pub(super) fn max_drawdown(t: &mut Table<'_>, _: &Setting<'_>) -> Built {
    Ok(terms_of(&read_drawdown(t)))
}

pub(super) fn max_drawdown_probability(t: &mut Table<'_>, _: &Setting<'_>) -> Built {
    let level = t.number("level");
    Ok(terms_of(&read_drawdown(t).above(level)?))
}

fn read_drawdown(t: &mut Table<'_>) -> MaxDrawdown {
    const DOWN: usize = 1;
    MaxDrawdown(t.choice_or("direction", DIRECTIONS, DOWN))
}
