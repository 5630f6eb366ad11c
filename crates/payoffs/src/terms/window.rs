use stickbreak_increments::{Allowed, ParameterError};

/// The times at which a contract watches the path, both ends included.
///
/// It is empty if it ends before it starts, as one that has passed does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    /// The first time. The spot is watched only if this is 0.
    pub from: f64,
    /// The last time, which is infinite for the expiry.
    pub until: f64,
}

impl Window {
    /// From the start to the expiry.
    pub const ALL: Self = Self { from: 0.0, until: f64::INFINITY };

    pub(crate) fn new(from: f64, until: f64) -> Result<Self, ParameterError> {
        Allowed::TIME.check("window", from)?;
        if Allowed::TIME.check("window", until)? < from {
            let allowed = format!("at least {from}, as a window cannot end before it starts");
            return Err(ParameterError::new("window", until, allowed));
        }
        Ok(Self { from, until })
    }

    /// The first time and the last, for a contract with this expiry.
    ///
    /// # Errors
    ///
    /// If the window ends after the expiry.
    pub fn ends(self, expiry: f64) -> Result<[f64; 2], ParameterError> {
        let until = if self.until == f64::INFINITY { expiry } else { self.until };
        if until <= expiry {
            return Ok([self.from, until]);
        }
        Err(ParameterError::new("window", until, format!("at most the horizon, {expiry}")))
    }

    pub(super) fn delayed(self, by: f64) -> Self {
        Self { from: delayed(self.from, by).max(0.0), until: delayed(self.until, by) }
    }
}

/// What holds from the start goes on doing so.
pub(super) fn delayed(time: f64, by: f64) -> f64 {
    if time == 0.0 { 0.0 } else { time + by }
}
