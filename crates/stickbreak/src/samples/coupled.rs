//! The same paths at several depths.

use std::cmp::Reverse;
use std::sync::Arc;

use stickbreak_core::Triplets;
use stickbreak_increments::{Allowed, ParameterError};

use super::Samples;

/// Draws of χ_n for several n on the same paths, from [`Samples::coupled`].
///
/// The depths share their position, and more sticks never move the extremum inwards. Each depth has
/// the law of [`Samples`] with that many sticks.
///
/// ```
/// use stickbreak::{Brownian, Samples};
///
/// let model = Brownian::new(1.0)?;
/// let mut samples = Samples::new(&model, 1.0, 1000, 30, 7)?.coupled(&[5, 30])?;
/// while let Some([coarse, fine]) = samples.next_block() {
///     assert_eq!(coarse.positions(), fine.positions());
///     assert!(coarse.iter().zip(fine.iter()).all(|(c, f)| c.extremum <= f.extremum));
/// }
/// # Ok::<(), stickbreak::ParameterError>(())
/// ```
#[derive(Debug)]
pub struct CoupledSamples<'a> {
    samples: Samples<'a>,
    /// Each number of sticks with its place among the levels, the deepest first.
    depths: Arc<[(u32, usize)]>,
    levels: Vec<Triplets>,
}

impl<'a> Samples<'a> {
    /// The same paths with each of these numbers of sticks. The later faces of a path merge into
    /// its remainder.
    ///
    /// # Errors
    ///
    /// If one is above the samples' own number of sticks.
    pub fn coupled(mut self, sticks: &[u32]) -> Result<CoupledSamples<'a>, ParameterError> {
        for &count in sticks {
            Allowed::between(0.0, self.sticks.into()).check("sticks", count.into())?;
        }
        let mut depths: Vec<_> = sticks.iter().copied().zip(0..).collect();
        depths.sort_by_key(|&(count, _)| Reverse(count));
        self.source.keep_faces();
        Ok(CoupledSamples { samples: self, depths: depths.into(), levels: Vec::new() })
    }
}

impl CoupledSamples<'_> {
    /// The next paths at each depth, in the order given, until all have been drawn.
    pub fn next_block(&mut self) -> Option<&[Triplets]> {
        let Samples { pieces, source, side, .. } = &mut self.samples;
        pieces.draw(|wanted, stream| source.fill(wanted, stream))?;
        self.levels.resize_with(self.depths.len(), Triplets::new);
        for &(sticks, place) in self.depths.iter() {
            source.coarsen(sticks);
            source.triplets(*side, &mut self.levels[place]);
        }
        Some(&self.levels)
    }

    /// As [`Samples::next_piece`].
    pub fn next_piece(&mut self) -> Option<Self> {
        let samples = self.samples.next_piece()?;
        Some(Self { samples, depths: self.depths.clone(), levels: Vec::new() })
    }

    /// How many paths are still to be drawn.
    pub fn remaining(&self) -> u64 {
        self.samples.remaining()
    }
}
