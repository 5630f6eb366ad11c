//! The nodes of both contours, and the projections of a law onto one side of 0.
//!
//! Π₊F(u) = ∫_R F(w)/(w - u) dw is the transform of the part above 0, and Π₋F(u) = ∫_L F(w)/(u - w) dw
//! that of the part below. At a node, each is summed over the nodes of the other parity, which on
//! its own contour gives the principal value. The error of that changes sign from node to node, so
//! that a later sum over all nodes is as good as a rule of their own step.

use std::ops::Range;

use stickbreak_increments::{Complex, Side};

use crate::numerics::cauchy::Cauchy;
use crate::numerics::contour::{Contour, Hyperbola};
use crate::numerics::sheet::{Operand, Sheet};
use crate::numerics::split::exponentials;

/// The first entries of a function are those at the two poles, each twice as if with its conjugate.
pub(super) const POLES: Range<usize> = 0..4;

/// The place of a side in a pair: lower first.
pub(super) fn index(side: Side) -> usize {
    usize::from(side == Side::Up)
}

pub(super) const SIDES: [Side; 2] = [Side::Down, Side::Up];

/// What a function's entries at the poles are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum AtPoles {
    /// For a law: its mass, and its mean of exp(X).
    Values,
    /// For a payoff, whose transform is infinite there. Π₋ encloses them.
    Residues,
}

/// One contour's curve, its step, and its number of nodes above the axis for each parity.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) curve: Hyperbola,
    pub(super) step: f64,
    pub(super) half: usize,
}

impl Rule {
    /// The even or the odd nodes, with the weights of their own rule, signed as for a projection.
    fn every_other(self, parity: usize) -> Contour {
        let ys = (0..self.half).map(|index| (2 * index + parity) as f64 * self.step);
        let pair = |(node, slope): (Complex, Complex)| {
            // The node on the axis is its own conjugate, and is counted twice.
            let steps = if node.im == 0.0 { 1.0 } else { 2.0 };
            let weight = slope * (steps * self.step).copysign(self.curve.lean);
            [(node, weight), (node.conj(), weight.conj())]
        };
        let (nodes, weights) = self.curve.points(ys).flat_map(pair).unzip();
        Contour { nodes, weights }
    }
}

/// A function of u is a list of its entries: the poles, L's odd and even nodes, and R's even and odd
/// ones. Each node is followed by its conjugate.
pub(super) struct Grid {
    pub(super) nodes: Vec<Complex>,
    /// Of an integral upwards. The poles have halves, so that a sum adds their residues.
    pub(super) weights: Vec<Complex>,
    /// For each pole p the function 1/(u - p), with its residues.
    pub(super) units: [Vec<Complex>; 2],
    halves: [Half; 2],
}

/// What belongs to one contour.
struct Half {
    even: Range<usize>,
    odd: Range<usize>,
    /// From this contour to L's odd nodes, to all even ones, and to R's odd ones.
    integrals: [Cauchy; 3],
    /// The weights that give its projection at each pole.
    to_poles: [Vec<Complex>; 2],
}

