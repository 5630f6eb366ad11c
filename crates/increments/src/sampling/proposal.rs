//! Runs a proposal until it is accepted, for one time or for a slice.

use rand::{Rng, RngExt};
use stickbreak_random::{Formula, Mask, Real, Stream, Variate};

use super::slices::{gather, indices_above, on_subset};

/// Short enough that a proposal's variates stay in the first-level cache.
const CHUNK: usize = 256;
/// Every proposal is accepted at least one time in ten. Only an invalid time gets this far.
const MAX_TRIES: usize = 2000;

/// Draws from a law that has one parameter, called the time.
pub(crate) trait Sampler {
    fn draw(&self, t: f64, rng: &mut dyn Rng) -> f64;
    fn draw_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream);
}

/// One attempt at a draw, from a positive time and up to five standard variates.
pub(crate) trait Proposal {
    /// The variates, the most influential first.
    const VARIATES: &'static [Variate];
    /// Whether an attempt can fail.
    const REJECTS: bool;

    /// The draw, or NaN for a rejection. The variates beyond `VARIATES` are arbitrary.
    fn propose<R: Real>(&self, t: R, variates: [R; 5]) -> R;
}

/// `value` where `accepted`, and a rejection elsewhere.
#[inline(always)]
pub(crate) fn accept<R: Real>(accepted: R::Mask, value: R) -> R {
    accepted.select(value, value.splat(f64::NAN))
}

struct Attempt<'a, P>(&'a P);

impl<P: Proposal> Formula<6, 1> for Attempt<'_, P> {
    #[inline(always)]
    fn apply<R: Real>(&self, [t, a, b, c, d, e]: [R; 6]) -> [R; 1] {
        let wanted = t.gt(0.0);
        [if wanted.any() { self.0.propose(t, [a, b, c, d, e]).only(wanted) } else { t.splat(0.0) }]
    }
}

fn attempt<P: Proposal>(proposal: &P, times: &[f64], out: &mut [f64], stream: &mut Stream) {
    stream.with_scratch(P::VARIATES.len() * CHUNK, |stream, scratch| {
        for (times, out) in times.chunks(CHUNK).zip(out.chunks_mut(CHUNK)) {
            let mut inputs = [times; 6];
            for ((input, row), &variate) in
                inputs[1..].iter_mut().zip(scratch.chunks_mut(CHUNK)).zip(P::VARIATES)
            {
                stream.fill(variate, &mut row[..times.len()]);
                *input = &row[..times.len()];
            }
            Attempt(proposal).map(inputs, [out]);
        }
    });
}

impl<P: Proposal> Sampler for P {
    fn draw(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        let mut inputs = [t; 6];
        for _ in 0..MAX_TRIES {
            for (input, variate) in inputs[1..].iter_mut().zip(P::VARIATES) {
                *input = rng.sample(variate);
            }
            let [x] = Attempt(self).at(inputs);
            if !x.is_nan() {
                return x;
            }
        }
        f64::NAN
    }

    fn draw_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        attempt(self, times, out, stream);
        if !P::REJECTS {
            return;
        }
        let mut rejected = indices_above(out, f64::INFINITY);
        for _ in 0..MAX_TRIES {
            if rejected.is_empty() {
                return;
            }
            stream.add_work(rejected.len() as u64);
            gather(&rejected, times, out, stream, |times, out, stream| {
                attempt(self, times, out, stream);
            });
            rejected.retain(|&index| out[index].is_nan());
        }
    }
}

/// One sampler up to a time, and another beyond it.
pub(crate) struct ByTime<S, L> {
    pub(crate) short: S,
    pub(crate) long: L,
    pub(crate) switch: f64,
}

impl<S: Sampler, L: Sampler> Sampler for ByTime<S, L> {
    fn draw(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        if t > self.switch { self.long.draw(t, rng) } else { self.short.draw(t, rng) }
    }

    fn draw_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        stream.with_scratch(times.len(), |stream, short_times| {
            UpTo(self.switch).map([times], [short_times]);
            self.short.draw_slice(short_times, out, stream);
        });
        on_subset(self.switch, times, out, stream, |times, out, stream| {
            self.long.draw_slice(times, out, stream);
        });
    }
}

/// Replaces the times beyond a limit by 0.
struct UpTo(f64);

impl Formula<1, 1> for UpTo {
    #[inline(always)]
    fn apply<R: Real>(&self, [t]: [R; 1]) -> [R; 1] {
        [t.only(t.le(self.0))]
    }
}
