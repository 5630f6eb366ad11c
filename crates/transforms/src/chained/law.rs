//! What is carried from step to step: a transform Σ exp(uc)·H_c(u), with a term for each level c
//! at which the law, or the payoff, is not smooth. Each H_c grows at most as a power.

use std::ops::RangeBounds;

use stickbreak_increments::{Complex, Side};

use super::grid::{Grid, POLES, SIDES, scaled_exp};
use crate::method::Number;

/// A level beyond all others. A term there has entries only at the poles.
pub(super) const FAR: f64 = 1e30;

/// Smaller entries are dropped, since arithmetic on subnormal numbers is slow.
const NEGLIGIBLE: f64 = 1e-100;

/// The terms of the levels from `low` to `high`, as one.
///
/// On L it holds their transform over exp(u·low), on R over exp(u·high), and at the poles as it is.
/// That serves as long as nothing is asked about a level between the two.
#[derive(Clone)]
pub(super) struct Term {
    pub(super) low: f64,
    pub(super) high: f64,
    entries: Vec<Complex>,
}

impl Term {
    /// exp(u·level) times the function.
    pub(super) fn new(grid: &Grid, level: f64, mut entries: Vec<Complex>) -> Self {
        for (entry, pole) in entries[POLES].iter_mut().zip(&grid.nodes) {
            *entry *= libm::exp(pole.re * level);
        }
        Self { low: level, high: level, entries }
    }

    /// The term far out on this side, with these entries at the poles.
    pub(super) fn far(grid: &Grid, side: Side, at_poles: [f64; 2]) -> Self {
        let mut entries = grid.at_pole(0, at_poles[0]);
        entries[2..POLES.end].fill(at_poles[1].into());
        Self { low: side.sign() * FAR, high: side.sign() * FAR, entries }
    }

    /// Adds to `sum` its transform over exp(u·level), at the poles and on one contour. That must be
    /// the contour of the side on which the level lies.
    fn add_about(&self, grid: &Grid, level: f64, side: Side, sum: &mut [Complex]) {
        for entry in POLES {
            sum[entry] += self.entries[entry] * libm::exp(-grid.nodes[entry].re * level);
        }
        let (own, anchor) =
            (grid.contour(side), if side == Side::Up { self.high } else { self.low });
        let pairs = sum[own.clone()].iter_mut().zip(&self.entries[own.clone()]);
        if anchor == level {
            pairs.for_each(|(sum, entry)| *sum += entry);
        } else if anchor.abs() < FAR {
            let shifts = scaled_exp(&grid.nodes[own], anchor - level);
            pairs.zip(shifts).for_each(|((sum, entry), shift)| *sum += entry * shift);
        }
    }

    /// This term and one above it, as one.
    pub(super) fn merged(&self, grid: &Grid, above: &Self) -> Self {
        let mut entries = vec![Complex::ZERO; grid.len()];
        for term in [self, above] {
            term.add_about(grid, self.low, Side::Down, &mut entries);
            term.add_about(grid, above.high, Side::Up, &mut entries);
        }
        POLES.for_each(|entry| entries[entry] = self.entries[entry] + above.entries[entry]);
        Self { low: self.low, high: above.high, entries }
    }
}

/// The law of the paths that are still alive, or a payoff's value as a function of minus X.
#[derive(Clone, Default)]
pub(super) struct Law {
    /// By rising level.
    pub(super) terms: Vec<Term>,
    /// Today's worth of the cash for the paths that have hit.
    pub(super) paid: f64,
    /// What the steps know of their own errors: a mass for a law, and money for a payoff.
    pub(super) doubt: f64,
}

impl Law {
    pub(super) fn of(term: Term) -> Self {
        Self { terms: vec![term], ..Self::default() }
    }

    /// A unit of mass at `level`, or its derivative of this order in the level.
    pub(super) fn at(grid: &Grid, level: f64, order: u32) -> Self {
        Self::of(Term::new(grid, level, grid.nodes.iter().map(|node| node.powu(order)).collect()))
    }

    pub(super) fn multiply(&mut self, factors: &[Complex]) {
        for term in &mut self.terms {
            term.entries.iter_mut().zip(factors).for_each(|(entry, factor)| *entry *= factor);
        }
    }

    /// Adds a term, whose level must lie within no other.
    pub(super) fn add(&mut self, term: Term) {
        let place = self.terms.partition_point(|other| other.high < term.low);
        match self.terms.get_mut(place) {
            Some(same) if (same.low, same.high) == (term.low, term.high) => {
                same.entries.iter_mut().zip(term.entries).for_each(|(sum, entry)| *sum += entry);
            }
            _ => self.terms.insert(place, term),
        }
    }

    /// The sum of the terms at these levels over exp(u·level), unless there is none. It is given at
    /// the poles and on the contour of `side`, which is where `level` lies from them.
    pub(super) fn about(
        &self,
        grid: &Grid,
        levels: impl RangeBounds<f64>,
        level: f64,
        side: Side,
    ) -> Option<Vec<Complex>> {
        let mut sum = None;
        for term in self.terms.iter().filter(|term| levels.contains(&term.low)) {
            let sum = sum.get_or_insert_with(|| vec![Complex::ZERO; grid.len()]);
            term.add_about(grid, level, side, sum);
        }
        for entry in sum.iter_mut().flatten().filter(|entry| entry.l1_norm() < NEGLIGIBLE) {
            *entry = Complex::ZERO;
        }
        sum
    }

    /// The sum of all terms at a pole.
    pub(super) fn total(&self, pole: usize) -> f64 {
        self.terms.iter().map(|term| term.entries[2 * pole].re).sum()
    }

    /// ∫ F(u)·exp(-u·level)·kernel(u)·uⁿ du along R, for n = 0, 1 and 2. Terms above the level
    /// are taken along L and at the poles, where they die out.
    ///
    /// `noise` is the relative rounding error of the entries.
    pub(super) fn read(
        &self,
        grid: &Grid,
        level: f64,
        kernel: &[Complex],
        noise: f64,
    ) -> [Number; 3] {
        let mut sums = [Number::default(); 3];
        for side in SIDES {
            let (about, poles) = match side {
                Side::Up => (self.about(grid, ..=level, level, side), 0..0),
                Side::Down => (self.about(grid, level.next_up().., level, side), POLES),
            };
            let Some(about) = about else { continue };
            let (own, tip) = (grid.contour(side), grid.tip(side) - 1);
            // If the integrand has not died at the tip, as much again may lie beyond.
            let beyond = own.len() as f64;
            for entry in poles.chain(own).step_by(2) {
                let mut term = 2.0 * about[entry] * kernel[entry] * grid.weights[entry];
                let unsure = if entry == tip { beyond } else { noise };
                for sum in &mut sums {
                    sum.value += term.re;
                    sum.error += term.l1_norm() * unsure;
                    term *= grid.nodes[entry];
                }
            }
        }
        sums
    }
}
