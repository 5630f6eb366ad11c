//! Element-wise functions, written once for numbers and for slices.

use crate::dispatch::try_vector_levels;
use crate::scalar::Scalar;
use crate::{Kernel, LANES, Real, Vector};

/// A function from `IN` numbers to `OUT` numbers.
pub trait Formula<const IN: usize, const OUT: usize> {
    /// The function itself, in which lanes do not affect each other. Mark it `#[inline(always)]`.
    fn apply<R: Real>(&self, inputs: [R; IN]) -> [R; OUT];

    /// The value at one point.
    #[inline]
    fn at(&self, inputs: [f64; IN]) -> [f64; OUT] {
        self.apply(inputs.map(Scalar)).map(|output| output.0)
    }

    /// The values at every index of the slices, with the same bits as [`at`](Self::at).
    ///
    /// # Panics
    ///
    /// If the slices differ in length.
    fn map(&self, inputs: [&[f64]; IN], mut outputs: [&mut [f64]; OUT]) {
        let len = outputs[0].len();
        let same = inputs.iter().all(|s| s.len() == len) && outputs.iter().all(|s| s.len() == len);
        assert!(same, "the slices of a formula must have one length");

        let whole = len - len % LANES;
        if whole > 0 {
            let outputs = outputs.each_mut().map(|slice| &mut slice[..whole]);
            Map { formula: self, inputs, outputs }.evaluate();
        }
        if whole < len {
            // Spare lanes repeat the last element, so that they hold a valid input.
            let padded: [[f64; LANES]; IN] =
                inputs.map(|slice| std::array::from_fn(|lane| slice[(whole + lane).min(len - 1)]));
            let mut rest = [[0.0; LANES]; OUT];
            Map {
                formula: self,
                inputs: padded.each_ref().map(|lanes| &lanes[..]),
                outputs: rest.each_mut().map(|lanes| &mut lanes[..]),
            }
            .evaluate();
            for (output, rest) in outputs.iter_mut().zip(&rest) {
                output[whole..].copy_from_slice(&rest[..len - whole]);
            }
        }
    }
}

struct Map<'a, F: ?Sized, const IN: usize, const OUT: usize> {
    formula: &'a F,
    inputs: [&'a [f64]; IN],
    outputs: [&'a mut [f64]; OUT],
}

impl<F: Formula<IN, OUT> + ?Sized, const IN: usize, const OUT: usize> Map<'_, F, IN, OUT> {
    fn evaluate(self) {
        // Without vector instructions, one element at a time is the fastest way.
        let Err(Self { formula, inputs, mut outputs }) = try_vector_levels(self) else { return };
        for index in 0..outputs[0].len() {
            let values = formula.at(inputs.map(|slice| slice[index]));
            for (slice, value) in outputs.iter_mut().zip(values) {
                slice[index] = value;
            }
        }
    }
}

impl<F: Formula<IN, OUT> + ?Sized, const IN: usize, const OUT: usize> Kernel
    for Map<'_, F, IN, OUT>
{
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self, zero: V) {
        for start in (0..self.outputs[0].len()).step_by(LANES) {
            let mut inputs = [zero; IN];
            for (input, slice) in inputs.iter_mut().zip(self.inputs) {
                *input = zero.load(slice, start);
            }
            let outputs = self.formula.apply(inputs);
            for (output, slice) in outputs.iter().zip(&mut self.outputs) {
                output.store(slice, start);
            }
        }
    }
}
