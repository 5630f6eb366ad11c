//! Increments as quantiles of tables, from uniforms that the block keeps.

use stickbreak_increments::Stream;
use stickbreak_random::Variate;
use stickbreak_tables::Table;

use super::Block;
use super::marginals::LEADING_FACES;
use super::strongest::StrongestMoves;

/// What a Sobol dimension serves, besides the breaks.
#[derive(Clone, Copy)]
enum Coordinate {
    Face { row: usize },
    StrongestMoves { dimension: usize },
}

impl Block {
    /// Draws the uniforms of the first `sobol_sticks` breaks, and of the first faces on each side
    /// of `split`. Breaks and faces take Sobol dimensions in turn, since they matter about equally.
    ///
    /// With Sobol points, it also returns the strongest moves of the short faces.
    pub(super) fn draw_uniforms(
        &mut self,
        split: usize,
        sobol_sticks: usize,
        stream: &mut Stream,
    ) -> Option<StrongestMoves> {
        let (width, breaks) = (self.width, sobol_sticks.min(self.rows - 1));
        let kept = (split + sobol_sticks).max(LEADING_FACES).min(self.rows);
        self.uniforms.set_len(kept * width);

        // A difference of levels rests on the faces that its coarse level merges. The first face is
        // the one that payoffs integrate, so it comes last.
        let (merged, short) = (split.max(1), first_short_face(split).min(kept));
        let mut moves = (sobol_sticks > 0 && short < kept).then(StrongestMoves::new);
        let dimensions = if moves.is_some() { StrongestMoves::DIMENSIONS } else { 0 };
        let face = |row| Coordinate::Face { row };
        let order = (merged..short)
            .map(face)
            .chain((0..dimensions).map(|dimension| Coordinate::StrongestMoves { dimension }))
            .chain((short..kept).chain(1..merged).chain([0]).map(face));

        for (turn, coordinate) in order.enumerate() {
            match (coordinate, &mut moves) {
                (Coordinate::Face { row }, _) => {
                    stream.fill(Variate::Uniform, &mut self.uniforms[row * width..][..width]);
                }
                (Coordinate::StrongestMoves { dimension }, Some(moves)) => {
                    moves.draw(dimension, width, stream);
                }
                (Coordinate::StrongestMoves { .. }, None) => {}
            }
            if turn < breaks {
                stream.fill(Variate::Uniform, &mut self.lengths[turn * width..][..width]);
            }
        }
        moves
    }

    /// Works the moves into the short faces, once their lengths are final.
    pub(super) fn place_moves(&mut self, moves: &StrongestMoves, split: usize) {
        let cells = first_short_face(split) * self.width..self.uniforms.len();
        moves.place(&self.lengths[cells.clone()], &mut self.uniforms[cells], self.width);
    }

    /// Leaves the increments of the rows that have uniforms for later, and returns their number.
    pub(super) fn defer_increments(&mut self, table: &Table, stream: &mut Stream) -> usize {
        let cells = self.uniforms.len().min(self.lengths.len());
        stream.add_work((table.quantile_work() - 1) * cells as u64);
        self.pending_rows = cells / self.width;
        self.pending_rows
    }

    /// Turns those uniforms into increments.
    pub(crate) fn invert_uniforms(&mut self, table: &Table) {
        let cells = ..std::mem::take(&mut self.pending_rows) * self.width;
        table.quantiles(&self.lengths[cells], &self.uniforms[cells], &mut self.increments[cells]);
    }
}

fn first_short_face(split: usize) -> usize {
    split.max(LEADING_FACES)
}
