//! A stream of sampled triplets.

use stickbreak_core::{Block, Sampler, Triplets};
use stickbreak_increments::{ParameterError, Process, Side, Stream};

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
    side: Side,
    left: u64,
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
        Ok(Self {
            sampler: Sampler::new(process, horizon, sticks)?,
            side: Side::Up,
            left: paths,
            stream: Stream::new(seed),
            block: Block::new(),
            triplets: Triplets::new(),
        })
    }

    /// Chooses the extremum: [`Side::Down`] gives the infimum and its time.
    #[must_use]
    pub fn side(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// The next paths, until all have been drawn.
    pub fn next_block(&mut self) -> Option<&Triplets> {
        if self.left == 0 {
            return None;
        }
        self.left -= self.sampler.fill(&mut self.block, self.left, &mut self.stream) as u64;
        self.block.triplets(self.side, &mut self.triplets);
        Some(&self.triplets)
    }
}
