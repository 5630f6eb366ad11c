//! Finite differences. Each has an error of the order of the square of its step.

use std::collections::BTreeSet;

/// The steps of one stencil, each half the one before. The first only shows the bias of the second,
/// and the last has a thousandth of that.
pub(crate) const RUNGS: usize = 7;

/// A move of the parameter, in the shortest step that any stencil can have.
pub(crate) type Place = i64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Derivative {
    First,
    MinusFirst,
    Second,
}

/// Its places are powers of two, so that all rungs and all payoffs can share their copies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stencil {
    Central {
        reach: Place,
    },
    OneSided {
        reach: Place,
    },
    /// No derivative, but the change to the place 1. It has no step, and is the same on every rung.
    Change,
}

impl Stencil {
    pub(super) fn step(self, rung: usize) -> Place {
        match self {
            Self::Central { reach } => reach >> rung,
            Self::OneSided { reach } => (reach / 4) >> rung,
            Self::Change => 0,
        }
    }

    /// Every place but 0 that any rung uses.
    pub(super) fn places(self) -> BTreeSet<Place> {
        let points = (0..RUNGS).flat_map(|rung| self.points(Derivative::Second, rung, 1.0));
        points.map(|(place, _)| place).filter(|&place| place != 0).collect()
    }

    /// The places of one rung with their weights, where the place 1 is a move by `unit`.
    pub(super) fn points(
        self,
        derivative: Derivative,
        rung: usize,
        unit: f64,
    ) -> Vec<(Place, f64)> {
        let points: &[(Place, f64)] = match (self, derivative) {
            (Self::Change, _) => return vec![(0, -1.0), (1, 1.0)],
            (Self::Central { .. }, Derivative::Second) => &[(-1, 1.0), (0, -2.0), (1, 1.0)],
            (Self::Central { .. }, _) => &[(-1, -0.5), (1, 0.5)],
            (Self::OneSided { .. }, Derivative::Second) => {
                &[(0, 1.75), (1, -4.0), (2, 2.5), (4, -0.25)]
            }
            (Self::OneSided { .. }, _) => &[(0, -1.5), (1, 2.0), (2, -0.5)],
        };
        let step = self.step(rung) as f64 * unit;
        let divisor = match derivative {
            Derivative::First => step,
            Derivative::MinusFirst => -step,
            Derivative::Second => step * step,
        };
        points.iter().map(|&(steps, weight)| (steps * self.step(rung), weight / divisor)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every derivative of exp at 0 is 1.
    #[test]
    fn each_rung_has_a_quarter_of_the_error_of_the_one_before() {
        let (reach, unit) = (1024, 1e-4);
        let sides = [reach, -reach].map(|reach| Stencil::OneSided { reach });
        for stencil in sides.into_iter().chain([Stencil::Central { reach }]) {
            for (derivative, truth) in [
                (Derivative::First, 1.0),
                (Derivative::MinusFirst, -1.0),
                (Derivative::Second, 1.0),
            ] {
                let [long, short] = [1, 2].map(|rung| {
                    let points = stencil.points(derivative, rung, unit).into_iter();
                    let terms = points.map(|(at, weight)| weight * libm::exp(at as f64 * unit));
                    terms.sum::<f64>() - truth
                });
                assert!((long / short - 4.0).abs() < 0.1, "{stencil:?} {derivative:?}");
            }
        }
    }
}
