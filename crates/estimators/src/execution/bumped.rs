//! Runs a task of differences: each bumped copy draws its block from the same random numbers.

use std::collections::BTreeMap;

use stickbreak_random::{LANES, Stream};

use super::evaluation::{Column, Evaluator, ZEROS};
use super::layout::Columns;
use super::order::Lookout;
use super::{Order, Output, Tally};
use crate::rare::ENOUGH_SIGHTINGS;
use crate::sensitivities::{Combination, Source};
use crate::{EstimateError, Group};

/// The columns that are kept for use in several rungs and differences: those of a payoff or two.
const MOST_KEPT: usize = 32;
/// The key that sets the stream of a block apart from that of a order.
const BLOCK_STREAM: u64 = u64::MAX;

pub(super) fn execute(group: &Group<'_>, order: &Order) -> Result<Tally, EstimateError> {
    let differences = &group.derivatives.simulated;
    if !order.term.payoffs().all(|payoff| differences.contains(payoff)) {
        return Err(EstimateError::foreign_task());
    }
    let (mut bumped, mut columns) = (Bumped::new(group, order)?, Columns::of(&order.term));
    let (mut sightings, mut done) = (vec![0; order.lookouts.len()], 0);
    while done < order.paths {
        let len = bumped.draw(order.first_path + done, order.paths - done);
        for (lookout, count) in order.lookouts.iter().zip(&mut sightings) {
            if *count < ENOUGH_SIGHTINGS {
                *count += bumped.count(lookout);
            }
        }
        let (mut values, mut changes) = (ZEROS, ZEROS);
        let (values, changes) = (&mut values[..len], &mut changes[..len]);
        for request in &order.term.requests {
            let payoff = request.payoff;
            for rung in request.rungs().unwrap_or_default() {
                let combination = &differences[payoff].rungs[rung];
                changes.copy_from_slice(values);
                bumped.combine(combination, values);
                changes.iter_mut().zip(&*values).for_each(|(before, value)| *before -= value);
                columns.add(Output::Rung { payoff, rung }, values);
                columns.add(Output::Change { payoff, rung }, changes);
            }
        }
        done += len as u64;
    }
    if let Some(payoff) = columns.not_finite().and_then(Output::payoff) {
        return Err(group.not_finite(&differences[payoff]));
    }
    // Budgets count only the work of the values.
    Ok(Tally { columns: columns.moments, sightings, work: 0 })
}

struct Bumped<'a> {
    group: &'a Group<'a>,
    order: &'a Order,
    stream: Stream,
    /// For the paths that the task needs: those of copies, and the problem's own.
    evaluators: BTreeMap<Option<usize>, Evaluator<'a>>,
    /// Values on the present paths.
    kept: Vec<(Source, Column)>,
}

impl<'a> Bumped<'a> {
    fn new(group: &'a Group<'a>, order: &'a Order) -> Result<Self, EstimateError> {
        let mut readers: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for request in &order.term.requests {
            let rungs = &group.derivatives.simulated[request.payoff].rungs;
            let rungs = rungs.get(request.rungs().unwrap_or_default());
            for &(leg, _) in rungs.into_iter().flatten().flat_map(|rung| &rung.legs) {
                readers.entry(leg.paths).or_default().push(group.source(leg));
            }
        }
        let mut evaluators = BTreeMap::new();
        for (owner, entries) in readers {
            let paths = group.paths_of(owner);
            evaluators.insert(owner, Evaluator::of_term(paths, &order.term, entries.into_iter())?);
        }
        Ok(Self { group, order, stream: order.stream(), evaluators, kept: vec![] })
    }

    /// Draws a block for each evaluator, and returns the number of its paths. Copies may use more
    /// random numbers than each other, so each block gets its own.
    fn draw(&mut self, first_path: u64, wanted: u64) -> usize {
        self.kept.clear();
        let wanted = self.evaluators.values().map(Evaluator::most_paths).fold(wanted, u64::min);
        let order = self.order;
        let key = [order.seed, order.series, order.replicate as u64, first_path, BLOCK_STREAM];
        let mut len = wanted.min(ZEROS.len() as u64) as usize;
        for evaluator in self.evaluators.values_mut() {
            self.stream.restart(&key);
            self.stream.seek(first_path / LANES as u64);
            evaluator.draw(wanted, &mut self.stream);
            len = evaluator.paths();
        }
        len
    }

    /// How many paths of one leg show an outcome of a difference.
    fn count(&mut self, lookout: &Lookout) -> u64 {
        let difference = &self.group.derivatives.simulated[lookout.payoff];
        let legs = difference.rungs.iter().flat_map(|rung| &rung.legs).map(|&(leg, _)| leg);
        let mut legs = difference.typical_leg().into_iter().chain(legs);
        let found = legs.find_map(|leg| {
            Some(self.evaluators.get_mut(&leg.paths)?.count(self.group.source(leg), lookout.region))
        });
        found.unwrap_or(0)
    }

    fn combine(&mut self, combination: &Combination, out: &mut [f64]) {
        out.fill(combination.constant);
        for &(source, weight) in &combination.legs {
            let column = self.column(source, out.len());
            out.iter_mut().zip(column).for_each(|(sum, value)| *sum += weight * value);
        }
        // Left in, rounding would pass for a variance, and hide that few paths differ from 0.
        let rounding = combination.rounding;
        out.iter_mut().for_each(|sum| *sum = if sum.abs() < rounding { 0.0 } else { *sum });
    }

    fn column(&mut self, source: Source, len: usize) -> &[f64] {
        if let Some(index) = self.kept.iter().rposition(|(kept, _)| *kept == source) {
            return &self.kept[index].1[..len];
        }
        if self.kept.len() == MOST_KEPT {
            self.kept.drain(..MOST_KEPT / 2);
        }
        let index = self.kept.len();
        self.kept.push((source, ZEROS));
        let values = &mut self.kept[index].1[..len];
        if let Some(evaluator) = self.evaluators.get_mut(&source.paths) {
            evaluator.payoff(self.group.source(source), values);
        }
        values
    }
}
