//! What to draw.

use rand::{Rng, RngExt};
use stickbreak_increments::{Allowed, Increment, ParameterError, Process, Stream};
use stickbreak_random::{Formula, Variate};
use stickbreak_tables::FaceLaws;

use crate::bridge::Bridge;
use crate::dates::Dates;
use crate::{Block, Face, Faces, Marginals, Tilt};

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
    pub(crate) dates: Option<Dates>,
    bridge: Option<Bridge>,
    tilt: Option<&'a Tilt>,
    conditional: bool,
    laws: Option<&'a FaceLaws>,
    pub(crate) uniform_horizon: bool,
    pub(crate) coarse_level: Option<u32>,
}

/// Where the increments of a block come from. A sampler that was given several of these takes the
/// first.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Bridge(Bridge),
    Tables(&'a FaceLaws),
    Tilted(&'a Tilt),
    /// The process, with the law of each increment given its clock.
    Conditional,
    Plain,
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
            dates: None,
            bridge: None,
            tilt: None,
            conditional: false,
            laws: None,
            uniform_horizon: false,
            coarse_level: None,
        })
    }

    /// Watches the path only at the start and on `count` equally spaced dates, the last of which
    /// is the horizon. An extremum's time is then the first date on which it is attained.
    ///
    /// Sticks are whole numbers of steps, so they run out: after 1 + 1/2 + … + 1/`count` on
    /// average, which is 6.1 for 252 dates. The sampler's number of sticks becomes a limit, after
    /// which the remainder is one face. [`exact`](Self::exact) lifts it.
    ///
    /// ```
    /// use stickbreak_core::Sampler;
    /// use stickbreak_increments::{Nig, Side, Stream};
    ///
    /// let model = Nig::new(0.2, -0.1, 0.5)?;
    /// let monthly = Sampler::new(&model, 12.0, 0)?.on_dates(12)?.exact().unwrap();
    /// let path = monthly.faces(&mut Stream::new(1)).triplet(Side::Up);
    /// assert_eq!(path.time.fract(), 0.0);
    /// # Ok::<(), stickbreak_increments::ParameterError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless `count` is from 1 to [`MAX_DATES`](crate::MAX_DATES).
    pub fn on_dates(self, count: u64) -> Result<Self, ParameterError> {
        let dates = Dates::new(count, self.horizon)?;
        // A sampler that was exact stays so.
        let sticks = if self.bridge.is_some() { dates.exact_sticks() } else { self.sticks };
        Ok(Self { sticks, dates: Some(dates), bridge: None, ..self })
    }

    /// A sampler of χ itself, with no bias. There is one on dates, and else only if the process is
    /// Brownian motion with a drift. Its paths then have two pieces: the rise to the supremum, and
    /// the rest.
    pub fn exact(self) -> Option<Self> {
        if let Some(dates) = self.dates {
            return Some(Self { sticks: dates.exact_sticks(), ..self });
        }
        let triplet = self.process.characteristics()?.triplet()?;
        let bridge = Bridge { drift: triplet.drift, sigma: triplet.sigma };
        (triplet.jumps.is_empty() && triplet.sigma > 0.0).then_some(Self {
            sticks: 1,
            bridge: Some(bridge),
            ..self
        })
    }

    /// Draws blocks under a tilt of the sampler's process, so that far extrema are common. A mean
    /// must then weigh each path by [`Block::weights`].
    ///
    /// Tilted blocks take no Sobol points for their increments, and keep no conditional laws. Single
    /// paths, and those from tables or the exact Brownian sampler, stay as they are and have no weights.
    ///
    /// # Errors
    ///
    /// If the horizon is too long for the tilted process.
    pub fn tilted(self, tilt: &'a Tilt) -> Result<Self, ParameterError> {
        Increment::new(&*tilt.process, "horizon", self.horizon)?;
        Ok(Self { tilt: Some(tilt), ..self })
    }

    /// Makes blocks keep the law of each increment given its clock, for [`Block::conditional`].
    /// It has no effect unless the process [is conditionally
    /// normal](Process::is_conditionally_normal).
    #[must_use]
    pub fn keeping_conditional_laws(self) -> Self {
        Self { conditional: self.process.is_conditionally_normal(), ..self }
    }

    /// Draws increments from these tables of the process, in place of its own sampler, and lets
    /// payoffs integrate over them by way of [`marginals`](Self::marginals).
    ///
    /// # Errors
    ///
    /// If the tables end before the horizon.
    pub fn with_tables(self, laws: &'a FaceLaws) -> Result<Self, ParameterError> {
        Increment::new(laws.table(), "horizon", self.horizon)?;
        Ok(Self { process: laws.table(), laws: Some(laws), conditional: false, ..self })
    }

    /// The paths of a block that this sampler filled, given their sticks, if it
    /// [drew them from tables](Self::with_tables).
    pub fn marginals<'b>(&self, block: &'b Block) -> Option<Marginals<'b>>
    where
        'a: 'b,
    {
        Marginals::of(block, self.laws?)
    }

    /// Gives each path a horizon of its own, uniform between 0 and the sampler's. On dates, the
    /// path ends with the last date before it.
    #[must_use]
    pub fn with_uniform_horizon(self) -> Self {
        Self { uniform_horizon: true, ..self }
    }

    /// Lets blocks from a quasi-random stream be [coarsened](Block::coarsen) to this many sticks.
    #[must_use]
    pub fn with_coarse_level(self, sticks: u32) -> Self {
        Self { coarse_level: Some(sticks.min(self.sticks)), ..self }
    }

    /// The number of sticks, or on dates the most that a path may have.
    pub fn sticks(&self) -> u32 {
        self.sticks
    }

    /// About the mean number of increments on a path.
    pub fn mean_increments(&self) -> f64 {
        let faces = self.most_faces() as f64;
        self.dates.map_or(faces, |dates| dates.mean_faces().min(faces))
    }

    pub(crate) fn source(&self) -> Source<'a> {
        match (self.bridge, self.laws, self.tilt) {
            (Some(bridge), ..) => Source::Bridge(bridge),
            (_, Some(laws), _) => Source::Tables(laws),
            (.., Some(tilt)) => Source::Tilted(tilt),
            _ if self.conditional => Source::Conditional,
            _ => Source::Plain,
        }
    }

    /// The sticks that a path can have, and the remainder.
    pub(crate) fn most_faces(&self) -> usize {
        let sticks = self.dates.map_or(self.sticks, |dates| dates.exact_sticks().min(self.sticks));
        sticks as usize + 1
    }

    /// One path, from any generator.
    pub fn faces<R: Rng + ?Sized>(&self, mut rng: &mut R) -> Faces {
        let share = if self.uniform_horizon { rng.sample(Variate::Uniform) } else { 1.0 };
        let horizon = self.horizon * share;
        if let Some(bridge) = self.bridge {
            let [a, b, c, d] = Bridge::VARIATES.map(|variate| rng.sample(variate));
            let [rise_time, rest_time, rise, rest] = bridge.at([horizon, a, b, c, d]);
            let sticks = vec![Face { length: rise_time, increment: rise }];
            return Faces { sticks, remainder: Face { length: rest_time, increment: rest } };
        }
        if let Some(dates) = self.dates {
            let steps = if self.uniform_horizon { dates.steps_until(horizon) } else { dates.count };
            return self.faces_on_dates(dates, steps, &mut rng);
        }
        let (mut left, mut sticks) = (horizon, Vec::with_capacity(self.sticks as usize));
        for _ in 0..self.sticks {
            let kept = left * rng.sample(Variate::Uniform);
            sticks.push(self.face(left - kept, &mut rng));
            left = if kept < SHORTEST { 0.0 } else { kept };
        }
        Faces { sticks, remainder: self.face(left, &mut rng) }
    }

    fn faces_on_dates(&self, dates: Dates, mut steps: f64, rng: &mut dyn Rng) -> Faces {
        let mut sticks = Vec::new();
        while steps > 0.0 && sticks.len() < self.sticks as usize {
            let [length, kept] = dates.at([steps, rng.sample(Variate::Uniform)]);
            sticks.push(self.face(length, rng));
            steps = kept;
        }
        Faces { sticks, remainder: self.face(dates.length_of(steps), rng) }
    }

    fn face(&self, length: f64, rng: &mut dyn Rng) -> Face {
        let increment = if length > 0.0 { self.process.sample(length, rng) } else { 0.0 };
        Face { length, increment }
    }

    /// Replaces the contents of `block` by `wanted` new paths, or by as many as keep it in the
    /// cache, and returns their number. That is a power of two from 32 to [`Block::MAX_PATHS`]
    /// unless fewer are wanted.
    ///
    /// With a quasi-random stream the sticks of each path are sorted, so that the longest take the
    /// first Sobol dimensions. [Seek](Stream::seek) to the block's first point before each call.
    pub fn fill(&self, block: &mut Block, wanted: u64, stream: &mut Stream) -> usize {
        self.sketch(block, wanted, stream);
        self.finish(block);
        block.paths()
    }

    /// Like [`fill`](Self::fill), but increments from tables are not looked up yet. The block is
    /// good for [`marginals`](Self::marginals), which look up only those that they need.
    pub fn sketch(&self, block: &mut Block, wanted: u64, stream: &mut Stream) {
        block.draw(self, wanted, stream);
    }

    /// Completes a block that this sampler [sketched](Self::sketch), unless that is done already.
    pub fn finish(&self, block: &mut Block) {
        if let Some(laws) = self.laws {
            block.invert_uniforms(laws.table());
        }
    }
}
