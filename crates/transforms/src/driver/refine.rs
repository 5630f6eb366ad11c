//! Solves one batch at ever finer precisions, until two in a row agree.

use std::collections::BTreeMap;

use stickbreak_book::{Book, Greek};

use super::moves::Moves;
use super::target::{Target, usual_aim};
use crate::case::Case;
use crate::method::{Answer, Asked, Method, Number, Precision, Reason, Stop};
use crate::{Derivative, Solution};

/// The first precision has this many digits more than the aim, since its error is what is reported.
const SPARE_DIGITS: f64 = 0.5;

/// The digits that each precision adds to the first. Later steps are longer, as they are for cases
/// that proved hard.
const RUNGS: [f64; 5] = [0.0, 1.0, 2.5, 4.0, 5.5];

/// Fewer digits are no quicker, and their errors are not yet regular. Floats allow no more.
const FIRST_DIGITS: [f64; 2] = [4.0, 11.0];
const MOST_DIGITS: f64 = 13.5;

/// The error is taken as this many times the distance between two precisions. That covers the finer
/// one if its error is at most two thirds of the other's.
const MARGIN: f64 = 2.0;

/// Once an error is small, a precision that leaves more than this share of it has met rounding.
const PROGRESS: f64 = 0.5;

/// A Greek is refined until its error over a move of this share of its input is within the aim.
const USUAL_MOVE: f64 = 0.01;

/// A Greek that has not got there is in doubt if its error is above this share of itself.
const DOUBTFUL_ERROR: f64 = 0.1;

/// The value of one case at one precision, and then each of the book's Greeks.
type Reading = Vec<Number>;

pub(super) fn solve(
    method: &dyn Method,
    cases: Vec<Case<'_>>,
    book: Option<Book>,
    target: Target,
    stop: &Stop,
) -> Vec<Result<Solution, Reason>> {
    let wanted = cases.iter().map(|case| target.digits(case)).fold(0.0, f64::max);
    let first_digits = (wanted + SPARE_DIGITS).clamp(FIRST_DIGITS[0], FIRST_DIGITS[1]);
    let mut results = vec![Err("the transform did not settle".to_owned()); cases.len()];
    let mut open: Vec<(usize, Option<Reading>)> =
        (0..cases.len()).map(|index| (index, None)).collect();

    for (rung, more_digits) in RUNGS.into_iter().enumerate() {
        let precision = Precision { digits: first_digits + more_digits, rung };
        if open.is_empty() || precision.digits > MOST_DIGITS || stop.is_set() {
            break;
        }
        let indices: Vec<_> = open.iter().map(|&(index, _)| index).collect();
        let own: Vec<_> = indices.iter().map(|&index| cases[index].clone()).collect();
        let book = book.as_ref().map(|book| book.only(&indices));
        let moves = Moves::new(book.as_ref(), &own, precision);
        let readings = read(method, &own, &moves, precision, stop);

        let mut still_open = Vec::new();
        for (place, ((index, coarse), fine)) in open.into_iter().zip(readings).enumerate() {
            let fine = match fine {
                Ok(fine) => fine,
                Err(reason) => {
                    results[index] = results[index].clone().map_err(|_| reason);
                    continue;
                }
            };
            if let Some(coarse) = coarse {
                let judged = judge(&cases[index], [&coarse, &fine], &moves, place, target);
                let least =
                    results[index].as_ref().map_or(f64::INFINITY, |best: &Solution| best.error);
                let is_stuck = judged.is_fine && judged.solution.error > PROGRESS * least;
                if judged.is_done || judged.solution.error <= least {
                    results[index] =
                        Ok(with_sharpest(judged.solution, results[index].as_ref().ok()));
                }
                if judged.is_done || is_stuck {
                    continue;
                }
            }
            still_open.push((index, Some(fine)));
        }
        open = still_open;
    }
    results
}

