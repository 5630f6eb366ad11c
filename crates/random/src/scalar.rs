//! One lane. A wrapper, because a bare `f64` is the constant operand of every [`Real`].

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::real::sealed::Bits;
use crate::{Mask, Operand, Real};

#[derive(Clone, Copy)]
pub(crate) struct Scalar(pub(crate) f64);

macro_rules! arithmetic {
    ($($trait:ident $method:ident),*) => {$(
        impl<O: Operand<Self>> $trait<O> for Scalar {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: O) -> Self {
                Self(self.0.$method(other.like(self).0))
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Scalar {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Bits for Scalar {
    #[inline(always)]
    fn shift_left(self, by: u32) -> Self {
        Self(f64::from_bits(self.0.to_bits() << by))
    }
    #[inline(always)]
    fn shift_right(self, by: u32) -> Self {
        Self(f64::from_bits(self.0.to_bits() >> by))
    }
    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        Self(f64::from_bits(self.0.to_bits() & bits))
    }
    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        Self(f64::from_bits(self.0.to_bits() ^ other.0.to_bits()))
    }
    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        Self(f64::from_bits(self.0.to_bits().wrapping_add(other.0.to_bits())))
    }
}

impl Real for Scalar {
    type Mask = bool;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(value)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn lt(self, other: impl Operand<Self>) -> bool {
        self.0 < other.like(self).0
    }
    #[inline(always)]
    fn le(self, other: impl Operand<Self>) -> bool {
        self.0 <= other.like(self).0
    }
}

impl Mask<Scalar> for bool {
    #[inline(always)]
    fn select(self, yes: Scalar, no: Scalar) -> Scalar {
        if self { yes } else { no }
    }
    #[inline(always)]
    fn bits(self) -> u32 {
        self.into()
    }
}
