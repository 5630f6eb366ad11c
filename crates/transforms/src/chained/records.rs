//! Options on the highest or the lowest price, from a law that a barrier reflects.
//!
//! Backwards in time, the maximum M of what is still to come obeys Lindley's recursion: add the
//! move, and put what falls below 0 back on 0. Forwards, X - M is reflected at 0 from below, and a
//! lookback is an option on that under the weight exp(M).

use stickbreak_increments::Side;
use stickbreak_payoffs::OptionType;
use stickbreak_payoffs::terms::{
    OptionTerms, Payout, RecordTerms, Step as LevelStep, Style, Window,
};

use super::grid::index;
use super::law::{Law, Term};
use super::pieces::Pieces;
use super::plan::{Corridor, Step, Watch};
use super::route::Route;
use super::wall::Wall;
use super::{Batch, Distinct, Readings};
use crate::method::{Number, Reason};

/// Where the spot is at a kink, the far side is read this share of X's usual move away.
const BESIDE: f64 = 1e-4;

/// A barrier at 0 on this side.
pub(super) fn watch(side: Side, window: Window) -> Watch {
    let mut levels = [Vec::new(), Vec::new()];
    levels[index(side)].push(LevelStep { after: 0.0, level: 0.0 });
    Watch { window, levels, cash: [0.0; 2], is_paid_at_hit: false }
}

/// The law of the extremum on `side` over the watched times, which may be read at `levels`. On
/// dates the start is not among those.
pub(super) fn extremum<'a>(
    batch: &'a Batch<'_>,
    side: Side,
    mut steps: Vec<Step>,
    levels: impl Iterator<Item = f64>,
) -> Result<(Route<'a>, Law), Reason> {
    let last = steps.iter().rposition(|step| !step.is_free());
    steps.truncate(last.ok_or("no date is watched")? + 1);
    steps.reverse();
    let route = batch.route(Wall::Reflects { pole: 0 }, steps);
    let mut laws = [Law::of(Term::far(batch.grid(), side.opposite(), [1.0; 2]))];
    route.carry(&mut laws, levels, batch.asked.stop)?;
    let [law] = laws;
    Ok((route, law))
}

fn linear(option: OptionType, strike: f64, reference: f64) -> Pieces {
    Pieces::of(Payout::Option(OptionTerms { option, style: Style::Linear, strike }), reference)
}

/// 1 - eˣ below 0 for [`Side::Down`], and eˣ - 1 above it for [`Side::Up`].
fn excess(side: Side) -> Pieces {
    linear(if side == Side::Up { OptionType::Call } else { OptionType::Put }, 1.0, 1.0)
}

/// The payoff in the logarithm of the record, if the spot is left aside.
fn on_record(
    batch: &Batch<'_>,
    &(record, option, strike): &(RecordTerms, OptionType, f64),
) -> Pieces {
    let pieces = linear(option, strike, batch.reference).times(batch.discount);
    let Some(standing) = record.running_extremum.map(|price| batch.position_of(price)) else {
        return pieces;
    };
    let mut levels = [f64::NEG_INFINITY, f64::INFINITY];
    levels[index(record.side.opposite())] = standing;
    pieces.within(Corridor { levels, cash: [pieces.value_at(standing); 2] })
}

