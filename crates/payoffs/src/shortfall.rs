use stickbreak_core::Triplet;

use crate::{Growth, Payoff, Profile, Quantile, Terms};

/// The expected shortfall: the mean of the quantiles beyond one, away from 0.
///
/// Those are the higher quantiles of the supremum and of the position, and the lower ones of the
/// infimum. As a function of one path it is what the quantile is of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shortfall(Quantile);

impl Shortfall {
    /// The mean of the quantiles beyond this one.
    pub fn beyond(quantile: Quantile) -> Self {
        Self(quantile)
    }
}

impl Payoff for Shortfall {
    fn value(&self, path: Triplet) -> f64 {
        self.0.value(path)
    }

    fn profile(&self) -> Profile {
        Profile { growth: Some(Growth::Linear { constant: 1.0 }), ..self.0.profile() }
    }

    fn terms(&self) -> Option<Terms> {
        let Quantile { side, probability } = self.0;
        Some(match side {
            Some(side) => Terms::Shortfall { side, probability },
            None => Terms::PositionShortfall { probability },
        })
    }
}
