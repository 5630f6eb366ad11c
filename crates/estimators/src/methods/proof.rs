//! What is proven about a payoff: its bias, its variance, and how little lies beyond a cap.
//!
//! The extremum of χ_n never exceeds the true one, so bounds on that serve every n.

use libm::{exp, exp2, log, pow};
use stickbreak_bounds::{BoundError, Bounds};
use stickbreak_increments::Side;
use stickbreak_payoffs::Growth;

use crate::entry::Entry;
use crate::per_payoff::PerPayoff;
use crate::{BiasBound, EstimateError, Estimator, Group};

/// Caps are tried at the bound on the standard deviation times 2^(step/2). That bound may be
/// hundreds of times too large, and a cap that is too high costs as much as one that is too low.
const CAP_STEPS: std::ops::RangeInclusive<i32> = -12..=40;
/// The orders of the moments that tails are bounded by, where they exist. Any gives a valid bound.
const ORDERS: [f64; 6] = [2.0, 3.0, 4.0, 8.0, 16.0, 64.0];
/// Also tried, as shares of the order at which the moments end.
const NEAR_LIMIT: [f64; 2] = [0.8, 0.95];

pub(super) struct Proof {
    /// None on dates, where paths go on until they have no bias.
    pub(super) bias: Option<BiasBound>,
    /// A bound on the variance of one path.
    variance: f64,
    /// Of one path's value.
    pub(super) range: [f64; 2],
    tails: Vec<TailBound>,
}

/// The inequality that bounds the sampling error.
#[derive(Clone, Copy, Debug)]
pub(super) enum Inequality {
    Chebyshev,
    /// The empirical Bernstein inequality, for values that are clamped to a range. The clamping
    /// moves the mean by at most `tail`.
    Bernstein {
        low: f64,
        high: f64,
        tail: f64,
    },
}

/// A bound on the discounted |g| by a variable Z, with one of Z's moments.
enum TailBound {
    /// |g| ≤ offset + factor·Z, and E Z^order ≤ moment.
    Power { offset: f64, factor: f64, order: f64, moment: f64 },
    /// |g| ≤ factor·Z, and E exp(rate·Z) ≤ moment.
    Exponential { factor: f64, rate: f64, moment: f64 },
}

impl Proof {
    pub(super) fn of_each(
        settings: &Estimator,
        group: &Group<'_>,
    ) -> Result<PerPayoff<Self>, EstimateError> {
        if group.paths.approximation.is_some() {
            let reason = "a certified interval needs an exact sampler, and this model has none";
            return Err(EstimateError::Conflict { setting: "interval", reason });
        }
        if group.paths.is_chained() {
            let reason = "a certified interval cannot be combined with periods, a list of dates, a \
                          window, a step barrier or a double barrier";
            return Err(EstimateError::Conflict { setting: "interval", reason });
        }
        if settings.sticks.is_some() && group.paths.end_of_sticks().is_some() {
            let reason = "with monitoring on dates, a certified interval takes every stick";
            return Err(EstimateError::Conflict { setting: "sticks", reason });
        }
        group.simulated.values().map(|entry| Self::new(group, entry)).collect()
    }

    fn new(group: &Group<'_>, entry: &Entry<'_>) -> Result<Self, EstimateError> {
        let mut bias = None;
        if group.paths.end_of_sticks().is_none() {
            bias.insert(BiasBound::new(group, entry, None)?).at(1)?;
        }
        let [[least, most], [least_accrued, most_accrued]] =
            entry.ranges_of_parts(group.paths.horizon);
        let range @ [low, high] = [least + least_accrued, most + most_accrued];
        let accrued = most_accrued.max(-least_accrued);
        if (high - low).is_finite() {
            let variance = (high - low) * (high - low) / 4.0;
            return Ok(Self { bias, variance, range, tails: Vec::new() });
        }

        let payoff = entry.number;
        let unknown =
            || EstimateError::Unstated { payoff, reason: "the payoff does not state its growth" };
        let law = group.paths.law().ok_or_else(unknown)?;
        let (side, discount) = (entry.profile.side, entry.discount);
        let bounded = match entry.profile.growth {
            Some(Growth::Linear { constant }) if accrued == 0.0 => {
                let bounds = group.bounds(side).ok_or_else(unknown)?;
                let tail = law.tail(side);
                linear(bounds, discount * constant, tail.moment_limit(), tail.exponential_limit())
            }
            Some(Growth::Exponential { offset, constant }) if accrued.is_finite() => {
                let bounds = group.bounds(Side::Up).ok_or_else(unknown)?;
                let limit = law.tail(Side::Up).exponential_limit();
                exponential(bounds, discount * offset + accrued, discount * constant, limit)
            }
            _ => return Err(unknown()),
        };
        let (size, tails) = bounded.map_err(|source| EstimateError::Bound { payoff, source })?;
        Ok(Self { bias, variance: size * size, range, tails })
    }

