//! Draws of the total of a number of jumps.

use rand::{Rng, RngExt};
use stickbreak_random::{Formula, Real, Variate};

use super::Sizes;
use crate::Stream;
use crate::sampling::gamma::GammaDraw;
use crate::sampling::{Output, Proposal, Sampler, ties};

/// Single jumps are drawn this many at a time.
const BATCH: usize = 128;

/// The total of as many jumps as the "time" says.
impl Sampler for Sizes {
    fn draw(&self, count: f64, rng: &mut dyn Rng) -> f64 {
        match *self {
            Self::Gamma { shape, rate } => gamma_total(shape, rate).draw(count, rng),
            Self::Normal { mean, std } => NormalTotal { mean, std }.draw(count, rng),
            _ => ties::sum((0..count as u64).map(|_| self.draw_one(rng))),
        }
    }

    fn draw_slice(&self, counts: &[f64], out: &mut [f64], stream: &mut Stream) {
        match *self {
            Self::Gamma { shape, rate } => gamma_total(shape, rate).draw_slice(counts, out, stream),
            Self::Normal { mean, std } => NormalTotal { mean, std }.draw_slice(counts, out, stream),
            _ => self.add_one_by_one(counts, out, stream),
        }
    }
}

impl Sizes {
    /// Whether a total takes one draw for each jump.
    pub(in crate::models) fn are_drawn_one_by_one(&self) -> bool {
        !matches!(self, Self::Gamma { .. } | Self::Normal { .. })
    }

    pub(super) fn draw_one(&self, rng: &mut dyn Rng) -> f64 {
        match self {
            Self::Gamma { .. } | Self::Normal { .. } => self.draw(1.0, rng),
            Self::Continuous(sizes) => sizes.at([rng.sample(sizes.variate())])[0],
            Self::Empirical(sizes) => sizes.pick(rng.sample(Variate::Uniform)),
            Self::Capped { sizes, limit } => capped(sizes.draw_one(rng), *limit),
            Self::Own(sizes) => (sizes.draw)(rng),
        }
    }

    fn draw_batch(&self, jumps: &mut [f64; BATCH], stream: &mut Stream) {
        match self {
            Self::Gamma { .. } | Self::Normal { .. } => {
                self.draw_slice(&[1.0; BATCH], jumps, stream);
            }
            Self::Continuous(sizes) => {
                let mut variates = [0.0; BATCH];
                stream.fill(sizes.variate(), &mut variates);
                sizes.map([&variates], [jumps]);
            }
            Self::Empirical(sizes) => {
                stream.fill(Variate::Uniform, jumps);
                jumps.iter_mut().for_each(|jump| *jump = sizes.pick(*jump));
            }
            Self::Capped { sizes, limit } => {
                sizes.draw_batch(jumps, stream);
                jumps.iter_mut().for_each(|jump| *jump = capped(*jump, *limit));
            }
            Self::Own(sizes) => jumps.fill_with(|| (sizes.draw)(stream)),
        }
    }

    fn add_one_by_one(&self, counts: &[f64], out: &mut [f64], stream: &mut Stream) {
        let (mut jumps, mut used) = ([0.0; BATCH], BATCH);
        for (&count, total) in counts.iter().zip(out) {
            stream.add_work(count as u64);
            let next_jump = |_| {
                if used == BATCH {
                    stream.pseudo_random(|stream| self.draw_batch(&mut jumps, stream));
                    used = 0;
                }
                used += 1;
                jumps[used - 1]
            };
            *total = ties::sum((0..count as u64).map(next_jump));
        }
    }
}

/// Unlike `min`, this does not hide a NaN from the user's sampler.
fn capped(size: f64, limit: f64) -> f64 {
    if size > limit { limit } else { size }
}

fn gamma_total(shape: f64, rate: f64) -> GammaDraw {
    GammaDraw { shape, rate, output: Output::Value }
}

/// The total of a number of normal jumps.
pub(in crate::models) struct NormalTotal {
    pub(in crate::models) mean: f64,
    pub(in crate::models) std: f64,
}

/// Its mean and standard deviation.
impl Formula<1, 2> for NormalTotal {
    #[inline(always)]
    fn apply<R: Real>(&self, [count]: [R; 1]) -> [R; 2] {
        [count * self.mean, count.sqrt() * self.std]
    }
}

impl Proposal for NormalTotal {
    const VARIATES: &'static [Variate] = &[Variate::Normal];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, count: R, [normal, ..]: [R; 5]) -> R {
        let [mean, deviation] = self.apply([count]);
        mean + deviation * normal
    }
}
