//! What the cases of one batch have in common while they are evaluated.

use std::collections::BTreeMap;

use super::exponent::Exponent;
use super::grid::Grid;
use super::layout::Layout;
use super::plan::Step;
use super::route::Route;
use super::wall::Wall;
use crate::case::Case;
use crate::method::{Asked, Number};

/// A value, and its two derivatives in the logarithm of the spot.
pub(super) type Readings = [Number; 3];

pub(super) struct Batch<'a> {
    layout: &'a Layout,
    pub(super) exponents: &'a [Exponent<'a>],
    pub(super) asked: Asked<'a>,
    /// The price at x = 0, which is the first case's spot.
    pub(super) reference: f64,
    /// The x at which each case starts.
    pub(super) spots: Vec<f64>,
    /// What 1 at the expiry is worth now.
    pub(super) discount: f64,
    /// The largest usual size of a value.
    pub(super) size: f64,
}

impl<'a> Batch<'a> {
    pub(super) fn new(
        layout: &'a Layout,
        exponents: &'a [Exponent<'a>],
        cases: &[Case<'_>],
        asked: Asked<'a>,
    ) -> Self {
        let reference = cases[0].spot().unwrap_or(1.0);
        let start = |case: &Case<'_>| case.spot().map_or(0.0, |spot| libm::log(spot / reference));
        Self {
            layout,
            exponents,
            asked,
            reference,
            spots: cases.iter().map(start).collect(),
            discount: cases[0].discount(),
            size: cases.iter().filter_map(Case::size).fold(0.0, f64::max),
        }
    }

    pub(super) fn grid(&self) -> &'a Grid {
        &self.layout.grid
    }

    /// The frequency at which a value varies in x.
    pub(super) fn frequency(&self) -> f64 {
        self.layout.frequency
    }

    /// The least error of a value of size 1.
    pub(super) fn least_error(&self) -> f64 {
        self.layout.least_error
    }

    pub(super) fn position_of(&self, price: f64) -> f64 {
        libm::log(price / self.reference)
    }

    /// How many of the [`Readings`] are wanted.
    pub(super) fn orders(&self) -> usize {
        if self.asked.has_spot_derivatives { 3 } else { 1 }
    }

    pub(super) fn route(&self, wall: Wall, steps: Vec<Step>) -> Route<'a> {
        Route::new(self.layout, self.exponents, wall, steps)
    }
}

/// The different items of a list, and the place of each of its items among them.
pub(super) struct Distinct<T> {
    pub(super) items: Vec<T>,
    pub(super) places: Vec<usize>,
}

impl<T> Distinct<T> {
    pub(super) fn of<K: Ord>(list: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> Self {
        let (mut items, mut seen) = (Vec::new(), BTreeMap::new());
        let place = |item: T| {
            *seen.entry(key(&item)).or_insert_with(|| {
                items.push(item);
                items.len() - 1
            })
        };
        let places = list.into_iter().map(place).collect();
        Self { items, places }
    }
}
