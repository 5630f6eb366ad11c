//! One of something for each side, so that a formula is written once for both.

use std::ops::{Index, IndexMut};

use stickbreak_increments::Side;

pub(crate) const SIDES: [Side; 2] = [Side::Up, Side::Down];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sides<T> {
    pub(crate) up: T,
    pub(crate) down: T,
}

impl<T> Sides<T> {
    pub(crate) fn from_fn(mut value: impl FnMut(Side) -> T) -> Self {
        Self { up: value(Side::Up), down: value(Side::Down) }
    }

    pub(crate) fn try_from_fn<E>(mut value: impl FnMut(Side) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self { up: value(Side::Up)?, down: value(Side::Down)? })
    }
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        if side == Side::Up { &self.up } else { &self.down }
    }
}

impl<T> IndexMut<Side> for Sides<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        if side == Side::Up { &mut self.up } else { &mut self.down }
    }
}
