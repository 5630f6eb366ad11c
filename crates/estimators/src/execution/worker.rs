//! Runs one task: block by block it draws, looks out for rare outcomes, evaluates and tallies.

use stickbreak_increments::Side;
use stickbreak_random::{LANES, Stream};

use super::evaluation::{Column, Evaluator, ZEROS};
use super::layout::Columns;
use super::{Adjustment, Order, Output, Quantity, SURVEY_DEPTHS, Tally};
use crate::per_payoff::PayoffId;
use crate::rare::ENOUGH_SIGHTINGS;
use crate::{EstimateError, Group};

pub(crate) fn execute(group: &Group<'_>, order: &Order) -> Result<Tally, EstimateError> {
    if order.term.is_of_differences() {
        return super::bumped::execute(group, order);
    }
    let mut worker = Worker::new(group, order)?;
    let mut done = 0;
    while done < order.paths {
        worker.draw(order.first_path + done, order.paths - done);
        worker.look_out();
        match order.term.quantity {
            Quantity::Bridge | Quantity::Level(_) => worker.tally_values(),
            Quantity::Difference { coarse, .. } => worker.tally_differences(coarse),
            Quantity::Survey { stride } => worker.tally_survey(stride),
        }
        done += worker.evaluator.paths() as u64;
    }
    worker.finish()
}

struct Worker<'a> {
    group: &'a Group<'a>,
    order: &'a Order,
    stream: Stream,
    evaluator: Evaluator<'a>,
    columns: Columns,
    sightings: Vec<u64>,
    increments: u64,
    /// Room for each control, and for each payoff's values before the paths are coarsened.
    controls: Vec<Column>,
    fine_values: Vec<Column>,
}

impl<'a> Worker<'a> {
    fn new(group: &'a Group<'a>, order: &'a Order) -> Result<Self, EstimateError> {
        let term = &order.term;
        if !term.payoffs().all(|payoff| group.simulated.contains(payoff)) {
            return Err(EstimateError::foreign_task());
        }
        let entries = term.payoffs().map(|payoff| &group.simulated[payoff]);
        Ok(Self {
            group,
            order,
            stream: order.stream(),
            evaluator: Evaluator::of_term(&group.paths, term, entries)?,
            columns: Columns::of(term),
            sightings: vec![0; order.lookouts.len()],
            increments: 0,
            controls: vec![ZEROS; term.controls.len()],
            fine_values: Vec::new(),
        })
    }

    fn draw(&mut self, first_path: u64, wanted: u64) {
        let wanted = wanted.min(self.evaluator.most_paths());
        self.stream.seek(first_path / LANES as u64);
        self.evaluator.draw(wanted, &mut self.stream);
        self.increments += self.evaluator.work();
    }

    fn look_out(&mut self) {
        for (lookout, count) in self.order.lookouts.iter().zip(&mut self.sightings) {
            if *count < ENOUGH_SIGHTINGS {
                let entry = &self.group.simulated[lookout.payoff];
                *count += self.evaluator.count(entry, lookout.region);
            }
        }
    }

    fn tally_values(&mut self) {
        let (term, len) = (&self.order.term, self.evaluator.paths());
        self.evaluator.controls(&term.controls, &mut self.controls);
        for (index, control) in self.controls.iter().enumerate() {
            self.columns.add(Output::Control(index), &control[..len]);
        }
        let values = &mut { ZEROS }[..len];
        for request in &term.requests {
            self.evaluator.payoff(&self.group.simulated[request.payoff], values);
            self.columns.add(Output::Value(request.payoff), values);
            if let Some(adjustment) = &request.adjustment {
                adjust(values, adjustment, &self.controls);
                self.columns.add(Output::Adjusted(request.payoff), values);
            }
            if let Some(chain) = self.evaluator.chain().filter(|_| term.has_gaps) {
                chain.gaps(&self.group.simulated[request.payoff], values);
                self.columns.add(Output::Gap(request.payoff), values);
            }
        }
    }

