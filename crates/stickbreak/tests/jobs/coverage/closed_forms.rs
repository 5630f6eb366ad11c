//! True values that need no simulation.

use std::f64::consts::{PI, SQRT_2, TAU};

fn normal_tail(z: f64) -> f64 {
    libm::erfc(z / SQRT_2) / 2.0
}

/// P(low < Z < high), from the tails that do not cancel.
fn normal_mass(low: f64, high: f64) -> f64 {
    if low > 0.0 {
        normal_tail(low) - normal_tail(high)
    } else {
        normal_tail(-high) - normal_tail(-low)
    }
}

/// Over [0, 1], by Gauss and Legendre's five nodes on each of many panels.
pub(super) fn integral(f: impl Fn(f64) -> f64) -> f64 {
    const PANELS: u32 = 160;
    let (root, wider) = (2.0 * (10f64 / 7.0).sqrt(), 13.0 * 70f64.sqrt());
    let pairs = [(5.0 - root, 322.0 + wider), (5.0 + root, 322.0 - wider), (0.0, 256.0)];
    let panel = |panel: u32| {
        let at = |x: f64| f((f64::from(panel) + 0.5 + x / 6.0) / f64::from(PANELS));
        pairs.map(|(square, weight)| weight * (at(-square.sqrt()) + at(square.sqrt())))
    };
    (0..PANELS).flat_map(panel).sum::<f64>() / f64::from(1800 * PANELS)
}

/// An option on exp(X), for a spot of 1.
#[derive(Clone, Copy)]
pub(crate) struct Vanilla {
    /// 1 for a call, and -1 for a put.
    pub(crate) sign: f64,
    pub(crate) strike: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Normal {
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
}

impl Normal {
    /// The mean payment on the event that X lies between the two ends, in either order.
    pub(crate) fn option_between(self, option: Vanilla, ends: [f64; 2]) -> f64 {
        let (mut low, mut high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        if option.sign > 0.0 {
            low = low.max(option.strike.ln());
        } else {
            high = high.min(option.strike.ln());
        }
        if low >= high {
            return 0.0;
        }
        let Self { mean, deviation } = self;
        let mass = |shift| {
            normal_mass((low - mean) / deviation - shift, (high - mean) / deviation - shift)
        };
        let growth = (mean + deviation * deviation / 2.0).exp();
        option.sign * (growth * mass(deviation) - option.strike * mass(0.0))
    }

    pub(crate) fn mass_between(self, [low, high]: [f64; 2]) -> f64 {
        normal_mass((low - self.mean) / self.deviation, (high - self.mean) / self.deviation)
    }

    pub(crate) fn density(self, x: f64) -> f64 {
        let z = (x - self.mean) / self.deviation;
        (-z * z / 2.0).exp() / (self.deviation * TAU.sqrt())
    }

    /// E max(sign·X, 0).
    fn outward_mean(self, sign: f64) -> f64 {
        let mean = sign * self.mean;
        self.deviation.powi(2) * self.density(0.0) + mean * normal_tail(-mean / self.deviation)
    }
}

/// Black and Scholes' model with a spot of 1. Levels are logarithms, above or below 0.
#[derive(Clone, Copy)]
pub(crate) struct BlackScholes {
    pub(crate) sigma: f64,
    pub(crate) rate: f64,
    pub(crate) horizon: f64,
}

impl BlackScholes {
    fn drift(self) -> f64 {
        self.rate - self.sigma * self.sigma / 2.0
    }

    pub(crate) fn position(self) -> Normal {
        Normal { mean: self.drift() * self.horizon, deviation: self.sigma * self.horizon.sqrt() }
    }

    pub(crate) fn discount(self) -> f64 {
        (-self.rate * self.horizon).exp()
    }

    /// The knock-out and the knock-in, by the reflection principle.
    pub(crate) fn barrier_pair(self, option: Vanilla, level: f64) -> [f64; 2] {
        let (law, far) = (self.position(), level.signum() * f64::INFINITY);
        let reflected = Normal { mean: law.mean + 2.0 * level, ..law };
        let weight = (2.0 * self.drift() * level / self.sigma.powi(2)).exp();
        let came_back = weight * reflected.option_between(option, [-far, level]);
        let knock_out = law.option_between(option, [-far, level]) - came_back;
        let knock_in = law.option_between(option, [level, far]) + came_back;
        [knock_out, knock_in].map(|value| value * self.discount())
    }

