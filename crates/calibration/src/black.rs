//! Black's formula for the option that is out of the money, and its inverse.
//!
//! The `implied-vol` crate is faster, but takes `ln` and `exp` from the platform, so that a fit
//! would differ between machines.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use libm::{erfc, exp, log};
use stickbreak_increments::Side;

/// At a larger standard deviation of the log price, every option is at its upper bound.
const LARGEST_DEVIATION: f64 = 40.0;
/// Newton's method has then left an error of about the square of this.
const LAST_STEP: f64 = 1e-8;
/// Enough for halving alone to reach rounding.
const MOST_STEPS: usize = 200;

/// The option at the strike forward·exp(level): a call above the forward, and else a put.
/// Its prices are mean payoffs over the forward.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Black {
    pub(crate) level: f64,
}

impl Black {
    /// The price, if the log price at expiry has this standard deviation.
    pub(crate) fn price(self, deviation: f64) -> f64 {
        let (distance, half) = (self.level.abs() / deviation, deviation / 2.0);
        let tail = |z: f64| erfc(z * FRAC_1_SQRT_2) / 2.0;
        exp(self.level.min(0.0)) * tail(distance - half)
            - exp(self.level.max(0.0)) * tail(distance + half)
    }

    /// The price's derivative in the deviation.
    pub(crate) fn vega(self, deviation: f64) -> f64 {
        let z = self.level / deviation - deviation / 2.0;
        exp(-z * z / 2.0) / TAU.sqrt()
    }

    /// Where it pays.
    pub(crate) fn side(self) -> Side {
        if self.level > 0.0 { Side::Up } else { Side::Down }
    }

    /// The deviation that gives this price, by Newton's method on the price's logarithm.
    pub(crate) fn deviation(self, price: f64, guess: f64) -> f64 {
        if price <= 0.0 {
            return 0.0;
        }
        let (mut low, mut high) = (0.0, LARGEST_DEVIATION);
        let mut deviation = guess.min(high);
        for _ in 0..MOST_STEPS {
            let here = self.price(deviation);
            *(if here > price { &mut high } else { &mut low }) = deviation;
            let step = log(price / here) * here / self.vega(deviation);
            if step.abs() <= LAST_STEP * deviation {
                return deviation + step;
            }
            let next = deviation + step;
            deviation = if low < next && next < high { next } else { (low + high) / 2.0 };
        }
        deviation
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn it_has_the_textbook_price_and_vega() {
        // Spot and strike 100, rate 0.05, volatility 0.2, one year: the put is 5.573526, vega 37.524.
        let put = Black { level: -0.05 };
        assert_relative_eq!(100.0 * put.price(0.2), 5.573_526, max_relative = 1e-6);
        assert_relative_eq!(100.0 * put.vega(0.2), 37.524_03, max_relative = 1e-6);
    }

    #[test]
    fn the_inverse_finds_every_deviation_from_any_guess() {
        for deviation in [1e-4, 0.01, 0.2, 1.0, 6.0] {
            for distance in [-30.0, -5.0, -0.3, 0.0, 1e-9, 1.0, 8.0, 30.0] {
                let option = Black { level: distance * deviation };
                for guess in [1e-6, 0.3, 100.0] {
                    let found = option.deviation(option.price(deviation), guess);
                    assert_relative_eq!(found, deviation, max_relative = 1e-9);
                }
            }
        }
    }
}
