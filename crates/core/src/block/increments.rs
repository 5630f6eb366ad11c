//! The increments over a block's sticks.

use std::ops::Range;

use stickbreak_increments::{Process, Stream};
use stickbreak_random::{Formula, LANES, Mask, Real, Variate};

use super::Block;

/// The increments asked of a process at once, so that its scratch memory stays in the first cache.
const SLICE: usize = 1024;
/// A normal part with less variance is left as drawn: dividing by it could overflow.
const LEAST_VARIANCE: f64 = 1e-200;

/// Where draws go. The last two are empty unless the conditional laws are kept.
struct Draws<'a> {
    increments: &'a mut [f64],
    means: &'a mut [f64],
    variances: &'a mut [f64],
}

impl Block {
    /// Draws over every stick of these rows, each in its place.
    pub(super) fn draw_rows(
        &mut self,
        rows: Range<usize>,
        process: &dyn Process,
        stream: &mut Stream,
    ) {
        let end = rows.end * self.width;
        for start in (rows.start * self.width..end).step_by(SLICE) {
            let cells = start..end.min(start + SLICE);
            let draws = Draws {
                increments: &mut self.increments[cells.clone()],
                means: self.means.get_mut(cells.clone()).unwrap_or_default(),
                variances: self.variances.get_mut(cells.clone()).unwrap_or_default(),
            };
            draws.fill(&self.lengths[cells], process, stream);
        }
    }

    /// The same for rows in which many sticks have no length. It packs the others together, so the
    /// stream must be pseudo-random.
    pub(super) fn draw_sparse_rows(
        &mut self,
        rows: Range<usize>,
        process: &dyn Process,
        stream: &mut Stream,
    ) {
        let cells = rows.start * self.width..rows.end * self.width;
        for matrix in [&mut self.increments, &mut self.means, &mut self.variances] {
            matrix.get_mut(cells.clone()).unwrap_or_default().fill(0.0);
        }
        self.draw_chosen(cells, |_| true, process, stream);
    }

    /// Draws over those sticks of whole rows that have a length and are chosen.
    pub(super) fn draw_chosen(
        &mut self,
        cells: Range<usize>,
        is_chosen: impl Fn(usize) -> bool,
        process: &dyn Process,
        stream: &mut Stream,
    ) {
        let (mut places, mut packed) = ([0; SLICE], 0);
        for start in cells.step_by(self.width) {
            if packed + self.width > SLICE {
                self.draw_packed(&places[..packed], process, stream);
                packed = 0;
            }
            // No branch, since it could not be predicted.
            for (cell, &length) in (start..).zip(&self.lengths[start..start + self.width]) {
                places[packed] = cell;
                packed += usize::from((length > 0.0) & is_chosen(cell));
            }
        }
        self.draw_packed(&places[..packed], process, stream);
    }

    fn draw_packed(&mut self, places: &[usize], process: &dyn Process, stream: &mut Stream) {
        // A time of 0 costs nothing, and whole vectors spare the padding further down.
        let len = places.len().next_multiple_of(2 * LANES);
        let law_len = if self.variances.is_empty() { 0 } else { len };
        stream.with_scratch(2 * (len + law_len), |stream, scratch| {
            let (lengths, scratch) = scratch.split_at_mut(len);
            let (increments, scratch) = scratch.split_at_mut(len);
            let (means, variances) = scratch.split_at_mut(law_len);
            for (length, &place) in lengths.iter_mut().zip(places) {
                *length = self.lengths[place];
            }
            lengths[places.len()..].fill(0.0);
            Draws { increments, means, variances }.fill(lengths, process, stream);

            scatter(increments, places, &mut self.increments);
            scatter(means, places, &mut self.means);
            scatter(variances, places, &mut self.variances);
        });
    }
}

fn scatter(values: &[f64], places: &[usize], matrix: &mut [f64]) {
    for (&value, &place) in values.iter().zip(places) {
        matrix[place] = value;
    }
}

impl Draws<'_> {
    fn fill(self, lengths: &[f64], process: &dyn Process, stream: &mut Stream) {
        if self.variances.is_empty() {
            return process.sample_slice(lengths, self.increments, stream);
        }
        stream.with_scratch(3 * lengths.len(), |stream, scratch| {
            let (means, rest) = scratch.split_at_mut(lengths.len());
            let (deviations, normals) = rest.split_at_mut(lengths.len());
            process.sample_conditional(lengths, means, deviations, stream);
            stream.fill(Variate::Normal, normals);
            Realise
                .map([means, deviations, normals], [self.increments, self.means, self.variances]);
        });
    }
}

/// From a mean, a deviation and a normal to the increment, its mean and its variance.
struct Realise;

impl Formula<3, 3> for Realise {
    #[inline(always)]
    fn apply<R: Real>(&self, [mean, deviation, normal]: [R; 3]) -> [R; 3] {
        let (increment, variance) = (mean + deviation * normal, deviation * deviation);
        let random = variance.gt(LEAST_VARIANCE);
        [increment, random.select(mean, increment), variance.only(random)]
    }
}
