//! The extrema of a process that jumps to one side only, under any law of jumps.
//!
//! Let Y be X or -X, with no downward jumps, and Ψ(s) = ln E exp(-sY₁), which exists for Re s ≥ 0
//! whatever the tail. At an exponential horizon of rate q, with Φ for the root of Ψ = q, -inf Y is
//! exponential with the rate Φ, and
//!
//! ```text
//! E exp(-s·sup Y) = q/(q - Ψ(s)) · (1 - s/Φ).
//! ```
//!
//! Euler summation inverts that in q, and in s. Both lines are vertical, so Ψ needs no continuation,
//! and the cost grows with neither the horizon nor the number of jumps.

mod aggregate;
mod exponent;
mod extremum;
mod grid;
mod ripple;
mod rule;

use stickbreak_book::Monitoring;
use stickbreak_increments::Complex;

pub(crate) use self::aggregate::Aggregate;
use self::extremum::{Extremum, Plan};
use self::grid::Grid;
use crate::case::Case;
use crate::method::{Answer, Asked, Fit, Method, Nodes, Number, Precision, Reason};
use crate::tails::{Kind, Measure, Question, Reading, locate};

/// The path with no jump is an atom at the furthest level. It is seen from this share short of that.
const SHORT_OF_FURTHEST: f64 = 1e-6;
/// The next has five times the work again, which a quantile at an atom would waste.
const LAST_RUNG_TO_SKIP_TO: usize = 3;

pub(crate) struct OneSided;

/// For each case.
struct Plans(Vec<Result<Plan, Reason>>);

impl Method for OneSided {
    fn fit(&self, case: &Case<'_>) -> Fit {
        let Some((question, extremum)) = posed(case) else { return Fit::Other };
        if let Some(reason) = infinite_mean(case, question, &extremum) {
            return Fit::Refused(reason);
        }
        // Cases share no work, so each has a batch of its own, and they spread over the threads.
        let (Kind::At { level: number, .. }
        | Kind::Quantile { chance: number }
        | Kind::Shortfall { chance: number }) = question.kind;
        Fit::Batch(vec![case.expiry.to_bits(), number.to_bits()])
    }

