//! The paper's rules that need no pilot.

use libm::{exp2, log, log2};
use stickbreak_core::MAX_STICKS;
use stickbreak_increments::{Allowed, ParameterError};

/// The n = ⌈ln N / ln η²⌉ sticks with which the bias of N `paths` vanishes beside their standard
/// error (Theorem 3), if it decays at the `rate` of [`BiasBound::rate`](crate::BiasBound::rate).
///
/// The theorem needs an η strictly below that rate, so this takes η = rate^0.99.
///
/// # Errors
///
/// Unless `rate` is above 1 and at most 2.
pub fn central_limit_sticks(paths: u64, rate: f64) -> Result<u32, ParameterError> {
    Allowed::between(1.0, 2.0).excluding_low().check("rate", rate)?;
    Ok(((log(paths as f64) / (2.0 * 0.99 * log(rate))).ceil() as u32).min(MAX_STICKS))
}

/// The paths for each level of the paper's ladder, from known constants (its Appendix A).
///
/// Run it with [`Estimator::allocation`](crate::Estimator::allocation).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allocation(Vec<u64>);

impl Allocation {
    /// The allocation whose root mean square error is at most `rmse` if, with P_0 = 0 and for every
    /// level k ≥ 1,
    ///
    /// ```text
    /// |E P - E P_k| ≤ c₁ 2^(-k q₁),    Var(P_k - P_{k-1}) ≤ c₂ 2^(-k q₂).
    /// ```
    ///
    /// `bias` is (c₁, q₁) and `variance` is (c₂, q₂). The cost of level k grows as 2^(k q₃) with
    /// q₃ = `cost_rate`, which for stick-breaking may be as small as you like.
    ///
    /// # Errors
    ///
    /// If a number is not positive, or the result exceeds 10,000 levels or 1e18 paths.
    pub fn new(
        rmse: f64,
        bias: (f64, f64),
        variance: (f64, f64),
        cost_rate: f64,
    ) -> Result<Self, ParameterError> {
        let ((c1, q1), (c2, q2), q3) = (bias, variance, cost_rate);
        for (name, value) in
            [("rmse", rmse), ("c1", c1), ("q1", q1), ("c2", c2), ("q2", q2), ("cost_rate", q3)]
        {
            Allowed::POSITIVE.check(name, value)?;
        }
        let levels = (log2(2f64.sqrt() * c1 / rmse) / q1).ceil().max(1.0);
        let too_small =
            || ParameterError::new("rmse", rmse, "large enough for 10,000 levels and 1e18 paths");
        if levels > MAX_STICKS.into() {
            return Err(too_small());
        }
        // A bound on the sum over the levels of √(variance·cost).
        let half_gap = (q3 - q2) / 2.0;
        let total = match half_gap {
            0.0 => levels,
            _ => exp2(levels * half_gap.max(0.0)) / (1.0 - exp2(-half_gap.abs())),
        };
        let paths = (1..=levels as u32).map(|k| {
            let paths = 2.0 * c2 / (rmse * rmse) * total * exp2(-(q2 + q3) * f64::from(k) / 2.0);
            if paths <= 1e18 { Ok((paths.ceil() as u64).max(2)) } else { Err(too_small()) }
        });
        paths.collect::<Result<_, _>>().map(Self)
    }

    /// The paths with 1 stick, with 2 sticks, and so on. Each level has at least two.
    pub fn paths(&self) -> &[u64] {
        &self.0
    }
}
