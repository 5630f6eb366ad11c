//! The mean and the quantiles of an extremum of X, and the drawdown, from the extremum's law.

use stickbreak_increments::{Complex, Side};
use stickbreak_payoffs::Terms;

use super::batch::{Batch, Readings};
use super::grid::POLES;
use super::law::Law;
use super::pieces::{Piece, Pieces};
use super::plan::Step;
use super::records;
use super::route::Route;
use crate::case::Case;
use crate::method::{Number, Reason};

/// A quantile is sought between these multiples of the distance that X moves. Nearer, it is 0.
const DISTANCES: [f64; 2] = [1e-12, 1e6];

/// Halvings of the logarithm of that range, down to rounding.
const HALVINGS: usize = 60;

/// The extremum that a statistic is about, if it is one for this method.
pub(super) fn side_of(terms: &Terms) -> Option<Side> {
    match *terms {
        Terms::Extremum { side } | Terms::Quantile { side, .. } => Some(side),
        Terms::Drawdown => Some(Side::Up),
        _ => None,
    }
}

/// No drift may move the levels, so that the law has its one term at 0.
pub(super) fn values(
    batch: &Batch<'_>,
    cases: &[Case<'_>],
    side: Side,
    steps: Vec<Step>,
) -> Result<Vec<Result<Readings, Reason>>, Reason> {
    let (route, law) = records::extremum(batch, side, steps, [0.0].into_iter())?;
    let mut kernel = Vec::from_iter(batch.grid().units[0].iter().map(|unit| unit * unit));
    kernel[POLES].fill(Complex::ZERO);
    // The mean of the part beyond 0 is an integral of F(u)/u² along the contour of that side.
    let [beyond, ..] = route.read(&law, side.sign() * f64::MIN_POSITIVE, &kernel);
    let error = beyond.error + law.doubt / batch.frequency();

    let read = |case: &Case<'_>| {
        let number = match case.terms {
            Terms::Quantile { probability, .. } => quantile(batch, &route, &law, side, probability),
            Terms::Drawdown => {
                let each = case.stretches().map(|own| Some(own.law().cumulant(1)? * own.length()));
                let end: f64 =
                    each.sum::<Option<f64>>().ok_or("the model does not state its mean")?;
                Number { value: beyond.value - end, error }
            }
            _ => Number { value: side.sign() * beyond.value, error },
        };
        Ok([number, Number::default(), Number::default()])
    };
    Ok(cases.iter().map(read).collect())
}

fn quantile(
    batch: &Batch<'_>,
    route: &Route<'_>,
    law: &Law,
    side: Side,
    probability: f64,
) -> Number {
    // By how much the chance of an extremum further out than a distance is too large.
    let excess = |distance: f64| {
        let above = Pieces(vec![Piece { level: side.sign() * distance, amounts: [1.0, 0.0] }]);
        let [chance, density, _] = route.mean(law, &above, 0.0);
        let error = chance.error + batch.least_error();
        (Number { value: side.sign() * (chance.value - (1.0 - probability)), error }, density.value)
    };
    let [mut near, mut far] = DISTANCES.map(|distance| distance / batch.frequency());
    let (at_start, _) = excess(near);
    if at_start.value < -at_start.error {
        return Number { value: 0.0, error: near };
    }
    for _ in 0..HALVINGS {
        let middle = (near * far).sqrt();
        *(if excess(middle).0.value > 0.0 { &mut near } else { &mut far }) = middle;
    }
    let (left, density) = excess(far);
    Number { value: side.sign() * far, error: (left.value.abs() + left.error) / density.abs() }
}
