//! The values of payoffs and controls on a block of paths.

use stickbreak_core::{Block, Triplets};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Real, Stream, math};

use super::chain_evaluation::ChainEvaluator;
use super::drawn::{Drawn, Readers};
use super::{Control, Term};
use crate::EstimateError;
use crate::entry::Entry;
use crate::paths::{Paths, Shape};
use crate::rare::Region;

/// A value for each path of a block. Those beyond the block's paths mean nothing.
pub(super) type Column = [f64; Block::MAX_PATHS];
pub(super) const ZEROS: Column = [0.0; Block::MAX_PATHS];

/// Draws blocks of paths, and evaluates whatever is asked on the last.
pub(super) enum Evaluator<'a> {
    OneLink(Box<LinkEvaluator<'a>>),
    Chain(Box<ChainEvaluator<'a>>),
}

pub(super) struct LinkEvaluator<'a> {
    horizon: f64,
    whole: Drawn<'a>,
    /// If a payoff accrues, as many other paths, each cut off at a uniform time.
    early: Option<Drawn<'a>>,
}

impl<'a> Evaluator<'a> {
    /// The evaluator of these entries on the paths that a term asks for.
    pub(super) fn of_term<'e>(
        paths: &'a Paths<'a>,
        term: &Term,
        entries: impl Iterator<Item = &'e Entry<'e>>,
    ) -> Result<Self, EstimateError> {
        let horizon = paths.horizon;
        let sampler = match &paths.shape {
            Shape::OneLink(link) => link.sampler(term.quantity, term.sampling)?,
            Shape::Chain(chained) => {
                let chain = chained.sampler(term.quantity, term.pieces)?;
                return Ok(Self::Chain(Box::new(ChainEvaluator::new(chain, horizon, entries))));
            }
        };
        let entries = Vec::from_iter(entries);
        let readers = match entries.len() {
            _ if term.is_grid => Readers::Grid,
            1 if !term.quantity.is_difference() => Readers::One,
            _ => Readers::Several,
        };
        let accrues = entries.iter().any(|entry| entry.payoff.accrual().is_some());
        let early = accrues.then(|| Drawn::new(sampler.with_uniform_horizon(), readers));
        let whole = Drawn::new(sampler, readers);
        Ok(Self::OneLink(Box::new(LinkEvaluator { horizon, whole, early })))
    }

    pub(super) fn chain(&self) -> Option<&ChainEvaluator<'a>> {
        if let Self::Chain(chain) = self { Some(chain) } else { None }
    }

    /// The most paths in a block of a chain. Unlike chains differ in that, and other paths do not.
    pub(super) fn most_paths(&self) -> u64 {
        self.chain().map_or(u64::MAX, |chain| chain.chain.most_paths())
    }

    /// Draws a new block of at most `wanted` paths.
    pub(super) fn draw(&mut self, wanted: u64, stream: &mut Stream) {
        match self {
            Self::OneLink(link) => link.blocks().for_each(|drawn| drawn.draw(wanted, stream)),
            Self::Chain(chain) => chain.draw(wanted, stream),
        }
    }

    pub(super) fn paths(&self) -> usize {
        match self {
            Self::OneLink(link) => link.whole.block.paths(),
            Self::Chain(chain) => chain.block.paths(),
        }
    }

    /// The increments of the last block, and of its early paths.
    pub(super) fn work(&mut self) -> u64 {
        match self {
            Self::OneLink(link) => link.blocks().map(|drawn| drawn.block.work()).sum(),
            Self::Chain(chain) => chain.block.work(),
        }
    }

    /// Leaves the same paths with fewer sticks.
    pub(super) fn coarsen(&mut self, sticks: u32) {
        match self {
            Self::OneLink(link) => link.blocks().for_each(|drawn| drawn.coarsen(sticks)),
            Self::Chain(chain) => chain.coarsen(sticks),
        }
    }

    pub(super) fn triplets(&mut self, side: Side) -> &Triplets {
        match self {
            Self::OneLink(link) => link.whole.triplets(side),
            Self::Chain(chain) => chain.triplets(side),
        }
    }

    /// How many paths lie in the region of one of a payoff's outcomes.
    pub(super) fn count(&mut self, entry: &Entry<'_>, region: Region) -> u64 {
        match self {
            Self::OneLink(link) => region.count(link.whole.triplets(entry.profile.side)),
            Self::Chain(chain) => chain.count(entry, region),
        }
    }

    /// The discounted payoff on each path.
    pub(super) fn payoff(&mut self, entry: &Entry<'_>, out: &mut [f64]) {
        match self {
            Self::OneLink(link) => link.payoff(entry, out),
            Self::Chain(chain) => chain.payoff(entry, out),
        }
    }

    /// Each control on each path.
    pub(super) fn controls(&mut self, controls: &[Control], out: &mut [Column]) {
        let (len, mut given_clocks) = (self.paths(), None);
        for (control, out) in controls.iter().zip(out) {
            let law = match self {
                Self::Chain(chain) => [chain.positions(), &ZEROS[..len]],
                Self::OneLink(link) => match link.whole.block.conditional() {
                    Some(paths) if control.smoothed => {
                        let [means, deviations] =
                            given_clocks.get_or_insert_with(|| paths.position_law());
                        [&means[..len], &deviations[..len]]
                    }
                    _ => [link.whole.positions(), &ZEROS[..len]],
                },
            };
            control.map(law, [&mut out[..len]]);
        }
    }
}

impl<'a> LinkEvaluator<'a> {
    fn blocks(&mut self) -> impl Iterator<Item = &mut Drawn<'a>> {
        [&mut self.whole].into_iter().chain(&mut self.early)
    }

    fn payoff(&mut self, entry: &Entry<'_>, out: &mut [f64]) {
        self.whole.evaluate(entry.payoff, &entry.profile, out);
        out.iter_mut().for_each(|value| *value *= entry.discount);

        if let Some((accrual, early)) = entry.payoff.accrual().zip(self.early.as_mut()) {
            let (mut rates, mut totals, len) = (ZEROS, ZEROS, out.len());
            let profile = accrual.profile();
            early.evaluate(accrual, &profile, &mut rates[..len]);
            AddAccrual { interest: profile.rate, horizon: self.horizon }
                .map([out, &rates[..len], early.block.horizons()], [&mut totals[..len]]);
            out.copy_from_slice(&totals[..len]);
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
