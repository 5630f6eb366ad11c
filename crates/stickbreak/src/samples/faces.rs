//! The faces of sampled paths.

use stickbreak_core::{Block, Sampler};
use stickbreak_increments::{ParameterError, Process};

use super::Pieces;

/// The faces behind the paths that [`Samples::new`](crate::Samples::new) draws from the same
/// arguments, a few hundred paths at a time. For a single path, see [`Sampler::faces`].
#[derive(Debug)]
pub struct FaceSamples<'a> {
    sampler: Sampler<'a>,
    pieces: Pieces,
    block: Block,
}

impl<'a> FaceSamples<'a> {
    /// `paths` paths of `sticks` sticks and a remainder each.
    ///
    /// # Errors
    ///
    /// As for [`Sampler::new`].
    pub fn new(
        process: &'a dyn Process,
        horizon: f64,
        paths: u64,
        sticks: u32,
        seed: u64,
    ) -> Result<Self, ParameterError> {
        let sampler = Sampler::new(process, horizon, sticks)?;
        let work_per_path = sampler.mean_increments() + process.single_jump_rate() * horizon;
        let pieces = Pieces::new(paths, seed).sized_for(work_per_path);
        Ok(Self { sampler, pieces, block: Block::new() })
    }

    /// The next paths, until all have been drawn. Read them by [`Block::face_rows`].
    pub fn next_block(&mut self) -> Option<&Block> {
        self.pieces.draw(|wanted, stream| self.sampler.fill(&mut self.block, wanted, stream))?;
        Some(&self.block)
    }

    /// As [`Samples::next_piece`](crate::Samples::next_piece).
    pub fn next_piece(&mut self) -> Option<Self> {
        Some(Self { sampler: self.sampler, pieces: self.pieces.split_off()?, block: Block::new() })
    }

    /// How many paths are still to be drawn.
    pub fn remaining(&self) -> u64 {
        self.pieces.remaining()
    }
}
