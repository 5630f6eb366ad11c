//! Sobol points under Matoušek's random linear scrambling and a random digital shift.
//!
//! The direction numbers are those of S. Joe and F. Y. Kuo, "Constructing Sobol sequences with
//! better two-dimensional projections" (2008), from the `sobol` crate.

use std::sync::LazyLock;

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;
use sobol::Sobol;
use sobol::params::JoeKuoD6;

use crate::variate::uniform_from_bits;
use crate::{Kernel, LANES, Vector};

const DIMENSIONS: usize = 64;
const BITS: usize = 64;
const LANE_BITS: usize = LANES.ilog2() as usize;

static DIRECTIONS: LazyLock<Vec<Vec<u64>>> = LazyLock::new(|| {
    Sobol::<u64>::init_direction_vals::<u32>(DIMENSIONS, BITS, &JoeKuoD6::minimal())
});

/// One scrambling of the sequence, read one dimension at a time.
#[derive(Clone, Debug)]
pub(crate) struct Points {
    scrambler: Xoshiro256PlusPlus,
    /// Those that have been asked for so far.
    dimensions: Vec<Dimension>,
    next_dimension: usize,
    first_point: u64,
}

impl Points {
    pub(crate) fn new(scrambler: Xoshiro256PlusPlus) -> Self {
        Self { scrambler, dimensions: Vec::new(), next_dimension: 0, first_point: 0 }
    }

    pub(crate) fn seek(&mut self, vector: u64) {
        (self.first_point, self.next_dimension) = (vector << LANE_BITS, 0);
    }

    /// The next unread dimension and the first point to read, while dimensions last.
    pub(crate) fn advance(&mut self) -> Option<(&Dimension, u64)> {
        let index = self.next_dimension;
        let directions = DIRECTIONS.get(index)?;
        if index == self.dimensions.len() {
            self.dimensions.push(Dimension::scrambled(directions, &mut self.scrambler));
        }
        self.next_dimension += 1;
        Some((&self.dimensions[index], self.first_point))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Dimension {
    /// The bit patterns of the first [`LANES`] points, shift included.
    first: [f64; LANES],
    /// `steps[j]` is the XOR of the directions of index bits `LANE_BITS..=LANE_BITS + j`.
    steps: [u64; BITS - LANE_BITS],
}

impl Dimension {
    fn scrambled(directions: &[u64], rng: &mut impl Rng) -> Self {
        // A random unit triangular matrix: each digit changes only the digits after it.
        let columns: [u64; BITS] =
            std::array::from_fn(|bit| (rng.next_u64() | 1 << 63) >> (63 - bit));
        let directions: [u64; BITS] = std::array::from_fn(|i| combine(&columns, directions[i]));
        let shift = rng.next_u64();
        let mut total = 0;
        Self {
            first: std::array::from_fn(|i| f64::from_bits(shift ^ combine(&directions, i as u64))),
            steps: std::array::from_fn(|j| {
                total ^= directions[LANE_BITS + j];
                total
            }),
        }
    }

    /// Fills whole vectors with this coordinate of the points from `first_point` on.
    pub(crate) fn fill(&self, first_point: u64, out: &mut [f64]) {
        Fill { dimension: self, vector: first_point >> LANE_BITS, out }.dispatch();
    }
}

/// The XOR of the words that the set bits of `selector` pick.
#[inline]
fn combine(words: &[u64], mut selector: u64) -> u64 {
    let mut total = 0;
    while selector != 0 {
        total ^= words[selector.trailing_zeros() as usize];
        selector &= selector - 1;
    }
    total
}

struct Fill<'a> {
    dimension: &'a Dimension,
    vector: u64,
    out: &'a mut [f64],
}

impl Kernel for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Dimension { first, steps } = self.dimension;
        let first = zero.load(first, 0);
        // The steps are running XORs, so the Gray code of the index picks among them.
        let mut offset = combine(steps, self.vector ^ self.vector >> 1);
        for (vector, lanes) in (self.vector..).zip(self.out.chunks_exact_mut(LANES)) {
            uniform_from_bits(first.xor_bits(zero.splat(f64::from_bits(offset)))).store(lanes, 0);
            offset ^= steps[vector.trailing_ones() as usize % steps.len()];
        }
    }
}
