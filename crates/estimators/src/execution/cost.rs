//! What paths cost, by a model that never reads a clock.
//!
//! *Work* is what users see and budget: increments, rejected proposals and single jumps. *Effort*
//! stands for time. It adds the evaluation of payoffs to the work, in the same unit.

use std::iter::Sum;

use super::term::Request;
use super::{Quantity, Sharing, Term};
use crate::Group;
use crate::paths::{Links, Sampling, Smoothing};

/// The effort of evaluating one payoff on one path, as timed for barriers under NIG: plainly, and
/// smoothed, which takes a closed form and a few passes over the faces.
const PLAIN_EVALUATION: f64 = 0.4;
const SMOOTHED_EVALUATION: f64 = 3.0;
const SMOOTHED_EVALUATION_PER_FACE: f64 = 0.5;
/// Over tables it is about a dozen look-ups, each as dear as an increment, or half that for cuts.
const TABULATED_EVALUATION: f64 = 12.0;
const TABULATED_CUTS: f64 = 6.0;
/// What each further link of a chained path adds to the plain effort.
const EVALUATION_PER_LINK: f64 = 0.15;
/// On dates, a block has as many rows as its longest path has faces: about twice the mean.
const LONGEST_OVER_MEAN: f64 = 2.0;
/// A cap that keeps one freak pilot from making every later path look unaffordable.
const MOST_WORK_PER_INCREMENT: f64 = 1e6;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cost {
    pub(crate) work: f64,
    pub(crate) effort: f64,
}

impl Cost {
    pub(crate) fn times(self, factor: f64) -> Self {
        Self { work: self.work * factor, effort: self.effort * factor }
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |total, cost| Self {
            work: total.work + cost.work,
            effort: total.effort + cost.effort,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CostModel {
    /// 2 if a payoff accrues, since each path then comes with a second one.
    pub(crate) copies: f64,
    pub(crate) links: Links,
    pub(crate) sharing: Sharing,
    pub(crate) single_jumps: f64,
    /// The mean increments of a link with no limit on its sticks: infinite, unless on dates.
    pub(crate) most_increments: f64,
    /// Rejections included, as last measured.
    pub(crate) work_per_increment: f64,
}

impl CostModel {
    pub(super) fn new(group: &Group<'_>) -> Self {
        let accrues = group.simulated.values().any(|entry| entry.payoff.accrual().is_some());
        let end = group.paths.end_of_sticks();
        Self {
            copies: if accrues { 2.0 } else { 1.0 },
            links: Links::ONE,
            sharing: Sharing::of(group),
            single_jumps: group.paths.single_jumps(),
            most_increments: end.map_or(f64::INFINITY, |end| end.mean_increments),
            work_per_increment: 1.0,
        }
    }

    /// Learns how much work an increment takes, from the mean work of a path.
    pub(crate) fn calibrate(&mut self, quantity: Quantity, path_work: f64) {
        let of_increments = path_work / self.copies - self.single_jumps;
        self.work_per_increment =
            (of_increments / self.increments(quantity)).clamp(1.0, MOST_WORK_PER_INCREMENT);
    }

    fn increments(&self, quantity: Quantity) -> f64 {
        let of_link = f64::from(quantity.increments()).min(self.most_increments);
        self.links.of_one_increment + self.links.of_sticks * of_link
    }

    /// The expected work of one path.
    pub(crate) fn path_work(&self, quantity: Quantity) -> f64 {
        let of_increments = self.increments(quantity) * self.work_per_increment;
        self.copies * (of_increments + self.single_jumps)
    }

    /// The effort that each payoff adds to one path.
    pub(crate) fn payoff_effort(&self, quantity: Quantity, sampling: Sampling) -> f64 {
        let faces = f64::from(quantity.increments()).min(LONGEST_OVER_MEAN * self.most_increments);
        let links = self.links.of_one_increment + self.links.of_sticks;
        let shared =
            |of_cuts: f64| PLAIN_EVALUATION + (of_cuts - PLAIN_EVALUATION) * self.sharing.cuts;
        let once = match sampling.smoothing {
            Smoothing::None => PLAIN_EVALUATION + EVALUATION_PER_LINK * (links - 1.0),
            Smoothing::Normals => {
                shared(SMOOTHED_EVALUATION + SMOOTHED_EVALUATION_PER_FACE * faces)
            }
            Smoothing::Tables if self.sharing.is_grid() => shared(TABULATED_CUTS),
            Smoothing::Tables => TABULATED_EVALUATION,
        };
        once * f64::from(quantity.evaluations())
    }

    /// The cost of one path on which this many payoffs are evaluated.
    pub(crate) fn of_payoffs(
        &self,
        quantity: Quantity,
        sampling: Sampling,
        payoffs: usize,
    ) -> Cost {
        let work = self.path_work(quantity);
        Cost { work, effort: work + self.payoff_effort(quantity, sampling) * payoffs as f64 }
    }

    /// The cost of one path of a term.
    pub(crate) fn of_path(&self, term: &Term) -> Cost {
        let rungs = term.requests.iter().filter_map(Request::rungs);
        let copies: usize = rungs.map(|rungs| 2 * rungs.len()).sum();
        self.of_payoffs(term.quantity, term.sampling, term.requests.len() + copies)
    }
}
