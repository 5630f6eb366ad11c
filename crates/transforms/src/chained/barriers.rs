//! Contracts with barriers, in whichever direction of time shares the most.
//!
//! A law that is carried forwards from one spot serves every strike, but each spot and each
//! derivative in it needs another. A payoff that is carried backwards serves every spot and both
//! derivatives, but each strike needs another.

use stickbreak_increments::Complex;
use stickbreak_payoffs::terms::{BarrierTerms, Payout, Step as LevelStep};

use super::law::Law;
use super::pieces::Pieces;
use super::plan::{Corridor, Span, Step, Watch};
use super::wall::Wall;
use super::{Batch, Distinct, Readings};
use crate::case::Case;
use crate::method::Reason;

/// What these terms watch, where x = 0 is the spot of their case.
pub(super) fn watch(terms: &BarrierTerms, case: &Case<'_>) -> Watch {
    let in_x = |step: &LevelStep| LevelStep { level: terms.position_of(step.level), ..*step };
    let is_paid_at_hit = terms.is_paid_at_hit && terms.market.is_some();
    let discount = if is_paid_at_hit { 1.0 } else { case.discount() };
    Watch {
        window: terms.window,
        levels: [&terms.lower, &terms.upper].map(|steps| steps.iter().map(in_x).collect()),
        cash: [terms.on_lower, terms.on_upper].map(|payout| cash(payout) * discount),
        is_paid_at_hit,
    }
}

pub(super) fn cash(payout: Payout) -> f64 {
    if let Payout::Cash(amount) = payout { amount } else { 0.0 }
}

pub(super) fn values(
    batch: &Batch<'_>,
    contracts: &[&BarrierTerms],
    mut steps: Vec<Step>,
) -> Result<Vec<Readings>, Reason> {
    let discounted = |payout: Payout| Pieces::of(payout, batch.reference).times(batch.discount);
    // An option that a hit brings to life is paid anyway, and taken back from the paths that miss.
    let anyway = Vec::from_iter(contracts.iter().map(|terms| match terms.on_upper {
        Payout::Option(_) => discounted(terms.on_upper),
        Payout::Cash(_) => Pieces::default(),
    }));
    let on_miss = contracts.iter().zip(&anyway);
    let mut on_miss =
        Vec::from_iter(on_miss.map(|(terms, anyway)| discounted(terms.on_miss).plus(anyway, -1.0)));
    if let Some(&Step::Date(corridor)) = steps.last() {
        steps.pop();
        on_miss.iter_mut().for_each(|pieces| *pieces = pieces.within(corridor));
    }
    let mut values = means(batch, steps, on_miss)?;

    if anyway.iter().any(|pieces| !pieces.0.is_empty()) {
        let lengths = batch.exponents.iter().map(|exponent| exponent.length).enumerate();
        let unwatched = lengths.map(|(stretch, length)| Step::Free(Span { stretch, length }));
        let options = means(batch, unwatched.collect(), anyway)?;
        for (sum, part) in values.iter_mut().flatten().zip(options.into_iter().flatten()) {
            *sum = *sum + part;
        }
    }
    Ok(values)
}

/// For each case, its payoff on the paths that get through the steps, and the cash for the others.
fn means(
    batch: &Batch<'_>,
    steps: Vec<Step>,
    payoffs: Vec<Pieces>,
) -> Result<Vec<Readings>, Reason> {
    let spots = Distinct::of(batch.spots.iter().copied(), |spot| spot.to_bits());
    let payoffs = Distinct::of(payoffs, |pieces| {
        let numbers =
            pieces.0.iter().map(|piece| [piece.level, piece.amounts[0], piece.amounts[1]]);
        Vec::from_iter(numbers.flatten().map(f64::to_bits))
    });
    if payoffs.items.len() <= spots.items.len() * batch.orders() {
        backwards(batch, steps, &spots, &payoffs)
    } else {
        forwards(batch, steps, &spots, &payoffs)
    }
}

fn forwards(
    batch: &Batch<'_>,
    steps: Vec<Step>,
    spots: &Distinct<f64>,
    payoffs: &Distinct<Pieces>,
) -> Result<Vec<Readings>, Reason> {
    let (route, orders) = (batch.route(Wall::Absorbs, steps), batch.orders());
    let start =
        |&spot: &f64| (0..orders).map(move |order| Law::at(batch.grid(), spot, order as u32));
    let mut laws = Vec::from_iter(spots.items.iter().flat_map(start));
    route.carry(&mut laws, payoffs.items.iter().flat_map(Pieces::levels), batch.asked.stop)?;

    let read = |(&spot, &payoff): (&usize, &usize)| {
        let mut readings = Readings::default();
        for (reading, law) in readings.iter_mut().zip(&laws[spot * orders..][..orders]) {
            [*reading, _, _] = route.mean(law, &payoffs.items[payoff], 0.0);
            reading.value += law.paid;
            reading.error += law.doubt * batch.size;
        }
        readings
    };
    Ok(spots.places.iter().zip(&payoffs.places).map(read).collect())
}

/// The value at x is a function of -x, whose transform changes just as that of a law does.
fn backwards(
    batch: &Batch<'_>,
    mut steps: Vec<Step>,
    spots: &Distinct<f64>,
    payoffs: &Distinct<Pieces>,
) -> Result<Vec<Readings>, Reason> {
    steps.reverse();
    for corridor in steps.iter_mut().filter_map(Step::corridor_mut) {
        let Corridor { levels: [lower, upper], cash: [below, above] } = *corridor;
        *corridor = Corridor { levels: [-upper, -lower], cash: [above, below] };
    }
    let route = batch.route(Wall::Pays, steps);
    let mut laws = Vec::from_iter(payoffs.items.iter().map(|pieces| pieces.to_law(batch.grid())));
    route.carry(&mut laws, spots.items.iter().map(|spot| -spot), batch.asked.stop)?;

    let point = vec![Complex::ONE; batch.grid().len()];
    let read = |(&spot, &payoff): (&f64, &usize)| {
        let (mut readings, mut doubt) =
            (route.read(&laws[payoff], -spot, &point), laws[payoff].doubt);
        for reading in &mut readings {
            reading.error += doubt;
            doubt *= batch.frequency();
        }
        readings
    };
    Ok(batch.spots.iter().zip(&payoffs.places).map(read).collect())
}
