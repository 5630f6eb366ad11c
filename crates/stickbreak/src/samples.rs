//! A stream of sampled triplets.

mod chained;

use std::ops::Range;

use stickbreak_core::{Block, Sampler, Triplets};
use stickbreak_increments::{ParameterError, Process, Side, Stream};

use self::chained::Chained;

/// The increments and single jumps of a piece: a few milliseconds, which dwarf the cost of starting
/// its stream. Changing it changes what a seed gives.
const PIECE_WORK: f64 = (1 << 18) as f64;
/// The fewest paths of a piece fill the narrowest block, and the most take little memory as text.
const FEWEST_PATHS: u64 = 32;
const MOST_PATHS: u64 = 4096;

/// Independent draws of χ_n, a few hundred at a time, in constant memory.
///
/// The same arguments give the same bits on every machine, from Rust, the command line and Python.
///
/// ```
/// use stickbreak::{Brownian, Samples};
///
/// let model = Brownian::new(1.0)?;
/// let mut samples = Samples::new(&model, 1.0, 100_000, 30, 7)?;
/// let mut total = 0.0;
/// while let Some(block) = samples.next_block() {
///     total += block.extrema().iter().sum::<f64>();
/// }
/// assert!((total / 1e5 - 0.7979).abs() < 0.01);
/// # Ok::<(), stickbreak::ParameterError>(())
/// ```
#[derive(Debug)]
pub struct Samples<'a> {
    sampler: Sampler<'a>,
    /// If paths have several links, this draws them in the sampler's place.
    chained: Option<Chained<'a>>,
    side: Side,
    seed: u64,
    /// The numbers of the paths still to draw.
    paths: Range<u64>,
    /// The mean number on a path of jumps that are drawn one by one.
    single_jumps: f64,
    /// Each stretch of this many paths has a stream of its own.
    piece_paths: u64,
    stream: Stream,
    block: Block,
    triplets: Triplets,
}

impl<'a> Samples<'a> {
    /// The position, the supremum and its time on `paths` paths of `sticks` sticks each.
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
        let single_jumps = process.single_jump_rate() * horizon;
        Ok(Self {
            sampler,
            chained: None,
            side: Side::Up,
            seed,
            paths: 0..paths,
            single_jumps,
            piece_paths: piece_paths(sampler.mean_increments() + single_jumps),
            stream: Stream::new(seed),
            block: Block::new(),
            triplets: Triplets::new(),
        })
    }

    /// Watches the paths only at the start and on `count` equally spaced dates. The sticks are then
    /// a limit, and [`MAX_STICKS`](crate::limits::MAX_STICKS) gives exact draws.
    ///
    /// # Errors
    ///
    /// As for [`Sampler::on_dates`].
    pub fn on_dates(self, count: u64) -> Result<Self, ParameterError> {
        if let Some(chained) = &self.chained {
            let chained = chained.on_dates(count)?;
            return Ok(self.with_chain(chained));
        }
        let sampler = self.sampler.on_dates(count)?;
        Ok(Self {
            sampler,
            piece_paths: piece_paths(sampler.mean_increments() + self.single_jumps),
            ..self
        })
    }

    /// Chooses the extremum: [`Side::Down`] gives the infimum and its time.
    #[must_use]
    pub fn side(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// The next paths, until all have been drawn.
    pub fn next_block(&mut self) -> Option<&Triplets> {
        if self.paths.is_empty() {
            return None;
        }
        let first = self.paths.start;
        if first.is_multiple_of(self.piece_paths) {
            self.stream = Stream::from_key(&[self.seed, first]);
        }
        let wanted = self.piece_end() - first;
        if let Some(chained) = &mut self.chained {
            chained.draw(wanted, self.side, &mut self.stream, &mut self.triplets);
            self.paths.start += self.triplets.len() as u64;
            return Some(&self.triplets);
        }
        self.paths.start += self.sampler.fill(&mut self.block, wanted, &mut self.stream) as u64;
        self.block.triplets(self.side, &mut self.triplets);
        Some(&self.triplets)
    }

    /// Splits off the next few milliseconds of paths, for another thread to draw. They are the same
    /// paths wherever they are drawn.
    pub fn next_piece(&mut self) -> Option<Self> {
        if self.paths.is_empty() {
            return None;
        }
        let paths = self.paths.start..self.piece_end();
        self.paths.start = paths.end;
        let stream = self.stream.clone();
        let chained = self.chained.as_ref().map(Chained::unused);
        Some(Self {
            chained,
            paths,
            stream,
            block: Block::new(),
            triplets: Triplets::new(),
            ..*self
        })
    }

    /// How many paths are still to be drawn.
    pub fn remaining(&self) -> u64 {
        self.paths.end - self.paths.start
    }

    fn piece_end(&self) -> u64 {
        let left_in_piece = self.piece_paths - self.paths.start % self.piece_paths;
        self.paths.start + left_in_piece.min(self.remaining())
    }
}

fn piece_paths(work_per_path: f64) -> u64 {
    let paths = (PIECE_WORK / work_per_path) as u64;
    1 << paths.clamp(FEWEST_PATHS, MOST_PATHS).ilog2()
}