    /// E[exp(-interest·τ); τ ≤ T] for the time τ at which the level is reached.
    pub(crate) fn passage(self, level: f64, interest: f64) -> f64 {
        let (distance, drift, variance) =
            (level.abs(), level.signum() * self.drift(), self.sigma.powi(2));
        let speed = (drift * drift + 2.0 * interest * variance).sqrt();
        let term = |speed: f64| {
            let z = (distance - speed * self.horizon) / self.position().deviation;
            ((drift - speed) * distance / variance).exp() * normal_tail(z)
        };
        term(speed) + term(-speed)
    }

    /// The knock-out, and 1 paid on the first date beyond the level. The mass of the surviving paths
    /// goes from date to date by Simpson's rule, and the last step is in closed form.
    pub(crate) fn on_dates(self, option: Vanilla, level: f64, dates: u32) -> (f64, f64) {
        const PANELS: u32 = 200;
        let step = Self { horizon: self.horizon / f64::from(dates), ..self };
        let (law, far) = (step.position(), level.signum() * f64::INFINITY);
        let from = |x: f64| Normal { mean: law.mean + x, ..law };
        let span = -level
            - level.signum() * (7.0 * self.position().deviation + self.position().mean.abs());

        let (mut masses, mut paid_at_hit) = (vec![(0.0, 1.0)], 0.0);
        for date in 1..=dates {
            let beyond =
                |x: f64| normal_tail(level.signum() * (level - from(x).mean) / law.deviation);
            let hit: f64 = masses.iter().map(|&(x, mass)| mass * beyond(x)).sum();
            paid_at_hit += step.discount().powi(date as i32) * hit;
            if date < dates {
                let node = |index: u32| {
                    let y = level + span * f64::from(index) / f64::from(2 * PANELS);
                    let inner = if index % 2 == 1 { 4.0 } else { 2.0 };
                    let weight = if index.is_multiple_of(2 * PANELS) { 1.0 } else { inner };
                    let density: f64 =
                        masses.iter().map(|&(x, mass)| mass * from(x).density(y)).sum();
                    (y, density * weight * span.abs() / f64::from(6 * PANELS))
                };
                masses = (0..=2 * PANELS).map(node).collect();
            }
        }
        let last_step =
            |&(x, mass): &(f64, f64)| mass * from(x).option_between(option, [-far, level]);
        (self.discount() * masses.iter().map(last_step).sum::<f64>(), paid_at_hit)
    }

    /// The option that pays how far the extreme price goes beyond exp(level).
    pub(crate) fn hindsight(self, level: f64) -> f64 {
        let law = self.position();
        let span = level.signum() * (9.0 * law.deviation + law.mean.abs());
        let beyond =
            |share: f64| (level + share * span).exp() * self.passage(level + share * span, 0.0);
        self.discount() * span.abs() * integral(beyond)
    }
}

/// Merton's model with the risk-neutral drift and a spot of 1.
#[derive(Clone, Copy)]
pub(crate) struct Merton {
    pub(crate) diffusion: BlackScholes,
    pub(crate) intensity: f64,
    pub(crate) jump: Normal,
}

impl Merton {
    /// Merton's series: the mean of `f` over the laws of X_t given the number of jumps.
    pub(crate) fn series(self, time: f64, f: impl Fn(Normal) -> f64) -> f64 {
        let Normal { mean: jump_mean, deviation: jump_std } = self.jump;
        let growth = (jump_mean + jump_std * jump_std / 2.0).exp_m1();
        let drift = self.diffusion.drift() - self.intensity * growth;
        let jumps = self.intensity * time;
        let (mut chance, mut sum) = ((-jumps).exp(), 0.0);
        for count in (0..(1.5 * jumps) as u32 + 40).map(f64::from) {
            let variance = self.diffusion.sigma.powi(2) * time + count * jump_std * jump_std;
            sum += chance
                * f(Normal { mean: drift * time + count * jump_mean, deviation: variance.sqrt() });
            chance *= jumps / (count + 1.0);
        }
        sum
    }

