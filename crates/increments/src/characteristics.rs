//! What is known of a process without sampling it.

use crate::{Complex, LevyTriplet};

/// Up or down: the sign of a jump, a tail, or which extremum of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Positive jumps, the upper tail, the supremum.
    Up,
    /// Negative jumps, the lower tail, the infimum.
    Down,
}

impl Side {
    /// 1 for up and -1 for down.
    pub fn sign(self) -> f64 {
        match self {
            Self::Up => 1.0,
            Self::Down => -1.0,
        }
    }

    /// The other side.
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
        }
    }
}

/// The law of a Lévy process X, in closed form.
pub trait Characteristics {
    /// ψ(u) = ln E exp(u X₁), which is +∞ where that mean is infinite.
    fn exponent(&self, u: f64) -> f64;

    /// ψ(u) at a complex u, from which the law of X_t can be tabulated.
    ///
    /// On the imaginary axis it is the continuous logarithm of the characteristic function. Off
    /// the real axis it is the analytic continuation of that, even where E exp(u X₁) does not
    /// exist. On the real axis it may be anything where [`exponent`](Self::exponent) is infinite.
    fn complex_exponent(&self, _u: Complex) -> Option<Complex> {
        None
    }

    /// ψ(u) at a complex u in the strip where E exp(u X₁) exists, which is where
    /// [`exponent`](Self::exponent) is finite at the real part. Outside it, it may be anything.
    ///
    /// Unlike [`complex_exponent`](Self::complex_exponent) it promises no continuation, so every
    /// law of jumps has it, and only vertical lines may be integrated along.
    fn strip_exponent(&self, u: Complex) -> Option<Complex> {
        self.complex_exponent(u)
    }

    /// The cumulant of X₁ of this order, if it exists: 1 is the mean and 2 the variance.
    fn cumulant(&self, order: u32) -> Option<f64>;

    /// Which moments are finite on one side. They are the same for X_t and for its extremum.
    fn tail(&self, side: Side) -> Tail;

    /// Whether X may jump to this side. It is false only if that is known never to happen.
    fn can_jump(&self, side: Side) -> bool {
        self.triplet().is_none_or(|triplet| triplet.jumps.iter().any(|jumps| jumps.side() == side))
    }

    /// The Lévy triplet, which error bounds need.
    fn triplet(&self) -> Option<LevyTriplet> {
        None
    }
}

/// The range of finite moments of one tail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tail {
    power: f64,
    rate: f64,
    includes_rate: bool,
}

impl Tail {
    /// Every exponential moment is finite.
    pub const LIGHT: Self = Self::exponential(f64::INFINITY, false);

    /// E exp(q|X|) is finite on this side for q below `rate`, and at `rate` if `includes_rate`.
    pub const fn exponential(rate: f64, includes_rate: bool) -> Self {
        Self { power: f64::INFINITY, rate, includes_rate }
    }

    /// E|X|^p is finite on this side for p below `power`, which may be ∞, and no exponential
    /// moment is.
    pub const fn power(power: f64) -> Self {
        Self { power, rate: 0.0, includes_rate: true }
    }

    /// Whether E|X|^p is finite on this side.
    pub fn has_moment(self, p: f64) -> bool {
        p < self.power
    }

    /// Whether E exp(q|X|) is finite on this side.
    pub fn has_exponential_moment(self, q: f64) -> bool {
        q < self.rate || (q == self.rate && self.includes_rate)
    }

    /// The supremum of the orders of finite moments.
    pub fn moment_limit(self) -> f64 {
        self.power
    }

    /// The supremum of the rates of finite exponential moments.
    pub fn exponential_limit(self) -> f64 {
        self.rate
    }

    /// The tail of factor·X.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { rate: self.rate / factor, ..self }
    }

    /// The tail of a sum.
    pub(crate) fn heavier(self, other: Self) -> Self {
        let key = |tail: Self| (tail.power, tail.rate, tail.includes_rate);
        if key(other) < key(self) { other } else { self }
    }
}
