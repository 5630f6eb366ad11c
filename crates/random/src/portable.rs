//! Sixteen lanes as a plain array, for CPUs without a vector back end.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use crate::real::sealed::Bits;
use crate::scalar::Scalar;
use crate::{LANES, Mask, Operand, Real, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Portable([Scalar; LANES]);

#[derive(Clone, Copy)]
pub(crate) struct PortableMask(u16);

impl Portable {
    pub(crate) const ZERO: Self = Self([Scalar(0.0); LANES]);

    #[inline]
    fn each(self, other: Self, operation: impl Fn(Scalar, Scalar) -> Scalar) -> Self {
        let mut lanes = self.0;
        for (lane, other) in lanes.iter_mut().zip(other.0) {
            *lane = operation(*lane, other);
        }
        Self(lanes)
    }

    #[inline]
    fn compare(self, other: Self, holds: impl Fn(Scalar, Scalar) -> bool) -> PortableMask {
        let bit = |lane: usize| u16::from(holds(self.0[lane], other.0[lane])) << lane;
        PortableMask((0..LANES).map(bit).sum())
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident),*) => {$(
        impl<O: Operand<Self>> $trait<O> for Portable {
            type Output = Self;
            #[inline]
            fn $method(self, other: O) -> Self {
                self.each(other.like(self), Scalar::$method)
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Portable {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        self.each(self, |x, _| -x)
    }
}

impl Bits for Portable {
    #[inline]
    fn shift_left(self, by: u32) -> Self {
        self.each(self, |x, _| x.shift_left(by))
    }
    #[inline]
    fn shift_right(self, by: u32) -> Self {
        self.each(self, |x, _| x.shift_right(by))
    }
    #[inline]
    fn and_bits(self, bits: u64) -> Self {
        self.each(self, |x, _| x.and_bits(bits))
    }
    #[inline]
    fn xor_bits(self, other: Self) -> Self {
        self.each(other, Scalar::xor_bits)
    }
    #[inline]
    fn add_bits(self, other: Self) -> Self {
        self.each(other, Scalar::add_bits)
    }
}

impl Real for Portable {
    type Mask = PortableMask;

    #[inline]
    fn splat(self, value: f64) -> Self {
        Self([Scalar(value); LANES])
    }
    #[inline]
    fn sqrt(self) -> Self {
        self.each(self, |x, _| x.sqrt())
    }
    #[inline]
    fn lt(self, other: impl Operand<Self>) -> PortableMask {
        self.compare(other.like(self), Real::lt)
    }
    #[inline]
    fn le(self, other: impl Operand<Self>) -> PortableMask {
        self.compare(other.like(self), Real::le)
    }
}

impl Vector for Portable {
    #[inline]
    fn load(self, slice: &[f64], start: usize) -> Self {
        Self(std::array::from_fn(|lane| Scalar(slice[start + lane])))
    }
    #[inline]
    fn store(self, slice: &mut [f64], start: usize) {
        slice[start..][..LANES].copy_from_slice(&self.0.map(|lane| lane.0));
    }
}

impl Mask<Portable> for PortableMask {
    #[inline]
    fn select(self, yes: Portable, no: Portable) -> Portable {
        Portable(std::array::from_fn(|lane| {
            (self.0 >> lane & 1 == 1).select(yes.0[lane], no.0[lane])
        }))
    }
    #[inline]
    fn bits(self) -> u32 {
        self.0.into()
    }
}

impl BitAnd for PortableMask {
    type Output = Self;
    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for PortableMask {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for PortableMask {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        Self(!self.0)
    }
}
