//! Carries a law through a run, by the Wiener–Hopf factors at each rate q of an inversion in time.
//!
//! Let k(z) be z, or (1 - exp(-Δz))/Δ on dates with the step Δ, and let φ⁺φ⁻ be k(q)/k(q - ψ). A law F
//! becomes G/k(q - ψ), where G differs from F only beyond the barriers. About an upper barrier alone,
//! G is (1/φ⁺)·Π₋(φ⁺F). With two, each one's correction is corrected by the other in turn.

use stickbreak_increments::{Complex, Side, complex};

use super::grid::{AtPoles, Grid, POLES, SIDES, index, scaled_exp};
use super::law::{Law, Term};
use super::layout::Layout;
use super::plan::{Corridor, Run};
use super::wall::Wall;
use crate::method::Reason;
use crate::numerics::inversion::{Inversion, Line};
use crate::numerics::sheet::Operand::{Entries, Rows};
use crate::numerics::sheet::Sheet;

/// Each round follows paths across the corridor and back. So many are needed only if almost none
/// stays within it.
const MOST_ROUNDS: usize = 100;

pub(super) struct Factors<'a> {
    grid: &'a Grid,
    run: &'a Run,
    wall: Wall,
    inversion: Inversion,
    /// exp(length·ψ).
    growth: Vec<Complex>,
    /// 1/k(q - ψ).
    resolvent: Sheet,
    /// k(q) and k(q - interest).
    killings: Vec<[Complex; 2]>,
    /// The factor of each side that has a barrier.
    factors: [Option<Sheet>; 2],
    /// A correction this much smaller than the first is the last.
    tolerance: f64,
    /// The frequency at which a value varies in x.
    frequency: f64,
}

impl<'a> Factors<'a> {
    pub(super) fn new(layout: &'a Layout, run: &'a Run, exponent: &[Complex], wall: Wall) -> Self {
        let (grid, length) = (&layout.grid, run.span.length);
        let growth = exponent[POLES].iter().map(|value| value.re).fold(run.interest, f64::max);
        let inversion = Line { growth, ..layout.line }.at(length);
        let rates = Sheet::repeating(&inversion.rates, grid.len()).minus(Rows(exponent));
        let step = run.dates.map(|dates| length / dates as f64);
        // On dates the symbol tends to 1, so that its logarithm dies out with exp(Δψ).
        let (symbol, unit) = match step {
            Some(step) => (scaled(rates, step).one_minus_exp_of_negative(), step),
            None => (rates, 1.0),
        };
        let killing = |z: Complex| step.map_or(z, |step| -complex::exp_m1(-step * z) / step);

        let logs = symbol.clone().ln().times(Rows(&grid.units[0]));
        let minus_nodes = Vec::from_iter(grid.nodes.iter().map(|node| -node));
        let factor = |side: Side| {
            let has_barrier = run.corridor.levels[index(side)].is_finite();
            has_barrier
                .then(|| grid.parts(side, &logs, AtPoles::Values).times(Rows(&minus_nodes)).exp())
        };
        Self {
            grid,
            run,
            wall,
            growth: scaled_exp(exponent, length),
            resolvent: scaled(symbol.recip(), unit),
            killings: inversion.rates.iter().map(|&q| [q, q - run.interest].map(killing)).collect(),
            inversion,
            frequency: layout.frequency,
            factors: SIDES.map(factor),
            // The inversion multiplies errors by 10^(digits/2).
            tolerance: libm::exp10(-1.5 * layout.line.digits).max(f64::EPSILON),
        }
    }

    pub(super) fn carry(&self, law: &mut Law) -> Result<(), Reason> {
        let (grid, corridor) = (self.grid, &self.run.corridor);
        let mut spills = SIDES.map(|side| self.spill(law, side));
        if let [Some(lower), Some(upper)] = &mut spills {
            self.settle(&mut lower.sheet, &mut upper.sheet)?;
        }
        law.multiply(&self.growth);
        let earliest = libm::exp(self.run.interest * self.run.span.length);
        let cash = corridor.cash.map(|cash| cash * earliest);
        self.wall.close(grid, law, &Corridor { cash, ..*corridor });

        for (side, spill) in SIDES.into_iter().zip(spills) {
            let (Some(spill), Some(factor)) = (spill, &self.factors[index(side)]) else { continue };
            let Spill { mut sheet, was_beyond } = spill;
            let removed = |pole: usize| {
                Vec::from_iter(sheet.row(2 * pole).iter().map(|kept| was_beyond[pole] - kept))
            };
            match self.wall {
                Wall::Absorbs => {
                    let hits = removed(0).into_iter().zip(&self.killings);
                    let worth = Vec::from_iter(hits.map(|(hit, [_, killing])| hit / killing));
                    law.paid += corridor.cash[index(side)] * self.inversion.value(&worth);
                }
                Wall::Reflects { pole } => {
                    let atoms = removed(pole).into_iter().zip(factor.row(2 * pole));
                    let atoms = Vec::from_iter(atoms.map(|(removed, factor)| removed * factor));
                    let atoms = Sheet::repeating(&atoms, grid.len()).over(Entries(factor));
                    sheet = sheet.plus(Entries(&atoms));
                }
                Wall::Pays => {}
            }
            let sheet = sheet.times(Entries(&self.resolvent));
            law.doubt += self.unsettled(&sheet);
            law.add(Term::new(grid, corridor.levels[index(side)], self.invert(&sheet)));
        }
        Ok(())
    }

