use stickbreak_core::Triplet;
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::{Extremum, Payoff, Profile, Terms};

/// The least x with P(extremum ≤ x) ≥ probability, such as the capital that an insurer needs.
///
/// It is no mean: estimators find it from the probabilities of crossing levels around it. As a
/// function of one path it is the extremum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantile {
    side: Side,
    probability: f64,
}

impl Quantile {
    /// That quantile of sup X for [`Side::Up`], and of inf X for [`Side::Down`].
    ///
    /// # Errors
    ///
    /// Unless `probability` is strictly between 0 and 1.
    pub fn new(side: Side, probability: f64) -> Result<Self, ParameterError> {
        let allowed = Allowed::between(0.0, 1.0).excluding_low().excluding_high();
        Ok(Self { side, probability: allowed.check("probability", probability)? })
    }
}

impl Payoff for Quantile {
    fn value(&self, path: Triplet) -> f64 {
        path.extremum
    }

    fn profile(&self) -> Profile {
        Profile {
            quantile: Some(self.probability),
            uses_position: false,
            range: Extremum(self.side).profile().range,
            ..Profile::new(self.side)
        }
    }

    fn terms(&self) -> Option<Terms> {
        Some(Terms::Quantile { side: self.side, probability: self.probability })
    }
}
