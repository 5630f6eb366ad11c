//! The paths drawn for one term.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::layout::Layout;
use super::order::Lookout;
use super::{Order, Output, Tally, Term};
use crate::EstimateError;
use crate::per_payoff::{PayoffId, PerPayoff};
use crate::rare::{Allowance, ENOUGH_SIGHTINGS, Outcome};
use crate::statistics::Moments;

/// The most by which doubling Sobol points is taken to divide a variance. Without such a limit, a
/// run would stop on the variances that are too low by luck.
const BEST_DOUBLING: f64 = 3.0;

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(crate) term: Arc<Term>,
    pub(super) id: u64,
    layout: Layout,
    /// Independent scramblings of Sobol points. Pseudo-random paths need only one.
    replicates: Vec<Replicate>,
    /// By payoff and outcome.
    sightings: BTreeMap<(PayoffId, usize), u64>,
    work: u64,
    before_last_round: Option<Snapshot>,
}

#[derive(Clone, Debug)]
struct Replicate {
    paths: u64,
    columns: Vec<Moments>,
}

#[derive(Clone, Debug)]
struct Snapshot {
    paths: u64,
    /// Of each column's mean.
    variances: Vec<f64>,
}

/// The estimated variance of a mean.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeanVariance {
    pub(crate) variance: f64,
    /// The degrees of freedom of that estimate.
    pub(crate) freedom: f64,
}

impl Series {
    pub(super) fn new(term: Term, id: u64, replicates: usize) -> Self {
        let mut series = Self {
            layout: Layout::of(&term),
            term: Arc::new(term),
            id,
            replicates: Vec::new(),
            sightings: BTreeMap::new(),
            work: 0,
            before_last_round: None,
        };
        series.set_replicates(replicates);
        series
    }

    pub(crate) fn paths(&self) -> u64 {
        self.replicate_paths().sum()
    }

    pub(crate) fn replicate_paths(&self) -> impl ExactSizeIterator<Item = u64> {
        self.replicates.iter().map(|replicate| replicate.paths)
    }

    pub(crate) fn work_per_path(&self) -> f64 {
        self.work as f64 / self.paths() as f64
    }

    pub(super) fn columns(&self) -> usize {
        self.layout.outputs().len()
    }

    pub(crate) fn has(&self, output: Output) -> bool {
        self.layout.column(output).is_some()
    }

    /// An output's moments in each replicate that has paths.
    fn moments(&self, output: Output) -> impl Iterator<Item = &Moments> {
        let column = self.layout.column(output);
        let started = self.replicates.iter().filter(|replicate| replicate.paths > 0);
        started.filter_map(move |replicate| Some(&replicate.columns[column?]))
    }

    /// An output's moments over all paths.
    pub(crate) fn pooled(&self, output: Output) -> Moments {
        let mut pooled = Moments::default();
        self.moments(output).for_each(|moments| pooled.merge(moments));
        pooled
    }

    pub(crate) fn replicate_means(&self, output: Output) -> Vec<f64> {
        self.moments(output).map(Moments::mean).collect()
    }

    pub(crate) fn variance_of_mean(&self, output: Output) -> MeanVariance {
        if !self.term.sampling.sobol {
            return variance_of_mean(&self.pooled(output));
        }
        let mut found = self.between_replicates(output);
        if let Some((before, column)) =
            self.before_last_round.as_ref().zip(self.layout.column(output))
        {
            let doublings = libm::log2(self.paths() as f64 / before.paths as f64);
            let least = before.variances[column] / libm::pow(BEST_DOUBLING, doublings);
            found.variance = found.variance.max(least);
        }
        found
    }

    fn between_replicates(&self, output: Output) -> MeanVariance {
        variance_of_mean(&Moments::of(&self.replicate_means(output)))
    }

    /// The largest allowance for those of a payoff's `outcomes` that these paths show too seldom.
    pub(crate) fn allowance(&self, payoff: PayoffId, outcomes: &[Outcome]) -> Allowance {
        let paths = self.paths().max(1) as f64;
        let each = outcomes.iter().enumerate();
        let each = each.map(|(index, outcome)| outcome.allowance(self.seen(payoff, index), paths));
        Allowance::largest(each, paths)
    }

    fn seen(&self, payoff: PayoffId, outcome: usize) -> u64 {
        self.sightings.get(&(payoff, outcome)).copied().unwrap_or(0)
    }

    /// The outcomes that later tasks should go on counting.
    pub(super) fn lookouts(&self, outcomes: &PerPayoff<Vec<Outcome>>) -> Arc<[Lookout]> {
        let mut lookouts = Vec::new();
        for payoff in self.term.payoffs() {
            for (index, outcome) in outcomes[payoff].iter().enumerate() {
                if self.seen(payoff, index) < ENOUGH_SIGHTINGS {
                    lookouts.push(Lookout { payoff, outcome: index, region: outcome.region });
                }
            }
        }
        lookouts.into()
    }

    /// Makes room for about `factor` times the paths in new replicates, and returns that number.
    pub(crate) fn add_replicates(&mut self, factor: f64) -> u64 {
        let replicates = (self.replicates.len() as f64 * factor).ceil() as usize;
        self.set_replicates(replicates);
        replicates as u64 * self.replicates[0].paths
    }

    fn set_replicates(&mut self, count: usize) {
        let empty = Replicate { paths: 0, columns: vec![Moments::default(); self.columns()] };
        self.replicates.resize(count, empty);
    }

    /// Forgets every payoff but these, which are sorted. Later paths are not evaluated for it.
    pub(crate) fn keep_only(&mut self, payoffs: &[PayoffId]) {
        let term = Arc::make_mut(&mut self.term);
        term.requests.retain(|request| payoffs.binary_search(&request.payoff).is_ok());
        let layout = Layout::of(term);
        let kept: Vec<_> =
            layout.outputs().iter().filter_map(|&output| self.layout.column(output)).collect();
        for replicate in &mut self.replicates {
            replicate.columns = kept.iter().map(|&column| replicate.columns[column]).collect();
        }
        if let Some(before) = &mut self.before_last_round {
            before.variances = kept.iter().map(|&column| before.variances[column]).collect();
        }
        self.layout = layout;
    }

    pub(super) fn begin_round(&mut self) {
        if self.term.sampling.sobol && self.paths() > 0 {
            let outputs = self.layout.outputs().iter();
            let variances = outputs.map(|&output| self.between_replicates(output).variance);
            self.before_last_round =
                Some(Snapshot { paths: self.paths(), variances: variances.collect() });
        }
    }

    pub(super) fn record(&mut self, order: &Order, tally: &Tally) -> Result<(), EstimateError> {
        if tally.columns.len() != self.columns() {
            return Err(EstimateError::Executor("a tally is for another task".into()));
        }
        let replicate = &mut self.replicates[order.replicate];
        replicate.paths += order.paths;
        for (all, new) in replicate.columns.iter_mut().zip(&tally.columns) {
            all.merge(new);
        }
        for (lookout, count) in order.lookouts.iter().zip(&tally.sightings) {
            *self.sightings.entry((lookout.payoff, lookout.outcome)).or_default() += count;
        }
        self.work += tally.work;
        Ok(())
    }
}

fn variance_of_mean(moments: &Moments) -> MeanVariance {
    let count = moments.count().max(1.0);
    MeanVariance { variance: moments.variance() / count, freedom: count - 1.0 }
}
