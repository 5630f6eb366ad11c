//! Owners of what a problem borrows.

use std::fmt;

use crate::{EstimateError, Problem};

/// Whatever owns the parts of a [`Problem`], as a [`Setup`](crate::Setup) does.
pub trait Scenario: fmt::Debug + Send + Sync {
    /// The problem that these parts make.
    ///
    /// # Errors
    ///
    /// As for [`Problem::new`].
    fn problem(&self) -> Result<Problem<'_>, EstimateError>;
}
