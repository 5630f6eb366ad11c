//! A block of chained paths, and the values of payoffs on it.

use stickbreak_core::{Block, Chain, ChainBlock, Triplets};
use stickbreak_increments::Side;
use stickbreak_random::Stream;

use super::evaluation::{Column, ZEROS};
use crate::entry::Entry;
use crate::rare::{Region, mark};

/// What an `Evaluator` draws and evaluates if paths have several links.
pub(super) struct ChainEvaluator<'a> {
    pub(super) chain: Chain<'a>,
    horizon: f64,
    pub(super) block: ChainBlock,
    /// Over the whole horizon, on each side once they are asked for.
    whole: [Triplets; 2],
    is_current: [bool; 2],
    /// Which barriers each path passes, for the payoff at this place.
    marks: Box<Column>,
    marked: Option<usize>,
}

impl<'a> ChainEvaluator<'a> {
    pub(super) fn new<'e>(
        chain: Chain<'a>,
        horizon: f64,
        entries: impl Iterator<Item = &'e Entry<'e>>,
    ) -> Self {
        let entries = Vec::from_iter(entries);
        let needs_faces = entries.iter().any(|entry| entry.profile.needs_faces);
        let chain = if needs_faces { chain.keeping_faces() } else { chain };
        let mut corridors = entries.into_iter().filter_map(Entry::corridor);
        let is_paid_at_hit = corridors.any(|corridor| corridor.is_paid_at_hit());
        Self {
            chain: if is_paid_at_hit { chain.with_early_paths() } else { chain },
            horizon,
            block: ChainBlock::default(),
            whole: Default::default(),
            is_current: [false; 2],
            marks: Box::new(ZEROS),
            marked: None,
        }
    }

    pub(super) fn draw(&mut self, wanted: u64, stream: &mut Stream) {
        self.chain.fill(&mut self.block, wanted, stream);
        (self.is_current, self.marked) = ([false; 2], None);
    }

    pub(super) fn coarsen(&mut self, sticks: u32) {
        self.block.coarsen(sticks);
        (self.is_current, self.marked) = ([false; 2], None);
    }

    /// Each path's position at the horizon.
    pub(super) fn positions(&self) -> &[f64] {
        self.block.positions(self.block.links().len())
    }

    pub(super) fn triplets(&mut self, side: Side) -> &Triplets {
        let index = usize::from(side == Side::Down);
        if !self.is_current[index] {
            self.block.triplets(0.0, self.horizon, side, &mut self.whole[index]);
            self.is_current[index] = true;
        }
        &self.whole[index]
    }

    /// The discounted payoff on each path.
    pub(super) fn payoff(&mut self, entry: &Entry<'_>, out: &mut [f64]) {
        match &entry.periods {
            Some(periods) => periods.values(&self.block, out),
            None => entry.payoff.values(self.triplets(entry.profile.side), out),
        }
        out.iter_mut().for_each(|value| *value *= entry.discount);
    }

    /// The discounted gap between a double barrier's bounds on each path.
    pub(super) fn gaps(&self, entry: &Entry<'_>, out: &mut [f64]) {
        let Some(corridor) = entry.corridor() else { return out.fill(0.0) };
        corridor.gaps(&self.block, out);
        out.iter_mut().for_each(|gap| *gap *= entry.discount);
    }

    /// How many paths lie in the region of one of a payoff's outcomes.
    pub(super) fn count(&mut self, entry: &Entry<'_>, region: Region) -> u64 {
        let Some(corridor) = entry.corridor().filter(|corridor| corridor.window().is_some()) else {
            return region.count(self.triplets(entry.profile.side));
        };
        if self.marked != Some(entry.place) {
            self.marks.fill(0.0);
            let passes = &mut [false; Block::MAX_PATHS][..self.block.paths()];
            for side in [Side::Up, Side::Down] {
                if corridor.distance(side).is_some() {
                    corridor.passes(&self.block, side, passes);
                    for (total, &passed) in self.marks.iter_mut().zip(&*passes) {
                        *total += if passed { mark(side) } else { 0.0 };
                    }
                }
            }
            self.marked = Some(entry.place);
        }
        region.count_marked(self.positions(), &self.marks[..])
    }

    /// How far the extrema of each path's links lie beyond their ends, in all.
    pub(super) fn excess(&self) -> Column {
        let mut excess = ZEROS;
        for inside in (0..self.block.links().len()).filter_map(|link| self.block.inside(link)) {
            let both = inside.on(Side::Up).extrema().iter().zip(inside.on(Side::Down).extrema());
            for (excess, (supremum, infimum)) in excess.iter_mut().zip(both) {
                *excess += supremum.min(-infimum);
            }
        }
        excess
    }
}
