//! Which random numbers each path of a sample gets, so that threads change none of them.

use std::ops::Range;

use stickbreak_increments::Stream;

/// The increments and single jumps of a piece: a few milliseconds, which dwarf the cost of starting
/// its stream. Changing it changes what a seed gives.
const PIECE_WORK: f64 = (1 << 18) as f64;
/// The fewest paths of a piece fill the narrowest block, and the most take little memory as text.
const FEWEST_PATHS: u64 = 32;
const MOST_PATHS: u64 = 4096;

/// The paths still to draw, in pieces that have a stream each.
#[derive(Debug)]
pub(super) struct Pieces {
    seed: u64,
    /// Their numbers.
    paths: Range<u64>,
    piece_paths: u64,
    stream: Stream,
}

impl Pieces {
    pub(super) fn new(paths: u64, seed: u64) -> Self {
        Self { seed, paths: 0..paths, piece_paths: MOST_PATHS, stream: Stream::new(seed) }
    }

    /// With pieces that suit paths of this many increments and single jumps.
    pub(super) fn sized_for(self, work_per_path: f64) -> Self {
        let paths = (PIECE_WORK / work_per_path) as u64;
        Self { piece_paths: 1 << paths.clamp(FEWEST_PATHS, MOST_PATHS).ilog2(), ..self }
    }

    /// Unless no path is left, has `fill` draw some of those that it is asked for, and say how many.
    pub(super) fn draw(&mut self, fill: impl FnOnce(u64, &mut Stream) -> usize) -> Option<()> {
        let Range { start, end } = self.rest_of_piece()?;
        if start.is_multiple_of(self.piece_paths) {
            self.stream = Stream::from_key(&[self.seed, start]);
        }
        self.paths.start += fill(end - start, &mut self.stream) as u64;
        Some(())
    }

    /// Gives away what is left of the present piece.
    pub(super) fn split_off(&mut self) -> Option<Self> {
        let paths = self.rest_of_piece()?;
        self.paths.start = paths.end;
        Some(Self { paths, stream: self.stream.clone(), ..*self })
    }

    pub(super) fn remaining(&self) -> u64 {
        self.paths.end - self.paths.start
    }

    fn rest_of_piece(&self) -> Option<Range<u64>> {
        let start = self.paths.start;
        let count = (self.piece_paths - start % self.piece_paths).min(self.remaining());
        (count > 0).then(|| start..start + count)
    }
}
