//! Carries laws along a list of steps.
//!
//! A drift that was taken out of the exponent moves the barriers instead, the other way. So the
//! levels of a law's terms never change, and each date adds one.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use stickbreak_increments::{Complex, Side};

use super::exponent::Exponent;
use super::factors::Factors;
use super::grid::{SIDES, index, scaled_exp};
use super::law::{Law, Term};
use super::layout::Layout;
use super::pieces::Pieces;
use super::plan::{Corridor, Run, Step};
use super::wall::Wall;
use crate::method::{Number, Reason, Stop};

/// A law is left in this many terms, as looking for some to merge would cost more than it saves.
const FEW_TERMS: usize = 4;

/// The most terms of one law, summed over the steps. It takes some seconds to carry that many.
const MOST_TERM_STEPS: usize = 1_500_000;

/// The relative error that rounding leaves in an entry after one step.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

pub(super) struct Route<'a> {
    layout: &'a Layout,
    exponents: &'a [Exponent<'a>],
    wall: Wall,
    steps: Vec<Step>,
    /// How far the drifts move X in all.
    moved: f64,
    /// The relative rounding error of a law at the end.
    noise: f64,
}

impl<'a> Route<'a> {
    pub(super) fn new(
        layout: &'a Layout,
        exponents: &'a [Exponent<'a>],
        wall: Wall,
        mut steps: Vec<Step>,
    ) -> Self {
        let (mut moved, mut variance) = (0.0, 1.0);
        for step in &mut steps {
            match step {
                Step::Free(span) => moved += exponents[span.stretch].drift * span.length,
                Step::Date(_) => variance += 1.0,
                Step::Run(_) => variance += libm::exp10(layout.line.digits),
            }
            if let Some(corridor) = step.corridor_mut() {
                corridor.levels = corridor.levels.map(|level| level - moved);
            }
        }
        Self { layout, exponents, wall, steps, moved, noise: ROUNDING * variance.sqrt() }
    }

    /// Carries each law to the end, where it may be read at `levels` only.
    pub(super) fn carry(
        &self,
        laws: &mut [Law],
        levels: impl Iterator<Item = f64>,
        stop: &Stop,
    ) -> Result<(), Reason> {
        let grid = &self.layout.grid;
        let mut asked = AskedLevels::new(&self.steps, levels.map(|level| level - self.moved));
        let (mut sampled, mut exponent, mut term_steps) = (None, Vec::new(), 0);
        for (number, step) in self.steps.iter().enumerate() {
            if let Step::Free(span) | Step::Run(Run { span, .. }) = step
                && sampled.replace(span.stretch) != Some(span.stretch)
            {
                exponent = self.exponents[span.stretch].on(grid);
            }
            match step {
                Step::Free(span) => {
                    let growth = scaled_exp(&exponent, span.length);
                    laws.iter_mut().for_each(|law| law.multiply(&growth));
                }
                Step::Date(corridor) => laws.iter_mut().for_each(|law| self.cut(law, corridor)),
                Step::Run(run) => {
                    let factors = Factors::new(self.layout, run, &exponent, self.wall);
                    for law in laws.iter_mut().filter(|_| !stop.is_set()) {
                        factors.carry(law)?;
                    }
                }
            }
            asked.pass(number, *step);
            laws.iter_mut().for_each(|law| self.merge(law, &asked));
            term_steps += laws.iter().map(|law| law.terms.len()).max().unwrap_or(0);
            if term_steps > MOST_TERM_STEPS || stop.is_set() {
                return Err("the drift crosses the corridor on too many dates".to_owned());
            }
        }
        Ok(())
    }

    /// Removes what lies beyond the barriers on one date.
    fn cut(&self, law: &mut Law, corridor: &Corridor) {
        let (grid, poles) = (&self.layout.grid, self.wall.at_poles());
        let mut spills = Vec::new();
        for side in SIDES.into_iter().filter(|&side| corridor.levels[index(side)].is_finite()) {
            let (level, cash) = (corridor.levels[index(side)], corridor.cash[index(side)]);
            let (near, beyond) = match side {
                Side::Up => ((Unbounded, Excluded(level.next_up())), (Excluded(level), Unbounded)),
                Side::Down => {
                    ((Excluded(level.next_down()), Unbounded), (Unbounded, Excluded(level)))
                }
            };
            let near = law.about(grid, near, level, side);
            let beyond = law.about(grid, beyond, level, side.opposite());
            let was_beyond = [0, 2].map(|entry| beyond.as_ref().map_or(0.0, |sum| sum[entry].re));

            let mut spill = vec![Complex::ZERO; grid.len()];
            for (sum, to, sign) in [(near, side, -1.0), (beyond, side.opposite(), 1.0)] {
                let Some(sum) = sum else { continue };
                let part = grid.part(to, &sum, poles);
                spill.iter_mut().zip(part).for_each(|(spill, part)| *spill += part * sign);
                law.doubt += self.wall.doubt(&sum[grid.tip(to)..][..1]);
            }
            let removed = |pole: usize| was_beyond[pole] - spill[2 * pole].re;
            match self.wall {
                Wall::Absorbs => law.paid += cash * removed(0),
                Wall::Reflects { pole } => {
                    let atom = removed(pole);
                    spill.iter_mut().for_each(|spill| *spill += atom);
                }
                // The cash holds below a lower level, and from an upper one to the far term.
                Wall::Pays if cash != 0.0 => {
                    let step = grid.units[0].iter().map(|unit| unit * (-side.sign() * cash));
                    spill.iter_mut().zip(step).for_each(|(spill, step)| *spill += step);
                }
                Wall::Pays => {}
            }
            spills.push(Term::new(grid, level, spill));
        }
        self.wall.close(grid, law, corridor);
        spills.into_iter().for_each(|spill| law.add(spill));
    }

    /// Merges neighbouring terms between which nothing will be asked.
    fn merge(&self, law: &mut Law, asked: &AskedLevels) {
        if law.terms.len() > FEW_TERMS {
            law.terms.dedup_by(|above, below| {
                let is_one = !asked.has_any(below.low, above.high);
                if is_one {
                    *below = below.merged(&self.layout.grid, above);
                }
                is_one
            });
        }
    }

    /// The integral of [`Law::read`], for a law that has been carried.
    pub(super) fn read(&self, law: &Law, level: f64, kernel: &[Complex]) -> [Number; 3] {
        law.read(&self.layout.grid, level - self.moved, kernel, self.noise)
    }

    /// The mean of the payoff at X + `shift`, and its two derivatives in the shift. The levels that
    /// it reads are those of the pieces, less the shift.
    pub(super) fn mean(&self, law: &Law, pieces: &Pieces, shift: f64) -> [Number; 3] {
        let mut sums = [Number::default(); 3];
        for piece in &pieces.0 {
            let parts = if piece.level.is_finite() {
                self.read(law, piece.level - shift, &piece.transform(&self.layout.grid))
            } else {
                let [cash, shares] = piece.worth_at(shift + self.moved);
                let (cash, shares) = (cash * law.total(0), shares * law.total(1));
                let error = self.noise * (cash.abs() + shares.abs());
                [cash + shares, shares, shares].map(|value| Number { value, error })
            };
            let jump: f64 = piece.worth_at(piece.level.min(shift)).map(f64::abs).iter().sum();
            for (sum, part) in sums.iter_mut().zip(parts) {
                *sum = *sum + part;
                sum.error += law.doubt * jump;
            }
        }
        sums
    }
}

/// The levels that are still to be asked about, each with the last step that does.
struct AskedLevels(BTreeMap<i64, usize>);

impl AskedLevels {
    fn new(steps: &[Step], at_end: impl Iterator<Item = f64>) -> Self {
        let mut last_uses = BTreeMap::new();
        for (number, mut step) in steps.iter().copied().enumerate() {
            let levels = step.corridor_mut().into_iter().flat_map(|corridor| corridor.levels);
            last_uses.extend(levels.map(|level| (rank(level), number)));
        }
        last_uses.extend(at_end.map(|level| (rank(level), usize::MAX)));
        Self(last_uses)
    }

    fn pass(&mut self, number: usize, mut step: Step) {
        for level in step.corridor_mut().into_iter().flat_map(|corridor| corridor.levels) {
            if self.0.get(&rank(level)) == Some(&number) {
                self.0.remove(&rank(level));
            }
        }
    }

    fn has_any(&self, low: f64, high: f64) -> bool {
        self.0.range(rank(low)..=rank(high)).next().is_some()
    }
}

/// An integer in the order of the number.
fn rank(level: f64) -> i64 {
    let size = level.abs().to_bits() as i64;
    if level < 0.0 { -size } else { size }
}