    /// The inequality with the least radius, if the sample variance turns out as forecast.
    pub(super) fn best_inequality(&self, variance: f64, paths: f64, risk: f64) -> Inequality {
        let [least, most] = self.range;
        let mut candidates = vec![Inequality::Bernstein { low: least, high: most, tail: 0.0 }];
        for cap in CAP_STEPS.map(|step| self.variance.sqrt() * exp2(f64::from(step) / 2.0)) {
            let tail = self.tails.iter().map(|tail| tail.beyond(cap)).fold(f64::INFINITY, f64::min);
            let (low, high) = (least.max(-cap), most.min(cap));
            if low < high {
                candidates.push(Inequality::Bernstein { low, high, tail });
            }
        }
        let radius = |inequality| self.radius(inequality, variance, paths, risk);
        let better = |best, next| if radius(next) < radius(best) { next } else { best };
        candidates.into_iter().fold(Inequality::Chebyshev, better)
    }

    /// How far the mean of `paths` paths is from its expectation, except with the probability `risk`.
    pub(super) fn radius(
        &self,
        by: Inequality,
        sample_variance: f64,
        paths: f64,
        risk: f64,
    ) -> f64 {
        match by {
            Inequality::Chebyshev => (self.variance / (paths * risk)).sqrt(),
            // Maurer and Pontil, "Empirical Bernstein bounds and sample variance penalization"
            // (2009), with half the risk on each side.
            Inequality::Bernstein { low, high, tail } => {
                let ln_odds = log(4.0 / risk);
                let of_range = 7.0 * (high - low) * ln_odds / (3.0 * (paths - 1.0));
                (2.0 * sample_variance * ln_odds / paths).sqrt() + of_range + tail
            }
        }
    }
}

/// A bound on the root mean square, and tail bounds.
type Bounded = Result<(f64, Vec<TailBound>), BoundError>;

/// For |g| ≤ factor·|extremum|, whose moments and exponential moments end at these limits.
fn linear(bounds: &Bounds, factor: f64, order_limit: f64, rate_limit: f64) -> Bounded {
    let root_mean_square = bounds.supremum_moment(2.0)?.sqrt();
    let powers = tried(1.0, order_limit).filter_map(|order| {
        let moment = bounds.supremum_moment(order).ok()?;
        Some(TailBound::Power { offset: 0.0, factor, order, moment })
    });
    let rates = tried(1.0 / (2.0 * root_mean_square), rate_limit);
    let exponentials = rates.filter_map(|rate| {
        Some(TailBound::Exponential { factor, rate, moment: bounds.exponential_moment(rate).ok()? })
    });
    Ok((factor * root_mean_square, powers.chain(exponentials).collect()))
}

/// For |g| ≤ offset + factor·exp(sup X), whose moments end at `limit`.
fn exponential(bounds: &Bounds, offset: f64, factor: f64, limit: f64) -> Bounded {
    let size = offset + factor * bounds.exponential_moment(2.0)?.sqrt();
    let powers = tried(1.0, limit).filter_map(|order| {
        let moment = bounds.exponential_moment(order).ok()?;
        Some(TailBound::Power { offset, factor, order, moment })
    });
    Ok((size, powers.collect()))
}

/// The orders or rates to try below a limit.
fn tried(unit: f64, limit: f64) -> impl Iterator<Item = f64> {
    let all =
        ORDERS.map(|order| order * unit).into_iter().chain(NEAR_LIMIT.map(|share| share * limit));
    all.filter(move |&order| 0.0 < order && order < limit)
}

impl TailBound {
    /// A bound on E max(|g| - cap, 0).
    fn beyond(&self, cap: f64) -> f64 {
        match *self {
            // max(z - k, 0) ≤ z^p·k^(1 - p)·(p - 1)^(p - 1)/p^p, with equality at z = kp/(p - 1).
            Self::Power { offset, factor, order, moment } if cap > offset => {
                let edge = (cap - offset) / factor;
                factor * moment * pow((order - 1.0) / (order * edge), order - 1.0) / order
            }
            Self::Power { .. } => f64::INFINITY,
            // max(z - k, 0) ≤ exp(u(z - k) - 1)/u, with equality at z = k + 1/u.
            Self::Exponential { factor, rate, moment } => {
                factor * moment * exp(-rate * cap / factor - 1.0) / rate
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// A constant Z at the point of equality attains each bound.
    #[test]
    fn tail_bounds_are_attained() {
        let power = TailBound::Power { offset: 1.0, factor: 2.0, order: 3.0, moment: 6.0 * 36.0 };
        assert_relative_eq!(power.beyond(9.0), 1.0 + 2.0 * 6.0 - 9.0, max_relative = 1e-12);
        let exponential = TailBound::Exponential { factor: 2.0, rate: 0.5, moment: exp(3.0) };
        assert_relative_eq!(exponential.beyond(8.0), 2.0 * 6.0 - 8.0, max_relative = 1e-12);
    }
}
