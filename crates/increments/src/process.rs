//! What every process offers.

use std::fmt;
use std::sync::Arc;

use rand::Rng;

use crate::{
    Approximation, Characteristics, Drifted, Increment, ParameterError, RiskNeutralError, Scaled,
    Stream,
};

/// A Lévy process X that starts at 0 and whose increments can be drawn.
///
/// Only [`sample`](Self::sample) is required. The other methods add speed, checks and variance
/// reduction. Times must be in [`Allowed::TIME`](crate::Allowed::TIME); these methods do not check
/// that, but [`increment`](Self::increment) does.
///
/// ```
/// use stickbreak_increments::Process;
/// use stickbreak_increments::rand::{Rng, RngExt};
///
/// struct Cauchy;
///
/// impl Process for Cauchy {
///     fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
///         t * (std::f64::consts::PI * (rng.random::<f64>() - 0.5)).tan()
///     }
/// }
/// ```
pub trait Process: Send + Sync {
    /// One draw of X_t. Stick-breaking asks for very short times, down to 1e-300, and for 0.
    ///
    /// `Rng` must be that of the version of `rand` that this crate uses. It is re-exported as
    /// [`rand`](crate::rand), so you need no dependency of your own.
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64;

    /// An independent draw of X_t for each t in `times`, written to `out` of the same length.
    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        for (&t, x) in times.iter().zip(out) {
            *x = if t > 0.0 { self.sample(t, stream) } else { 0.0 };
        }
    }

    /// Whether X_t is normal given a clock or some jumps, with a variance that can be positive.
    fn is_conditionally_normal(&self) -> bool {
        false
    }

    /// Draws the clock or the jumps for each time, and writes the mean and the standard deviation
    /// of X_t given them. The default draws all of X_t, and leaves no deviation.
    fn sample_conditional(
        &self,
        times: &[f64],
        means: &mut [f64],
        deviations: &mut [f64],
        stream: &mut Stream,
    ) {
        self.sample_slice(times, means, stream);
        deviations.fill(0.0);
    }

    /// The mean number of jumps in unit time that the sampler draws one by one.
    fn single_jump_rate(&self) -> f64 {
        0.0
    }

    /// How far the draws over the sticks of `horizon` may be from their true law. The default,
    /// `None`, says that the sampler is exact.
    ///
    /// # Errors
    ///
    /// If the sampler cannot serve times up to `horizon`, with the reason.
    fn approximation(&self, _horizon: f64) -> Result<Option<Approximation>, ParameterError> {
        Ok(None)
    }

    /// The Esscher transform, if it can be drawn: the process with the exponent
    /// ψ(u + theta) - ψ(theta), whose X_t has this one's law reweighted by exp(theta·X_t).
    ///
    /// With it and [`characteristics`](Self::characteristics), estimators reach rare passages by
    /// importance sampling. They ask only for a `theta` at which ψ is finite, and only draw from
    /// the result.
    fn tilted(&self, _theta: f64) -> Option<Box<dyn Process>> {
        None
    }

    /// The law in closed form, if it is known. Without it, no moment can be checked.
    fn characteristics(&self) -> Option<&dyn Characteristics> {
        None
    }

    /// The law of X_t, as a `rand` distribution.
    ///
    /// # Errors
    ///
    /// If `time` is out of range, a draw would add up more than a million single jumps, or an
    /// approximate sampler cannot serve it.
    fn increment(&self, time: f64) -> Result<Increment<'_>, ParameterError>
    where
        Self: Sized,
    {
        Increment::new(self, "time", time)
    }

    /// The process X_t + drift·t.
    ///
    /// # Errors
    ///
    /// If `drift` is out of range.
    fn with_drift(self, drift: f64) -> Result<Drifted<Self>, ParameterError>
    where
        Self: Sized,
    {
        Drifted::new(self, drift)
    }

    /// The process factor·X_t.
    ///
    /// # Errors
    ///
    /// If `factor` is not positive, or out of range.
    fn scaled(self, factor: f64) -> Result<Scaled<Self>, ParameterError>
    where
        Self: Sized,
    {
        Scaled::new(self, factor)
    }

    /// The process with the drift carry - ψ(1), under which exp(X_t - carry·t) is a martingale.
    /// The carry is the interest rate less the dividend yield.
    ///
    /// # Errors
    ///
    /// If E exp(X₁) is infinite or unknown, or the drift is out of range.
    fn risk_neutral(self, carry: f64) -> Result<Drifted<Self>, RiskNeutralError>
    where
        Self: Sized,
    {
        Drifted::risk_neutral(self, carry)
    }
}

impl fmt::Debug for dyn Process + '_ {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("dyn Process")
    }
}

/// Implements [`Process`] for a type by way of the process that it holds.
macro_rules! forward_process {
    ($([$($generics:tt)*])? for $type:ty, |$this:ident| $inner:expr) => {
        impl$(<$($generics)*>)? $crate::Process for $type {
            fn sample(&$this, t: f64, rng: &mut dyn rand::Rng) -> f64 {
                $inner.sample(t, rng)
            }
            fn sample_slice(&$this, times: &[f64], out: &mut [f64], stream: &mut $crate::Stream) {
                $inner.sample_slice(times, out, stream);
            }
            fn is_conditionally_normal(&$this) -> bool {
                $inner.is_conditionally_normal()
            }
            fn sample_conditional(
                &$this,
                times: &[f64],
                means: &mut [f64],
                deviations: &mut [f64],
                stream: &mut $crate::Stream,
            ) {
                $inner.sample_conditional(times, means, deviations, stream);
            }
            fn single_jump_rate(&$this) -> f64 {
                $inner.single_jump_rate()
            }
            fn approximation(
                &$this,
                horizon: f64,
            ) -> Result<Option<$crate::Approximation>, $crate::ParameterError> {
                $inner.approximation(horizon)
            }
            fn tilted(&$this, theta: f64) -> Option<Box<dyn $crate::Process>> {
                $inner.tilted(theta)
            }
            fn characteristics(&$this) -> Option<&dyn $crate::Characteristics> {
                $inner.characteristics()
            }
        }
    };
}
pub(crate) use forward_process;

forward_process!([P: Process + ?Sized] for &P, |self| (**self));
forward_process!([P: Process + ?Sized] for Box<P>, |self| (**self));
forward_process!([P: Process + ?Sized] for Arc<P>, |self| (**self));

/// The characteristics of a part, for a composite that offers its own only if its parts do.
pub(crate) fn known(part: &impl Process) -> &dyn Characteristics {
    part.characteristics().expect("a composite hides its characteristics if a part has none")
}
