//! The number types that formulas are written for.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// The number of values in a [`Vector`], on every CPU.
pub const LANES: usize = 16;

pub(crate) mod sealed {
    /// Work on the bit pattern, which only this crate's functions need.
    pub trait Bits: Copy {
        fn shift_left(self, by: u32) -> Self;
        fn shift_right(self, by: u32) -> Self;
        fn and_bits(self, bits: u64) -> Self;
        fn xor_bits(self, other: Self) -> Self;
        fn add_bits(self, other: Self) -> Self;
    }
}

/// One `f64`, or [`LANES`] of them. Only this crate implements it.
///
/// Every function that is generic over `Real` must be `#[inline(always)]`. Otherwise it is compiled
/// without the CPU's vector instructions: still right, but many times slower.
pub trait Real:
    sealed::Bits
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + Neg<Output = Self>
{
    /// The result of a comparison, lane by lane.
    type Mask: Mask<Self>;

    /// `value` in every lane. `self` only supplies the type.
    fn splat(self, value: f64) -> Self;

    /// The square root.
    fn sqrt(self) -> Self;

    /// Where `self < other`. False for NaN.
    fn lt(self, other: impl Operand<Self>) -> Self::Mask;

    /// Where `self <= other`. False for NaN.
    fn le(self, other: impl Operand<Self>) -> Self::Mask;

    /// Where `self > other`. False for NaN.
    #[inline(always)]
    fn gt(self, other: impl Operand<Self>) -> Self::Mask {
        other.like(self).lt(self)
    }

    /// Where `self >= other`. False for NaN.
    #[inline(always)]
    fn ge(self, other: impl Operand<Self>) -> Self::Mask {
        other.like(self).le(self)
    }

    /// The larger value; `other` on a tie or if either is NaN.
    #[inline(always)]
    fn max(self, other: impl Operand<Self>) -> Self {
        let other = other.like(self);
        self.gt(other).select(self, other)
    }

    /// The smaller value; `other` on a tie or if either is NaN.
    #[inline(always)]
    fn min(self, other: impl Operand<Self>) -> Self {
        let other = other.like(self);
        self.lt(other).select(self, other)
    }

    /// The absolute value.
    #[inline(always)]
    fn abs(self) -> Self {
        self.and_bits(u64::MAX >> 1)
    }

    /// `self`, negated where the sign bit of `other` is set.
    #[inline(always)]
    fn flip_sign(self, other: Self) -> Self {
        self.xor_bits(other.and_bits(1 << 63))
    }

    /// `self` where `mask` holds, and 0 elsewhere.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        mask.select(self, self.splat(0.0))
    }
}

/// A truth value for each lane of `R`.
pub trait Mask<R>:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// `yes` in the true lanes and `no` in the others.
    fn select(self, yes: R, no: R) -> R;

    /// One bit for each lane, the first lane lowest.
    fn bits(self) -> u32;

    /// Whether any lane is true.
    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }
}

/// An `R`, or an `f64` that stands for the same value in every lane.
pub trait Operand<R> {
    /// The operand as the type of `other`.
    fn like(self, other: R) -> R;
}

impl<R: Real> Operand<R> for R {
    #[inline(always)]
    fn like(self, _: R) -> R {
        self
    }
}

impl<R: Real> Operand<R> for f64 {
    #[inline(always)]
    fn like(self, other: R) -> R {
        other.splat(self)
    }
}

/// A [`Real`] of [`LANES`] values, which a [`Kernel`](crate::Kernel) moves to and from memory.
pub trait Vector: Real {
    /// The [`LANES`] values of `slice` from `start`. `self` only supplies the type.
    fn load(self, slice: &[f64], start: usize) -> Self;

    /// Writes the lanes to `slice` from `start`.
    fn store(self, slice: &mut [f64], start: usize);

    /// The sum of the lanes, added in a fixed order.
    #[inline(always)]
    fn sum(self) -> f64 {
        let mut lanes = [0.0; LANES];
        self.store(&mut lanes, 0);
        for width in [8, 4, 2, 1] {
            for lane in 0..width {
                lanes[lane] += lanes[lane + width];
            }
        }
        lanes[0]
    }
}
