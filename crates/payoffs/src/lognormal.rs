//! Partial expectations of a normal Z and of exp(Z), for any deviation down to 0.

use stickbreak_random::{Mask, Real, math};

#[derive(Clone, Copy)]
pub(crate) struct Normal<R> {
    pub(crate) mean: R,
    pub(crate) deviation: R,
}

/// The smaller tail at a point, negated if it is the upper one, and whether it is.
///
/// Differences of these do not cancel far out, where differences of Φ would.
#[derive(Clone, Copy)]
struct Tail<R: Real>(R, R::Mask);

impl<R: Real> Tail<R> {
    #[inline(always)]
    fn new(score: R, ln_density: R) -> Self {
        let (size, upper) =
            (math::exp(ln_density) * math::scaled_normal_tail(score.abs()), score.gt(0.0));
        Self(upper.select(-size, size), upper)
    }

    /// The mass from `self` to `end`, out of `total`.
    #[inline(always)]
    fn up_to(self, end: Self, total: R) -> R {
        end.0 - self.0 + total.only(end.1 & !self.1)
    }
}

impl<R: Real> Normal<R> {
    /// (x - mean)/deviation, kept finite.
    #[inline(always)]
    pub(crate) fn score(self, x: R) -> R {
        ((x - self.mean) / self.deviation.max(1e-200)).max(-1e50).min(1e50)
    }

    /// E exp(Z).
    #[inline(always)]
    pub(crate) fn mean_exp(self) -> R {
        math::exp(self.mean + self.deviation * self.deviation * 0.5)
    }

    /// The tails at x of the law of Z, and of that law weighted by exp(Z).
    #[inline(always)]
    fn tails(self, x: R) -> [Tail<R>; 2] {
        let score = self.score(x);
        let ln_density = score * score * -0.5;
        let weighted =
            Tail::new(score - self.deviation, ln_density + self.mean + score * self.deviation);
        [Tail::new(score, ln_density), weighted]
    }

    /// P(W) and E[exp(Z); W], for the event W that Z lies between `start` and `end`.
    ///
    /// The ends are ordered last, so that windows with the same `end` share its tails.
    #[inline(always)]
    pub(crate) fn window(self, start: R, end: R, rising: bool) -> [R; 2] {
        let (start_tails, end_tails) = (self.tails(start), self.tails(end));
        let (from, to) = if rising { (start_tails, end_tails) } else { (end_tails, start_tails) };
        [from[0].up_to(to[0], start.splat(1.0)), from[1].up_to(to[1], self.mean_exp())]
    }

    /// E exp(Z) where only an outward Z counts: that of max(Z, 0) for `sign` 1, of min(Z, 0) for -1.
    #[inline(always)]
    pub(crate) fn mean_exp_outward(self, sign: f64) -> R {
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