    fn prepare(&self, cases: &[Case<'_>], precision: Precision) -> Result<Box<dyn Nodes>, Reason> {
        let plan = |case| {
            let (question, extremum) = posed(case).ok_or(MOVED_AWAY)?;
            let (level, precision) = match question.kind {
                Kind::At { level, .. } => (level.max(0.0), precision),
                Kind::Quantile { chance } | Kind::Shortfall { chance } => {
                    resolved_level(&extremum, chance, precision)?
                }
            };
            Ok(extremum.with_ripples(extremum.plan(level, precision), precision))
        };
        Ok(Box::new(Plans(cases.iter().map(plan).collect())))
    }
}

impl Nodes for Plans {
    fn evaluate(&self, cases: &[Case<'_>], asked: Asked<'_>) -> Vec<Result<Answer, Reason>> {
        let answer = |(case, plan): (&Case<'_>, &Result<Plan, Reason>)| {
            let (question, extremum) =
                posed(case).filter(|_| !asked.stop.is_set()).ok_or(MOVED_AWAY)?;
            infinite_mean(case, question, &extremum).map_or(Ok(()), Err)?;
            let found = distance(&extremum, question.kind, plan.as_ref()?)?;
            let value = Number { value: question.sign * found.value, ..found };
            Ok(Answer { value, ..Answer::default() })
        };
        cases.iter().zip(&self.0).map(answer).collect()
    }
}

const MOVED_AWAY: &str = "a sensitivity would give the model jumps to both sides";

fn posed<'a>(case: &Case<'a>) -> Option<(Question, Extremum<'a>)> {
    let (question, mut stretches) = (Question::of(&case.terms)?, case.stretches());
    // Stretches may differ in their rates alone, which these payoffs ignore.
    let first = stretches.next().filter(|_| case.monitoring == Monitoring::Continuous)?;
    let is_one_law = stretches.all(|other| std::ptr::addr_eq(other.process, first.process));
    first.law().strip_exponent(Complex::ZERO).filter(|_| is_one_law)?;
    Some((question, Extremum::new(&first, question.side, case.expiry)?))
}

/// Why the value is infinite, if it is.
fn infinite_mean(case: &Case<'_>, question: Question, extremum: &Extremum<'_>) -> Option<Reason> {
    let (is_endless, drift) = (case.expiry.is_infinite(), extremum.drift());
    let measure = match question.kind {
        Kind::At { level, .. } if level < 0.0 => return None,
        Kind::At { measure, .. } => measure,
        Kind::Quantile { .. } => Measure::Density,
        Kind::Shortfall { .. } => Measure::Excess,
    };
    let is_unbounded = is_endless && drift >= 0.0 && extremum.furthest() > 0.0;
    let order = if is_endless && drift <= 0.0 { 2.0 } else { 1.0 };
    let tail = case.stretches().next()?.law().tail(question.side);
    let cause = match measure {
        Measure::Time if is_endless && drift <= 0.0 => {
            "the process does not drift towards the level".to_owned()
        }
        Measure::Density | Measure::Excess if is_unbounded => {
            "the process does not drift away from that side".to_owned()
        }
        Measure::Excess | Measure::Overshoot if !tail.has_moment(order) => {
            format!("the jumps to that side have no finite moment of order {order}")
        }
        _ => return None,
    };
    Some(format!("{cause}, so the value is infinite"))
}

fn read(extremum: &Extremum<'_>, plan: &Plan) -> Result<Reading, Reason> {
    Ok(reading(&Grid::new(extremum, plan)?, plan.level))
}

fn reading(grid: &Grid<'_>, level: f64) -> Reading {
    Reading {
        level,
        chance: grid.measure(Measure::Chance),
        density: grid.measure(Measure::Density),
    }
}

/// A level close to the quantile, and a precision with terms enough to see the density there. A few
/// huge claims put kinks into the tail, which the first precisions blur.
fn resolved_level(
    extremum: &Extremum<'_>,
    chance: f64,
    mut precision: Precision,
) -> Result<(f64, Precision), Reason> {
    loop {
        let level = level_of(extremum, chance, precision)?;
        if !level.is_normal()
            || precision.rung >= LAST_RUNG_TO_SKIP_TO
            || read(extremum, &extremum.plan(level, precision))?.quantile(chance).is_ok()
        {
            return Ok((level, precision));
        }
        precision.rung += 1;
    }
}

/// A level close to the quantile. It is 0 or infinite if that is the atom at one end of the law.
fn level_of(extremum: &Extremum<'_>, chance: f64, precision: Precision) -> Result<f64, Reason> {
    let read_at = |level, precision| read(extremum, &extremum.plan(level, precision));
    let surely = |level| read_at(level, precision).map(|reading| reading.chance);
    let (at_zero, furthest) = (surely(0.0)?, extremum.furthest());
    if at_zero.value <= chance {
        return Ok(0.0);
    }
    if furthest.is_finite() && surely(furthest * (1.0 - SHORT_OF_FURTHEST))?.value > chance {
        return Ok(f64::INFINITY);
    }
    let quick = Precision { rung: 0, ..precision };
    let usual = extremum.usual_level().min(furthest / 2.0);
    let guess = locate(chance, usual, |level| read_at(level, quick)).unwrap_or(usual);
    locate(chance, guess, |level| read_at(level, precision))
}

/// The answer for the extremum's distance from 0.
fn distance(extremum: &Extremum<'_>, kind: Kind, plan: &Plan) -> Result<Number, Reason> {
    let grid = Grid::new(extremum, plan)?;
    match kind {
        Kind::At { level, measure } if level < 0.0 => Ok(Number::from(match measure {
            Measure::Chance => 1.0,
            Measure::Overshoot => -level,
            _ => 0.0,
        })),
        Kind::At { measure, .. } => {
            let found = grid.measure(measure);
            let most = match measure {
                Measure::Chance => 1.0,
                Measure::Time => extremum.horizon,
                _ => f64::INFINITY,
            };
            let value = found.value.clamp(0.0, most);
            Ok(Number { value, error: found.error.min(value.max(most - value)) })
        }
        _ if plan.level.is_infinite() => {
            let furthest = extremum.furthest();
            Ok(Number { value: furthest, error: SHORT_OF_FURTHEST * furthest })
        }
        Kind::Quantile { chance } | Kind::Shortfall { chance } if plan.level == 0.0 => {
            let at_zero = grid.measure(Measure::Chance);
            if at_zero.value + at_zero.error > chance {
                return Err("the quantile lies at the edge of the extremum's atom at 0".to_owned());
            }
            let Kind::Shortfall { .. } = kind else { return Ok(Number::default()) };
            let mean = grid.measure(Measure::Excess);
            Ok(Number { value: mean.value / chance, error: mean.error / chance })
        }
        Kind::Quantile { chance } => reading(&grid, plan.level).quantile(chance),
        Kind::Shortfall { chance } => {
            reading(&grid, plan.level).shortfall(chance, grid.measure(Measure::Excess))
        }
    }
}
