//! The tilt of jumps that are drawn one by one, whose family does not hold it.
//!
//! The tilted Lévy measure is exp(theta·x)·ν(dx). Jumps are proposed from a measure that is at least
//! that large, and thinned: each is kept with the ratio of the two as its probability.

use libm::{exp, expm1, log, log1p};
use rand::{Rng, RngExt};
use rand_distr::weighted::WeightedAliasIndex;
use stickbreak_random::Variate;

use super::Sizes;
use super::panels::LARGEST_HAZARD;
use crate::sampling::{Sampler, poisson, ties};
use crate::{Process, Side, Stream};

/// theta·x grows by this much over a cell, so that more than three proposals in four are kept.
const CELL: f64 = 0.25;
/// Far in the tail, cells end where the tilted density has fallen by e^-this from its peak.
const NEGLIGIBLE: f64 = 60.0;
/// A tilt that needs more cells multiplies the intensity beyond any float.
const MOST_CELLS: usize = 1 << 16;

pub(in crate::models) struct TiltedJumps {
    /// Of the proposals.
    intensity: f64,
    theta: f64,
    proposals: Proposals,
}

enum Proposals {
    /// For a negative theta: the jumps themselves.
    Untilted(Sizes),
    /// For a positive one: within each cell jumps are themselves, but as frequent as if all were as
    /// large as the cell allows.
    Cells { sizes: Sizes, cells: Vec<Cell>, choice: WeightedAliasIndex<f64> },
    /// Each value with its tilted weight, so that all are kept.
    Listed { values: Vec<f64>, choice: WeightedAliasIndex<f64> },
}

/// A range of the hazard, which is an exponential variate that makes a size.
struct Cell {
    start: f64,
    /// The chance of the range, given that the variate is past its start.
    share: f64,
    largest_size: f64,
    /// Whether every size in it is the largest.
    is_cap: bool,
}

impl TiltedJumps {
    /// For sizes that are drawn one by one, and have an exponential moment at `theta`.
    pub(in crate::models) fn new(sizes: &Sizes, intensity: f64, theta: f64) -> Option<Self> {
        let (proposals, factor) = match *sizes {
            Sizes::Empirical(ref sizes) => {
                let values = sizes.values().to_vec();
                let weights: Vec<_> = values.iter().map(|value| exp(theta * value)).collect();
                let mean = weights.iter().sum::<f64>() / values.len() as f64;
                (Proposals::Listed { values, choice: WeightedAliasIndex::new(weights).ok()? }, mean)
            }
            _ if theta <= 0.0 && !sizes.can_be(Side::Down) => {
                (Proposals::Untilted(sizes.clone()), 1.0)
            }
            _ if theta > 0.0 && sizes.upper_tail().has_exponential_moment(theta) => {
                let (cells, weights) = cells(sizes, theta)?;
                let total = weights.iter().sum();
                let choice = WeightedAliasIndex::new(weights).ok()?;
                (Proposals::Cells { sizes: sizes.clone(), cells, choice }, total)
            }
            _ => return None,
        };
        let intensity = intensity * factor;
        intensity.is_finite().then_some(Self { intensity, theta, proposals })
    }

    /// One proposal's size, or 0 if it is not kept.
    fn jump(&self, mut rng: &mut (impl Rng + ?Sized)) -> f64 {
        let (size, ceiling) = match &self.proposals {
            Proposals::Listed { values, choice } => return values[rng.sample(choice)],
            Proposals::Untilted(sizes) => (sizes.draw_one(&mut rng), 0.0),
            Proposals::Cells { sizes, cells, choice } => {
                let cell = &cells[rng.sample(choice)];
                if cell.is_cap {
                    return cell.largest_size;
                }
                let within = -log1p(-cell.share * rng.sample(Variate::Uniform));
                (sizes.size_at(cell.start + within), cell.largest_size)
            }
        };
        if rng.sample(Variate::Exponential) > self.theta * (ceiling - size) { size } else { 0.0 }
    }
}

/// The cells, and for each its chance times exp(theta·largest size).
fn cells(sizes: &Sizes, theta: f64) -> Option<(Vec<Cell>, Vec<f64>)> {
    let (mut cells, mut weights) = (Vec::new(), Vec::new());
    let (mut start, mut ln_peak, mut is_cap) = (0.0, f64::NEG_INFINITY, false);
    for index in 1..=MOST_CELLS {
        let largest_size = (CELL * index as f64 / theta).min(sizes.limit());
        let end = if is_cap { f64::INFINITY } else { sizes.hazard(largest_size).max(start) };
        let share = -expm1(start - end);
        let ln_weight = log(share) - start + theta * largest_size;
        ln_peak = ln_peak.max(ln_weight);
        cells.push(Cell { start, share, largest_size, is_cap });
        weights.push(exp(ln_weight));
        if end == f64::INFINITY || (start > LARGEST_HAZARD && ln_weight < ln_peak - NEGLIGIBLE) {
            return Some((cells, weights));
        }
        (start, is_cap) = (end, largest_size == sizes.limit());
    }
    None
}

impl Process for TiltedJumps {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        let count = poisson::sampler(self.intensity).draw(t, rng);
        ties::sum((0..count as u64).map(|_| self.jump(rng)))
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        poisson::sampler(self.intensity).draw_slice(times, out, stream);
        for total in out {
            let count = *total as u64;
            stream.add_work(count);
            *total = ties::sum((0..count).map(|_| self.jump(stream)));
        }
    }

    fn single_jump_rate(&self) -> f64 {
        self.intensity
    }
}
