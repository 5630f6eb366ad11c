//! Fills a block: first the sticks, then the increments over them.

use std::ops::Range;

use stickbreak_increments::Stream;
use stickbreak_random::{Formula, LANES, Variate};

use super::Block;
use crate::Sampler;
use crate::bridge::Bridge;
use crate::dates::Dates;
use crate::sampler::Source;

/// The most increments in a block, unless a path has so many that 32 paths exceed it.
const CAPACITY: usize = 1 << 14;
/// How many breaks take Sobol coordinates, and how many of the longest sticks then do. Later ones
/// are too short to matter.
const SOBOL_STICKS: usize = 10;
/// With tables a face takes only one dimension, and so little variance is left that more matter.
const TABULATED_SOBOL_STICKS: usize = 14;

impl Block {
    pub(crate) fn draw(&mut self, sampler: &Sampler<'_>, wanted: u64, stream: &mut Stream) {
        self.rows = sampler.most_faces();
        let usual_rows = sampler.mean_increments().ceil() as usize;
        self.paths = wanted.min(Self::most_paths(sampler)) as usize;
        self.width = self.paths.max(1).next_multiple_of(2 * LANES);
        self.lengths.set_len(self.rows * self.width);
        self.uniforms.set_len(0);
        self.pending_rows = 0;
        self.draw_horizons(sampler, stream);

        let source = sampler.source();
        if let Source::Bridge(bridge) = source {
            self.make_room(source);
            self.drawn = (self.paths * Bridge::VARIATES.len()) as u64;
            return self.draw_bridge(bridge, stream);
        }
        // On dates, most paths have no stick beyond their mean number.
        let most_sobol = match source {
            Source::Tables(_) => TABULATED_SOBOL_STICKS,
            _ => SOBOL_STICKS,
        };
        let sobol_sticks =
            if stream.is_quasi_random() { most_sobol.min(usual_rows + 1) } else { 0 };
        let split = sampler.coarse_level.map_or(0, |sticks| sticks as usize).min(self.rows - 1);
        let moves = match source {
            Source::Tables(_) => self.draw_uniforms(split, sobol_sticks, stream),
            _ => {
                self.draw_first_breaks(sobol_sticks, stream);
                None
            }
        };
        match sampler.dates {
            Some(dates) => {
                let steps = &mut self.steps(sampler, dates)[..self.width];
                self.break_whole_steps(dates, steps, split + sobol_sticks, sobol_sticks, stream);
                self.drawn = self.lengths.iter().filter(|&&length| length > 0.0).count() as u64;
            }
            None => {
                self.break_sticks(sobol_sticks, stream);
                self.drawn = (self.paths * self.rows) as u64;
            }
        }
        self.make_room(source);
        if let Source::Tables(laws) = source {
            for rows in [split..self.rows, 0..split] {
                self.sort_sticks(rows.clone(), SOBOL_STICKS.min(sobol_sticks).min(rows.len()));
            }
            if let Some(moves) = moves {
                self.place_moves(&moves, split);
            }
            let others = self.defer_increments(laws.table(), stream)..self.rows;
            stream.pseudo_random(|stream| self.draw_pseudo_random(others, sampler, stream));
        } else if let Source::Tilted(tilt) = source {
            stream.pseudo_random(|stream| self.draw_tilted(sampler.process, tilt, stream));
        } else if sobol_sticks == 0 {
            self.draw_pseudo_random(0..self.rows, sampler, stream);
        } else {
            // The faces that a coarse level merges are sorted among themselves.
            self.draw_sorted(split..self.rows, sobol_sticks, sampler, stream);
            self.draw_sorted(0..split, sobol_sticks, sampler, stream);
        }
    }

    pub(crate) fn most_paths(sampler: &Sampler<'_>) -> u64 {
        let usual_rows = sampler.mean_increments().ceil() as usize;
        1 << (CAPACITY / usual_rows).clamp(2 * LANES, Self::MAX_PATHS).ilog2()
    }

    fn draw_horizons(&mut self, sampler: &Sampler<'_>, stream: &mut Stream) {
        self.horizons.set_len(self.width);
        if sampler.uniform_horizon {
            stream.fill(Variate::Uniform, &mut self.horizons);
            self.horizons.iter_mut().for_each(|share| *share *= sampler.horizon);
        } else {
            self.horizons.fill(sampler.horizon);
        }
        self.horizons[self.paths..].fill(0.0);
    }

    /// The number of dates that each path sees.
    fn steps(&self, sampler: &Sampler<'_>, dates: Dates) -> [f64; Self::MAX_PATHS] {
        let mut steps = [0.0; Self::MAX_PATHS];
        for (steps, &horizon) in steps.iter_mut().zip(self.horizons()) {
            *steps = if sampler.uniform_horizon { dates.steps_until(horizon) } else { dates.count };
        }
        steps
    }

    /// Sizes the other matrices like that of the lengths.
    fn make_room(&mut self, source: Source<'_>) {
        let cells = self.lengths.len();
        let keeps_laws = matches!(source, Source::Conditional);
        self.increments.set_len(cells);
        self.means.set_len(if keeps_laws { cells } else { 0 });
        self.variances.set_len(self.means.len());
        self.weights.set_len(0);
    }

    fn draw_bridge(&mut self, bridge: Bridge, stream: &mut Stream) {
        stream.with_scratch(4 * self.width, |stream, variates| {
            for (row, variate) in variates.chunks_mut(self.width).zip(Bridge::VARIATES) {
                stream.fill(variate, row);
            }
            let [a, b, c, d] =
                std::array::from_fn(|row| &variates[row * self.width..][..self.width]);
            let (rise_times, rest_times) = self.lengths.split_at_mut(self.width);
            let (rises, rests) = self.increments.split_at_mut(self.width);
            bridge.map([&self.horizons, a, b, c, d], [rise_times, rest_times, rises, rests]);
        });
    }

    /// The triplet does not depend on the order of the faces, so the longest can be drawn first,
    /// and take the first Sobol dimensions.
    fn draw_sorted(
        &mut self,
        rows: Range<usize>,
        sobol_sticks: usize,
        sampler: &Sampler<'_>,
        stream: &mut Stream,
    ) {
        let longest = sobol_sticks.min(rows.len());
        self.sort_sticks(rows.clone(), longest);
        for row in rows.clone().take(longest) {
            self.draw_rows(row..row + 1, sampler.process, stream);
        }
        let others = rows.start + longest..rows.end;
        stream.pseudo_random(|stream| self.draw_pseudo_random(others, sampler, stream));
    }

    fn draw_pseudo_random(
        &mut self,
        rows: Range<usize>,
        sampler: &Sampler<'_>,
        stream: &mut Stream,
    ) {
        match sampler.dates {
            Some(_) => self.draw_sparse_rows(rows, sampler.process, stream),
            None => self.draw_rows(rows, sampler.process, stream),
        }
    }
}
