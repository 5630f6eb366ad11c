//! Greeks other than delta and gamma, as differences over moved books on the same nodes.
//!
//! On fixed nodes the error is smooth in a parameter, so a small step is safe. Neighbouring
//! precisions take different steps, so that their distance shows the step's error too. One of them
//! moves to one side only, so that it also shows a kink, as where a limit equals a listed claim.

use std::collections::BTreeMap;

use stickbreak_book::{Book, Greek, Input};

use crate::case::{Case, Stretch};
use crate::method::{Answer, Asked, Nodes, Number, Precision, Reason, Stop};

/// A step, as a share of its input's scale. It leaves about 1e-7 each of curvature and of rounding.
const STEP: f64 = 6e-4;

/// The rounding error of a value, over the size of the terms that cancel in it.
const ROUNDING: f64 = 3e-15;
/// What 10,000 dates multiply that by. An inversion in time to d digits multiplies it by 10^(d/2).
const GAIN_OF_DATES: f64 = 100.0;

/// Offsets in steps, and their weights. Each has an error of the order of the step's square.
const CENTRAL: &[(f64, f64)] = &[(1.0, 0.5), (-1.0, -0.5)];
const FROM_ABOVE: &[(f64, f64)] = &[(0.0, -1.5), (1.0, 2.0), (2.0, -0.5)];
const FROM_BELOW: &[(f64, f64)] = &[(0.0, 1.5), (-1.0, -2.0), (-2.0, 0.5)];

/// The moved copies of one batch.
pub(super) struct Moves<'a> {
    book: Option<&'a Book>,
    by_input: BTreeMap<Input, Move>,
    /// That of the terms of each case.
    sizes: Vec<f64>,
    digits: f64,
}

struct Move {
    scale: f64,
    /// Each copy, or none for the book itself, with its weight. Empty if the input cannot move.
    legs: Vec<(Option<Book>, f64)>,
    is_at_edge: bool,
}

