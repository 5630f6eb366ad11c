//! Importance sampling for a far extremum, face by face.

use stickbreak_increments::Process;

/// A way to make paths go far to one side, with weights that undo it. See
/// [`Sampler::tilted`](crate::Sampler::tilted).
///
/// For a face of length ℓ let a = exp(ℓ·ψ(theta)). With the probability a/(1 + a) its increment ξ
/// comes from the [tilted](Process::tilted) process, and otherwise from the process itself. The
/// weight of a path is the product over its faces of
///
/// ```text
/// (1 + a) / (1 + exp(theta·ξ)).
/// ```
///
/// In effect only the faces that lead to the extremum are tilted. So, unlike that of a tilt of the
/// whole path, the weight does not depend on where the path goes long after its extremum.
#[derive(Debug)]
pub struct Tilt {
    pub(crate) theta: f64,
    /// ψ(theta).
    pub(crate) exponent: f64,
    /// ψ(theta) - 2ψ(theta/2): the rate at which the two laws of a face part with its length.
    separation: f64,
    pub(crate) process: Box<dyn Process>,
}

impl Tilt {
    /// The tilt towards the supremum for a positive `theta`, and towards the infimum for a negative
    /// one. The process must state its exponent there, and offer [`Process::tilted`].
    pub fn new(process: &dyn Process, theta: f64) -> Option<Self> {
        let law = process.characteristics()?;
        let exponent = law.exponent(theta);
        if !exponent.is_finite() {
            return None;
        }
        let separation = exponent - 2.0 * law.exponent(theta / 2.0);
        Some(Self { theta, exponent, separation, process: process.tilted(theta)? })
    }

    /// The parameter that it was made with.
    pub fn theta(&self) -> f64 {
        self.theta
    }

    /// The tilted process.
    pub fn process(&self) -> &dyn Process {
        &*self.process
    }

    /// About the largest weight that matters among the paths that get `reach` from 0 by `horizon`.
    ///
    /// It starts from Doob's bound on the chance of that. Each face that is long enough for its two
    /// laws to differ, and short enough for its coin to be fair, can double it. Such lengths span
    /// some ratio R, and the weights that make the variance grow as R².
    pub fn large_weight(&self, reach: f64, horizon: f64) -> f64 {
        let bound = libm::exp((horizon * self.exponent).max(0.0) - self.theta.abs() * reach);
        let ratio = self.separation * horizon.min(1.0 / self.exponent.abs());
        bound * (2.0 * ratio * ratio).max(1.0)
    }
}