    pub(crate) fn european(self, option: Vanilla) -> f64 {
        let anywhere = [f64::NEG_INFINITY, f64::INFINITY];
        let mean = self.series(self.diffusion.horizon, |law| law.option_between(option, anywhere));
        self.diffusion.discount() * mean
    }

    /// ∫ f(X_t)/t dt up to the horizon, with t = T·s² to remove the singularity at 0.
    fn over_log_time(self, f: impl Fn(Normal) -> f64) -> f64 {
        integral(|s| {
            let s = s.max(1e-12);
            2.0 / s * self.series(self.diffusion.horizon * s * s, &f)
        })
    }

    /// The mean supremum (`sign` 1) or infimum (-1), by Spitzer's identity.
    pub(crate) fn extremum(self, sign: f64) -> f64 {
        sign * self.over_log_time(|law| law.outward_mean(sign))
    }

    /// The same on equally spaced dates, by Kac's formula.
    pub(crate) fn extremum_on_dates(self, sign: f64, dates: u32) -> f64 {
        let step = self.diffusion.horizon / f64::from(dates);
        let term = |date: f64| self.series(date * step, |law| law.outward_mean(sign)) / date;
        sign * (1..=dates).map(f64::from).map(term).sum::<f64>()
    }

    /// P(sup X > level) if all jumps are downward, by Kendall's identity.
    pub(crate) fn upward_passage(self, level: f64) -> f64 {
        level * self.over_log_time(|law| law.density(level))
    }
}

/// The chance of ruin by `horizon`, with premiums at the rate 1 and claims of mean 1 at the rate
/// `load` (Asmussen and Albrecher, *Ruin Probabilities*, chapter V).
pub(crate) fn exponential_ruin(load: f64, reserve: f64, horizon: f64) -> f64 {
    let root = load.sqrt();
    // Under a high load the integrand has a narrow peak at 0, which squaring widens.
    let later = integral(|root_of_share| {
        let share = root_of_share * root_of_share;
        let (sin, cos) = (PI * share).sin_cos();
        let spread = 1.0 + load - 2.0 * root * cos;
        let size = load * (reserve * (root * cos - 1.0) - spread * horizon).exp();
        let phase = reserve * root * sin;
        2.0 * root_of_share * size * (phase.cos() - (phase + TAU * share).cos()) / spread
    });
    load * ((load - 1.0) * reserve).exp() - later
}

/// The values on the right are from `data/rare-outcomes.json` and `data/on-dates.json`.
#[test]
fn closed_forms_agree_with_transform_methods() {
    let near = |value: f64, known: f64| assert!((value / known - 1.0).abs() < 1e-6, "{value}");
    let model = BlackScholes { sigma: 0.2, rate: 0.05, horizon: 1.0 };
    let call = Vanilla { sign: 1.0, strike: 1.0 };
    near(model.barrier_pair(call, 1.896_481f64.ln())[0], 0.102_602_787);
    near(model.barrier_pair(call, 0.9994f64.ln())[1], 0.103_649_865);
    near(model.passage(1.0006f64.ln(), 0.05), 0.997_911_353);
    near(exponential_ruin(0.8, 30.0, 8.64e8), 0.001_983_001_7);
    let (knock_out, paid_at_hit) = model.on_dates(call, 1.15f64.ln(), 2);
    near(knock_out, 0.014_994_928_8);
    near(paid_at_hit, 0.331_869_128);
    assert!(exponential_ruin(0.9, 32.5, 0.0154).abs() < 1e-14);
    // With one claim at most, ruin is a claim above the reserve.
    near(exponential_ruin(0.5, 2.0, 1e-7), 0.5e-7 * (-2.0f64).exp());

    let no_jumps = Merton { diffusion: model, intensity: 0.0, jump: model.position() };
    near(no_jumps.upward_passage(0.3), model.passage(0.3, 0.0));
    near(no_jumps.european(call), 0.104_505_84);
}
