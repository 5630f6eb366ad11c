//! Bounds on the error in a payoff, for each class of payoffs.

use libm::{exp, log, log1p};
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::bounds::{HIGHEST_ORDER, ORDER, from_ln};
use crate::error::{BoundError, Result, smallest};
use crate::exponential::rates_between;
use crate::measure::SIDES;
use crate::path::Path;
use crate::power_sum::{ln_moment_of_sum, ln_sum};
use crate::{Bounds, Holder, Regularity, Remainder, optimal_q};

const MOST_STICKS: u32 = 10_000;
/// No larger q is tried: its conjugate q/(q - 1) is already as good as 1.
const AMPLE_Q: f64 = 64.0;

impl Bounds {
    /// A bound on E|g(chi) - g(chi_n)|^p after n = `sticks` sticks. At p = 1 it bounds the bias.
    ///
    /// With Δ the error in the supremum and L the time left, it bounds
    ///
    /// - E (min(extremum·Δ, cap) + time·L)^p for a Lipschitz payoff,
    /// - constant^p·(E (Δ + L)^(pq'))^(1/q')·(E exp(pq·growth·sup X))^(1/q), with 1/q + 1/q' = 1,
    ///   for a locally Lipschitz one,
    /// - jump^p·(P(Δ > ε) + K·ε^γ) at the best ε for a barrier, with K and γ from its [`Holder`].
    ///
    /// # Errors
    ///
    /// If a number is out of range, a moment that the payoff needs is infinite, a barrier is
    /// unbounded or has no [`Holder`], or the bound overflows.
    pub fn payoff_error(&self, regularity: &Regularity, p: f64, sticks: u32) -> Result<f64> {
        from_ln(self.ln_payoff_error(regularity, ORDER.check("p", p)?, sticks)?)
    }

    /// The fewest sticks for which the [bound](Self::payoff_error) on the bias is at most `bias`.
    ///
    /// # Errors
    ///
    /// If there is no bound, `bias` is not positive, or it takes more than 10,000 sticks.
    pub fn fewest_sticks(&self, regularity: &Regularity, bias: f64) -> Result<u32> {
        Allowed::between(0.0, 1e30).excluding_low().check("bias", bias)?;
        let suffices = |sticks| {
            let ln_error = self.ln_payoff_error(regularity, 1.0, sticks);
            ln_error.map(|ln_error| exp(ln_error) <= bias)
        };
        if !suffices(MOST_STICKS)? {
            return Err(BoundError::TooManySticks { bias, limit: MOST_STICKS });
        }
        let (mut low, mut high) = (0, MOST_STICKS);
        while low < high {
            let middle = u32::midpoint(low, high);
            if suffices(middle)? { high = middle } else { low = middle + 1 }
        }
        Ok(high)
    }

    fn ln_payoff_error(&self, regularity: &Regularity, p: f64, sticks: u32) -> Result<f64> {
        match regularity.checked()? {
            _ if self.horizon == 0.0 => Ok(f64::NEG_INFINITY),
            Regularity::Lipschitz { extremum, time, cap } => {
                let by_extremum = if extremum == 0.0 || cap == 0.0 {
                    f64::NEG_INFINITY
                } else if cap == f64::INFINITY {
                    self.ln_supremum_error(Remainder::Kept, p, sticks)?
                } else {
                    self.ln_truncated_error(Remainder::Kept, log(cap) - log(extremum), p, sticks)?
                };
                let by_time = p * log(time) + self.ln_time_error(p, sticks);
                Ok(ln_moment_of_sum(p, [p * log(extremum) + by_extremum, by_time]))
            }
            Regularity::LocallyLipschitz { constant, growth } => {
                Ok(p * log(constant) + self.ln_growing_error(growth * p, p, sticks)?)
            }
            Regularity::Barrier { jump: 0.0, .. } => Ok(f64::NEG_INFINITY),
            Regularity::Barrier { jump: f64::INFINITY, .. } => Err(BoundError::UnboundedBarrier),
            Regularity::Barrier { jump, holder } => {
                let holder = holder.ok_or(BoundError::MissingHolder)?;
                Ok(p * log(jump) + self.ln_missed_crossing(holder, sticks)?)
            }
        }
    }

    /// Bounds E (Δ + L)^p·exp(rate·sup X).
    fn ln_growing_error(&self, rate: f64, p: f64, sticks: u32) -> Result<f64> {
        let largest_q = self.largest_q(rate)?;
        let limit = self.measure.exponential_limit(Side::Up);
        // Any smaller q would need a moment of Δ beyond the highest order.
        let least_q = 1.0 / (1.0 - p / HIGHEST_ORDER);
        if largest_q < least_q {
            return Err(match self.q {
                Some(q) => ParameterError::new("q", q, format_args!("at least {least_q}")).into(),
                None => BoundError::InfiniteExponentialMoment { rate: rate * least_q, limit },
            });
        }
        // The product rate·q is what is chosen, so that rounding cannot push it past its limit.
        let at = |tilted: f64| {
            let share = rate / tilted;
            let order = p / (1.0 - share);
            if order > HIGHEST_ORDER {
                return Err(BoundError::Overflow);
            }
            let growth = self.ln_exponential_moment(tilted)?;
            let supremum = self.ln_supremum_error(Remainder::Kept, order, sticks)?;
            let error = ln_moment_of_sum(order, [supremum, self.ln_time_error(order, sticks)]);
            Ok((1.0 - share) * error + share * growth)
        };
        if self.q.is_some() {
            return at(rate * largest_q);
        }
        let near_limit = [0.5, 0.25, 0.1, 0.01, 0.0].map(|gap| limit - gap * (limit - rate));
        let near_limit = near_limit.into_iter().filter(|_| largest_q <= AMPLE_Q);
        smallest(rates_between(rate, limit.min(AMPLE_Q * rate)).chain(near_limit).map(at))
    }

    /// Bounds the chance that the supremum passes the barrier and its approximation does not.
    fn ln_missed_crossing(&self, holder: Holder, sticks: u32) -> Result<f64> {
        let (ln_constant, gamma) = (log(holder.constant()), holder.exponent());
        let at = |side: Side, q: f64| {
            // The minimum over ε of moment·ε^-q + constant·ε^gamma.
            let moment = self.ln_moment(Path::truncated(side), q, sticks)?;
            let mixed = gamma * (moment + log(q / gamma)) + q * ln_constant;
            let near_miss = mixed / (gamma + q) + log1p(gamma / q);
            Ok(ln_sum([self.ln_large_jump_chance(side, sticks)?, near_miss]))
        };
        let alpha_plus = self.indices().alpha_plus;
        let orders = match self.q {
            Some(q) => vec![q],
            None => {
                // The best q for the rate alone comes with a worse constant than its neighbours.
                let best = optimal_q(alpha_plus, gamma)?;
                let near_best = [0.7, 1.0, 1.05, 1.15].map(|factor| (factor * best).max(1e-3));
                [0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0].into_iter().chain(near_best).collect()
            }
        };
        let choices = orders.into_iter().flat_map(|q| SIDES.map(|side| at(side, q)));
        Ok(smallest(choices)?.min(0.0))
    }
}
