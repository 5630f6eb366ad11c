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

/// At one point, a tail of the law of Z and one of that law weighted by exp(Z).
///
/// An upper tail is negated, down to -0. Differences of the smaller tails do not cancel far out,
/// where differences of Φ would.
#[derive(Clone, Copy)]
pub(crate) struct Tails<R> {
    pub(crate) plain: R,
    pub(crate) weighted: R,
}

impl<R: Real> Tails<R> {
    /// Those at the infinity on `side`.
    #[inline(always)]
    pub(crate) fn at_the_end(like: R, side: Side) -> Self {
        let none = like.splat(-side.sign() * 0.0);
        Self { plain: none, weighted: none }
    }

    /// The window from here to `end`, which lies on `side`. `mean_exp` is E exp(Z).
    #[inline(always)]
    pub(crate) fn window_to(self, end: Self, side: Side, mean_exp: R) -> Window<R> {
        let (low, high) = if side == Side::Up { (self, end) } else { (end, self) };
        Window {
            probability: mass_between(low.plain, high.plain, mean_exp.splat(1.0)),
            mean_exp: mass_between(low.weighted, high.weighted, mean_exp),
        }
    }
}

#[inline(always)]
fn smaller_tail<R: Real>(score: R, ln_density: R) -> R {
    let mass = math::exp(ln_density) * math::scaled_normal_tail(score.abs());
    score.gt(0.0).select(-mass, mass)
}

/// The mass between the points of two tails, out of `total`.
#[inline(always)]
fn mass_between<R: Real>(low: R, high: R, total: R) -> R {
    let one = total.splat(1.0);
    high - low + total.only(one.flip_sign(high).lt(one.flip_sign(low)))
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

    /// The score of `x`, such that an atom exactly there does not lie `beyond` it.
    #[inline(always)]
    fn strict_score(self, x: R, beyond: Side) -> R {
        let is_at_atom = self.deviation.le(0.0) & (x - self.mean).abs().le(0.0);
        is_at_atom.select(x.splat(beyond.sign() * LARGEST_SCORE), self.score(x))
    }

    /// The chance that Z does not lie strictly `beyond` x.
    #[inline(always)]
    pub(crate) fn chance_not_beyond(self, x: R, beyond: Side) -> R {
        math::normal_cdf(self.strict_score(x, beyond) * beyond.sign())
    }

    /// The tails at `x`, for events that lie strictly `beyond` it.
    #[inline(always)]
    pub(crate) fn tails_strictly(self, x: R, beyond: Side) -> Tails<R> {
        let score = self.strict_score(x, beyond);
        let ln_density = score * score * -0.5;
        let ln_weighted_density = ln_density + self.mean + score * self.deviation;
        Tails {
            plain: smaller_tail(score, ln_density),
            weighted: smaller_tail(score - self.deviation, ln_weighted_density),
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
