//! How fast the errors shrink. Nothing here needs an integral.

use std::f64::consts::E;

use libm::{expm1, pow, sqrt};
use special::LambertW;
use stickbreak_increments::{Allowed, Compensation, Side};

use crate::bounds::{HIGHEST_ORDER, ORDER};
use crate::error::{BoundError, Result};
use crate::{Bounds, Holder, Regularity};

/// The indices that say how a process moves over a short time t: about as far as t^(1/alpha).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Indices {
    /// The Blumenthal-Getoor index: the infimum of the p for which I_0^p is finite.
    pub beta: f64,
    /// The order at which the small jumps are integrated.
    pub beta_plus: f64,
    /// 2 with a Brownian part, else 1 with finite variation and a drift, and else beta.
    pub alpha: f64,
    /// max(alpha, beta_plus).
    pub alpha_plus: f64,
}

impl Indices {
    /// 1 + min(1, p/alpha_plus): each stick divides the p-th moment of the supremum's error by it.
    pub fn eta(&self, p: f64) -> f64 {
        1.0 + (p / self.alpha_plus).min(1.0)
    }
}

/// The q that gives a barrier its best rate eta_q^(gamma/(gamma + q)), at Hölder exponent gamma:
///
/// alpha_plus·min(1, exp(1 + W((gamma/alpha_plus - 1)/e)) - 1), with Lambert's function W.
///
/// At alpha_plus = 0 it is the limit, 0.
///
/// # Errors
///
/// Unless `alpha_plus` is from 0 to 2 and `gamma` is positive.
pub fn optimal_q(alpha_plus: f64, gamma: f64) -> Result<f64> {
    Allowed::between(0.0, 2.0).check("alpha_plus", alpha_plus)?;
    let ratio = Allowed::POSITIVE.check("gamma", gamma)? / alpha_plus;
    let fraction = if ratio >= 1.0 {
        1.0
    } else if ratio < 1e-8 {
        // At W's branch point its argument has lost the digits of the ratio.
        sqrt(2.0 * ratio) + ratio / 3.0
    } else {
        expm1(1.0 + ((ratio - 1.0) / E).lambert_w0()).min(1.0)
    };
    Ok(alpha_plus * fraction)
}

impl Bounds {
    /// The indices. Unless beta_plus is fixed, they are the limit as it falls to beta.
    ///
    /// Compensated jumps of finite variation count as having a drift, as quadrature could not prove
    /// that it cancels.
    pub fn indices(&self) -> Indices {
        self.indices_at(self.beta_plus.unwrap_or(self.measure.beta()))
    }

    pub(crate) fn indices_at(&self, beta_plus: f64) -> Indices {
        let (triplet, beta) = (&self.measure.triplet, self.measure.beta());
        let drifts = triplet.drift != 0.0
            || triplet.jumps.iter().any(|jumps| jumps.compensation() != Compensation::None);
        let alpha = match (triplet.sigma != 0.0, drifts) {
            (true, _) => 2.0,
            (false, true) => beta.max(1.0),
            (false, false) => beta,
        };
        Indices { beta, beta_plus, alpha, alpha_plus: alpha.max(beta_plus) }
    }

    /// The eta with E|g(chi) - g(chi_n)|^p = O(eta^-n).
    ///
    /// It is the supremum over the free parameters that are not fixed, so it may hold only for every
    /// smaller number. A barrier without a [`Holder`] is taken to have exponent 1, as it does
    /// wherever the supremum has a bounded density. With a drift or jumps on one side only, the
    /// [bound itself](Self::payoff_error) can shrink faster than this.
    ///
    /// # Errors
    ///
    /// If a number is out of range, a moment that the payoff needs is infinite, or a barrier's jump
    /// is unbounded.
    pub fn rate(&self, regularity: &Regularity, p: f64) -> Result<f64> {
        ORDER.check("p", p)?;
        let indices = self.indices();
        match regularity.checked()? {
            Regularity::Lipschitz { extremum, cap, .. } if extremum == 0.0 || cap == 0.0 => {
                Ok(1.0 + p)
            }
            Regularity::Lipschitz { time, cap, .. } => {
                if cap == f64::INFINITY {
                    self.side_with_moment(p)?;
                }
                Ok(if time > 0.0 { indices.eta(p).min(1.0 + p) } else { indices.eta(p) })
            }
            Regularity::LocallyLipschitz { growth, .. } => {
                let share = 1.0 - 1.0 / self.largest_q(growth * p)?;
                Ok(pow(indices.eta(p / share).min(1.0 + p / share), share))
            }
            Regularity::Barrier { jump: f64::INFINITY, .. } => Err(BoundError::UnboundedBarrier),
            Regularity::Barrier { holder, .. } => {
                let gamma = holder.map_or(1.0, Holder::exponent);
                let q = self.q.map_or_else(|| optimal_q(indices.alpha_plus, gamma), Ok)?;
                Ok(if q == 0.0 { 2.0 } else { pow(indices.eta(q), gamma / (gamma + q)) })
            }
        }
    }

    /// The fixed q, or else the supremum of the q > 1 for which E exp(q·rate·sup X) is finite.
    pub(crate) fn largest_q(&self, rate: f64) -> Result<f64> {
        if let Some(q) = self.q {
            Allowed::between(1.0, HIGHEST_ORDER).excluding_low().check("q", q)?;
            self.measure.require_exponential_moment(Side::Up, rate * q)?;
            return Ok(q);
        }
        let limit = self.measure.exponential_limit(Side::Up);
        if limit > rate {
            Ok(limit / rate)
        } else {
            Err(BoundError::InfiniteExponentialMoment { rate, limit })
        }
    }
}
