//! The source of randomness for slices.

use std::convert::Infallible;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng, TryRng};

use crate::sobol::Points;
use crate::variate::{BoxMuller, Invert};
use crate::xoshiro::Xoshiro;
use crate::{Buffer, Kernel, LANES, Variate};

/// A seeded source of random slices, and a `rand` generator for single draws.
///
/// A stream is pseudo-random unless it is given [Sobol points](Self::with_sobol_points). It also
/// counts the [extra work](Self::add_work) that samplers report, and lends them scratch memory.
#[derive(Clone, Debug)]
pub struct Stream {
    lanes: Xoshiro,
    scalar: Xoshiro256PlusPlus,
    points: Option<Points>,
    work: u64,
    spare_buffers: Vec<Buffer>,
}

impl Stream {
    /// The stream of `seed`.
    pub fn new(seed: u64) -> Self {
        Self::from_key(&[seed])
    }

    /// The stream of a key such as (seed, level, task). Different keys give independent streams.
    pub fn from_key(key: &[u64]) -> Self {
        let mut scalar = generator(key);
        let lanes = Xoshiro::from_rng(&mut scalar);
        Self { lanes, scalar, points: None, work: 0, spare_buffers: Vec::new() }
    }

    /// Starts the pseudo-random numbers again, as those of `key`. Sobol points and the work stay.
    pub fn restart(&mut self, key: &[u64]) {
        Self { lanes: self.lanes, scalar: self.scalar, .. } = Self::from_key(key);
    }

    /// Makes the stream quasi-random, with the scrambling that `key` picks.
    ///
    /// Each [`fill`](Self::fill) then returns one dimension of consecutive Sobol points: element
    /// `i` belongs to point `i` in every call. After 64 dimensions it is pseudo-random again.
    ///
    /// Every point is uniform on the cube, but points depend on each other. So which slices are
    /// filled, and which path an element serves, must not depend on earlier draws. Do what does
    /// depend on them, such as a retry, in [`pseudo_random`](Self::pseudo_random).
    #[must_use]
    pub fn with_sobol_points(self, key: &[u64]) -> Self {
        Self { points: Some(Points::new(generator(key))), ..self }
    }

    /// Goes to the first dimension of the Sobol points from number `LANES * vector` on.
    pub fn seek(&mut self, vector: u64) {
        if let Some(points) = &mut self.points {
            points.seek(vector);
        }
    }

    /// Whether the stream has Sobol points at present.
    pub fn is_quasi_random(&self) -> bool {
        self.points.is_some()
    }

    /// Runs `draw` with the Sobol points set aside.
    pub fn pseudo_random<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> T {
        let points = self.points.take();
        let result = draw(self);
        self.points = points;
        result
    }

    /// Fills `out` with draws of `variate`.
    pub fn fill(&mut self, variate: Variate, out: &mut [f64]) {
        const PAIR: usize = 2 * LANES;
        let dimension = self.points.as_mut().and_then(Points::advance);
        let mut fill = |skipped: usize, out: &mut [f64]| {
            match dimension {
                Some((dimension, first)) => dimension.fill(first + skipped as u64, out),
                None => self.lanes.fill(out),
            }
            match variate {
                Variate::Uniform => {}
                Variate::Normal if dimension.is_none() => BoxMuller(out).dispatch(),
                _ => Invert(variate, out).dispatch(),
            }
        };
        let (whole, rest) = out.split_at_mut(out.len() - out.len() % PAIR);
        if !whole.is_empty() {
            fill(0, whole);
        }
        if !rest.is_empty() {
            let mut padded = [0.0; PAIR];
            fill(whole.len(), &mut padded);
            rest.copy_from_slice(&padded[..rest.len()]);
        }
    }

    /// Records work beyond one draw for each increment: rejected proposals and single jumps.
    pub fn add_work(&mut self, draws: u64) {
        self.work = self.work.saturating_add(draws);
    }

    /// The work recorded so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Lends `draw` a slice of `len` arbitrary values, without allocating on later calls.
    pub fn with_scratch<T>(
        &mut self,
        len: usize,
        draw: impl FnOnce(&mut Self, &mut [f64]) -> T,
    ) -> T {
        let mut buffer = self.spare_buffers.pop().unwrap_or_default();
        buffer.set_len(len);
        let result = draw(self, &mut buffer);
        self.spare_buffers.push(buffer);
        result
    }
}

/// Hashes a key into 256 bits of state. Seeding from one word would let keys collide in 64 bits.
fn generator(key: &[u64]) -> Xoshiro256PlusPlus {
    let mut seed = [0; 32];
    for (index, bytes) in (0u64..).zip(seed.chunks_exact_mut(8)) {
        let mix = |word: u64| Xoshiro256PlusPlus::seed_from_u64(word).next_u64();
        let hash = key.iter().fold(mix(index), |hash, &word| mix(hash ^ word));
        bytes.copy_from_slice(&hash.to_le_bytes());
    }
    Xoshiro256PlusPlus::from_seed(seed)
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.scalar.try_next_u32()
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.scalar.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.scalar.try_fill_bytes(bytes)
    }
}
