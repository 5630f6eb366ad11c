//! Paths of several links. Increments over different links are independent, so the links' triplets
//! chain exactly.

mod block;
mod links;
mod needs;

use std::sync::Arc;

use stickbreak_increments::{ParameterError, Process, Stream};
use stickbreak_random::LANES;

pub use self::block::{ChainBlock, Extrema};
use self::links::Inside;
pub use self::links::Link;
pub use self::needs::Needs;
use crate::{Block, Sampler, Schedule};

/// The increments of a block over all its links, unless 32 paths exceed it: a few megabytes.
const CAPACITY: usize = 1 << 17;
/// No link has anything left after this many sticks, and more would only take memory.
const USEFUL_STICKS: u32 = 1_000;

/// Draws the paths of a [`Schedule`], link by link. A link that is watched between its ends has
/// sticks of its own, and any other takes one increment.
///
/// ```
/// use stickbreak_core::{Chain, ChainBlock, Needs, Period, Schedule, Triplets};
/// use stickbreak_increments::{Brownian, Side, Stream};
///
/// let (calm, wild) = (Brownian::new(0.1)?, Brownian::new(0.4)?);
/// let periods = [Period { until: 0.5, process: &calm }, Period { until: 1.0, process: &wild }];
/// let everything = Needs::new(Vec::new(), &[[0.0, 1.0]], &[]);
/// let chain = Chain::new(&Schedule::new(&periods)?, &everything, 1, 20)?;
///
/// let (mut block, mut paths) = (ChainBlock::default(), Triplets::new());
/// chain.fill(&mut block, 100, &mut Stream::new(1));
/// block.triplets(0.0, 1.0, Side::Up, &mut paths);
/// assert!(paths.iter().all(|path| path.extremum >= path.position));
/// # Ok::<(), stickbreak_increments::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Chain<'a> {
    links: Arc<[Link]>,
    /// One for each link.
    draws: Arc<[Draw<'a>]>,
    has_early_paths: bool,
    keeps_faces: bool,
}

#[derive(Clone, Copy, Debug)]
enum Draw<'a> {
    Increment(&'a dyn Process),
    Sticks(Sampler<'a>),
}

impl<'a> Chain<'a> {
    /// The chain that gives what `needs` asks for, with `sticks` sticks in each watched link. The
    /// stretches that are to be split get about `pieces` links in all.
    ///
    /// # Errors
    ///
    /// As for [`Sampler::new`].
    pub fn new(
        schedule: &Schedule<'a>,
        needs: &Needs,
        pieces: u32,
        sticks: u32,
    ) -> Result<Self, ParameterError> {
        Sampler::new(schedule.periods()[0].process, 0.0, sticks)?;
        let links = links::links(schedule, needs, pieces);
        let draw = |link: &Link| {
            let process = schedule.periods()[link.period].process;
            let sampler =
                || Sampler::new(process, link.until - link.from, sticks.min(USEFUL_STICKS));
            Ok(match link.inside {
                Inside::Unwatched => Draw::Increment(process),
                Inside::Continuous => Draw::Sticks(sampler()?),
                Inside::Steps(count) => Draw::Sticks(sampler()?.on_dates(count)?),
            })
        };
        let draws = links.iter().map(draw).collect::<Result<_, ParameterError>>()?;
        Ok(Self { links: links.into(), draws, has_early_paths: false, keeps_faces: false })
    }

    /// The chain with no bias, if each link has an [exact](Sampler::exact) sampler.
    pub fn exact(self) -> Option<Self> {
        let exact = |draw: &Draw<'a>| match *draw {
            Draw::Sticks(sampler) => sampler.exact().map(Draw::Sticks),
            Draw::Increment(_) => Some(*draw),
        };
        Some(Self { draws: self.draws.iter().map(exact).collect::<Option<_>>()?, ..self })
    }

    /// Lets blocks be [coarsened](ChainBlock::coarsen), for which they keep every link's faces.
    #[must_use]
    pub fn keeping_faces(self) -> Self {
        Self { keeps_faces: true, ..self }
    }

    /// The same for a quasi-random stream: see [`Sampler::with_coarse_level`].
    #[must_use]
    pub fn with_coarse_level(self, sticks: u32) -> Self {
        let draws = self.draws.iter().map(|draw| match *draw {
            Draw::Sticks(sampler) => Draw::Sticks(sampler.with_coarse_level(sticks)),
            Draw::Increment(_) => *draw,
        });
        Self { draws: draws.collect(), ..self }.keeping_faces()
    }

    /// Draws each watched link a second time, up to a uniform time, for [`ChainBlock::early`].
    #[must_use]
    pub fn with_early_paths(self) -> Self {
        Self { has_early_paths: true, ..self }
    }

    /// The links, in order.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The samplers of the links that have sticks.
    pub fn samplers(&self) -> impl Iterator<Item = &Sampler<'a>> {
        self.draws.iter().filter_map(|draw| match draw {
            Draw::Sticks(sampler) => Some(sampler),
            Draw::Increment(_) => None,
        })
    }

    /// About the mean number of increments on a path.
    pub fn mean_increments(&self) -> f64 {
        let beyond_one = self.samplers().map(|sampler| sampler.mean_increments() - 1.0);
        self.links.len() as f64 + beyond_one.sum::<f64>()
    }

    /// The most paths in a block: a power of two from 32 to [`Block::MAX_PATHS`].
    pub fn most_paths(&self) -> u64 {
        let room = CAPACITY / (self.mean_increments() as usize).max(1);
        let most = 1 << room.clamp(2 * LANES, Block::MAX_PATHS).ilog2();
        self.samplers().map(Block::most_paths).fold(most, u64::min)
    }

    /// Replaces the contents of `block` by `wanted` new paths or fewer, as [`Sampler::fill`] does,
    /// and returns their number.
    pub fn fill(&self, block: &mut ChainBlock, wanted: u64, stream: &mut Stream) -> usize {
        block.draw(self, wanted.min(self.most_paths()) as usize, stream);
        block.paths()
    }
}
