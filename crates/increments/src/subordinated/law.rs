//! The characteristics of subordinated Brownian motion, from those of its clock.

use std::f64::consts::{FRAC_PI_2, LN_2, TAU};

use libm::{log, pow};
use special::Gamma;

use super::{Clock, Motion, Parts};
use crate::process::known;
use crate::tempered_law::TemperedLaw;
use crate::{Characteristics, Compensation, Complex, JumpMeasure, LevyTriplet, Side, Tail};

impl<C: Clock> Characteristics for Parts<C> {
    fn exponent(&self, u: f64) -> f64 {
        let Motion { sigma, theta } = self.motion;
        known(&self.clock).exponent(u * (theta + sigma * sigma * u / 2.0))
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        let Motion { sigma, theta } = self.motion;
        known(&self.clock).complex_exponent(u * (theta + sigma * sigma * u / 2.0))
    }

    /// Faà di Bruno's formula for a quadratic inner function.
    fn cumulant(&self, order: u32) -> Option<f64> {
        let Motion { sigma, theta } = self.motion;
        let factorial = |n: u32| Gamma::gamma(f64::from(n) + 1.0);
        let term = |pairs: u32| {
            let singles = order - 2 * pairs;
            let ways = factorial(order) / (factorial(pairs) * factorial(singles));
            let weight = ways * pow(theta, singles.into()) * pow(sigma * sigma / 2.0, pairs.into());
            let clock = known(&self.clock).cumulant(order - pairs);
            if weight == 0.0 { Some(0.0) } else { clock.map(|cumulant| weight * cumulant) }
        };
        let exists = |side| self.tail(side).has_moment(order.into());
        (exists(Side::Up) && exists(Side::Down)).then(|| (0..=order / 2).map(term).sum())?
    }

    fn tail(&self, side: Side) -> Tail {
        self.motion.tail(known(&self.clock).tail(Side::Up), side)
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        let clock = known(&self.clock).triplet()?;
        let Motion { sigma, theta } = self.motion;
        let mut triplet = LevyTriplet::new(theta * clock.drift, sigma * clock.drift.sqrt(), vec![]);
        for jumps in &clock.jumps {
            let law = jumps.tempered.filter(|law| law.alpha >= 0.0)?;
            if sigma > 0.0 {
                triplet
                    .jumps
                    .extend([Side::Up, Side::Down].map(|side| self.motion.jumps(law, side)));
                if law.alpha >= 0.5 {
                    triplet.drift += theta * law.mean();
                }
            } else if theta != 0.0 {
                let side = if theta > 0.0 { Side::Up } else { Side::Down };
                triplet.jumps.push(law.scaled(theta.abs()).jumps(side));
            }
        }
        Some(triplet)
    }
}

impl Motion {
    fn tail(self, clock: Tail, side: Side) -> Tail {
        let (sigma, theta) = (self.sigma, self.theta * side.sign());
        let limit = clock.exponential_limit();
        if limit == f64::INFINITY || (sigma == 0.0 && theta <= 0.0) {
            return Tail::LIGHT;
        }
        if limit == 0.0 && theta >= 0.0 {
            return Tail::power(clock.moment_limit() * if theta == 0.0 { 2.0 } else { 1.0 });
        }
        // The positive root of theta·u + sigma²u²/2 = limit, in the form that does not cancel.
        let root = (theta * theta + 2.0 * sigma * sigma * limit).sqrt();
        let rate =
            if theta > 0.0 { 2.0 * limit / (root + theta) } else { (root - theta) / sigma / sigma };
        Tail::exponential(rate, clock.has_exponential_moment(limit))
    }

    /// The normal density mixed over the clock's jumps, which is a Bessel function.
    fn jumps(self, clock: TemperedLaw, side: Side) -> JumpMeasure {
        let Self { sigma, theta } = self;
        let tail = self.tail(clock.tail(), side);
        let scale = sigma * sigma / (theta * theta + 2.0 * clock.lambda * sigma * sigma).sqrt();
        let constant = clock.ln_c() + log(2.0 / TAU.sqrt()) + 2.0 * clock.alpha * log(sigma);
        let rate = tail.exponential_limit();
        let ln_weight =
            move |x| constant + ln_bessel_factor(clock.alpha + 0.5, x / scale) - rate * x;
        let compensation = if clock.alpha < 0.5 { Compensation::None } else { Compensation::All };
        JumpMeasure::new(side, 2.0 * clock.alpha, tail, ln_weight)
            .compensated(compensation)
            .with_landmarks([scale, 1.0 / rate])
    }
}

/// ln(z^order exp(z) K_order(z)), for an order from 1/2 to 3/2.
fn ln_bessel_factor(order: f64, z: f64) -> f64 {
    if z < 1e-17 {
        (order - 1.0) * LN_2 + log(Gamma::gamma(order))
    } else if z > 1e7 {
        let z = z.min(f64::MAX);
        log(FRAC_PI_2) / 2.0 + (order - 0.5) * log(z) + (4.0 * order * order - 1.0) / (8.0 * z)
    } else {
        order * log(z) + log(xsf::bessel_ke(order, z))
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn the_bessel_factor_has_its_closed_forms_in_every_range() {
        for z in [1e-300, 1e-16, 1e-3, 1.0, 40.0, 9e6, 2e7, 1e200] {
            let half = FRAC_PI_2.ln() / 2.0;
            assert_abs_diff_eq!(ln_bessel_factor(0.5, z), half, epsilon = 1e-12);
            assert_abs_diff_eq!(ln_bessel_factor(1.5, z), half + z.ln_1p(), epsilon = 1e-12);
        }
        // K₁(1), from Abramowitz and Stegun's table 9.8.
        assert_abs_diff_eq!(ln_bessel_factor(1.0, 1.0).exp(), 1.636_153_486_3, epsilon = 1e-10);
    }
}
