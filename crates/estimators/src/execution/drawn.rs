//! One block of paths, and what has been worked out from it so far.

use stickbreak_core::{Block, Sampler, Triplets};
use stickbreak_increments::Side;
use stickbreak_payoffs::{Cuts, Payoff, Profile, SmoothedPaths};
use stickbreak_random::Stream;

/// How many payoffs read a block, which decides what is worth working out for all of them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Readers {
    /// It looks up only the increments that it needs.
    One,
    Several,
    /// They share their cuts over tables too.
    Grid,
}

pub(super) struct Drawn<'a> {
    sampler: Sampler<'a>,
    readers: Readers,
    pub(super) block: Block,
    supremum: Cached,
    infimum: Cached,
    cuts: Cuts,
}

#[derive(Default)]
struct Cached {
    triplets: Triplets,
    is_current: bool,
}

impl<'a> Drawn<'a> {
    pub(super) fn new(sampler: Sampler<'a>, readers: Readers) -> Self {
        Self {
            sampler,
            readers,
            block: Block::new(),
            supremum: Cached::default(),
            infimum: Cached::default(),
            cuts: Cuts::default(),
        }
    }

    pub(super) fn draw(&mut self, wanted: u64, stream: &mut Stream) {
        self.sampler.sketch(&mut self.block, wanted, stream);
        if self.readers != Readers::One {
            self.sampler.finish(&mut self.block);
        }
        self.forget_results();
    }

    pub(super) fn coarsen(&mut self, sticks: u32) {
        self.sampler.finish(&mut self.block);
        self.block.coarsen(sticks);
        self.forget_results();
    }

    fn forget_results(&mut self) {
        self.supremum.is_current = false;
        self.infimum.is_current = false;
        self.cuts = Cuts::default();
    }

    pub(super) fn triplets(&mut self, side: Side) -> &Triplets {
        let cached = if side == Side::Up { &mut self.supremum } else { &mut self.infimum };
        if !cached.is_current {
            self.sampler.finish(&mut self.block);
            self.block.triplets(side, &mut cached.triplets);
            cached.is_current = true;
        }
        &cached.triplets
    }

    /// Both sides have the same positions, so this takes one that is at hand.
    pub(super) fn positions(&mut self) -> &[f64] {
        let side = if self.infimum.is_current { Side::Down } else { Side::Up };
        self.triplets(side).positions()
    }

    pub(super) fn evaluate(&mut self, payoff: &dyn Payoff, profile: &Profile, out: &mut [f64]) {
        if profile.needs_faces {
            self.sampler.finish(&mut self.block);
            payoff.face_values(&self.block, out);
        } else if !self.smooth(payoff, out) {
            payoff.values(self.triplets(profile.side), out);
        }
        for (value, weight) in out.iter_mut().zip(self.block.weights().unwrap_or_default()) {
            *value *= weight;
        }
    }

    /// Writes the payoff's smoothed values and returns true, if it and the block allow that.
    fn smooth(&mut self, payoff: &dyn Payoff, out: &mut [f64]) -> bool {
        let mut share = |paths, out: &mut [f64]| payoff.shared_values(paths, &mut self.cuts, out);
        if let Some(paths) = self.sampler.marginals(&self.block) {
            let is_shared =
                self.readers == Readers::Grid && share(SmoothedPaths::Tables(paths), out);
            return is_shared || payoff.tabulated_values(paths, out);
        }
        self.block.conditional().is_some_and(|paths| {
            share(SmoothedPaths::Normals(paths), out) || payoff.smoothed_values(paths, out)
        })
    }
}
