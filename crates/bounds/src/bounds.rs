//! The entry point: a process, a horizon and the free parameters.

use std::sync::Arc;

use stickbreak_increments::{Allowed, LevyTriplet};

use crate::error::{Result, finite};
use crate::measure::Measure;
use crate::memo::Memo;
use crate::path::Path;
use crate::power_sum::PowerSum;

/// The highest order of a moment. The constants hold its factorial, roughly.
pub(crate) const HIGHEST_ORDER: f64 = 100.0;
pub(crate) const ORDER: Allowed = Allowed::between(1e-6, HIGHEST_ORDER);

/// The default choices of beta_plus, as fractions of the way from beta to 2. The best one nears
/// beta like 1/n, and a bound is flat around it.
const BETA_PLUS_GRID: [f64; 21] = [
    1.0, 0.85, 0.7, 0.6, 0.5, 0.4, 0.3, 0.22, 0.16, 0.11, 0.08, 0.055, 0.04, 0.028, 0.02, 0.014,
    0.01, 0.005, 0.002, 5e-4, 1e-4,
];

/// The error bounds of stick-breaking for one process on one horizon T.
///
/// Everything is about the supremum. For the infimum, start from [`LevyTriplet::reflected`].
/// Integrals are computed when first needed, and clones share them.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub(crate) measure: Arc<Measure>,
    pub(crate) horizon: f64,
    pub(crate) beta_plus: Option<f64>,
    pub(crate) q: Option<f64>,
    pub(crate) c: Option<f64>,
    pub(crate) cache: Arc<Cache>,
}

/// Results that depend on the free parameters, but not on the number of sticks.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    pub(crate) moments: Memo<(Path, u64), Result<Arc<[PowerSum]>>>,
    pub(crate) exponential_moments: Memo<u64, Result<f64>>,
}

impl Bounds {
    /// The bounds for this process up to time `horizon`. At horizon 0 all errors are 0.
    ///
    /// # Errors
    ///
    /// If the horizon is out of range, or the triplet is not that of a Lévy process.
    pub fn new(triplet: &LevyTriplet, horizon: f64) -> Result<Self> {
        Ok(Self {
            horizon: Allowed::TIME.check("horizon", horizon)?,
            measure: Arc::new(Measure::new(triplet)?),
            beta_plus: None,
            q: None,
            c: None,
            cache: Arc::default(),
        })
    }

    /// Fixes the order at which the small jumps are integrated. Near beta the rate is best, and the
    /// constant worst.
    ///
    /// # Errors
    ///
    /// Unless beta < `beta_plus` ≤ 2.
    pub fn with_beta_plus(self, beta_plus: f64) -> Result<Self> {
        Allowed::between(self.measure.beta(), 2.0).excluding_low().check("beta_plus", beta_plus)?;
        Ok(Self { beta_plus: Some(beta_plus), cache: Arc::default(), ..self })
    }

    /// Fixes the exponent q: that of Hölder's inequality for a locally Lipschitz payoff, which must
    /// then be above 1, and that of Markov's inequality for a barrier.
    ///
    /// # Errors
    ///
    /// Unless `q` is from 1e-6 to 100.
    pub fn with_q(self, q: f64) -> Result<Self> {
        Ok(Self { q: Some(ORDER.check("q", q)?), ..self })
    }

    /// Bounds E exp(u·sup X) by the paper's inequality alone, with this shift c:
    ///
    /// exp(uc)·(1 + (E exp(u Z_T) + E exp(-u Z_T) - 1)/(1 - 2m/c)).
    ///
    /// Z is X without its large downward jumps, and m bounds E sup Z + E sup -Z. A bound that uses
    /// c is refused unless c > 2m.
    ///
    /// # Errors
    ///
    /// If `c` is not positive.
    pub fn with_c(self, c: f64) -> Result<Self> {
        Ok(Self { c: Some(Allowed::POSITIVE.check("c", c)?), cache: Arc::default(), ..self })
    }

    /// The values of beta_plus over which bounds are minimised.
    pub(crate) fn beta_plus_choices(&self) -> Vec<f64> {
        let beta = self.measure.beta();
        self.beta_plus.map_or_else(
            || {
                let grid = BETA_PLUS_GRID.iter().map(|part| 2.0 - (1.0 - part) * (2.0 - beta));
                grid.chain([1.0]).filter(|&choice| choice > beta).collect()
            },
            |fixed| vec![fixed],
        )
    }
}

/// A bound from its logarithm, in which form it can neither overflow nor underflow on the way.
pub(crate) fn from_ln(ln_bound: f64) -> Result<f64> {
    finite(libm::exp(ln_bound))
}
