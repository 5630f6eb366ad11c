//! What to draw.

use rand::{Rng, RngExt};
use stickbreak_increments::{Allowed, Increment, ParameterError, Process, Stream};
use stickbreak_random::{Formula, Variate};

use crate::bridge::Bridge;
use crate::{Block, Face, Faces};

/// The most sticks that a path may have. After about 700 the remainder is 0 in floating point.
pub const MAX_STICKS: u32 = 10_000;

/// Samplers are exact down to this time, so a shorter remainder is dropped.
pub(crate) const SHORTEST: f64 = 1e-300;

/// Draws paths of one process up to one horizon, each from n sticks and n + 1 increments.
#[derive(Clone, Copy, Debug)]
pub struct Sampler<'a> {
    pub(crate) process: &'a dyn Process,
    pub(crate) horizon: f64,
    pub(crate) sticks: u32,
    pub(crate) bridge: Option<Bridge>,
    pub(crate) conditional: bool,
    pub(crate) uniform_horizon: bool,
    pub(crate) coarse_level: Option<u32>,
}

impl<'a> Sampler<'a> {
    /// The sampler of χ_n for n = `sticks`.
    ///
    /// # Errors
    ///
    /// If `horizon` is negative or too long for the process, or `sticks` is above [`MAX_STICKS`].
    pub fn new(
        process: &'a dyn Process,
        horizon: f64,
        sticks: u32,
    ) -> Result<Self, ParameterError> {
        Increment::new(process, "horizon", horizon)?;
        Allowed::between(0.0, MAX_STICKS.into()).check("sticks", sticks.into())?;
        Ok(Self {
            process,
            horizon,
            sticks,
            bridge: None,
            conditional: false,
            uniform_horizon: false,
            coarse_level: None,
        })
    }

    /// A sampler of χ itself, with no bias, if the process is Brownian motion with a drift.
    ///
    /// Its paths have two pieces: the rise to the supremum, and the rest.
    pub fn exact(self) -> Option<Self> {
        let triplet = self.process.characteristics()?.triplet()?;
        let bridge = Bridge { drift: triplet.drift, sigma: triplet.sigma };
        (triplet.jumps.is_empty() && triplet.sigma > 0.0).then_some(Self {
            sticks: 1,
            bridge: Some(bridge),
            ..self
        })
    }

    /// Makes blocks keep the law of each increment given its clock, for [`Block::conditional`].
    /// It has no effect unless the process [is conditionally
    /// normal](Process::is_conditionally_normal).
    #[must_use]
    pub fn keeping_conditional_laws(self) -> Self {
        Self { conditional: self.process.is_conditionally_normal(), ..self }
    }

    /// Gives each path a horizon of its own, uniform between 0 and the sampler's.
    #[must_use]
    pub fn with_uniform_horizon(self) -> Self {
        Self { uniform_horizon: true, ..self }
    }

    /// Lets blocks from a quasi-random stream be [coarsened](Block::coarsen) to this many sticks.
    #[must_use]
    pub fn with_coarse_level(self, sticks: u32) -> Self {
        Self { coarse_level: Some(sticks.min(self.sticks)), ..self }
    }

    /// One path, from any generator.
    pub fn faces<R: Rng + ?Sized>(&self, mut rng: &mut R) -> Faces {
        let share = if self.uniform_horizon { rng.sample(Variate::Uniform) } else { 1.0 };
        let mut left = self.horizon * share;
        if let Some(bridge) = self.bridge {
            let [a, b, c, d] = Bridge::VARIATES.map(|variate| rng.sample(variate));
            let [rise_time, rest_time, rise, rest] = bridge.at([left, a, b, c, d]);
            let sticks = vec![Face { length: rise_time, increment: rise }];
            return Faces { sticks, remainder: Face { length: rest_time, increment: rest } };
        }
        let mut face = |share_left: bool| {
            let kept = if share_left { left * rng.sample(Variate::Uniform) } else { 0.0 };
            let length = left - kept;
            left = if kept < SHORTEST { 0.0 } else { kept };
            let increment = if length > 0.0 { self.process.sample(length, &mut rng) } else { 0.0 };
            Face { length, increment }
        };
        Faces { sticks: (0..self.sticks).map(|_| face(true)).collect(), remainder: face(false) }
    }

    /// Replaces the contents of `block` by `wanted` new paths, or by as many as keep it in the
    /// cache, and returns their number. That is a power of two from 32 to [`Block::MAX_PATHS`]
    /// unless fewer are wanted.
    ///
    /// With a quasi-random stream the sticks of each path are sorted, so that the longest take the
    /// first Sobol dimensions. [Seek](Stream::seek) to the block's first point before each call.
    pub fn fill(&self, block: &mut Block, wanted: u64, stream: &mut Stream) -> usize {
        block.draw(self, wanted, stream);
        block.paths()
    }
}
