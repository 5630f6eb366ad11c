//! The exact triplet of Brownian motion with a drift.

use stickbreak_random::Variate::{self, Exponential, Normal, Uniform};
use stickbreak_random::{Formula, Mask, Real};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bridge {
    pub(crate) drift: f64,
    pub(crate) sigma: f64,
}

impl Bridge {
    pub(crate) const VARIATES: [Variate; 4] = [Normal, Exponential, Normal, Uniform];
}

/// From the horizon and the variates to the lengths and the increments of the two pieces.
impl Formula<5, 4> for Bridge {
    #[inline(always)]
    fn apply<R: Real>(&self, [horizon, normal, exponential, wobble, coin]: [R; 5]) -> [R; 4] {
        // Given X_T, the rise a to the supremum and the fall b from it have a·b = σ²T·E/2.
        let deviation = horizon.sqrt() * self.sigma;
        let position = horizon * self.drift + deviation * normal;
        let product = deviation * deviation * exponential * 0.5;
        let half = position.abs() * 0.5;
        let larger = (half + (half * half + product).sqrt()).max(f64::MIN_POSITIVE);
        let (ends_up, smaller) = (position.gt(0.0), product / larger);
        let (rise, fall) = (ends_up.select(larger, smaller), ends_up.select(smaller, larger));

        // R = (T - τ)/τ is inverse Gaussian with mean b/a, reweighted by 1 + R. That changes only
        // the odds between the two roots b/(aρ) and bρ/a of the usual method.
        let h = wobble.abs() / (exponential * 2.0).sqrt();
        let root = h + (h * h + 1.0).sqrt();
        let rho = root * root;
        let late = (coin * (rho + 1.0) * (rise + fall)).lt(rise * rho + fall);
        let (before, after) = (late.select(rise * rho, rise), late.select(fall, fall * rho));
        let time = horizon * (before / (before + after));
        let moves = horizon.gt(0.0);
        [time, horizon - time, rise.only(moves), -fall.only(moves)]
    }
}
