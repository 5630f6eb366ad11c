use stickbreak_core::Triplet;
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::{Extremum, Payoff, Profile, Terms};

/// The least x with P(extremum ≤ x) ≥ probability, such as the capital that an insurer needs, or the
/// same for the position.
///
/// It is no mean: estimators find it from the probabilities of crossing levels around it. As a
/// function of one path it is the extremum, or the position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantile {
    /// None for the position.
    pub(crate) side: Option<Side>,
    pub(crate) probability: f64,
}

const PROBABILITY: Allowed = Allowed::between(0.0, 1.0).excluding_low().excluding_high();

impl Quantile {
    /// That quantile of sup X for [`Side::Up`], and of inf X for [`Side::Down`].
    ///
    /// # Errors
    ///
    /// Unless `probability` is strictly between 0 and 1.
    pub fn new(side: Side, probability: f64) -> Result<Self, ParameterError> {
        Ok(Self { side: Some(side), probability: PROBABILITY.check("probability", probability)? })
    }

    /// That quantile of X_T.
    ///
    /// # Errors
    ///
    /// Unless `probability` is strictly between 0 and 1.
    pub fn of_position(probability: f64) -> Result<Self, ParameterError> {
        Ok(Self { side: None, probability: PROBABILITY.check("probability", probability)? })
    }
}

impl Payoff for Quantile {
    fn value(&self, path: Triplet) -> f64 {
        if self.side.is_some() { path.extremum } else { path.position }
    }

    fn profile(&self) -> Profile {
        let quantile = Some(self.probability);
        let Some(side) = self.side else { return Profile { quantile, ..Profile::default() } };
        let range = Extremum(side).profile().range;
        Profile { quantile, uses_position: false, range, ..Profile::new(side) }
    }

    fn terms(&self) -> Option<Terms> {
        let probability = self.probability;
        Some(match self.side {
            Some(side) => Terms::Quantile { side, probability },
            None => Terms::PositionQuantile { probability },
        })
    }
}
