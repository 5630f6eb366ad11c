//! Bounds on the errors in the supremum and in its time.

use std::f64::consts::LN_2;

use libm::{log, log1p};
use stickbreak_increments::{Allowed, Side};

use crate::Bounds;
use crate::bounds::{HIGHEST_ORDER, ORDER, from_ln};
use crate::error::{Result, finite, smallest};
use crate::measure::SIDES;
use crate::path::Path;
use crate::power_sum::ln_sum;

/// What is done with the time that is left after the last stick.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Remainder {
    /// It counts as one more stick. This is chi_n, and the paper calls its error Δ_n^SB.
    Kept,
    /// It is left out. The paper calls this error Δ_n.
    Dropped,
}

impl Remainder {
    /// The error that is left with the remainder kept is below the suprema of both X and -X, in law.
    pub(crate) fn sides(self) -> impl Iterator<Item = Side> {
        SIDES.into_iter().take(if self == Self::Kept { 2 } else { 1 })
    }
}

impl Bounds {
    /// A bound on E Δ^p, where Δ ≥ 0 is the error in the supremum after n sticks.
    ///
    /// It is at most c_p·T^(eta_p - 1)·eta_p^-n, as each term of m_X^p keeps its own rate.
    ///
    /// # Errors
    ///
    /// If p is out of range, or the bound overflows. The upward jumps need a moment of order p; with
    /// the remainder kept, the downward ones will do instead.
    pub fn supremum_error(&self, remainder: Remainder, p: f64, sticks: u32) -> Result<f64> {
        from_ln(self.ln_supremum_error(remainder, ORDER.check("p", p)?, sticks)?)
    }

    /// T^p·(1 + p)^-n, which bounds E|δ|^p for the error δ in the time of the supremum, whatever is
    /// done with the remainder.
    ///
    /// # Errors
    ///
    /// If p is out of range, or the bound overflows.
    pub fn time_error(&self, p: f64, sticks: u32) -> Result<f64> {
        from_ln(self.ln_time_error(ORDER.check("p", p)?, sticks))
    }

    /// (E Δ^p + E|δ|^p)^(1/p), which bounds the p-Wasserstein distance between chi and chi_n.
    ///
    /// # Errors
    ///
    /// If p is not from 1 to 100, neither side has a moment of order p, or the bound overflows.
    pub fn wasserstein_distance(&self, p: f64, sticks: u32) -> Result<f64> {
        Allowed::between(1.0, HIGHEST_ORDER).check("p", p)?;
        let supremum = self.ln_supremum_error(Remainder::Kept, p, sticks)?;
        from_ln(ln_sum([supremum, self.ln_time_error(p, sticks)]) / p)
    }

    /// A bound on E min(Δ, level)^p that needs no moment of the jumps.
    ///
    /// It is at most level^p·ν(x ≥ 1)·T·2^-n, for a large jump in the time left, plus the bound on
    /// E Δ^p for the process without its large jumps.
    ///
    /// # Errors
    ///
    /// If the level or p is out of range, or the bound overflows.
    pub fn truncated_error(
        &self,
        remainder: Remainder,
        level: f64,
        p: f64,
        sticks: u32,
    ) -> Result<f64> {
        let ln_level = log(Allowed::POSITIVE.check("level", level)?);
        from_ln(self.ln_truncated_error(remainder, ln_level, ORDER.check("p", p)?, sticks)?)
    }

    /// A bound on P(Δ ≥ level): the [truncated error](Self::truncated_error) over level^p.
    ///
    /// # Errors
    ///
    /// If the level or p is out of range.
    pub fn error_tail(&self, remainder: Remainder, level: f64, p: f64, sticks: u32) -> Result<f64> {
        let ln_level = log(Allowed::POSITIVE.check("level", level)?);
        let truncated =
            self.ln_truncated_error(remainder, ln_level, ORDER.check("p", p)?, sticks)?;
        from_ln(truncated - p * ln_level)
    }

    pub(crate) fn ln_time_error(&self, p: f64, sticks: u32) -> f64 {
        p * log(self.horizon) - f64::from(sticks) * log1p(p)
    }

    pub(crate) fn ln_supremum_error(
        &self,
        remainder: Remainder,
        p: f64,
        sticks: u32,
    ) -> Result<f64> {
        if remainder == Remainder::Kept && self.horizon > 0.0 {
            self.side_with_moment(p)?;
        }
        smallest(remainder.sides().map(|side| self.ln_moment(Path::whole(side), p, sticks)))
    }

    pub(crate) fn ln_truncated_error(
        &self,
        remainder: Remainder,
        ln_level: f64,
        p: f64,
        sticks: u32,
    ) -> Result<f64> {
        let truncated = remainder.sides().map(|side| {
            let large_jump = p * ln_level + self.ln_large_jump_chance(side, sticks)?;
            Ok(ln_sum([large_jump, self.ln_moment(Path::truncated(side), p, sticks)?]))
        });
        let whole = self.ln_supremum_error(remainder, p, sticks);
        Ok(smallest(truncated.chain([whole]))?.min(p * ln_level))
    }

    /// Bounds the chance of a large jump to `side` in the time left. One to the other side can only
    /// lower that extremum.
    pub(crate) fn ln_large_jump_chance(&self, side: Side, sticks: u32) -> Result<f64> {
        let rate = finite(self.measure.large(side, 0.0)?)?;
        Ok(log(rate) + log(self.horizon) - f64::from(sticks) * LN_2)
    }
}
