//! Runs a table over slices.

use stickbreak_random::{Kernel, LANES, Vector};

/// A function of a time and one more number. Unlike a `Formula`, it reads memory lane by lane.
pub(crate) trait Lookup: Sized {
    /// The function itself. Mark it `#[inline(always)]`.
    fn at<V: Vector>(&self, time: V, argument: V) -> V;

    /// The value at every index of the slices, which must have one length.
    fn map(&self, times: &[f64], arguments: &[f64], out: &mut [f64]) {
        assert!(
            times.len() == out.len() && arguments.len() == out.len(),
            "the slices of a look-up must have one length"
        );
        let whole = out.len() - out.len() % LANES;
        let (out, rest) = out.split_at_mut(whole);
        Map { lookup: self, times, arguments, out }.dispatch();
        if !rest.is_empty() {
            let padded = |slice: &[f64]| -> [f64; LANES] {
                std::array::from_fn(|lane| slice[(whole + lane).min(slice.len() - 1)])
            };
            let mut out = [0.0; LANES];
            Map {
                lookup: self,
                times: &padded(times),
                arguments: &padded(arguments),
                out: &mut out,
            }
            .dispatch();
            rest.copy_from_slice(&out[..rest.len()]);
        }
    }
}

struct Map<'a, L> {
    lookup: &'a L,
    times: &'a [f64],
    arguments: &'a [f64],
    out: &'a mut [f64],
}

impl<L: Lookup> Kernel for Map<'_, L> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        for start in (0..self.out.len()).step_by(LANES) {
            let value =
                self.lookup.at(zero.load(self.times, start), zero.load(self.arguments, start));
            value.store(self.out, start);
        }
    }
}
