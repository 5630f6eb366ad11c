//! A block of paths, and the values of payoffs and controls on it.

use stickbreak_core::{Block, Sampler, Triplets};
use stickbreak_increments::Side;
use stickbreak_payoffs::{Cuts, Payoff, SmoothedPaths};
use stickbreak_random::{Formula, Real, Stream, math};

use super::chain_evaluation::ChainEvaluator;
use super::{Control, Term};
use crate::EstimateError;
use crate::entry::Entry;
use crate::paths::Paths;
use crate::rare::Region;

/// A value for each path of a block. Those beyond the block's paths mean nothing.
pub(super) type Column = [f64; Block::MAX_PATHS];
pub(super) const ZEROS: Column = [0.0; Block::MAX_PATHS];

/// Draws blocks from one sampler, and evaluates whatever is asked on the last.
pub(super) struct Evaluator<'a> {
    sampler: Sampler<'a>,
    horizon: f64,
    whole: Drawn,
    /// If a payoff accrues, as many other paths, each cut off at a uniform time.
    early: Option<Drawn>,
    /// If paths have several links, this draws them, and the blocks above stay empty.
    pub(super) chain: Option<ChainEvaluator<'a>>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new<'e>(
        sampler: Sampler<'a>,
        horizon: f64,
        mut entries: impl Iterator<Item = &'e Entry<'e>>,
    ) -> Self {
        let accrues = entries.any(|entry| entry.payoff.accrual().is_some());
        Self {
            sampler,
            horizon,
            whole: Drawn::default(),
            early: accrues.then(Drawn::default),
            chain: None,
        }
    }

    /// The evaluator of these entries on the paths that a term asks for.
    pub(super) fn of_term<'e>(
        paths: &'a Paths<'a>,
        term: &Term,
        entries: impl Iterator<Item = &'e Entry<'e>>,
    ) -> Result<Self, EstimateError> {
        let Some(chained) = &paths.chain else {
            let sampler = paths.sampler(term.quantity, term.sampling)?;
            let mut evaluator = Self::new(sampler, paths.horizon, entries);
            evaluator.whole.is_grid = term.is_grid;
            return Ok(evaluator);
        };
        let chain = ChainEvaluator::new(
            chained.sampler(term.quantity, term.pieces)?,
            paths.horizon,
            entries,
        );
        let idle =
            Self::new(Sampler::new(paths.process, 0.0, 0)?, paths.horizon, std::iter::empty());
        Ok(Self { chain: Some(chain), ..idle })
    }

    /// The most paths in a block of a chain. Unlike chains differ in that, and other paths do not.
    pub(super) fn most_paths(&self) -> u64 {
        self.chain.as_ref().map_or(u64::MAX, |chain| chain.chain.most_paths())
    }

    /// Draws a new block of at most `wanted` paths.
    pub(super) fn draw(&mut self, wanted: u64, stream: &mut Stream) {
        if let Some(chain) = &mut self.chain {
            return chain.draw(wanted, stream);
        }
        self.whole.draw(self.sampler, wanted, stream);
        if let Some(early) = &mut self.early {
            early.draw(self.sampler.with_uniform_horizon(), wanted, stream);
        }
    }

    pub(super) fn paths(&self) -> usize {
        self.chain.as_ref().map_or(self.whole.block.paths(), |chain| chain.block.paths())
    }

    /// The increments of the last block, and of its early paths.
    pub(super) fn work(&self) -> u64 {
        if let Some(chain) = &self.chain {
            return chain.block.work();
        }
        self.whole.block.work() + self.early.as_ref().map_or(0, |early| early.block.work())
    }

    /// Leaves the same paths with fewer sticks.
    pub(super) fn coarsen(&mut self, sticks: u32) {
        if let Some(chain) = &mut self.chain {
            return chain.coarsen(sticks);
        }
        self.whole.coarsen(sticks);
        if let Some(early) = &mut self.early {
            early.coarsen(sticks);
        }
    }

    pub(super) fn triplets(&mut self, side: Side) -> &Triplets {
        match &mut self.chain {
            Some(chain) => chain.triplets(side),
            None => self.whole.triplets(side),
        }
    }

    /// How many paths lie in the region of one of a payoff's outcomes.
    pub(super) fn count(&mut self, entry: &Entry<'_>, region: Region) -> u64 {
        match &mut self.chain {
            Some(chain) => chain.count(entry, region),
            None => region.count(self.whole.triplets(entry.profile.side)),
        }
    }

    /// The discounted payoff on each path.
    pub(super) fn payoff(&mut self, entry: &Entry<'_>, out: &mut [f64]) {
        if let Some(chain) = &mut self.chain {
            return chain.payoff(entry, out);
        }
        self.whole.evaluate(self.sampler, entry.payoff, entry.profile.side, out);
        out.iter_mut().for_each(|value| *value *= entry.discount);

        if let Some((accrual, early)) = entry.payoff.accrual().zip(self.early.as_mut()) {
            let (mut rates, mut totals, len) = (ZEROS, ZEROS, out.len());
            let profile = accrual.profile();
            early.evaluate(self.sampler, accrual, profile.side, &mut rates[..len]);
            AddAccrual { interest: profile.rate, horizon: self.horizon }
                .map([out, &rates[..len], early.block.horizons()], [&mut totals[..len]]);
            out.copy_from_slice(&totals[..len]);
        }
    }

    /// Each control on each path.
    pub(super) fn controls(&mut self, controls: &[Control], out: &mut [Column]) {
        let len = self.paths();
        let mut given_clocks = None;
        for (control, out) in controls.iter().zip(out) {
            match self.whole.block.conditional().filter(|_| control.smoothed) {
                Some(paths) => {
                    let [means, deviations] =
                        given_clocks.get_or_insert_with(|| paths.position_law());
                    control.map([&means[..len], &deviations[..len]], [&mut out[..len]]);
                }
                None => {
                    let positions = match &self.chain {
                        Some(chain) => chain.positions(),
                        None => self.whole.positions(),
                    };
                    control.map([positions, &ZEROS[..len]], [&mut out[..len]]);
                }
            }
        }
    }
}

