//! What a barrier does to whatever is carried into it.

use stickbreak_increments::{Complex, Side};

use super::grid::{AtPoles, Grid};
use super::law::{Law, Term};
use super::plan::Corridor;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wall {
    /// It takes paths out of a law, and pays its cash for them.
    Absorbs,
    /// It puts them back on itself, as a running extremum does. With the pole 1 they are weighted
    /// by exp(overshoot).
    Reflects { pole: usize },
    /// It sets a payoff's value beyond it to its cash.
    Pays,
}

impl Wall {
    pub(super) fn at_poles(self) -> AtPoles {
        if self == Self::Pays { AtPoles::Residues } else { AtPoles::Values }
    }

    /// The mass whose side is unsure, from what is left of a transform at a contour's tip. A payoff
    /// has no atoms, so its transform dies out anyway.
    pub(super) fn doubt(self, at_tip: &[Complex]) -> f64 {
        if self == Self::Pays {
            0.0
        } else {
            at_tip.iter().map(Complex::l1_norm).fold(0.0, f64::max)
        }
    }

    /// Drops the terms beyond the barriers, whose place is taken by terms on them.
    pub(super) fn close(self, grid: &Grid, law: &mut Law, corridor: &Corridor) {
        let Corridor { levels: [lower, upper], cash: [_, cash_above] } = *corridor;
        law.terms.retain(|term| (lower..=upper).contains(&term.low));
        if self == Self::Pays && upper.is_finite() && cash_above != 0.0 {
            law.add(Term::far(grid, Side::Up, [cash_above, 0.0]));
        }
    }
}
