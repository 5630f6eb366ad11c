//! The exponent Ψ = Σ tψ of the position after some time under each of several laws.

use stickbreak_increments::{Characteristics, Complex, Side};

/// Some laws, and how long each of them holds. Those with no time are only kept at hand.
pub(super) struct Mixture<'a> {
    pub(super) laws: Vec<&'a dyn Characteristics>,
    pub(super) times: Vec<f64>,
    pub(super) shape: Shape,
}

/// The contours on which all the laws have their exponents.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Leaning,
    /// Some exponent is known only where the mean exists.
    Upright,
}

impl<'a> Mixture<'a> {
    pub(super) fn new(laws: Vec<&'a dyn Characteristics>, times: Vec<f64>) -> Self {
        let may_lean = laws.iter().all(|law| law.complex_exponent(Complex::I).is_some());
        Self { laws, times, shape: if may_lean { Shape::Leaning } else { Shape::Upright } }
    }

    /// The index and the time of each law that counts.
    pub(super) fn parts(&self) -> impl Iterator<Item = (usize, f64)> {
        self.times.iter().copied().enumerate().filter(|&(_, time)| time > 0.0)
    }

    /// Ψ(x).
    pub(super) fn at(&self, x: f64) -> f64 {
        self.parts().map(|(law, time)| time * self.laws[law].exponent(x)).sum()
    }

    /// Ψ′(0), if the position has a mean.
    pub(super) fn mean(&self) -> Option<f64> {
        self.parts().map(|(law, time)| Some(time * self.laws[law].cumulant(1)?)).sum()
    }

    /// Ψ(u).
    pub(super) fn at_complex(&self, u: Complex) -> Complex {
        self.parts().map(|(law, time)| time * self.of_law(law, u)).sum()
    }

    /// One law's ψ(u), or NaN if it has none.
    pub(super) fn of_law(&self, law: usize, u: Complex) -> Complex {
        let value = match self.shape {
            Shape::Leaning => self.laws[law].complex_exponent(u),
            Shape::Upright => self.laws[law].strip_exponent(u),
        };
        value.unwrap_or(f64::NAN.into())
    }

    /// Where the real x with a finite Ψ(x) end on this side.
    pub(super) fn edge(&self, side: Side) -> f64 {
        let limits = self.parts().map(|(law, _)| self.laws[law].tail(side).exponential_limit());
        side.sign() * limits.fold(f64::INFINITY, f64::min)
    }
}
