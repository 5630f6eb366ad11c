//! Evaluates differences: each bumped copy draws its block from the same random numbers.

use std::collections::BTreeMap;

use stickbreak_random::{LANES, Stream};

use super::evaluation::{Column, Evaluator, ZEROS};
use super::{Adjustment, Order};
use crate::per_payoff::PayoffId;
use crate::sensitivities::{Combination, Source};
use crate::statistics::ROUNDING;
use crate::{EstimateError, Group};

/// The columns that are kept for use in several differences: those of a few payoffs.
const MOST_KEPT: usize = 32;
/// The key that sets the stream of a block apart from that of a task.
const BLOCK_STREAM: u64 = u64::MAX;

/// Stands beside the evaluator of the problem's own paths, which its methods call `own`.
pub(super) struct Bumped<'a> {
    group: &'a Group<'a>,
    order: &'a Order,
    has_differences: bool,
    /// For the copies whose paths the task needs.
    evaluators: BTreeMap<usize, Evaluator<'a>>,
    /// Values on the present paths.
    kept: Vec<(Source, Column)>,
    /// What the copies added to the stream's work. Budgets count only the problem's own paths.
    pub(super) stream_work: u64,
}

impl<'a> Bumped<'a> {
    pub(super) fn new(group: &'a Group<'a>, order: &'a Order) -> Result<Self, EstimateError> {
        let term = &order.term;
        let (mut evaluators, mut has_differences) = (BTreeMap::new(), false);
        for request in &term.requests {
            let Some(difference) = &group.simulated[request.payoff].difference else { continue };
            has_differences = true;
            let widest = match request.adjustment {
                Some(Adjustment::StepError) => &difference.step_error,
                _ => &difference.estimate,
            };
            for index in widest.legs.iter().filter_map(|(source, _)| source.paths) {
                if let std::collections::btree_map::Entry::Vacant(place) = evaluators.entry(index) {
                    let copy = &group.derivatives.copies[index];
                    place.insert(Evaluator::of_term(&copy.paths, term, copy.simulated.values())?);
                }
            }
        }
        Ok(Self { group, order, has_differences, evaluators, kept: Vec::new(), stream_work: 0 })
    }

    /// The most paths that every copy can draw in one block.
    pub(super) fn most_paths(&self) -> u64 {
        self.evaluators.values().map(Evaluator::most_paths).min().unwrap_or(u64::MAX)
    }

    /// Draws each copy's block, and leaves the stream where they all began.
    ///
    /// Copies may use more random numbers than each other, so each block gets its own.
    pub(super) fn draw(&mut self, first_path: u64, wanted: u64, stream: &mut Stream) {
        self.kept.clear();
        if self.evaluators.is_empty() {
            return;
        }
        let order = self.order;
        let key = [order.seed, order.series, order.replicate as u64, first_path, BLOCK_STREAM];
        let work_before = stream.work();
        for evaluator in self.evaluators.values_mut() {
            stream.restart(&key);
            stream.seek(first_path / LANES as u64);
            evaluator.draw(wanted, stream);
        }
        stream.restart(&key);
        self.stream_work += stream.work() - work_before;
    }

    pub(super) fn coarsen(&mut self, sticks: u32) {
        self.kept.clear();
        self.evaluators.values_mut().for_each(|evaluator| evaluator.coarsen(sticks));
    }

    /// A payoff or a difference on each path.
    pub(super) fn values(&mut self, own: &mut Evaluator<'_>, payoff: PayoffId, out: &mut [f64]) {
        let entry = &self.group.simulated[payoff];
        match &entry.difference {
            Some(difference) => self.combine(own, &difference.estimate, out),
            None if self.has_differences => {
                let source = Source { copy: None, payoff, paths: None };
                out.copy_from_slice(self.column(own, source));
            }
            None => own.payoff(entry, out),
        }
    }

    /// What doubling the step adds to a difference on each path.
    pub(super) fn step_error(
        &mut self,
        own: &mut Evaluator<'_>,
        payoff: PayoffId,
        out: &mut [f64],
    ) {
        if let Some(difference) = &self.group.simulated[payoff].difference {
            self.combine(own, &difference.step_error, out);
        }
    }

    fn combine(&mut self, own: &mut Evaluator<'_>, combination: &Combination, out: &mut [f64]) {
        out.fill(combination.constant);
        let mut size = 0.0;
        for &(source, weight) in &combination.legs {
            size += weight.abs() * self.group.source(source).scale;
            for (sum, value) in out.iter_mut().zip(self.column(own, source)) {
                *sum += weight * value;
            }
        }
        // Left in, rounding would pass for a variance, and hide that few paths differ from 0.
        let rounding = ROUNDING * size;
        out.iter_mut().for_each(|sum| *sum = if sum.abs() < rounding { 0.0 } else { *sum });
    }

    fn column(&mut self, own: &mut Evaluator<'_>, source: Source) -> &[f64] {
        let len = own.paths();
        if let Some(index) = self.kept.iter().position(|(kept, _)| *kept == source) {
            return &self.kept[index].1[..len];
        }
        if self.kept.len() == MOST_KEPT {
            self.kept.clear();
        }
        let (entry, index) = (self.group.source(source), self.kept.len());
        self.kept.push((source, ZEROS));
        let values = &mut self.kept[index].1[..len];
        match source.paths.and_then(|copy| self.evaluators.get_mut(&copy)) {
            Some(evaluator) => evaluator.payoff(entry, values),
            None => own.payoff(entry, values),
        }
        values
    }
}