/// A block, and what has been worked out from it.
#[derive(Default)]
struct Drawn {
    block: Block,
    supremum: Cached,
    infimum: Cached,
    cuts: Cuts,
    /// Whether cuts are used over tables too.
    is_grid: bool,
}

#[derive(Default)]
struct Cached {
    triplets: Triplets,
    is_current: bool,
}

impl Drawn {
    fn draw(&mut self, sampler: Sampler<'_>, wanted: u64, stream: &mut Stream) {
        sampler.fill(&mut self.block, wanted, stream);
        self.forget_results();
    }

    fn coarsen(&mut self, sticks: u32) {
        self.block.coarsen(sticks);
        self.forget_results();
    }

    fn forget_results(&mut self) {
        self.supremum.is_current = false;
        self.infimum.is_current = false;
        self.cuts = Cuts::default();
    }

    fn triplets(&mut self, side: Side) -> &Triplets {
        let cached = if side == Side::Up { &mut self.supremum } else { &mut self.infimum };
        if !cached.is_current {
            self.block.triplets(side, &mut cached.triplets);
            cached.is_current = true;
        }
        &cached.triplets
    }

    /// Both sides have the same positions, so this takes one that is at hand.
    fn positions(&mut self) -> &[f64] {
        let side = if self.infimum.is_current { Side::Down } else { Side::Up };
        self.triplets(side).positions()
    }

    fn evaluate(&mut self, sampler: Sampler<'_>, payoff: &dyn Payoff, side: Side, out: &mut [f64]) {
        let mut share = |paths, out: &mut [f64]| payoff.shared_values(paths, &mut self.cuts, out);
        let is_smoothed = match (sampler.marginals(&self.block), self.block.conditional()) {
            (Some(paths), _) => {
                self.is_grid && share(SmoothedPaths::Tables(paths), out)
                    || payoff.tabulated_values(paths, out)
            }
            (None, Some(paths)) => {
                share(SmoothedPaths::Normals(paths), out) || payoff.smoothed_values(paths, out)
            }
            (None, None) => false,
        };
        if !is_smoothed {
            payoff.values(self.triplets(side), out);
        }
        for (value, weight) in out.iter_mut().zip(self.block.weights().unwrap_or_default()) {
            *value *= weight;
        }
    }
}

/// Adds to a value the discounted integral of an accrual, estimated at one uniform time.
struct AddAccrual {
    interest: f64,
    horizon: f64,
}

impl Formula<3, 1> for AddAccrual {
    #[inline(always)]
    fn apply<R: Real>(&self, [value, accrual, time]: [R; 3]) -> [R; 1] {
        [value + accrual * math::exp(time * -self.interest) * self.horizon]
    }
}
