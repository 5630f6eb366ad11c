//! A process plus a drift.

use rand::Rng;

use crate::process::{forward_process, known};
use crate::sampling::{add_scaled, ties};
use crate::{
    Allowed, Approximation, Characteristics, Complex, LevyTriplet, ParameterError, Process, Side,
    Stream, Tail,
};

/// X_t + drift·t, from [`Process::with_drift`] or [`Process::risk_neutral`].
#[derive(Clone, Debug)]
pub struct Drifted<P>(Parts<P>);

#[derive(Clone, Debug)]
struct Parts<P> {
    process: P,
    drift: f64,
}

/// Why a process has no risk-neutral drift.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RiskNeutralError {
    /// E exp(X₁) is infinite.
    #[error(
        "the risk-neutral drift needs a finite exponential moment E exp(X), and this model's \
         upward jumps make it infinite"
    )]
    InfiniteMoment,
    /// The process offers no [`Characteristics`].
    #[error("the risk-neutral drift needs E exp(X), and this process does not state its exponent")]
    UnknownExponent,
    /// The drift would be out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
}

impl<P: Process> Drifted<P> {
    pub(crate) fn new(process: P, drift: f64) -> Result<Self, ParameterError> {
        Ok(Self(Parts { process, drift: Allowed::REAL.check("drift", drift)? }))
    }

    pub(crate) fn risk_neutral(process: P, carry: f64) -> Result<Self, RiskNeutralError> {
        let law = process.characteristics().ok_or(RiskNeutralError::UnknownExponent)?;
        if !law.tail(Side::Up).has_exponential_moment(1.0) {
            return Err(RiskNeutralError::InfiniteMoment);
        }
        let drift = carry - law.exponent(1.0);
        Ok(Self::new(process, drift)?)
    }

    /// The drift that was added.
    pub fn drift(&self) -> f64 {
        self.0.drift
    }
}

forward_process!([P: Process] for Drifted<P>, |self| self.0);

impl<P: Process> Process for Parts<P> {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        ties::add(self.process.sample(t, rng), self.drift * t)
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.process.sample_slice(times, out, stream);
        add_scaled(out, self.drift, times);
    }

    fn is_conditionally_normal(&self) -> bool {
        self.process.is_conditionally_normal()
    }

    fn sample_conditional(
        &self,
        times: &[f64],
        means: &mut [f64],
        deviations: &mut [f64],
        stream: &mut Stream,
    ) {
        self.process.sample_conditional(times, means, deviations, stream);
        add_scaled(means, self.drift, times);
    }

    fn single_jump_rate(&self) -> f64 {
        self.process.single_jump_rate()
    }

    fn approximation(&self, horizon: f64) -> Result<Option<Approximation>, ParameterError> {
        self.process.approximation(horizon)
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        Some(Box::new(Parts { process: self.process.tilted(theta)?, drift: self.drift }))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        self.process.characteristics().map(|_| self as _)
    }
}

impl<P: Process> Characteristics for Parts<P> {
    fn exponent(&self, u: f64) -> f64 {
        known(&self.process).exponent(u) + self.drift * u
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        Some(known(&self.process).complex_exponent(u)? + self.drift * u)
    }

    fn strip_exponent(&self, u: Complex) -> Option<Complex> {
        Some(known(&self.process).strip_exponent(u)? + self.drift * u)
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        Some(known(&self.process).cumulant(order)? + if order == 1 { self.drift } else { 0.0 })
    }

    fn tail(&self, side: Side) -> Tail {
        known(&self.process).tail(side)
    }

    fn can_jump(&self, side: Side) -> bool {
        known(&self.process).can_jump(side)
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        let triplet = known(&self.process).triplet()?;
        Some(LevyTriplet { drift: triplet.drift + self.drift, ..triplet })
    }
}
