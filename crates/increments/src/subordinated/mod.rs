//! Brownian motion run on a random clock.

mod law;

use rand::{Rng, RngExt};
use stickbreak_random::{Formula, Real, Variate};

use crate::process::forward_process;
use crate::{Allowed, Approximation, Characteristics, ParameterError, Process, Stream};

/// A process Z that never decreases, and so can serve as time.
///
/// `impl Clock for MyProcess {}` is enough. Override the methods if Z_t underflows at short times:
/// its square root, which is what a Brownian increment needs, lasts far longer.
pub trait Clock: Process {
    /// One draw of √Z_t.
    fn sample_root(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.sample(t, rng).sqrt()
    }

    /// An independent draw of √Z_t for each t in `times`.
    fn sample_root_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.sample_slice(times, out, stream);
        for z in out {
            *z = z.sqrt();
        }
    }
}

/// X_t = theta·Z_t + sigma·B(Z_t), for a Brownian motion B and an independent [`Clock`] Z.
///
/// Its exponent is the clock's at w = theta·u + sigma²u²/2. It has a Lévy triplet if the clock's
/// jumps are tempered stable, as those of every built-in clock are.
///
/// ```
/// use stickbreak_increments::{Gamma, Subordinated};
///
/// let variance_gamma = Subordinated::new(Gamma::new(5.0, 5.0)?, 0.12, -0.14)?;
/// # Ok::<(), stickbreak_increments::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Subordinated<C>(Parts<C>);

#[derive(Clone, Debug)]
struct Parts<C> {
    clock: C,
    motion: Motion,
}

/// The Brownian motion with drift that runs on the clock.
#[derive(Clone, Copy, Debug)]
struct Motion {
    sigma: f64,
    theta: f64,
}

impl<C: Clock> Subordinated<C> {
    /// Brownian motion with volatility `sigma` and drift `theta`, run on `clock`.
    ///
    /// # Errors
    ///
    /// If `sigma` is negative, or either number is out of range.
    pub fn new(clock: C, sigma: f64, theta: f64) -> Result<Self, ParameterError> {
        let sigma = Allowed::NON_NEGATIVE.check("sigma", sigma)?;
        let theta = Allowed::REAL.check("theta", theta)?;
        Ok(Self(Parts { clock, motion: Motion { sigma, theta } }))
    }
}

forward_process!([C: Clock] for Subordinated<C>, |self| self.0);

/// A tilted clock never decreases either.
struct TiltedClock(Box<dyn Process>);

forward_process!(for TiltedClock, |self| self.0);

impl Clock for TiltedClock {}

/// The increment, from the root of the clock and a normal.
impl Formula<2, 1> for Motion {
    #[inline(always)]
    fn apply<R: Real>(&self, [root, normal]: [R; 2]) -> [R; 1] {
        [root * (root * self.theta + normal * self.sigma)]
    }
}

/// Its mean and standard deviation, from the root of the clock.
impl Formula<1, 2> for Motion {
    #[inline(always)]
    fn apply<R: Real>(&self, [root]: [R; 1]) -> [R; 2] {
        [root * (root * self.theta), root * self.sigma]
    }
}

impl<C: Clock> Process for Parts<C> {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        let [x] = self.motion.at([self.clock.sample_root(t, rng), rng.sample(Variate::Normal)]);
        x
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        stream.with_scratch(2 * times.len(), |stream, scratch| {
            let (roots, normals) = scratch.split_at_mut(times.len());
            self.clock.sample_root_slice(times, roots, stream);
            stream.fill(Variate::Normal, normals);
            self.motion.map([roots, normals], [out]);
        });
    }

    fn is_conditionally_normal(&self) -> bool {
        self.motion.sigma > 0.0
    }

    fn sample_conditional(
        &self,
        times: &[f64],
        means: &mut [f64],
        deviations: &mut [f64],
        stream: &mut Stream,
    ) {
        stream.with_scratch(times.len(), |stream, roots| {
            self.clock.sample_root_slice(times, roots, stream);
            self.motion.map([roots], [means, deviations]);
        });
    }

    fn single_jump_rate(&self) -> f64 {
        self.clock.single_jump_rate()
    }

    fn approximation(&self, horizon: f64) -> Result<Option<Approximation>, ParameterError> {
        // P(X ≤ x) given the clock rises and falls at most once as the clock grows. Nothing as
        // simple carries the other errors over.
        let on_clock = |clock: Approximation| Approximation::new(2.0 * clock.probability);
        Ok(self.clock.approximation(horizon)?.map(on_clock))
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        let Motion { sigma, theta: drift } = self.motion;
        let clock = self.clock.tilted(theta * (drift + sigma * sigma * theta / 2.0))?;
        let motion = Motion { sigma, theta: drift + sigma * sigma * theta };
        Some(Box::new(Parts { clock: TiltedClock(clock), motion }))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        self.clock.characteristics().map(|_| self as _)
    }
}
