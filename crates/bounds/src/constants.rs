//! The paper's constants, for those who want to see them.

use libm::log;
use stickbreak_increments::{Allowed, Side};

use crate::Bounds;
use crate::bounds::{ORDER, from_ln};
use crate::error::{BoundError, Result, finite};
use crate::measure::SIDES;
use crate::moments::ln_convexity;
use crate::path::Path;
use crate::power_sum::ln_sum;

/// Constants do not depend on the number of sticks, so their default beta_plus needs a typical one.
const TYPICAL_STICKS: f64 = 20.0;

/// The constants of E (sup X)^p ≤ c_p·t^(eta_p - 1), for the supremum up to a time t ≤ T.
///
/// [`Bounds::moment_until`] shows where c_p1 to c_p4 stand.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constants {
    /// The order of the moment.
    pub p: f64,
    /// The order at which the small jumps are integrated.
    pub beta_plus: f64,
    /// ∫ |x|^beta_plus ν(dx) over |x| < 1.
    pub i_0: f64,
    /// ∫ x^p ν(dx) over x ≥ 1.
    pub i_plus: f64,
    /// The factor by which each stick shrinks the bound.
    pub eta_p: f64,
    /// The constant of the small jumps, which is 0 if there are none.
    pub c_p1: f64,
    /// The constant of the Brownian part.
    pub c_p2: f64,
    /// The constant of the drift.
    pub c_p3: f64,
    /// The constant of the upward jumps.
    pub c_p4: f64,
    /// The four together, C_p(X).
    pub c_p: f64,
}

impl Bounds {
    /// The constants for the moment of order p. Unless beta_plus is fixed, it is the one that gives
    /// the smallest c_p·T^(eta_p - 1)·eta_p^-n at n = 20.
    ///
    /// # Errors
    ///
    /// If p is out of range, the horizon is 0, the moment is infinite, or a constant overflows.
    pub fn constants(&self, p: f64) -> Result<Constants> {
        self.constants_on(Side::Up, p)
    }

    /// The constants behind C_p*(X): those of X if its upward jumps have a moment of order p, and
    /// else those of -X. They bound E (sup X - max(X_t, 0))^p.
    ///
    /// # Errors
    ///
    /// As [`constants`](Self::constants), but the moment may be infinite on one side.
    pub fn starred_constants(&self, p: f64) -> Result<Constants> {
        self.constants_on(self.side_with_moment(ORDER.check("p", p)?)?, p)
    }

    pub(crate) fn side_with_moment(&self, order: f64) -> Result<Side> {
        let mut sides = SIDES.into_iter();
        let side = sides.find(|&side| self.measure.has_moment(side, order));
        side.ok_or(BoundError::InfiniteMoments { order })
    }

    fn constants_on(&self, side: Side, p: f64) -> Result<Constants> {
        ORDER.check("p", p)?;
        let ln_horizon = log(Allowed::TIME.excluding_low().check("horizon", self.horizon)?);
        let ln_bound = |row: &Constants| {
            log(row.c_p) + (row.eta_p - 1.0) * ln_horizon - TYPICAL_STICKS * log(row.eta_p)
        };
        let rows = self.beta_plus_choices().into_iter().map(|at| self.constants_at(side, p, at));
        rows.reduce(|best, next| match (&best, &next) {
            (Ok(old), Ok(new)) if ln_bound(new) < ln_bound(old) => next,
            (Err(_), Ok(_)) => next,
            _ => best,
        })
        .unwrap_or(Err(BoundError::Overflow))
    }

    fn constants_at(&self, side: Side, p: f64, beta_plus: f64) -> Result<Constants> {
        let ln_horizon = log(self.horizon);
        let terms = self.moment_terms(Path::whole(side), p, beta_plus)?;
        let [c_p1, c_p2, c_p3, c_p4] =
            terms.map(|(ln_size, power)| from_ln(ln_size - power * ln_horizon));
        let eta_p = self.indices_at(beta_plus).eta(p);
        let ln_at_horizon = 2.0 * ln_convexity(p) + ln_sum(terms.map(|(ln_size, _)| ln_size));
        Ok(Constants {
            p,
            beta_plus,
            i_0: finite(self.measure.small(beta_plus)?)?,
            i_plus: finite(self.measure.large(side, p)?)?,
            eta_p,
            c_p1: c_p1?,
            c_p2: c_p2?,
            c_p3: c_p3?,
            c_p4: c_p4?,
            c_p: from_ln(ln_at_horizon - (eta_p - 1.0) * ln_horizon)?,
        })
    }
}
