//! Plumbing for slices: sums, and drawing for some of the elements.

use stickbreak_random::{Formula, Kernel, LANES, Mask, Real, Stream, Vector};

use super::ties;

/// total += factor·term.
pub(crate) fn add_scaled(total: &mut [f64], factor: f64, term: &[f64]) {
    struct AddScaled<'a>(&'a mut [f64], f64, &'a [f64]);

    impl Kernel for AddScaled<'_> {
        type Output = ();

        #[inline(always)]
        fn run<V: Vector>(self, _: V) {
            // Simple enough for the compiler to vectorise at the level that was dispatched.
            for (total, term) in self.0.iter_mut().zip(self.2) {
                *total = ties::add(*total, self.1 * term);
            }
        }
    }

    if factor != 0.0 {
        AddScaled(total, factor, term).dispatch();
    }
}

/// total = √(total² + term²), for values that are not negative.
pub(crate) fn add_in_quadrature(total: &mut [f64], term: &[f64], stream: &mut Stream) {
    struct Hypotenuse;

    impl Formula<2, 1> for Hypotenuse {
        #[inline(always)]
        fn apply<R: Real>(&self, [a, b]: [R; 2]) -> [R; 1] {
            // Where the squares underflow, the larger value is as good.
            [(a * a + b * b).sqrt().max(a.max(b))]
        }
    }

    stream.with_scratch(total.len(), |_, before| {
        before.copy_from_slice(total);
        Hypotenuse.map([before, term], [total]);
    });
}

/// The indices of the values that are above `limit` or NaN.
pub(super) fn indices_above(values: &[f64], limit: f64) -> Vec<usize> {
    struct Search<'a>(&'a [f64], f64);

    impl Kernel for Search<'_> {
        type Output = Vec<usize>;

        #[inline(always)]
        fn run<V: Vector>(self, zero: V) -> Vec<usize> {
            let Self(values, limit) = self;
            let mut indices = Vec::with_capacity(values.len() / 4);
            // One word of 64 lanes at a time, since each word ends in a mispredicted branch.
            let whole = values.len() - values.len() % 64;
            for start in (0..whole).step_by(64) {
                let mut bits = 0;
                for offset in (0..64).step_by(LANES) {
                    let above = !zero.load(values, start + offset).le(limit);
                    bits |= u64::from(above.bits()) << offset;
                }
                while bits != 0 {
                    indices.push(start + bits.trailing_zeros() as usize);
                    bits &= bits - 1;
                }
            }
            indices
                .extend((whole..values.len()).filter(|&i| values[i] > limit || values[i].is_nan()));
            indices
        }
    }

    Search(values, limit).dispatch()
}

/// Lets `draw` fill `out` at `indices`, from the pseudo-random stream.
pub(super) fn gather(
    indices: &[usize],
    times: &[f64],
    out: &mut [f64],
    stream: &mut Stream,
    draw: impl FnOnce(&[f64], &mut [f64], &mut Stream),
) {
    // A time of 0 costs nothing, and whole vectors spare the padding further down.
    let len = indices.len().next_multiple_of(2 * LANES);
    stream.with_scratch(2 * len, |stream, scratch| {
        let (picked, draws) = scratch.split_at_mut(len);
        for (picked, &index) in picked.iter_mut().zip(indices) {
            *picked = times[index];
        }
        picked[indices.len()..].fill(0.0);
        stream.pseudo_random(|stream| draw(picked, draws, stream));
        for (&index, &x) in indices.iter().zip(&*draws) {
            out[index] = x;
        }
    });
}

/// Lets `draw` fill `out` where the time is above `limit`. It must be ready for times of 0 too.
pub(crate) fn on_subset(
    limit: f64,
    times: &[f64],
    out: &mut [f64],
    stream: &mut Stream,
    draw: impl FnOnce(&[f64], &mut [f64], &mut Stream),
) {
    let indices = indices_above(times, limit);
    if stream.is_quasi_random() {
        // Sobol coordinates belong to positions in the slice, so every element keeps its place.
        stream.with_scratch(2 * times.len(), |stream, scratch| {
            let (picked, draws) = scratch.split_at_mut(times.len());
            picked.fill(0.0);
            indices.iter().for_each(|&index| picked[index] = times[index]);
            draw(picked, draws, stream);
            indices.iter().for_each(|&index| out[index] = draws[index]);
        });
    } else if !indices.is_empty() {
        gather(&indices, times, out, stream, draw);
    }
}
