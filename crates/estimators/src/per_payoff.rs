//! Lists with one item for each simulated payoff.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

/// One of the payoffs that need paths. Users count the certain ones too: see `Entry::number`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct PayoffId(usize);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PerPayoff<T>(Vec<T>);

impl<T> PerPayoff<T> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn push(&mut self, item: T) {
        self.0.push(item);
    }

    pub(crate) fn contains(&self, payoff: PayoffId) -> bool {
        payoff.0 < self.0.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = PayoffId> + use<T> {
        (0..self.0.len()).map(PayoffId)
    }

    pub(crate) fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (PayoffId, &T)> {
        self.ids().zip(&self.0)
    }

    pub(crate) fn map<U>(&self, mut item: impl FnMut(PayoffId, &T) -> U) -> PerPayoff<U> {
        self.iter().map(|(payoff, value)| item(payoff, value)).collect()
    }
}

impl<T> Default for PerPayoff<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> FromIterator<T> for PerPayoff<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<T> IntoIterator for PerPayoff<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<T> Index<PayoffId> for PerPayoff<T> {
    type Output = T;

    fn index(&self, payoff: PayoffId) -> &T {
        &self.0[payoff.0]
    }
}

impl<T> IndexMut<PayoffId> for PerPayoff<T> {
    fn index_mut(&mut self, payoff: PayoffId) -> &mut T {
        &mut self.0[payoff.0]
    }
}
