//! Increments as quantiles of tables, from uniforms that the block keeps.

use stickbreak_increments::Stream;
use stickbreak_random::Variate;
use stickbreak_tables::Table;

use super::Block;
use super::marginals::LEADING_FACES;

impl Block {
    /// Draws the uniforms of the first `sobol_sticks` breaks, and of the first faces on each side
    /// of `split`. Breaks and faces take Sobol dimensions in turn, since they matter about equally.
    pub(super) fn draw_uniforms(&mut self, split: usize, sobol_sticks: usize, stream: &mut Stream) {
        let (width, breaks) = (self.width, sobol_sticks.min(self.rows - 1));
        let kept = (split + sobol_sticks).max(LEADING_FACES).min(self.rows);
        self.uniforms.set_len(kept * width);

        // A difference of levels rests on the faces that its coarse level merges. The first face is
        // the one that payoffs integrate, so it comes last.
        let merged = split.max(1);
        for (turn, row) in (merged..kept).chain(1..merged).chain([0]).enumerate() {
            stream.fill(Variate::Uniform, &mut self.uniforms[row * width..][..width]);
            if turn < breaks {
                stream.fill(Variate::Uniform, &mut self.lengths[turn * width..][..width]);
            }
        }
    }

    /// Turns those uniforms into increments, and returns the number of their rows.
    pub(super) fn invert_uniforms(&mut self, table: &Table, stream: &mut Stream) -> usize {
        let cells = self.uniforms.len().min(self.lengths.len());
        table.quantiles(
            &self.lengths[..cells],
            &self.uniforms[..cells],
            &mut self.increments[..cells],
        );
        stream.add_work((table.quantile_work() - 1) * cells as u64);
        cells / self.width
    }
}
