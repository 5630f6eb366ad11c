//! Sixteen lanes, as two vectors of eight: two independent chains hide the latency of a polynomial.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u64x8};

use crate::real::sealed::Bits;
use crate::{LANES, Mask, Operand, Real, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(f64x8<S>, f64x8<S>);

#[derive(Clone, Copy)]
pub(crate) struct LaneMask<S: Simd>(mask64x8<S>, mask64x8<S>);

/// Makes an operation a function of its own, which LLVM reduces to a few instructions before it
/// inlines it. Forcing every layer of fearless_simd into each kernel takes minutes to compile.
/// Operations that return masks go without it: LLVM would leave them as calls.
macro_rules! operation {
    ($vector:expr, $body:expr) => {
        $vector.0.token().vectorize(
            #[inline(always)]
            move || $body,
        )
    };
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self(f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0))
    }

    #[inline(always)]
    fn words(self) -> [u64x8<S>; 2] {
        [self.0.bitcast(), self.1.bitcast()]
    }

    #[inline(always)]
    fn from_words(low: u64x8<S>, high: u64x8<S>) -> Self {
        Self(low.bitcast(), high.bitcast())
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident),*) => {$(
        impl<S: Simd, O: Operand<Self>> $trait<O> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: O) -> Self {
                let other = other.like(self);
                operation!(self, Self(self.0.$method(other.0), self.1.$method(other.1)))
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        operation!(self, Self(-self.0, -self.1))
    }
}

impl<S: Simd> Bits for Lanes<S> {
    #[inline(always)]
    fn shift_left(self, by: u32) -> Self {
        operation!(self, Self::from_words(self.words()[0] << by, self.words()[1] << by))
    }
    #[inline(always)]
    fn shift_right(self, by: u32) -> Self {
        operation!(self, Self::from_words(self.words()[0] >> by, self.words()[1] >> by))
    }
    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        operation!(self, Self::from_words(self.words()[0] & bits, self.words()[1] & bits))
    }
    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        operation!(self, {
            let (a, b) = (self.words(), other.words());
            Self::from_words(a[0] ^ b[0], a[1] ^ b[1])
        })
    }
    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        operation!(self, {
            let (a, b) = (self.words(), other.words());
            Self::from_words(a[0] + b[0], a[1] + b[1])
        })
    }
}

impl<S: Simd> Real for Lanes<S> {
    type Mask = LaneMask<S>;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        let simd = self.0.simd;
        operation!(self, Self(f64x8::splat(simd, value), f64x8::splat(simd, value)))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        operation!(self, Self(self.0.sqrt(), self.1.sqrt()))
    }
    #[inline(always)]
    fn lt(self, other: impl Operand<Self>) -> LaneMask<S> {
        let other = other.like(self);
        LaneMask(self.0.simd_lt(other.0), self.1.simd_lt(other.1))
    }
    #[inline(always)]
    fn le(self, other: impl Operand<Self>) -> LaneMask<S> {
        let other = other.like(self);
        LaneMask(self.0.simd_le(other.0), self.1.simd_le(other.1))
    }
}

impl<S: Simd> Vector for Lanes<S> {
    #[inline(always)]
    fn load(self, slice: &[f64], start: usize) -> Self {
        let (low, high) = slice[start..][..LANES].split_at(LANES / 2);
        let simd = self.0.simd;
        Self(f64x8::from_slice(simd, low), f64x8::from_slice(simd, high))
    }
    #[inline(always)]
    fn store(self, slice: &mut [f64], start: usize) {
        let (low, high) = slice[start..][..LANES].split_at_mut(LANES / 2);
        self.0.store_slice(low);
        self.1.store_slice(high);
    }
}

impl<S: Simd> Mask<Lanes<S>> for LaneMask<S> {
    #[inline(always)]
    fn select(self, yes: Lanes<S>, no: Lanes<S>) -> Lanes<S> {
        operation!(self, Lanes(self.0.select(yes.0, no.0), self.1.select(yes.1, no.1)))
    }
    #[inline(always)]
    fn bits(self) -> u32 {
        (self.0.to_bitmask() | self.1.to_bitmask() << 8) as u32
    }
    #[inline(always)]
    fn any(self) -> bool {
        (self.0 | self.1).any_true()
    }
}

impl<S: Simd> BitAnd for LaneMask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0, self.1 & other.1)
    }
}

impl<S: Simd> BitOr for LaneMask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0, self.1 | other.1)
    }
}

impl<S: Simd> Not for LaneMask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0, !self.1)
    }
}
