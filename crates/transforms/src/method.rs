//! The seam between the driver and the mathematics.
//!
//! A [`Method`] prepares [`Nodes`] for a batch of cases at one [`Precision`], and those give each
//! case's [`Answer`]. The driver does all else: it takes the error from two precisions, refines,
//! moves parameters for Greeks, and runs batches on threads.

use std::ops::{Add, Mul, Sub};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::case::Case;

/// Why a method cannot do a case: a sentence in lower case with no full stop, for the user.
pub(crate) type Reason = String;

pub(crate) trait Method: Sync {
    /// Whether it takes the case. This must be quick.
    fn fit(&self, case: &Case<'_>) -> Fit;

    /// Nodes for cases that it takes, all with one batch key.
    fn prepare(&self, cases: &[Case<'_>], precision: Precision) -> Result<Box<dyn Nodes>, Reason>;

    /// Whether its errors shrink with a rare value. Only then is it tried on a case that another
    /// method has solved to the usual digits, but whose value is too small for those.
    fn follows_rare_values(&self) -> bool {
        false
    }
}

pub(crate) enum Fit {
    /// Cases with equal keys are prepared and evaluated together, on one thread. All cases of a run
    /// have the same stretches, up to their expiries.
    Batch(Vec<u64>),
    /// It is not that kind of case.
    Other,
    /// It is, but cannot be done.
    Refused(Reason),
}

pub(crate) trait Nodes {
    /// The answer to each case. They are those that the nodes were prepared for, or the same with a
    /// time, a rate or a parameter moved by about a thousandth at most. So that errors are smooth in
    /// those, nothing about the nodes may be chosen again here.
    ///
    /// A long evaluation looks at `asked.stop` several times a second.
    fn evaluate(&self, cases: &[Case<'_>], asked: Asked<'_>) -> Vec<Result<Answer, Reason>>;

    /// Whether it inverts a transform in time, which multiplies rounding errors.
    fn has_inversion(&self) -> bool {
        true
    }
}

/// How accurate to be. Different precisions must share no nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// Aim at an error of 10^-digits times [`Case::size`], or times the value if that is larger.
    pub(crate) digits: f64,
    /// How many precisions came before this one.
    pub(crate) rung: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Asked<'a> {
    /// Whether an answer's `slope` and `bend` are wanted.
    pub(crate) has_spot_derivatives: bool,
    pub(crate) stop: &'a Stop,
}

/// Set when the user interrupts. Any answer may then be an error, whose reason nobody reads.
#[derive(Debug, Default)]
pub(crate) struct Stop(AtomicBool);

impl Stop {
    pub(crate) fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// A discounted value V, and if they were asked for its derivatives in x = ln spot. For a payoff
/// with no spot they are not read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Answer {
    pub(crate) value: Number,
    /// dV/dx.
    pub(crate) slope: Number,
    /// d²V/dx².
    pub(crate) bend: Number,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Number {
    pub(crate) value: f64,
    /// What the method knows of its own error, such as rounding or a series that has not settled.
    /// The driver adds it to the distance between two precisions, which may be small by luck.
    pub(crate) error: f64,
}

impl From<f64> for Number {
    /// A number that is exact but for its last digits.
    fn from(value: f64) -> Self {
        Self { value, error: 4.0 * f64::EPSILON * value.abs() }
    }
}

impl Add for Number {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, error: self.error + other.error }
    }
}

impl Sub for Number {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Number {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, error: self.error * factor.abs() }
    }
}
