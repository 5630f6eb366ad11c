//! Checks on numbers that users give.

use std::fmt;

/// A number outside its allowed range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{name} = {} is not allowed: it must be {allowed}", Short(*value))]
#[non_exhaustive]
pub struct ParameterError {
    /// The parameter, spelled as in job files.
    pub name: &'static str,
    /// What was given.
    pub value: f64,
    /// What is allowed, in words that follow "it must be".
    pub allowed: String,
}

impl ParameterError {
    /// The error for `name = value`, where `allowed` follows the words "it must be".
    pub fn new(name: &'static str, value: f64, allowed: impl fmt::Display) -> Self {
        Self { name, value, allowed: allowed.to_string() }
    }
}

/// An interval of allowed values. NaN is in none.
///
/// The named intervals end at 1e±30, so that products of several parameters stay representable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowed {
    low: f64,
    high: f64,
    open_low: bool,
    open_high: bool,
}

impl Allowed {
    /// From -1e30 to 1e30.
    pub const REAL: Self = Self::between(-1e30, 1e30);
    /// From 0 to 1e30.
    pub const NON_NEGATIVE: Self = Self::between(0.0, 1e30);
    /// From 1e-30 to 1e30.
    pub const POSITIVE: Self = Self::between(1e-30, 1e30);
    /// From 0 to 1e12: a time or a horizon.
    pub const TIME: Self = Self::between(0.0, 1e12);

    /// From `low` to `high`, both included.
    pub const fn between(low: f64, high: f64) -> Self {
        Self { low, high, open_low: false, open_high: false }
    }

    /// The same interval without its lower end.
    #[must_use]
    pub const fn excluding_low(self) -> Self {
        Self { open_low: true, ..self }
    }

    /// The same interval without its upper end.
    #[must_use]
    pub const fn excluding_high(self) -> Self {
        Self { open_high: true, ..self }
    }

    /// The lower and the upper end, whether or not they are included.
    pub const fn ends(self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// Returns `value` if it is in the interval.
    ///
    /// # Errors
    ///
    /// If it is not.
    pub fn check(self, name: &'static str, value: f64) -> Result<f64, ParameterError> {
        let above = value > self.low || (value == self.low && !self.open_low);
        let below = value < self.high || (value == self.high && !self.open_high);
        if above && below { Ok(value) } else { Err(ParameterError::new(name, value, self)) }
    }
}

impl fmt::Display for Allowed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::POSITIVE {
            return f.write_str("positive, from 1e-30 to 1e30");
        }
        let low = if self.open_low { "above" } else { "at least" };
        let high = if self.open_high { "below" } else { "at most" };
        write!(f, "{low} {} and {high} {}", Short(self.low), Short(self.high))
    }
}

/// Shows 1e306 as that, and not as 307 digits.
struct Short(f64);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = self.0 == 0.0 || (1e-5..1e9).contains(&self.0.abs());
        if plain { write!(f, "{}", self.0) } else { write!(f, "{:e}", self.0) }
    }
}
