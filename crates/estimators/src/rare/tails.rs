//! Upper bounds on the chance that a path goes far, from the exponent ψ.
//!
//! For every θ > 0, Chernoff's and Doob's inequalities give
//!
//! ```text
//! P(X_T ≥ x) ≤ exp(Tψ(θ) - θx),    P(sup X ≥ x) ≤ exp(max(Tψ(θ), 0) - θx),
//! ```
//!
//! and likewise downwards. Where the exponent is unknown or infinite, the bound is 1.

use std::cell::OnceCell;

use stickbreak_increments::Side;

use crate::paths::Paths;

/// θ runs over 2^(step/2)/spread. The low end serves rare jumps, which are far larger than the
/// spread, and the high end long horizons, over which the spread is far larger than the extremum.
const STEPS: std::ops::RangeInclusive<i32> = -24..=60;
/// Far out, the best θ lies just below the end of the exponential moments.
const NEAR_LIMIT: [f64; 3] = [0.7, 0.9, 0.99];

pub(super) struct Tails<'a> {
    paths: &'a Paths<'a>,
    spread: f64,
    /// Computed when first needed, since some exponents are integrals.
    upwards: OnceCell<Vec<Tilt>>,
    downwards: OnceCell<Vec<Tilt>>,
}

struct Tilt {
    theta: f64,
    /// ln E exp(±θ X_T).
    exponent: f64,
    /// The greatest ln E exp(±θ X_t) up to T.
    peak: f64,
}

impl<'a> Tails<'a> {
    /// `spread` is a typical distance of X_T from its centre.
    pub(super) fn new(paths: &'a Paths<'a>, spread: f64) -> Self {
        Self { paths, spread, upwards: OnceCell::new(), downwards: OnceCell::new() }
    }

    /// A bound on the chance that X_T lies at `position` or further to this side.
    pub(super) fn of_position(&self, side: Side, position: f64) -> f64 {
        self.best(side, |tilt| tilt.exponent - tilt.theta * side.sign() * position)
    }

    /// A bound on the chance that the extremum on this side reaches this far from 0.
    pub(super) fn of_extremum(&self, side: Side, reach: f64) -> f64 {
        self.best(side, |tilt| tilt.peak - tilt.theta * reach)
    }

    fn best(&self, side: Side, ln_bound: impl Fn(&Tilt) -> f64) -> f64 {
        let cell = if side == Side::Up { &self.upwards } else { &self.downwards };
        let tilts = cell.get_or_init(|| self.tilts(side));
        libm::exp(tilts.iter().map(ln_bound).fold(0.0, f64::min))
    }

    fn tilts(&self, side: Side) -> Vec<Tilt> {
        let Some(law) = self.paths.law() else { return Vec::new() };
        let limit = law.tail(side).exponential_limit();
        let grid = STEPS.map(|step| libm::exp2(f64::from(step) / 2.0) / self.spread);
        let thetas = grid.chain(NEAR_LIMIT.map(|share| share * limit));
        let tilt = |theta: f64| {
            let u = side.sign() * theta;
            let exponent = self.paths.exponent(u)?;
            let peak = if self.paths.is_chained() {
                self.paths.peak_exponent(u)
            } else {
                exponent.max(0.0)
            };
            Some(Tilt { theta, exponent, peak })
        };
        thetas.filter(|&theta| 0.0 < theta && theta < limit).filter_map(tilt).collect()
    }
}

#[cfg(test)]
mod tests {
    use stickbreak_increments::{Brownian, Process};

    use super::*;

    /// With the drift -1, the supremum over a long horizon is exponential with the rate 2.
    #[test]
    fn bounds_hold_and_keep_most_of_the_exponent() {
        let process = Brownian::new(1.0).unwrap().with_drift(-1.0).unwrap();
        let paths = Paths::new(&process, 1e6).unwrap();
        let tails = Tails::new(&paths, 1e3);
        let ln_bound = tails.of_extremum(Side::Up, 10.0).ln();
        assert!((-20.0..-14.0).contains(&ln_bound), "{ln_bound}");
        // Five standard deviations below the mean, where the best exponent is -12.5.
        let ln_bound = tails.of_position(Side::Down, -1e6 - 5e3).ln();
        assert!((-12.5..-12.0).contains(&ln_bound), "{ln_bound}");
        assert_eq!(tails.of_extremum(Side::Down, 10.0), 1.0);
    }
}
