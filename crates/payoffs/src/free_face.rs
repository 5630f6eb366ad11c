//! Means over one face's tabulated law.

use stickbreak_core::{Block, Remains};
use stickbreak_increments::Side;
use stickbreak_random::{Formula, Real, math};
use stickbreak_tables::FaceLaws;

use crate::vanilla::Vanilla;

pub(crate) type Column = [f64; Block::MAX_PATHS];
const ZEROS: Column = [0.0; Block::MAX_PATHS];

/// The face that [`Remains`] leave out, on each of `paths` paths. Its increment is called ξ.
pub(crate) struct FreeFace<'a> {
    laws: &'a FaceLaws,
    lengths: &'a [f64],
}

/// The most that the tables' errors change one [`FreeFace::option_mean`], or `None` if they lack
/// the partial moments.
pub(crate) fn option_error(option: &Vanilla, laws: &FaceLaws) -> Option<f64> {
    let moments = laws.partial_moments()?;
    let growth = libm::exp(laws.horizon() * moments.growth_rate().max(0.0));
    // A window has two ends.
    Some(
        2.0 * option
            .error_of_mean(laws.table().distribution_error(), growth * moments.worst_error()),
    )
}

impl<'a> FreeFace<'a> {
    pub(crate) fn new(laws: &'a FaceLaws, remains: &'a Remains, paths: usize) -> Self {
        Self { laws, lengths: &remains.lengths[..paths] }
    }

    /// The probability that ξ lies on this side of each edge.
    pub(crate) fn chance(&self, edges: &Column, side: Side) -> Column {
        let (len, mut below) = (self.lengths.len(), ZEROS);
        self.laws.table().distribution(self.lengths, &edges[..len], &mut below[..len]);
        if side == Side::Up { below.map(|below| 1.0 - below) } else { below }
    }

    /// The mean of `option` at offset + ξ, on the event that ξ lies on this side of the edge.
    /// [`option_error`] must have said that the tables can give it.
    pub(crate) fn option_mean(
        &self,
        option: &Vanilla,
        offsets: &Column,
        edges: &Column,
        side: Side,
    ) -> Column {
        let moments = self.laws.partial_moments().expect("the payoff checks for partial moments");
        let len = self.lengths.len();
        let strikes = offsets.map(|offset| option.log_strike - offset);
        let paying_side = option.paying_side();
        let further = |a: f64, b: f64| if paying_side == Side::Up { a.max(b) } else { a.min(b) };

        // The option pays from the edge or the strike on, or else from the strike to the edge.
        let cuts: Column = std::array::from_fn(|path| further(strikes[path], edges[path]));
        let (mut chances, mut shares) = ([ZEROS; 2], [ZEROS; 2]);
        if side == paying_side {
            self.laws.table().distribution(self.lengths, &cuts[..len], &mut chances[0][..len]);
            moments.shares(self.lengths, &cuts[..len], &mut shares[0][..len]);
            chances[1].fill(f64::from(side == Side::Up));
            shares[1] = chances[1];
        } else {
            let ends = [&strikes[..len], &cuts[..len]];
            self.laws.table().distribution_pairs(
                self.lengths,
                ends,
                chances.each_mut().map(|out| &mut out[..len]),
            );
            moments.share_pairs(self.lengths, ends, shares.each_mut().map(|out| &mut out[..len]));
        }
        let ([start_chances, end_chances], [start_shares, end_shares]) = (&chances, &shares);
        let mut means = ZEROS;
        let inputs = [self.lengths, offsets, start_chances, end_chances, start_shares, end_shares];
        Window { option, growth_rate: moments.growth_rate() }
            .map(inputs.map(|column| &column[..len]), [&mut means[..len]]);
        means
    }
}

/// The mean payment from the start of a window to its end. A put's window runs downwards.
struct Window<'a> {
    option: &'a Vanilla,
    growth_rate: f64,
}

impl Formula<6, 1> for Window<'_> {
    #[inline(always)]
    fn apply<R: Real>(
        &self,
        [length, offset, start_chance, end_chance, start_share, end_share]: [R; 6],
    ) -> [R; 1] {
        let sign = self.option.paying_side().sign();
        let mean_exp = math::exp(offset + length * self.growth_rate) * (end_share - start_share);
        [self.option.mean_on((end_chance - start_chance) * sign, mean_exp * sign).max(0.0)]
    }
}
