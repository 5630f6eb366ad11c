//! Streams of sampled paths: their triplets at one depth or at several, and their faces.

mod coupled;
mod faces;
mod pieces;
mod source;

use std::sync::Arc;

use stickbreak_core::{Period, Schedule, Triplets};
use stickbreak_increments::{Increment, ParameterError, Process, Side};

pub use self::coupled::CoupledSamples;
pub use self::faces::FaceSamples;
use self::pieces::Pieces;
use self::source::Source;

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
    schedule: Arc<Schedule<'a>>,
    sticks: u32,
    side: Side,
    source: Source<'a>,
    pieces: Pieces,
    triplets: Triplets,
}

impl<'a> Samples<'a> {
    /// The position, the supremum and its time on `paths` paths of `sticks` sticks each.
    ///
    /// # Errors
    ///
    /// As for [`Sampler::new`](crate::Sampler::new).
    pub fn new(
        process: &'a dyn Process,
        horizon: f64,
        paths: u64,
        sticks: u32,
        seed: u64,
    ) -> Result<Self, ParameterError> {
        Increment::new(process, "horizon", horizon)?;
        Self::over_periods(
            &Schedule::new(&[Period { until: horizon, process }])?,
            paths,
            sticks,
            seed,
        )
    }

    /// The same as [`new`](Self::new) for the paths of a schedule, with `sticks` sticks in each
    /// period.
    ///
    /// # Errors
    ///
    /// If `sticks` is above [`MAX_STICKS`](crate::limits::MAX_STICKS).
    pub fn over_periods(
        schedule: &Schedule<'a>,
        paths: u64,
        sticks: u32,
        seed: u64,
    ) -> Result<Self, ParameterError> {
        let source = Source::new(schedule, sticks)?;
        Ok(Self {
            schedule: Arc::new(schedule.clone()),
            sticks,
            side: Side::Up,
            pieces: Pieces::new(paths, seed)
                .sized_for(source.mean_increments() + schedule.single_jumps()),
            source,
            triplets: Triplets::new(),
        })
    }

    /// Watches the paths only at the start and on `count` equally spaced dates. The sticks are then
    /// a limit, and [`MAX_STICKS`](crate::limits::MAX_STICKS) gives exact draws.
    ///
    /// # Errors
    ///
    /// As for [`Schedule::on_dates`].
    pub fn on_dates(self, count: u64) -> Result<Self, ParameterError> {
        let schedule = Arc::new(Schedule::clone(&self.schedule).on_dates(count)?);
        let source = Source::new(&schedule, self.sticks)?;
        let pieces = self.pieces.sized_for(source.mean_increments() + schedule.single_jumps());
        Ok(Self { schedule, source, pieces, ..self })
    }

    /// Chooses the extremum: [`Side::Down`] gives the infimum and its time.
    #[must_use]
    pub fn side(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// The next paths, until all have been drawn.
    pub fn next_block(&mut self) -> Option<&Triplets> {
        self.pieces.draw(|wanted, stream| self.source.fill(wanted, stream))?;
        self.source.triplets(self.side, &mut self.triplets);
        Some(&self.triplets)
    }

    /// Splits off the next few milliseconds of paths, for another thread to draw. They are the same
    /// paths wherever they are drawn.
    pub fn next_piece(&mut self) -> Option<Self> {
        Some(Self {
            pieces: self.pieces.split_off()?,
            schedule: self.schedule.clone(),
            source: self.source.unused(),
            triplets: Triplets::new(),
            ..*self
        })
    }

    /// How many paths are still to be drawn.
    pub fn remaining(&self) -> u64 {
        self.pieces.remaining()
    }
}
