//! Partial expectations of a normal Z and of exp(Z), for any deviation down to 0.

use stickbreak_increments::Side;
use stickbreak_random::{Mask, Real, math};

/// These keep a score, and its square, finite when the deviation is 0.
const LEAST_DEVIATION: f64 = 1e-200;
const LARGEST_SCORE: f64 = 1e50;

#[derive(Clone, Copy)]
pub(crate) struct Normal<R> {
    pub(crate) mean: R,
    pub(crate) deviation: R,
}

/// An event W on which Z lies between two ends.
pub(crate) struct Window<R> {
    /// P(W).
    pub(crate) probability: R,
    /// E[exp(Z); W].
    pub(crate) mean_exp: R,
}

/// The smaller tail of a measure at a point. Differences of these do not cancel far out, where
/// differences of Φ would.
#[derive(Clone, Copy)]
struct Tail<R: Real> {
    /// Negated if it is the upper tail.
    signed_mass: R,
    is_upper: R::Mask,
}

/// At one point, the tails of the law of Z and of that law weighted by exp(Z).
#[derive(Clone, Copy)]
struct Tails<R: Real> {
    plain: Tail<R>,
    weighted: Tail<R>,
}

impl<R: Real> Tail<R> {
    #[inline(always)]
    fn new(score: R, ln_density: R) -> Self {
        let mass = math::exp(ln_density) * math::scaled_normal_tail(score.abs());
        let is_upper = score.gt(0.0);
        Self { signed_mass: is_upper.select(-mass, mass), is_upper }
    }

    /// The mass from `self` to `end`, out of `total`.
    #[inline(always)]
    fn up_to(self, end: Self, total: R) -> R {
        end.signed_mass - self.signed_mass + total.only(end.is_upper & !self.is_upper)
    }
}

impl<R: Real> Normal<R> {
    /// (x - mean)/deviation, kept finite.
    #[inline(always)]
    pub(crate) fn score(self, x: R) -> R {
        ((x - self.mean) / self.deviation.max(LEAST_DEVIATION))
            .max(-LARGEST_SCORE)
            .min(LARGEST_SCORE)
    }

    /// E exp(Z).
    #[inline(always)]
    pub(crate) fn mean_exp(self) -> R {
        math::exp(self.mean + self.deviation * self.deviation * 0.5)
    }

    #[inline(always)]
    fn tails(self, x: R) -> Tails<R> {
        let score = self.score(x);
        let ln_density = score * score * -0.5;
        let ln_weighted_density = ln_density + self.mean + score * self.deviation;
        Tails {
            plain: Tail::new(score, ln_density),
            weighted: Tail::new(score - self.deviation, ln_weighted_density),
        }
    }

    /// The window from `start` to `end`, which lies on `side` of it.
    ///
    /// The ends are ordered last, so that windows with the same `end` share its tails.
    #[inline(always)]
    pub(crate) fn window(self, start: R, end: R, side: Side) -> Window<R> {
        let (start, end) = (self.tails(start), self.tails(end));
        let (low, high) = if side == Side::Up { (start, end) } else { (end, start) };
        Window {
            probability: low.plain.up_to(high.plain, self.mean.splat(1.0)),
            mean_exp: low.weighted.up_to(high.weighted, self.mean_exp()),
        }
    }

    /// E exp(Z) where only an outward Z counts: that of max(Z, 0) upwards, and of min(Z, 0) downwards.
    #[inline(always)]
    pub(crate) fn mean_exp_outward(self, side: Side) -> R {
        let sign = side.sign();
        let score = self.score(self.mean.splat(0.0)) * sign;
        let shifted = score - self.deviation * sign;
        // At 0 the weight exp(Z) is 1, so both tails have the same density.
        let density = math::exp(score * score * -0.5);
        let plain = density * math::scaled_normal_tail(score.abs());
        let weighted = density * math::scaled_normal_tail(shifted.abs());
        score.gt(0.0).select(-plain + 1.0, plain)
            + shifted.gt(0.0).select(weighted, self.mean_exp() - weighted)
    }
}