pub(super) fn hindsight(
    batch: &Batch<'_>,
    contracts: &[(RecordTerms, OptionType, f64)],
    steps: Vec<Step>,
) -> Result<Vec<Readings>, Reason> {
    let (side, has_spot) = (contracts[0].0.side, contracts[0].0.window.from == 0.0);
    let lacks_spot = has_spot && steps.first().is_some_and(Step::is_free);
    let payoffs = Vec::from_iter(contracts.iter().map(|contract| on_record(batch, contract)));
    let beside = |spot: f64| spot - side.sign() * BESIDE / batch.frequency();
    let spots = payoffs
        .iter()
        .zip(&batch.spots)
        .flat_map(|(pieces, &spot)| [spot, beside(spot)].map(|spot| (pieces, spot)));
    let levels = spots.flat_map(|(pieces, spot)| pieces.levels().map(move |level| level - spot));
    let (route, law) = extremum(batch, side, steps, levels.chain([0.0]))?;

    // What the spot adds to E exp(M), as one more candidate for the record.
    let gain = match lacks_spot {
        true => route.mean(&law, &excess(side.opposite()), 0.0)[0] * side.sign(),
        false => Number::default(),
    };
    let at = |pieces: &Pieces, spot: f64| {
        // The record is at the spot or beyond, so a piece that starts on the way there is settled.
        let mut ahead = Pieces::default();
        for piece in &pieces.0 {
            let is_settled = has_spot && side.sign() * (piece.level - spot) <= 0.0;
            let level = if is_settled { -side.sign() * f64::INFINITY } else { piece.level };
            ahead.add(level, piece.amounts, 1.0);
        }
        let held = ahead.0.iter().filter(|piece| piece.level < spot);
        let shares: f64 = held.map(|piece| piece.worth_at(spot)[1]).sum();
        route.mean(&law, &ahead, spot).map(|mean| mean + gain * shares)
    };
    let read = |(pieces, &spot): (&Pieces, &f64)| {
        let mut readings = at(pieces, spot);
        if has_spot && pieces.levels().any(|level| level == spot) {
            // Gamma jumps here, and on dates so does delta. Their errors take in both sides.
            let both = readings.iter_mut().zip(at(pieces, beside(spot)));
            for (own, other) in both.skip(if lacks_spot { 1 } else { 2 }) {
                let half_jump = (own.value - other.value).abs() / 2.0;
                *own = (*own + other) * 0.5;
                own.error += half_jump;
            }
        }
        readings
    };
    Ok(payoffs.iter().zip(&batch.spots).map(read).collect())
}

pub(super) fn lookback(
    batch: &Batch<'_>,
    records: &[RecordTerms],
    mut steps: Vec<Step>,
) -> Result<Vec<Result<Readings, Reason>>, Reason> {
    let (grid, RecordTerms { side, window, .. }) = (batch.grid(), records[0]);
    if steps.iter().all(Step::is_free) {
        return Err("no date is watched".to_owned());
    }
    let starts_watched = !steps[0].is_free();
    // A last date is the same as paying no less than 0, and a last run leaves nothing less.
    let has_floor = match steps[steps.len() - 1] {
        Step::Date(_) => steps.pop().is_some(),
        Step::Run(_) => false,
        Step::Free(_) => window != Window::ALL,
    };
    let mut payoff = excess(side.opposite());
    if !has_floor {
        payoff = payoff.plus(&excess(side), -1.0);
    }

    // Where X - M starts, unless a record is sure to be set at the first time that is watched.
    let start = |(record, &spot): (&RecordTerms, &f64)| {
        let given = record.running_extremum.map(|price| spot - batch.position_of(price));
        given.or((window.from == 0.0).then_some(0.0)).filter(|&gap| gap != 0.0 || !starts_watched)
    };
    let starts =
        Distinct::of(records.iter().zip(&batch.spots).map(start), |gap| gap.map(f64::to_bits));
    let is_seasoned = records.iter().any(|record| record.running_extremum.is_some());
    let orders = if is_seasoned { batch.orders() } else { 1 };
    let law = |start: Option<f64>, order: usize| match start {
        Some(gap) => Law::at(grid, gap, order as u32),
        None => Law::of(Term::far(grid, side, [1.0; 2])),
    };
    let each =
        starts.items.iter().flat_map(|&start| (0..orders).map(move |order| law(start, order)));
    let (mut laws, route) = (Vec::from_iter(each), batch.route(Wall::Reflects { pole: 1 }, steps));
    route.carry(&mut laws, payoff.levels(), batch.asked.stop)?;

    let read = |(record, &place): (&RecordTerms, &usize)| {
        let is_on_record = starts.items[place].is_none() && record.running_extremum.is_some();
        if is_on_record && batch.asked.has_spot_derivatives {
            return Err("its running extremum is the spot, where it has no gamma; leave that out \
                        to let it follow the spot"
                .to_owned());
        }
        let weight = batch.discount * record.running_extremum.unwrap_or(record.market.spot());
        Ok([0, 1, 2].map(|order: usize| {
            // With no record given, the value is proportional to the spot.
            let order = record.running_extremum.map_or(0, |_| order.min(orders - 1));
            let [mean, ..] = route.mean(&laws[place * orders + order], &payoff, 0.0);
            mean * weight
        }))
    };
    Ok(records.iter().zip(&starts.places).map(read).collect())
}