/// Rounding grows with the precision, so an earlier Greek may be the better one.
fn with_sharpest(mut solution: Solution, earlier: Option<&Solution>) -> Solution {
    let before = earlier.into_iter().flat_map(|earlier| earlier.sensitivities.values());
    for (own, before) in solution.sensitivities.values_mut().zip(before) {
        if (own.value - before.value).abs() <= own.error && before.error < own.error {
            *own = before.clone();
        }
    }
    solution
}

fn read(
    method: &dyn Method,
    cases: &[Case<'_>],
    moves: &Moves<'_>,
    precision: Precision,
    stop: &Stop,
) -> Vec<Result<Reading, Reason>> {
    let nodes = match method.prepare(cases, precision) {
        Ok(nodes) => nodes,
        Err(reason) => return vec![Err(reason); cases.len()],
    };
    let has_spot_derivatives = moves.has_spot_derivatives();
    let answers = nodes.evaluate(cases, Asked { has_spot_derivatives, stop });
    let differences = moves.differences(&*nodes, &answers, stop);

    let reading = |(place, (case, answer)): (usize, (&Case<'_>, Result<Answer, Reason>))| {
        let answer = answer?;
        let mut reading = vec![answer.value];
        for greek in moves.greeks() {
            reading.push(match (greek, case.spot()) {
                (Greek::Delta | Greek::Gamma, None) => Number::default(),
                (Greek::Delta, Some(spot)) => weighted([(answer.slope, 1.0 / spot)]),
                (Greek::Gamma, Some(spot)) => {
                    let weight = 1.0 / (spot * spot);
                    weighted([(answer.bend, weight), (answer.slope, -weight)])
                }
                (Greek::Theta, _) => {
                    weighted([(differences[&greek.input()][place].clone()?, -1.0)])
                }
                _ => differences[&greek.input()][place].clone()?,
            });
        }
        if reading.iter().all(|number| (number.value + number.error).is_finite()) {
            Ok(reading)
        } else {
            Err("the transform overflows".to_owned())
        }
    };
    cases.iter().zip(answers.clone()).enumerate().map(reading).collect()
}

fn weighted<const N: usize>(parts: [(Number, f64); N]) -> Number {
    let mut sum = Number::default();
    for (number, weight) in parts {
        sum.value += weight * number.value;
        sum.error += weight.abs() * number.error;
    }
    sum
}

struct Judged {
    solution: Solution,
    /// Whether the value and every Greek have met their aims.
    is_done: bool,
    /// Whether they are within the usual aim, which a target or a tiny value may tighten.
    is_fine: bool,
}

fn judge(
    case: &Case<'_>,
    [coarse, fine]: [&Reading; 2],
    moves: &Moves<'_>,
    place: usize,
    target: Target,
) -> Judged {
    let error_at =
        |index: usize| MARGIN * (fine[index].value - coarse[index].value).abs() + fine[index].error;
    // Adding 0 turns -0 into 0.
    let (value, error) = (fine[0].value + 0.0, error_at(0));
    let aim = target.aim(case, value);
    let (mut worst, mut sensitivities) = (error, BTreeMap::new());
    for (index, greek) in (1..).zip(moves.greeks()) {
        let mut found = Derivative {
            value: fine[index].value + 0.0,
            error: error_at(index),
            warnings: Vec::new(),
        };
        let usual_move = USUAL_MOVE * moves.scale(greek, place);
        let effect =
            found.error * if *greek == Greek::Gamma { usual_move * usual_move } else { usual_move };
        worst = worst.max(effect);
        found.warnings.extend(moves.warning(greek));
        if effect > aim && found.error > DOUBTFUL_ERROR * found.value.abs() {
            let warning = "two computations of it disagree, so the derivative may not exist or be \
                           infinite close by, and then the interval does not hold";
            found.warnings.push(warning.to_owned());
        }
        sensitivities.insert(greek.name(), found);
    }
    let (converged, warnings) =
        (error <= target.tolerance(value), Vec::from_iter(case.warning.clone()));
    let solution = Solution { value, error, converged, warnings, sensitivities };
    Judged { solution, is_done: worst <= aim, is_fine: worst <= usual_aim(case, value) }
}
