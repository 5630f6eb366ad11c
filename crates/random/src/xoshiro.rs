//! Blackman and Vigna's xoshiro256++, with one generator in each lane.

use rand::Rng;

use crate::variate::uniform_from_bits;
use crate::{Kernel, LANES, Real, Vector};

/// The four state words of each lane, held as the bit patterns of floats.
#[derive(Clone, Debug)]
pub(crate) struct Xoshiro([[f64; LANES]; 4]);

impl Xoshiro {
    pub(crate) fn from_rng(rng: &mut impl Rng) -> Self {
        Self(std::array::from_fn(|_| std::array::from_fn(|_| f64::from_bits(rng.next_u64()))))
    }

    /// Fills whole vectors with uniforms.
    pub(crate) fn fill(&mut self, out: &mut [f64]) {
        Fill(self, out).dispatch();
    }
}

struct Fill<'a>(&'a mut Xoshiro, &'a mut [f64]);

#[inline(always)]
fn rotate_left<R: Real>(word: R, by: u32) -> R {
    word.shift_left(by).xor_bits(word.shift_right(64 - by))
}

impl Kernel for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self(Xoshiro(state), out) = self;
        let (mut a, mut b) = (zero.load(&state[0], 0), zero.load(&state[1], 0));
        let (mut c, mut d) = (zero.load(&state[2], 0), zero.load(&state[3], 0));
        for lanes in out.chunks_exact_mut(LANES) {
            uniform_from_bits(rotate_left(a.add_bits(d), 23).add_bits(a)).store(lanes, 0);
            let shifted = b.shift_left(17);
            c = c.xor_bits(a);
            d = d.xor_bits(b);
            b = b.xor_bits(c);
            a = a.xor_bits(d);
            c = c.xor_bits(shifted);
            d = rotate_left(d, 45);
        }
        for (word, lanes) in [a, b, c, d].iter().zip(state) {
            word.store(lanes, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn each_lane_is_the_generator_of_rand() {
        let mut lanes = Xoshiro::from_rng(&mut Xoshiro256PlusPlus::seed_from_u64(1));
        let start = lanes.clone();
        let mut out = [0.0; 10 * LANES];
        for half in out.chunks_mut(5 * LANES) {
            lanes.fill(half);
        }
        for lane in 0..LANES {
            let seed = start.0.map(|word| word[lane].to_le_bytes()).concat();
            let mut scalar = Xoshiro256PlusPlus::from_seed(seed.try_into().unwrap());
            for &uniform in out.iter().skip(lane).step_by(LANES) {
                assert_eq!(uniform, ((scalar.next_u64() >> 12) as f64 + 0.5) * f64::EPSILON);
            }
        }
    }
}
