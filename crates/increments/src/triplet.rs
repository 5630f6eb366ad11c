//! The Lévy triplet, as data that bounds can integrate.

use std::fmt;
use std::sync::Arc;

use crate::tempered_law::TemperedLaw;
use crate::{Side, Tail, gauss};

/// X_t = drift·t + sigma·B_t + independent jump processes, one for each [`JumpMeasure`].
///
/// The drift is not the b of the cutoff 1{|x| < 1}: each measure says what is subtracted from its
/// own jumps, so that no model has to integrate its density.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LevyTriplet {
    /// The drift that remains beside the jumps as they are compensated.
    pub drift: f64,
    /// The standard deviation of the Brownian part at time 1.
    pub sigma: f64,
    /// The parts of the Lévy measure ν.
    pub jumps: Vec<JumpMeasure>,
}

impl LevyTriplet {
    /// The triplet with these parts.
    pub fn new(drift: f64, sigma: f64, jumps: Vec<JumpMeasure>) -> Self {
        Self { drift, sigma, jumps }
    }

    /// The triplet of -X.
    #[must_use]
    pub fn reflected(&self) -> Self {
        let flip =
            |jumps: &JumpMeasure| JumpMeasure { side: jumps.side.opposite(), ..jumps.clone() };
        Self::new(-self.drift, self.sigma, self.jumps.iter().map(flip).collect())
    }

    /// The triplet of factor·X, for a positive factor.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        let jumps: Vec<_> = self.jumps.iter().map(|jumps| jumps.scaled(factor)).collect();
        // Scaling moves the size below which jumps are compensated from 1 to the factor.
        let moved: f64 = (jumps.iter())
            .filter(|jumps| jumps.compensation == Compensation::Small)
            .map(|jumps| jumps.side.sign() * jumps.mean_from_one_to(factor))
            .sum();
        Self::new(factor * self.drift - moved, factor * self.sigma, jumps)
    }

    /// Whether paths can move to this side at all.
    pub fn can_move(&self, side: Side) -> bool {
        let moves =
            |jumps: &JumpMeasure| jumps.side == side || jumps.compensation != Compensation::None;
        self.sigma != 0.0 || self.drift * side.sign() > 0.0 || self.jumps.iter().any(moves)
    }
}

/// What is subtracted from the jumps of a [`JumpMeasure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compensation {
    /// Nothing. The jumps must have finite variation.
    None,
    /// The mean of the jumps smaller than 1, as in the usual Lévy-Khintchine formula.
    Small,
    /// The mean of all jumps, which must be finite.
    All,
}

/// A part of a Lévy measure on one side of 0, described by the size x > 0 of a jump.
///
/// Its density is x^(-1 - index) w(x) with w bounded near 0, which lets quadrature remove the
/// singularity exactly.
#[derive(Clone)]
pub struct JumpMeasure {
    side: Side,
    index: f64,
    tail: Tail,
    compensation: Compensation,
    ln_weight: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
    landmarks: Vec<f64>,
    finite: bool,
    atom: Option<(f64, f64)>,
    /// Kept because subordination to this family has a closed form.
    pub(crate) tempered: Option<TemperedLaw>,
}

impl JumpMeasure {
    /// Infinitely many jumps, with density x^(-1 - index) exp(ln_weight(x)) and 0 ≤ index < 2.
    ///
    /// They are not compensated below index 1, and [`Small`](Compensation::Small) from there on.
    pub fn new(
        side: Side,
        index: f64,
        tail: Tail,
        ln_weight: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self {
            side,
            index,
            tail,
            compensation: if index < 1.0 { Compensation::None } else { Compensation::Small },
            ln_weight: Arc::new(ln_weight),
            landmarks: Vec::new(),
            finite: false,
            atom: None,
            tempered: None,
        }
    }

    /// Finitely many jumps, with density exp(ln_density(x)).
    pub fn finite(
        side: Side,
        tail: Tail,
        ln_density: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { finite: true, ..Self::new(side, 0.0, tail, move |x| libm::log(x) + ln_density(x)) }
    }

    /// Jumps of exactly `size`, at the rate `intensity`.
    pub fn single_size(side: Side, size: f64, intensity: f64) -> Self {
        let no_density = Self::finite(side, Tail::LIGHT, |_| f64::NEG_INFINITY);
        Self { atom: Some((size, intensity)), ..no_density }
    }

    /// The same jumps, compensated in another way.
    #[must_use]
    pub fn compensated(self, compensation: Compensation) -> Self {
        Self { compensation, ..self }
    }

    /// Tells quadrature at which sizes the density peaks, breaks or changes its scale.
    #[must_use]
    pub fn with_landmarks(self, sizes: impl IntoIterator<Item = f64>) -> Self {
        let landmarks = sizes.into_iter().filter(|&x| x > 0.0 && x.is_finite()).collect();
        Self { landmarks, ..self }
    }

    /// The direction of the jumps.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The Blumenthal-Getoor index.
    pub fn index(&self) -> f64 {
        self.index
    }

    /// The finite moments of the large jumps.
    pub fn tail(&self) -> Tail {
        self.tail
    }

    /// What is subtracted from the jumps.
    pub fn compensation(&self) -> Compensation {
        self.compensation
    }

    /// ln w(x), where the density at size x is x^(-1 - index) w(x).
    pub fn ln_weight(&self, x: f64) -> f64 {
        (self.ln_weight)(x)
    }

    /// The sizes given to [`with_landmarks`](Self::with_landmarks).
    pub fn landmarks(&self) -> &[f64] {
        &self.landmarks
    }

    /// Whether there are finitely many jumps in a finite time.
    pub fn is_finite(&self) -> bool {
        self.finite
    }

    /// The size and the intensity, if all jumps have one size.
    pub fn atom(&self) -> Option<(f64, f64)> {
        self.atom
    }

    fn scaled(&self, factor: f64) -> Self {
        let (ln_weight, shift) = (Arc::clone(&self.ln_weight), self.index * libm::log(factor));
        Self {
            tail: self.tail.scaled(factor),
            ln_weight: Arc::new(move |size| ln_weight(size / factor) + shift),
            landmarks: self.landmarks.iter().map(|size| factor * size).collect(),
            atom: self.atom.map(|(size, intensity)| (factor * size, intensity)),
            tempered: None,
            ..*self
        }
    }

    /// ∫ x ν(dx) from 1 to `end`, which is negative for an end below 1.
    fn mean_from_one_to(&self, end: f64) -> f64 {
        /// Of each piece of the integral, in ln x.
        const WIDTH: f64 = 0.25;
        if let Some((size, intensity)) = self.atom {
            return size * intensity * (f64::from(size < end) - f64::from(size < 1.0));
        }
        let pieces = (libm::log(end).abs() / WIDTH).ceil();
        let edge = |piece: u32| libm::log(end) * f64::from(piece) / pieces;
        (0..pieces as u32)
            .flat_map(|piece| gauss::rule(edge(piece), edge(piece + 1)))
            .map(|(ln_size, weight)| {
                weight
                    * libm::exp((1.0 - self.index) * ln_size + self.ln_weight(libm::exp(ln_size)))
            })
            .sum()
    }
}

impl fmt::Debug for JumpMeasure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JumpMeasure")
            .field("side", &self.side)
            .field("index", &self.index)
            .field("tail", &self.tail)
            .field("compensation", &self.compensation)
            .finish_non_exhaustive()
    }
}
