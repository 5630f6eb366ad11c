//! When a path is watched.

use std::sync::Arc;

use stickbreak_core::{MAX_DATES, MAX_LISTED_DATES};
use stickbreak_increments::{Allowed, ParameterError};

/// The times at which a request's extremum or barrier is watched, besides the start.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Monitoring {
    /// All of them.
    #[default]
    Continuous,
    /// This many equally spaced dates, the last of which is the expiry.
    Count(u64),
    /// These dates, which rise from above 0. Those after the expiry do not count, so that many
    /// requests can share one list.
    Dates(Arc<[f64]>),
}

impl Monitoring {
    /// The listed dates up to and with `expiry`, of which there may be none, unless this is no list.
    pub fn dates_until(&self, expiry: f64) -> Option<&[f64]> {
        let Self::Dates(dates) = self else { return None };
        Some(&dates[..dates.partition_point(|&date| date <= expiry)])
    }

    /// The first date, unless every time is watched. It may lie beyond the expiry.
    pub(crate) fn first_date(&self, expiry: f64) -> Option<f64> {
        match self {
            Self::Continuous => None,
            Self::Count(count) => Some(expiry * (1.0 / *count as f64)),
            Self::Dates(dates) => Some(dates.first().copied().unwrap_or(f64::INFINITY)),
        }
    }

    /// Whether the two are the same, at no cost if they share their list.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Dates(own), Self::Dates(other)) if Arc::ptr_eq(own, other) => true,
            _ => self == other,
        }
    }

    /// Checks the count or the dates.
    ///
    /// # Errors
    ///
    /// If there are too many, a count is 0, or dates do not rise from above 0.
    pub fn check(&self) -> Result<(), ParameterError> {
        match self {
            Self::Continuous => {}
            Self::Count(count) => {
                Allowed::between(1.0, MAX_DATES as f64).check("monitoring", *count as f64)?;
            }
            Self::Dates(dates) if dates.len() > MAX_LISTED_DATES => {
                let allowed =
                    format!("a list of at most {MAX_LISTED_DATES} dates, and not of that many");
                return Err(ParameterError::new("monitoring", dates.len() as f64, allowed));
            }
            Self::Dates(dates) => {
                let mut previous = 0.0;
                for (index, &date) in dates.iter().enumerate() {
                    if Allowed::TIME.check("monitoring", date)? <= previous {
                        let allowed =
                            format!("above {previous}, as dates rise (see monitoring[{index}])");
                        return Err(ParameterError::new("monitoring", date, allowed));
                    }
                    previous = date;
                }
            }
        }
        Ok(())
    }

    /// With each listed date `by` later. Those that have passed drop out.
    pub(crate) fn delayed(&self, by: f64) -> Self {
        let Self::Dates(dates) = self else { return self.clone() };
        Self::Dates(dates.iter().map(|date| date + by).filter(|&date| date > 0.0).collect())
    }
}
