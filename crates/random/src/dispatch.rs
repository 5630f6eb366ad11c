//! Chooses the instruction set at run time.

use std::fmt;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU8, Ordering};

use fearless_simd::{Level, Simd};

use crate::Vector;
use crate::lanes::Lanes;
use crate::portable::Portable;

static DETECTED: LazyLock<Level> = LazyLock::new(Level::new);
static LIMIT: AtomicU8 = AtomicU8::new(u8::MAX);

/// An instruction set. The choice changes the speed, and never a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum SimdLevel {
    /// Plain Rust, for any CPU.
    Portable,
    /// 128-bit vectors on 64-bit Arm.
    Neon,
    /// 256-bit vectors on x86.
    Avx2,
    /// 512-bit vectors on x86, from Ice Lake and Zen 4 on.
    Avx512,
}

impl SimdLevel {
    /// The levels that this CPU has, slowest first.
    pub fn available() -> Vec<Self> {
        [
            (Self::Portable, true),
            #[cfg(target_arch = "aarch64")]
            (Self::Neon, DETECTED.as_neon().is_some()),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            (Self::Avx2, DETECTED.as_avx2().is_some()),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            (Self::Avx512, DETECTED.as_avx512().is_some()),
        ]
        .into_iter()
        .filter_map(|(level, present)| present.then_some(level))
        .collect()
    }

    /// Uses nothing above this level from now on, in the whole process. For tests and benchmarks.
    pub fn set_as_limit(self) {
        LIMIT.store(self as u8, Ordering::Relaxed);
    }

    fn is_allowed(self) -> bool {
        self as u8 <= LIMIT.load(Ordering::Relaxed)
    }
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}

/// A loop over vectors, compiled once for each [`SimdLevel`].
///
/// For work that treats every element alike, a [`Formula`](crate::Formula) is simpler.
pub trait Kernel: Sized {
    /// What the loop returns.
    type Output;

    /// The loop, given a vector of zeros of the chosen type. Mark it `#[inline(always)]`.
    fn run<V: Vector>(self, zero: V) -> Self::Output;

    /// Runs the loop with the best instructions that are available and allowed.
    fn dispatch(self) -> Self::Output {
        try_vector_levels(self).unwrap_or_else(|kernel| kernel.run(Portable::ZERO))
    }
}

/// Runs the kernel at the best level above the portable one, or hands it back.
pub(crate) fn try_vector_levels<K: Kernel>(kernel: K) -> Result<K::Output, K> {
    // Unoptimised, each inlined vector operation keeps stack slots of its own: a megabyte a kernel.
    if cfg!(unoptimised) {
        return Err(kernel);
    }
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        if let Some(simd) = DETECTED.as_avx512().filter(|_| SimdLevel::Avx512.is_allowed()) {
            return Ok(run_with(simd, kernel));
        }
        if let Some(simd) = DETECTED.as_avx2().filter(|_| SimdLevel::Avx2.is_allowed()) {
            return Ok(run_with(simd, kernel));
        }
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(simd) = DETECTED.as_neon().filter(|_| SimdLevel::Neon.is_allowed()) {
        return Ok(run_with(simd, kernel));
    }
    Err(kernel)
}

#[inline(never)]
fn run_with<S: Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
    simd.vectorize(
        #[inline(always)]
        || kernel.run(Lanes::zero(simd)),
    )
}