impl Grid {
    /// The poles are 0 and `top_pole`, which is 1 or, if no price is paid, 0 again.
    pub(super) fn new([left, right]: [Rule; 2], top_pole: f64) -> Self {
        let parts =
            [(left, 1), (left, 0), (right, 0), (right, 1)].map(|(rule, odd)| rule.every_other(odd));
        let poles = [0.0, top_pole];
        let mut nodes = Vec::from_iter(poles.iter().flat_map(|&pole| [Complex::from(pole); 2]));
        let mut weights = vec![Complex::from(0.5); POLES.end];
        let mut ranges = Vec::new();
        for (part, share) in parts.iter().zip([-0.5, -0.5, 0.5, 0.5]) {
            ranges.push(nodes.len()..nodes.len() + part.nodes.len());
            nodes.extend(&part.nodes);
            weights.extend(part.weights.iter().map(|weight| weight * share));
        }
        let units = [0, 1].map(|pole| {
            let residues = POLES.map(|entry| Complex::from(f64::from(entry / 2 == pole)));
            let values = nodes[POLES.end..].iter().map(|node| 1.0 / (node - poles[pole]));
            Vec::from_iter(residues.chain(values))
        });
        let half = |even: usize, odd: usize, sign: f64| Half {
            even: ranges[even].clone(),
            odd: ranges[odd].clone(),
            integrals: [
                Cauchy::new(&parts[even], &parts[0].nodes),
                Cauchy::new(&parts[odd], &nodes[ranges[1].start..ranges[2].end]),
                Cauchy::new(&parts[even], &parts[3].nodes),
            ],
            to_poles: units.each_ref().map(|unit| {
                let mut to_pole = vec![Complex::ZERO; nodes.len()];
                for entry in ranges[even].clone().chain(ranges[odd].clone()) {
                    to_pole[entry] = weights[entry] * unit[entry] * sign;
                }
                to_pole
            }),
        };
        let halves = [half(1, 0, -1.0), half(2, 3, 1.0)];
        Self { nodes, weights, units, halves }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The entries of R for the side above, and of L for that below.
    pub(super) fn contour(&self, side: Side) -> Range<usize> {
        let Half { even, odd, .. } = &self.halves[index(side)];
        even.start.min(odd.start)..even.end.max(odd.end)
    }

    /// The entry of that contour's furthest node.
    pub(super) fn tip(&self, side: Side) -> usize {
        self.halves[index(side)].odd.end - 1
    }

    /// The function that is `value` at a pole, and 0 elsewhere.
    pub(super) fn at_pole(&self, pole: usize, value: f64) -> Vec<Complex> {
        let mut function = vec![Complex::ZERO; self.len()];
        function[2 * pole..][..2].fill(value.into());
        function
    }

    /// The part of a real law or payoff on one side of 0. It reads only that side's contour.
    pub(super) fn part(&self, side: Side, function: &[Complex], poles: AtPoles) -> Vec<Complex> {
        let Half { even, odd, integrals, to_poles } = &self.halves[index(side)];
        let mut part = Vec::with_capacity(self.len());
        part.resize(POLES.end, Complex::ZERO);
        for (integral, source) in integrals.iter().zip([even, odd, even]) {
            part.extend(integral.apply_to_real(&function[source.clone()]));
        }
        let own = self.contour(side);
        for (part, value) in part[own.clone()].iter_mut().zip(&function[own.clone()]) {
            *part += value * 0.5;
        }
        for (pole, (to_pole, unit)) in to_poles.iter().zip(&self.units).enumerate() {
            let residue = function[2 * pole].re;
            if poles == AtPoles::Values {
                let terms = function[own.clone()].iter().zip(&to_pole[own.clone()]).step_by(2);
                let upper: f64 = terms.map(|(value, weight)| (value * weight).re).sum();
                part[2 * pole..][..2].fill((2.0 * upper).into());
            } else if side == Side::Down && residue != 0.0 {
                part.iter_mut().zip(unit).for_each(|(part, unit)| *part += unit * residue);
            }
        }
        part
    }

    /// The same for each column of a sheet.
    pub(super) fn parts(&self, side: Side, functions: &Sheet, poles: AtPoles) -> Sheet {
        let Half { even, odd, integrals, to_poles } = &self.halves[index(side)];
        let (even, odd) = (functions.slice(even.clone()), functions.slice(odd.clone()));
        let [left, right] = self.halves.each_ref().map(|half| half.odd.len());
        let mut parts = Sheet::zeros(0, functions.columns());
        for to_pole in to_poles {
            parts.append(&match poles {
                AtPoles::Values => Sheet::repeating(&functions.sum_rows(to_pole), 2),
                AtPoles::Residues => Sheet::zeros(2, functions.columns()),
            });
        }
        parts.append(&integrals[0].apply(&even, left));
        parts.append(&integrals[1].apply(&odd, left + right));
        parts.append(&integrals[2].apply(&even, right));

        let mut halves = vec![Complex::ZERO; self.len()];
        halves[self.contour(side)].fill(0.5.into());
        parts = parts.plus(Operand::Entries(&functions.clone().times(Operand::Rows(&halves))));
        if poles == AtPoles::Residues && side == Side::Down {
            for (pole, unit) in self.units.iter().enumerate() {
                let residues = Sheet::repeating(&functions.row(2 * pole), self.len());
                parts = parts.plus(Operand::Entries(&residues.times(Operand::Rows(unit))));
            }
        }
        parts
    }
}

/// exp(factor·z) for each z of a list of conjugate pairs.
pub(super) fn scaled_exp(pairs: &[Complex], factor: f64) -> Vec<Complex> {
    let upper = exponentials(pairs.iter().step_by(2).map(|value| value * factor));
    upper.into_iter().flat_map(|value| [value, value.conj()]).collect()
}
