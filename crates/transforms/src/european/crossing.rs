//! Where a contour crosses the real axis.
//!
//! Any point of the strip will do that is no pole. At the saddle point the integrand is no larger
//! than its integral, so that a small value keeps its digits.

use libm::{exp, log};
use stickbreak_increments::{Complex, Side, complex};

use super::mixture::Mixture;

/// The search covers distances from a pole of exp(±this), in units of the gap if that is finite.
const LN_FARTHEST: f64 = 35.0;
/// It stays exp(-this) of a gap away from the gap's far end. Nearer, little is gained.
const LN_CLEARANCE: f64 = 7.0;
/// Golden sections that find the distance to 1%, which is enough 40 deviations out.
const SECTIONS: usize = 19;
/// The share of the way to a singularity by which the crossing may move.
const MARGIN: f64 = 0.9;
/// Moving the crossing to either side may raise the integrand by about exp(this).
const LN_RISE: f64 = 2.0;
/// With no strip, the contour passes through the cut where |Ψ| is below this.
const UNSEEN: f64 = 1e-15;
/// No search for a width goes below this.
const LEAST_WIDTH: f64 = 1e-100;

/// A point of the real axis, and how far the integrand is tame on both sides of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub(super) at: f64,
    pub(super) width: f64,
}

impl Crossing {
    /// Between the poles, where the exponent of every price is finite.
    pub(super) const MIDDLE: Self = Self { at: 0.5, width: MARGIN * 0.5 };

    /// The saddle point for a strike at this level.
    pub(super) fn best(mixture: &Mixture<'_>, level: f64) -> Self {
        let (low, high) = (mixture.edge(Side::Down), mixture.edge(Side::Up));
        let size = |x: f64| ln_size(mixture.at(x), x, level);
        let gaps =
            [(low < 0.0, 0.0, low), (high > 0.0, 0.0, high.min(1.0)), (high > 1.0, 1.0, high)];
        let saddles = gaps.into_iter().filter(|gap| gap.0).map(|(_, pole, end)| {
            let at = least_between(pole, end, size);
            Self { at, width: MARGIN * (at - pole).abs().min((at - end).abs()) }
        });
        match saddles.min_by(|one, other| size(one.at).total_cmp(&size(other.at))) {
            Some(saddle) => saddle.within_peak(mixture),
            None => Self::beside_zero(mixture),
        }
    }

    fn within_peak(mut self, mixture: &Mixture<'_>) -> Self {
        let Self { at, .. } = self;
        let centre = mixture.at(at);
        let rise = |width: f64| (mixture.at(at - width) + mixture.at(at + width)) / 2.0 - centre;
        while self.width > LEAST_WIDTH && rise(self.width) > LN_RISE {
            self.width /= 2.0;
        }
        self
    }

    /// For two heavy tails, whose cuts meet at 0.
    fn beside_zero(mixture: &Mixture<'_>) -> Self {
        let mut at = 0.5;
        while at > LEAST_WIDTH && complex::abs(mixture.at_complex(Complex::I * at)) > UNSEEN {
            at /= 16.0;
        }
        Self { at, width: MARGIN * at }
    }
}

/// ln of a call's integrand at a real x, from Ψ(x). It is convex between poles.
pub(super) fn ln_size(exponent: f64, x: f64, level: f64) -> f64 {
    let size = exponent - x * level - log((x * (x - 1.0)).abs());
    if size.is_nan() { f64::INFINITY } else { size }
}

/// Where a convex function is least, between a pole and an end that may be infinite.
fn least_between(pole: f64, end: f64, function: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let point = |ln_distance: f64| {
        if end.is_finite() {
            pole + (end - pole) / (1.0 + exp(-ln_distance))
        } else {
            pole + end.signum() * exp(ln_distance)
        }
    };
    // `best` is the better of two inner points, and `far` the end of the longer part beside it.
    let (mut near, mut far) =
        (-LN_FARTHEST, if end.is_finite() { LN_CLEARANCE } else { LN_FARTHEST });
    let mut best = far + GOLDEN * (near - far);
    let mut least = function(point(best));
    for _ in 0..SECTIONS {
        let trial = near + GOLDEN * (far - near);
        let value = function(point(trial));
        // The function overflows only away from the pole.
        if value < least || (value == least && trial < best) {
            (near, best, least) = (best, trial, value);
        } else {
            (near, far) = (trial, near);
        }
    }
    point(best)
}
