//! The increments of a block under a [`Tilt`], and the weights of its paths.

use stickbreak_increments::{Process, Stream};
use stickbreak_random::{Formula, Kernel, Mask, Real, Variate, Vector, math};

use super::Block;
use crate::Tilt;

impl Block {
    /// The stream must be pseudo-random, since coins decide which law each face draws from.
    pub(super) fn draw_tilted(&mut self, process: &dyn Process, tilt: &Tilt, stream: &mut Stream) {
        let cells = 0..self.lengths.len();
        self.increments.fill(0.0);
        stream.with_scratch(2 * cells.len(), |stream, scratch| {
            let (uniforms, heads) = scratch.split_at_mut(cells.len());
            stream.fill(Variate::Uniform, uniforms);
            Toss(tilt).map([&self.lengths, uniforms], [heads]);
            self.draw_chosen(cells.clone(), |cell| heads[cell] == 0.0, process, stream);
            self.draw_chosen(cells, |cell| heads[cell] != 0.0, &*tilt.process, stream);
        });
        self.weights.set_len(self.width);
        Weigh { block: self, tilt }.dispatch();
    }
}

/// From a face's length and a uniform to 1 if the face is to be tilted, and else 0.
struct Toss<'a>(&'a Tilt);

impl Formula<2, 1> for Toss<'_> {
    #[inline(always)]
    fn apply<R: Real>(&self, [length, uniform]: [R; 2]) -> [R; 1] {
        let odds_against = math::exp(length * -self.0.exponent);
        [(uniform * (odds_against + 1.0)).lt(1.0).select(length.splat(1.0), length.splat(0.0))]
    }
}

struct Weigh<'a> {
    block: &'a mut Block,
    tilt: &'a Tilt,
}

impl Kernel for Weigh<'_> {
    type Output = ();

    /// 1 + exp(x) is exp(max(x, 0))·(1 + exp(-|x|)), whose two factors are gathered apart so that
    /// nothing overflows.
    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self { block, tilt } = self;
        for column in block.columns() {
            let (mut ln_large, mut small) = (zero, zero.splat(1.0));
            for cell in block.cells(column) {
                let ln_odds = zero.load(&block.lengths, cell) * tilt.exponent;
                let ln_ratio = zero.load(&block.increments, cell) * tilt.theta;
                ln_large = ln_large + (ln_odds.max(0.0) - ln_ratio.max(0.0));
                small =
                    small * (math::exp(-ln_odds.abs()) + 1.0) / (math::exp(-ln_ratio.abs()) + 1.0);
            }
            (math::exp(ln_large) * small).store(&mut block.weights, column);
        }
    }
}