    fn tally_differences(&mut self, coarse: u32) {
        self.keep_fine_values();
        self.compare_at(coarse, |columns, payoff, differences| {
            columns.add(Output::Value(payoff), differences);
        });
    }

    fn tally_survey(&mut self, stride: u32) {
        let len = self.evaluator.paths();
        self.keep_fine_values();
        for (payoff, values) in self.order.term.payoffs().zip(&self.fine_values) {
            self.columns.add(Output::Value(payoff), &values[..len]);
        }
        let whole_excess = self.excess();
        for index in (0..SURVEY_DEPTHS).rev() {
            self.compare_at(index * stride, |columns, payoff, errors| {
                errors.iter_mut().for_each(|error| *error = error.abs());
                columns.add(Output::Error { payoff, index }, errors);
            });
            let mut left = self.excess();
            for (found, &whole) in left.iter_mut().zip(&whole_excess) {
                let is_measurable = whole > 0.0 && whole.is_finite();
                let share = if is_measurable { (1.0 - *found / whole).max(0.0) } else { 0.0 };
                *found = share * share;
            }
            self.columns.add(Output::ErrorLeft { index }, &left[..len]);
        }
    }

    /// How far each path's extrema lie beyond 0 and its end. It is 0 with no sticks, and the same
    /// on both sides; the smaller extremum has it without cancellation.
    fn excess(&mut self) -> Column {
        if let Some(chain) = self.evaluator.chain() {
            return chain.excess();
        }
        let mut excess = ZEROS;
        let suprema = self.evaluator.triplets(Side::Up).extrema();
        excess[..suprema.len()].copy_from_slice(suprema);
        for (excess, infimum) in
            excess.iter_mut().zip(self.evaluator.triplets(Side::Down).extrema())
        {
            *excess = excess.min(-infimum);
        }
        excess
    }

    fn keep_fine_values(&mut self) {
        let len = self.evaluator.paths();
        self.fine_values.resize(self.order.term.requests.len(), ZEROS);
        for (payoff, values) in self.order.term.payoffs().zip(&mut self.fine_values) {
            self.evaluator.payoff(&self.group.simulated[payoff], &mut values[..len]);
        }
    }

    /// Coarsens the paths, and hands `tally` each payoff's fine values less its coarse ones.
    fn compare_at(&mut self, sticks: u32, tally: impl Fn(&mut Columns, PayoffId, &mut [f64])) {
        self.evaluator.coarsen(sticks);
        let differences = &mut { ZEROS }[..self.evaluator.paths()];
        for (payoff, fine) in self.order.term.payoffs().zip(&self.fine_values) {
            self.evaluator.payoff(&self.group.simulated[payoff], differences);
            for (difference, fine) in differences.iter_mut().zip(fine) {
                *difference = fine - *difference;
            }
            tally(&mut self.columns, payoff, differences);
        }
    }

    fn finish(self) -> Result<Tally, EstimateError> {
        if let Some(output) = self.columns.not_finite() {
            let owner = output.payoff().or(self.order.term.payoffs().next());
            let payoff = owner.map_or(0, |payoff| self.group.simulated[payoff].number);
            return Err(EstimateError::NotFinite { payoff });
        }
        let work = self.increments + self.stream.work();
        Ok(Tally { columns: self.columns.moments, sightings: self.sightings, work })
    }
}

fn adjust(values: &mut [f64], adjustment: &Adjustment, controls: &[Column]) {
    match *adjustment {
        Adjustment::Slopes(ref slopes) => {
            for (slope, control) in slopes.iter().zip(controls) {
                for (value, control) in values.iter_mut().zip(control) {
                    *value -= slope * control;
                }
            }
        }
        Adjustment::Clamp { low, high } => {
            values.iter_mut().for_each(|value| *value = value.max(low).min(high));
        }
        Adjustment::Rungs(_) => {}
    }
}