    /// G's term on the barrier of this side, if there is one, before the other barrier corrects it.
    fn spill(&self, law: &mut Law, side: Side) -> Option<Spill> {
        let (grid, factor) = (self.grid, self.factors[index(side)].as_ref()?);
        let Corridor { levels: [lower, upper], cash: [cash_below, cash_above] } = self.run.corridor;
        let (level, beyond) = match side {
            Side::Up => (upper, upper.next_up()..f64::INFINITY),
            Side::Down => (lower, f64::NEG_INFINITY..lower),
        };
        let inside = law.about(grid, lower..=upper, level, side);
        let beyond = law.about(grid, beyond, level, side.opposite());
        let was_beyond = [0, 2].map(|entry| beyond.as_ref().map_or(0.0, |sum| sum[entry].re));

        let mut sheet = Sheet::zeros(grid.len(), factor.columns());
        for (sum, to, sign) in [(inside, side, -1.0), (beyond, side.opposite(), 1.0)] {
            let Some(sum) = sum else { continue };
            let weighted = factor.clone().times(Rows(&sum));
            law.doubt += self.wall.doubt(&weighted.row(grid.tip(to)));
            let part = grid.parts(to, &weighted, self.wall.at_poles());
            sheet = sheet.plus(Entries(&scaled(part, sign)));
        }
        // A payoff less the cash is cut to 0. The upper cash stays behind as a far term.
        let cash = match side {
            Side::Up => -cash_above,
            Side::Down if upper.is_finite() => cash_below - cash_above,
            Side::Down => cash_below,
        };
        if self.wall == Wall::Pays && cash != 0.0 {
            let residues = self.killings.iter().map(|[plain, earning]| cash * plain / earning);
            let residues = Sheet::repeating(&Vec::from_iter(residues), grid.len());
            sheet = sheet.plus(Entries(&residues.times(Rows(&grid.units[0]))));
        }
        Some(Spill { sheet: sheet.over(Entries(factor)), was_beyond })
    }

    /// Lets the terms on the two barriers correct each other.
    fn settle(&self, lower: &mut Sheet, upper: &mut Sheet) -> Result<(), Reason> {
        let (grid, [low, high]) = (self.grid, self.run.corridor.levels);
        let [Some(minus), Some(plus)] = &self.factors else { return Ok(()) };
        // Minus a side's factor, times the shift from the other barrier to its own.
        let across = |side: Side, factor: &Sheet| {
            let mut shifts = vec![Complex::ZERO; grid.len()];
            for entries in [POLES, grid.contour(side)] {
                let own = scaled_exp(&grid.nodes[entries.clone()], side.sign() * (low - high));
                shifts[entries].iter_mut().zip(own).for_each(|(shift, own)| *shift = -own);
            }
            factor.clone().times(Rows(&shifts))
        };
        let (down, up) = (across(Side::Down, minus), across(Side::Up, plus));
        let correction = |side: Side, other: Sheet| {
            let (across, factor) = if side == Side::Up { (&up, plus) } else { (&down, minus) };
            grid.parts(side, &other.times(Entries(across)), self.wall.at_poles())
                .over(Entries(factor))
        };
        let add = |sum: &mut Sheet, change: &Sheet| *sum = change.clone().plus(Entries(sum));

        add(lower, &correction(Side::Down, upper.clone()));
        let (mut change, size) = (lower.clone(), lower.largest().max(upper.largest()));
        for _ in 0..MOST_ROUNDS {
            change = correction(Side::Up, change);
            add(upper, &change);
            change = correction(Side::Down, change);
            add(lower, &change);
            if change.largest() <= self.tolerance * size {
                return Ok(());
            }
        }
        Err("the corridor is too narrow for so long a time".to_owned())
    }

    /// How far the inversion of a term is from having settled, as a mass or as money.
    fn unsettled(&self, term: &Sheet) -> f64 {
        /// Neighbouring nodes say the same.
        const STRIDE: usize = 7;
        /// Nodes beyond this many times the frequency hold only fine detail.
        const FINEST: f64 = 10.0;
        /// It shows the error of a shorter sum, and at the worst place. This much is left of that.
        const SHARE_LEFT: f64 = 0.1;
        let nodes = self.grid.nodes.iter().enumerate().skip(POLES.end).step_by(STRIDE);
        let each = nodes.filter(|(_, node)| node.l1_norm() <= FINEST * self.frequency).map(
            |(row, node)| {
                let size = if self.wall == Wall::Pays { node.l1_norm() } else { 1.0 };
                size * self.inversion.unsettled(&term.row(row))
            },
        );
        each.fold(0.0, f64::max) * SHARE_LEFT
    }

    /// A term at the run's end, from its transform in time.
    fn invert(&self, term: &Sheet) -> Vec<Complex> {
        let weights = Vec::from_iter(self.inversion.weights.iter().map(Complex::from));
        let sums = term.sum_columns(&weights);
        // The rates below the axis give the conjugates at the conjugate nodes.
        let real = |pair: &[Complex]| (pair[0] + pair[1].conj()) * 0.5;
        sums.chunks_exact(2).map(real).flat_map(|value| [value, value.conj()]).collect()
    }
}

struct Spill {
    sheet: Sheet,
    /// The terms that it replaces, at each pole.
    was_beyond: [f64; 2],
}

fn scaled(sheet: Sheet, factor: f64) -> Sheet {
    let factors = vec![Complex::from(factor); sheet.rows()];
    sheet.times(Rows(&factors))
}
