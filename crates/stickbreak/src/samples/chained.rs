//! Samples of paths that have periods or a list of dates.

use std::sync::Arc;

use stickbreak_core::{Chain, ChainBlock, Needs, Schedule, Triplets};
use stickbreak_increments::{ParameterError, Side, Stream};

use super::{Samples, piece_paths};

#[derive(Debug)]
pub(super) struct Chained<'a> {
    schedule: Arc<Schedule<'a>>,
    sticks: u32,
    chain: Chain<'a>,
    block: ChainBlock,
}

impl<'a> Samples<'a> {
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
        let first = schedule.periods()[0];
        let samples = Self::new(first.process, first.until, paths, sticks, seed)?;
        if !schedule.is_uniform() {
            return Ok(samples.with_chain(Chained::new(schedule.clone(), sticks)?));
        }
        match schedule.calendar().count() {
            Some(count) => samples.on_dates(count),
            None => Ok(samples),
        }
    }

    pub(super) fn with_chain(self, chained: Chained<'a>) -> Self {
        let work = chained.chain.mean_increments() + chained.schedule.single_jumps();
        Self { piece_paths: piece_paths(work), chained: Some(chained), ..self }
    }
}

impl<'a> Chained<'a> {
    fn new(schedule: Schedule<'a>, sticks: u32) -> Result<Self, ParameterError> {
        let everything = Needs::new(Vec::new(), &[[0.0, schedule.calendar().horizon()]], &[]);
        let chain = Chain::new(&schedule, &everything, 1, sticks)?;
        Ok(Self { schedule: Arc::new(schedule), sticks, chain, block: ChainBlock::default() })
    }

    pub(super) fn on_dates(&self, count: u64) -> Result<Self, ParameterError> {
        Self::new(Schedule::clone(&self.schedule).on_dates(count)?, self.sticks)
    }

    /// A copy that holds no paths.
    pub(super) fn unused(&self) -> Self {
        let (schedule, chain) = (self.schedule.clone(), self.chain.clone());
        Self { schedule, sticks: self.sticks, chain, block: ChainBlock::default() }
    }

    pub(super) fn draw(
        &mut self,
        wanted: u64,
        side: Side,
        stream: &mut Stream,
        out: &mut Triplets,
    ) {
        self.chain.fill(&mut self.block, wanted, stream);
        self.block.triplets(0.0, self.schedule.calendar().horizon(), side, out);
    }
}
