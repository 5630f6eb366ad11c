//! The mean of a passage over the law of X_T, from its cuts at the level and the strike.

use stickbreak_core::Block;
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Real};

use super::{Passage, Payment};
use crate::cuts::{Cuts, SmoothedPaths};
use crate::lognormal::Tails;
use crate::vanilla::Vanilla;

pub(super) fn means(passage: &Passage, paths: SmoothedPaths<'_>, cuts: &mut Cuts, out: &mut [f64]) {
    let (len, level) = (out.len(), &passage.level);
    let cuts = cuts.of_contract(paths, len, (level.side, level.distance()), passage.option());
    let (share, so_far) = (1.0 / cuts.thresholds.len() as f64, &mut [0.0; Block::MAX_PATHS][..len]);

    out.fill(0.0);
    for (payment, side) in [(passage.on_hit, level.side), (passage.on_miss, level.side.opposite())]
    {
        for threshold in cuts.thresholds {
            match (payment, cuts.strike) {
                (Payment::Cash(amount), _) if amount != 0.0 => {
                    so_far.copy_from_slice(out);
                    AddCash { amount: amount * share, side }
                        .map([so_far, &threshold.plain[..len]], [out]);
                }
                (Payment::Option(option), Some(strike)) => {
                    so_far.copy_from_slice(out);
                    let inputs = [
                        so_far,
                        &cuts.mean_exps[..len],
                        &threshold.positions[..len],
                        &threshold.plain[..len],
                        &threshold.weighted[..len],
                        &strike.plain[..len],
                        &strike.weighted[..len],
                    ];
                    AddOption { option, side, share }.map(inputs, [out]);
                }
                _ => {}
            }
        }
    }
}

/// Adds the mean of cash that is paid if X_T ends on `side` of a threshold.
struct AddCash {
    amount: f64,
    side: Side,
}

impl Formula<2, 1> for AddCash {
    #[inline(always)]
    fn apply<R: Real>(&self, [total, plain]: [R; 2]) -> [R; 1] {
        let start = Tails { plain, weighted: plain };
        let window = start.window_to(Tails::at_the_end(plain, self.side), self.side, plain);
        [total + window.probability * self.amount]
    }
}

/// Adds a share of the same for an option.
struct AddOption {
    option: Vanilla,
    side: Side,
    share: f64,
}

impl Formula<7, 1> for AddOption {
    #[inline(always)]
    fn apply<R: Real>(&self, inputs: [R; 7]) -> [R; 1] {
        let [total, mean_exp, threshold, plain, weighted, strike_plain, strike_weighted] = inputs;
        let at_strike = Tails { plain: strike_plain, weighted: strike_weighted };
        let edge = (threshold, Tails { plain, weighted });
        [total + self.option.mean_between(edge, at_strike, self.side, mean_exp) * self.share]
    }
}
