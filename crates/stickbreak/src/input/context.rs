//! What all the tables of one job share while it is read.

use std::cell::{Cell, OnceCell, RefCell};

use stickbreak_book::TradingCalendar;

use super::Files;

#[derive(Default)]
pub(crate) struct Context<'a> {
    pub(super) files: Option<&'a dyn Files>,
    /// Set once `today` has been read.
    pub(super) calendar: OnceCell<TradingCalendar>,
    /// How many values have come from files.
    pub(super) values: Cell<usize>,
    /// One for each file of which something was passed over.
    pub(super) warnings: RefCell<Vec<String>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(files: Option<&'a dyn Files>) -> Self {
        Self { files, ..Self::default() }
    }

    pub(crate) fn into_warnings(self) -> Vec<String> {
        self.warnings.into_inner()
    }
}
