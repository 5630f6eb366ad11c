//! Closed forms for Brownian motion with a drift, by the method of images.

use stickbreak_increments::Side;

/// X_T is normal with this mean and deviation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
}

/// The barriers of X, which may be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corridor {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

pub(crate) fn normal_cdf(z: f64) -> f64 {
    libm::erfc(-z / std::f64::consts::SQRT_2) / 2.0
}

/// exp(exponent)·chance, which may be 0 while the first overflows.
fn tilted(exponent: f64, chance: f64) -> f64 {
    if chance > 0.0 { (exponent + chance.ln()).exp() } else { 0.0 }
}

impl Motion {
    fn seen_from(self, side: Side) -> Self {
        Self { mean: side.sign() * self.mean, ..self }
    }

    fn tilt(self) -> f64 {
        self.mean / self.deviation.powi(2)
    }

    /// How many images it takes on each side.
    fn images(self, corridor: Corridor) -> i32 {
        let width = corridor.upper - corridor.lower;
        if width.is_finite() {
            2 + ((7.0 * self.deviation + self.mean.abs()) / width) as i32
        } else {
            0
        }
    }

    /// The integral of exp(power·x) between two ends, against an image of the density.
    fn image(self, centre: f64, power: f64, [from, to]: [f64; 2]) -> f64 {
        if from >= to || centre.is_infinite() {
            return 0.0;
        }
        let (variance, slope) = (self.deviation.powi(2), self.tilt() + power);
        let [low, high] = [from, to].map(|end| (end - centre - slope * variance) / self.deviation);
        let [low, high] = if low > 0.0 { [-high, -low] } else { [low, high] };
        let exponent = slope * centre + power * self.mean + power * power * variance / 2.0;
        tilted(exponent, normal_cdf(high) - normal_cdf(low))
    }

    /// E[exp(power·X_T); X_T is between the ends].
    pub(crate) fn free(self, power: f64, ends: [f64; 2]) -> f64 {
        self.image(0.0, power, ends)
    }

    /// The same on the paths that leave the corridor.
    pub(crate) fn leaving(self, corridor: Corridor, power: f64, [from, to]: [f64; 2]) -> f64 {
        let Corridor { lower, upper } = corridor;
        let image = |centre| self.image(centre, power, [from.max(lower), to.min(upper)]);
        let mut sum =
            self.free(power, [from, to.min(lower)]) + self.free(power, [from.max(upper), to]);
        sum += image(2.0 * upper) + image(2.0 * lower);
        for count in 1..=self.images(corridor) {
            let shift = 2.0 * f64::from(count) * (upper - lower);
            sum += image(2.0 * upper + shift) + image(2.0 * lower - shift)
                - image(shift)
                - image(-shift);
        }
        sum
    }

    /// E[exp(-interest·τ/T); the corridor is left by T, on this side], for interest of at least 0.
    pub(crate) fn first_on(self, corridor: Corridor, side: Side, interest: f64) -> f64 {
        let distance = if side == Side::Up { corridor.upper } else { -corridor.lower };
        if distance.is_infinite() {
            return 0.0;
        }
        let variance = self.deviation.powi(2);
        let speed = (self.mean.powi(2) + 2.0 * interest * variance).sqrt();
        let hit = |x: f64| {
            let term = |speed: f64| {
                let exponent = self.seen_from(side).tilt() * distance - x * speed / variance;
                tilted(exponent, normal_cdf((speed - x) / self.deviation))
            };
            term(speed) + term(-speed)
        };
        let shifts = (1..=self.images(corridor))
            .map(|count| 2.0 * f64::from(count) * (corridor.upper - corridor.lower));
        hit(distance)
            + shifts.map(|shift| hit(shift + distance) - hit(shift - distance)).sum::<f64>()
    }

    /// The mean of how far exp(extremum) goes beyond exp(±distance).
    pub(crate) fn record_beyond(self, side: Side, distance: f64) -> f64 {
        let own = self.seen_from(side);
        // ∫ exp(slope·y)·P(mean + deviation·Z > y) dy from the distance on.
        let integral = |slope: f64, mean: f64| {
            let variance = self.deviation.powi(2);
            let beyond = |mean: f64| normal_cdf((mean - distance) / self.deviation);
            let whole =
                tilted(slope * (mean + slope * variance / 2.0), beyond(mean + slope * variance));
            (whole - tilted(slope * distance, beyond(mean))) / slope
        };
        integral(side.sign(), own.mean) + integral(side.sign() + 2.0 * own.tilt(), -own.mean)
    }
}
