use rand::Rng;
use stickbreak_random::{Formula, Real};

use crate::process::forward_process;
use crate::tempered::Tempered;
use crate::tempered_law::TemperedLaw;
use crate::{Allowed, Clock, Drifted, ParameterError, Process, Stream, Subordinated};

/// The normal tempered stable process: Brownian motion on a clock, or random time, that runs at a
/// steady pace and also jumps. Its jumps have the density gamma·x^(-1 - alpha)·exp(-lambda·x).
///
/// ```text
/// ln E exp(uX₁) = clock_drift·w + gamma·Γ(-alpha)·((lambda - w)^alpha - lambda^alpha),
///             w = theta·u + sigma²u²/2.
/// ```
///
/// # Parameters
///
/// - `alpha`: the index of the clock's jumps. 0 gives variance gamma, and 1/2 NIG.
/// - `gamma`: how many jumps the clock has.
/// - `lambda`: one over the size of its large jumps.
/// - `clock_drift`: its steady pace, which gives X a Brownian part.
/// - `sigma`, `theta`: the volatility and the drift in the clock's time.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{NormalTemperedStable, Process};
///
/// // At alpha = 0 the clock has the mean clock_drift + gamma/lambda.
/// let model = NormalTemperedStable::new(0.0, 1.0, 4.0, 0.05, 1.0, 0.0)?;
/// let variance = model.characteristics().and_then(|law| law.cumulant(2)).unwrap();
/// assert!((variance - (0.05 + 1.0 / 4.0)).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// R. Cont and P. Tankov, *Financial Modelling with Jump Processes*, Chapman & Hall, 2004, chapter 4.
#[derive(Clone, Debug)]
pub struct NormalTemperedStable(Subordinated<DriftingClock>);

impl NormalTemperedStable {
    /// Volatility `sigma` and drift `theta`, on a clock with the drift `clock_drift` and the Lévy
    /// density gamma·x^(-1 - alpha)·exp(-lambda·x).
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `alpha` < 1, `gamma` and `lambda` are positive, and `clock_drift` and `sigma`
    /// are not negative, all in range.
    pub fn new(
        alpha: f64,
        gamma: f64,
        lambda: f64,
        clock_drift: f64,
        sigma: f64,
        theta: f64,
    ) -> Result<Self, ParameterError> {
        Allowed::between(0.0, 1.0).excluding_high().check("alpha", alpha)?;
        Allowed::POSITIVE.check("gamma", gamma)?;
        Allowed::POSITIVE.check("lambda", lambda)?;
        Allowed::NON_NEGATIVE.check("clock_drift", clock_drift)?;
        let jumps = Tempered(TemperedLaw::new(gamma, lambda, alpha));
        let clock = DriftingClock { whole: jumps.clone().with_drift(clock_drift)?, jumps };
        Subordinated::new(clock, sigma, theta).map(Self)
    }
}

forward_process!(for NormalTemperedStable, |self| self.0);

#[derive(Clone, Debug)]
struct DriftingClock {
    whole: Drifted<Tempered>,
    jumps: Tempered,
}

forward_process!(for DriftingClock, |self| self.whole);

/// The root of the clock, from the time and the root of its jumps.
impl Formula<2, 1> for DriftingClock {
    #[inline(always)]
    fn apply<R: Real>(&self, [t, root]: [R; 2]) -> [R; 1] {
        // Without a drift the square may underflow, and the root itself is the answer.
        [(root * root + t * self.whole.drift()).sqrt().max(root)]
    }
}

impl Clock for DriftingClock {
    fn sample_root(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.at([t, self.jumps.sample_root(t, rng)])[0]
    }

    fn sample_root_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        stream.with_scratch(times.len(), |stream, roots| {
            self.jumps.sample_root_slice(times, roots, stream);
            self.map([times, roots], [out]);
        });
    }
}
