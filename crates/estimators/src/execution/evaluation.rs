//! The values of payoffs and controls on a block of paths.

use stickbreak_core::{Block, Sampler, Triplets};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Real, Stream, math};

use super::chain_evaluation::ChainEvaluator;
use super::drawn::{Drawn, Readers};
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
    horizon: f64,
    whole: Drawn<'a>,
    /// If a payoff accrues, as many other paths, each cut off at a uniform time.
    early: Option<Drawn<'a>>,
    /// If paths have several links, this draws them, and the blocks above stay empty.
    pub(super) chain: Option<ChainEvaluator<'a>>,
}

impl<'a> Evaluator<'a> {
    /// The evaluator of these entries on the paths that a term asks for.
    pub(super) fn of_term<'e>(
        paths: &'a Paths<'a>,
        term: &Term,
        entries: impl Iterator<Item = &'e Entry<'e>>,
    ) -> Result<Self, EstimateError> {
        let horizon = paths.horizon;
        if let Some(chained) = &paths.chain {
            let chain = chained.sampler(term.quantity, term.pieces)?;
            let chain = Some(ChainEvaluator::new(chain, horizon, entries));
            let idle = Drawn::new(Sampler::new(paths.process, 0.0, 0)?, Readers::One);
            return Ok(Self { horizon, whole: idle, early: None, chain });
        }
        let (sampler, entries) =
            (paths.sampler(term.quantity, term.sampling)?, Vec::from_iter(entries));
        let readers = match entries.len() {
            _ if term.is_grid => Readers::Grid,
            1 if !term.quantity.is_difference() => Readers::One,
            _ => Readers::Several,
        };
        let accrues = entries.iter().any(|entry| entry.payoff.accrual().is_some());
        let early = accrues.then(|| Drawn::new(sampler.with_uniform_horizon(), readers));
        Ok(Self { horizon, whole: Drawn::new(sampler, readers), early, chain: None })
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
        self.whole.draw(wanted, stream);
        if let Some(early) = &mut self.early {
            early.draw(wanted, stream);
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
        self.whole.evaluate(entry.payoff, entry.profile.side, out);
        out.iter_mut().for_each(|value| *value *= entry.discount);

        if let Some((accrual, early)) = entry.payoff.accrual().zip(self.early.as_mut()) {
            let (mut rates, mut totals, len) = (ZEROS, ZEROS, out.len());
            let profile = accrual.profile();
            early.evaluate(accrual, profile.side, &mut rates[..len]);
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
