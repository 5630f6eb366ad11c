//! Runs a table over slices.

use stickbreak_random::{Kernel, LANES, Vector};

/// A function of a time and one more number. Unlike a `Formula`, it reads memory lane by lane.
pub(crate) trait Lookup: Sized {
    /// The function itself. Mark it `#[inline(always)]`.
    fn at<V: Vector>(&self, time: V, argument: V) -> V;

    /// Its values for several arguments, which may share the work on the time.
    #[inline(always)]
    fn at_each<V: Vector, const N: usize>(&self, time: V, mut arguments: [V; N]) -> [V; N] {
        for argument in &mut arguments {
            *argument = self.at(time, *argument);
        }
        arguments
    }

    /// The value at every index of the slices, which must have one length.
    fn map(&self, times: &[f64], arguments: &[f64], out: &mut [f64]) {
        self.map_each(times, [arguments], [out]);
    }

    /// The same for several arguments at each time.
    fn map_each<const N: usize>(
        &self,
        times: &[f64],
        arguments: [&[f64]; N],
        mut outs: [&mut [f64]; N],
    ) {
        let len = times.len();
        let same = arguments.iter().all(|s| s.len() == len) && outs.iter().all(|s| s.len() == len);
        assert!(same, "the slices of a look-up must have one length");

        let whole = len - len % LANES;
        let whole_outs = outs.each_mut().map(|out| &mut out[..]);
        Map { lookup: self, times: &times[..whole], arguments, outs: whole_outs }.dispatch();
        if whole < len {
            let padded = |slice: &[f64]| -> [f64; LANES] {
                std::array::from_fn(|lane| slice[(whole + lane).min(len - 1)])
            };
            let (arguments, mut rests) = (arguments.map(padded), [[0.0; LANES]; N]);
            Map {
                lookup: self,
                times: &padded(times),
                arguments: arguments.each_ref().map(|lanes| &lanes[..]),
                outs: rests.each_mut().map(|lanes| &mut lanes[..]),
            }
            .dispatch();
            for (out, rest) in outs.iter_mut().zip(&rests) {
                out[whole..].copy_from_slice(&rest[..len - whole]);
            }
        }
    }
}

struct Map<'a, L, const N: usize> {
    lookup: &'a L,
    times: &'a [f64],
    arguments: [&'a [f64]; N],
    outs: [&'a mut [f64]; N],
}

impl<L: Lookup, const N: usize> Kernel for Map<'_, L, N> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self, zero: V) {
        for start in (0..self.times.len()).step_by(LANES) {
            let mut arguments = [zero; N];
            for (argument, slice) in arguments.iter_mut().zip(self.arguments) {
                *argument = zero.load(slice, start);
            }
            let values = self.lookup.at_each(zero.load(self.times, start), arguments);
            for (value, out) in values.iter().zip(&mut self.outs) {
                value.store(out, start);
            }
        }
    }
}