impl<'a> Moves<'a> {
    pub(super) fn new(book: Option<&'a Book>, cases: &[Case<'_>], precision: Precision) -> Self {
        let sizes = cases.iter().map(|case| case.size_of_terms().unwrap_or(0.0)).collect();
        let mut moves = Self { book, by_input: BTreeMap::new(), sizes, digits: precision.digits };
        let Some(book) = book else { return moves };
        let is_even = precision.rung.is_multiple_of(2);
        // A one-sided difference reads the book's own value, whose sums run further for a delta.
        let leans = is_even && !moves.has_spot_derivatives();
        for input in book.greeks().iter().map(Greek::input).filter(|input| *input != Input::Spot) {
            let scale = scale(book, cases, &input);
            let step = STEP * scale * if is_even { 0.5 } else { 1.0 };
            let leg = |&(offset, weight): &(f64, f64)| {
                let copy = (offset != 0.0).then(|| book.moved(&input, offset * step));
                Some((copy.transpose().ok()?, weight / step))
            };
            let legs_of = |points: &[_]| points.iter().map(leg).collect::<Option<Vec<_>>>();
            let one_sided = || legs_of(FROM_ABOVE).or_else(|| legs_of(FROM_BELOW));
            let central = legs_of(CENTRAL);
            let is_at_edge = central.is_none();
            let legs = if leans { one_sided().or(central) } else { central.or_else(one_sided) };
            moves
                .by_input
                .insert(input, Move { scale, legs: legs.unwrap_or_default(), is_at_edge });
        }
        moves
    }

    pub(super) fn greeks(&self) -> &'a [Greek] {
        self.book.map_or(&[], Book::greeks)
    }

    pub(super) fn has_spot_derivatives(&self) -> bool {
        self.greeks().iter().any(|greek| matches!(greek, Greek::Delta | Greek::Gamma))
    }

    /// How far a Greek's input must move to change the value of the case at `place` much.
    pub(super) fn scale(&self, greek: &Greek, place: usize) -> f64 {
        let spot = || self.book.and_then(|book| book.requests()[place].spot());
        self.by_input.get(&greek.input()).map_or_else(|| spot().unwrap_or(1.0), |own| own.scale)
    }

    pub(super) fn warning(&self, greek: &Greek) -> Option<String> {
        let is_at_edge = self.by_input.get(&greek.input())?.is_at_edge;
        let warning = "the parameter is at the edge of its range, where the derivative may not \
                       exist or may be infinite: this is a difference from one side only";
        is_at_edge.then(|| warning.to_owned())
    }

    /// For each input, the derivative of each case, whose own answers are `answers`.
    pub(super) fn differences(
        &self,
        nodes: &dyn Nodes,
        answers: &[Result<Answer, Reason>],
        stop: &Stop,
    ) -> BTreeMap<Input, Vec<Result<Number, Reason>>> {
        let mut differences = BTreeMap::new();
        let Some(book) = self.book else { return differences };
        let gain =
            if nodes.has_inversion() { libm::exp10(self.digits / 2.0) } else { GAIN_OF_DATES };
        for (input, own) in &self.by_input {
            let depends: Vec<_> =
                book.requests().iter().map(|request| book.depends_on(request, input)).collect();
            let stuck = || Err("a sensitivity's parameter cannot move to either side".to_owned());
            let start = |&depends: &bool| {
                if depends && own.legs.is_empty() { stuck() } else { Ok(Number::default()) }
            };
            let mut sums: Vec<_> = depends.iter().map(start).collect();
            for (copy, weight) in own.legs.iter().filter(|_| depends.contains(&true)) {
                let moved = copy
                    .as_ref()
                    .map_or_else(|| answers.to_vec(), |copy| evaluate(nodes, copy, stop));
                for (place, answer) in
                    moved.into_iter().enumerate().filter(|&(place, _)| depends[place])
                {
                    sums[place] = sums[place].clone().and_then(|sum| {
                        let value = answer?.value;
                        // Of its error, only the rounding differs from one copy to the next.
                        let size = self.sizes[place].max(value.value.abs());
                        let rough = value.error.min(gain * ROUNDING * size);
                        let term = (Number::from(value.value)
                            + Number { value: 0.0, error: rough })
                            * *weight;
                        let smooth = value.error / own.scale;
                        Ok(Number { error: sum.error.max(smooth), ..sum } + term)
                    });
                }
            }
            differences.insert(input.clone(), sums);
        }
        differences
    }
}

fn evaluate(nodes: &dyn Nodes, copy: &Book, stop: &Stop) -> Vec<Result<Answer, Reason>> {
    let answers = Stretch::all_of(copy.structure()).and_then(|stretches| {
        let cases: Vec<_> = Case::all_of(copy, &stretches)?.into_iter().flatten().collect();
        Ok(nodes.evaluate(&cases, Asked { has_spot_derivatives: false, stop }))
    });
    answers.unwrap_or_else(|error| vec![Err(error.to_string()); copy.requests().len()])
}

/// How far an input must move to change the batch's values much.
fn scale(book: &Book, cases: &[Case<'_>], input: &Input) -> f64 {
    let least =
        |of_case: fn(&Case<'_>) -> f64| cases.iter().map(of_case).fold(f64::INFINITY, f64::min);
    let scale = match input {
        Input::Time => book.first_time().unwrap_or(1.0),
        Input::Rate | Input::Dividend => least(|case| drift_scale(case).min(1.0 / case.expiry)),
        _ if input.is_drift() => least(drift_scale),
        _ => book.structure().scale(input).unwrap_or(1.0),
    };
    if scale > 0.0 && scale.is_finite() { scale } else { 1.0 }
}

/// The drift that moves X at the expiry by its standard deviation, or else by its own mean.
fn drift_scale(case: &Case<'_>) -> f64 {
    let rate = |order: u32| {
        let share = |stretch: &Stretch<'_>| {
            if case.expiry.is_finite() { stretch.length() / case.expiry } else { 1.0 }
        };
        let each =
            case.stretches().map(|stretch| Some(stretch.law().cumulant(order)? * share(&stretch)));
        each.sum::<Option<f64>>().unwrap_or(0.0)
    };
    (rate(2) / case.expiry).sqrt().max(rate(1).abs())
}
