//! What draws the paths of a sample, with the last block that it drew.

use stickbreak_core::{Block, Chain, ChainBlock, Needs, Sampler, Schedule, Triplets};
use stickbreak_increments::{ParameterError, Side, Stream};

/// A chain could draw one link too, but it always finds both extrema, and a sample needs one.
#[derive(Debug)]
pub(super) enum Source<'a> {
    OneLink { sampler: Sampler<'a>, block: Block },
    Links { chain: Chain<'a>, block: ChainBlock, horizon: f64 },
}

impl<'a> Source<'a> {
    pub(super) fn new(schedule: &Schedule<'a>, sticks: u32) -> Result<Self, ParameterError> {
        let horizon = schedule.calendar().horizon();
        if !schedule.is_uniform() {
            let everything = Needs::new(Vec::new(), &[[0.0, horizon]], &[]);
            let chain = Chain::new(schedule, &everything, 1, sticks)?;
            return Ok(Self::Links { chain, block: ChainBlock::default(), horizon });
        }
        let mut sampler = Sampler::new(schedule.periods()[0].process, horizon, sticks)?;
        if let Some(count) = schedule.calendar().count() {
            sampler = sampler.on_dates(count)?;
        }
        Ok(Self::OneLink { sampler, block: Block::new() })
    }

    /// A copy that holds no paths.
    pub(super) fn unused(&self) -> Self {
        match *self {
            Self::OneLink { sampler, .. } => Self::OneLink { sampler, block: Block::new() },
            Self::Links { ref chain, horizon, .. } => {
                Self::Links { chain: chain.clone(), block: ChainBlock::default(), horizon }
            }
        }
    }

    /// Lets its blocks be coarsened. The paths stay the same.
    pub(super) fn keep_faces(&mut self) {
        if let Self::Links { chain, .. } = self {
            *chain = chain.clone().keeping_faces();
        }
    }

    pub(super) fn mean_increments(&self) -> f64 {
        match self {
            Self::OneLink { sampler, .. } => sampler.mean_increments(),
            Self::Links { chain, .. } => chain.mean_increments(),
        }
    }

    pub(super) fn fill(&mut self, wanted: u64, stream: &mut Stream) -> usize {
        match self {
            Self::OneLink { sampler, block } => sampler.fill(block, wanted, stream),
            Self::Links { chain, block, .. } => chain.fill(block, wanted, stream),
        }
    }

    pub(super) fn coarsen(&mut self, sticks: u32) {
        match self {
            Self::OneLink { block, .. } => block.coarsen(sticks),
            Self::Links { block, .. } => block.coarsen(sticks),
        }
    }

    pub(super) fn triplets(&self, side: Side, out: &mut Triplets) {
        match self {
            Self::OneLink { block, .. } => block.triplets(side, out),
            Self::Links { block, horizon, .. } => block.triplets(0.0, *horizon, side, out),
        }
    }
}
