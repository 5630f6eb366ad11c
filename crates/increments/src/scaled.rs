//! A process times a number.

use rand::Rng;

use crate::process::{forward_process, known};
use crate::{
    Allowed, Approximation, Characteristics, Complex, LevyTriplet, ParameterError, Process, Side,
    Stream, Tail,
};

/// A sampler's error in E exp(X) is measured at the factor 1, and is taken to hold this near it.
const NEAR_ONE: f64 = 0.1;

/// factor·X_t for a positive factor, from [`Process::scaled`].
#[derive(Clone, Debug)]
pub struct Scaled<P>(Parts<P>);

#[derive(Clone, Debug)]
struct Parts<P> {
    process: P,
    factor: f64,
}

impl<P: Process> Scaled<P> {
    pub(crate) fn new(process: P, factor: f64) -> Result<Self, ParameterError> {
        Ok(Self(Parts { process, factor: Allowed::POSITIVE.check("factor", factor)? }))
    }
}

forward_process!([P: Process] for Scaled<P>, |self| self.0);

impl<P> Parts<P> {
    fn scale(&self, values: &mut [f64]) {
        values.iter_mut().for_each(|value| *value *= self.factor);
    }
}

impl<P: Process> Process for Parts<P> {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.factor * self.process.sample(t, rng)
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.process.sample_slice(times, out, stream);
        self.scale(out);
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
        self.scale(means);
        self.scale(deviations);
    }

    fn single_jump_rate(&self) -> f64 {
        self.process.single_jump_rate()
    }

    fn approximation(&self, horizon: f64) -> Result<Option<Approximation>, ParameterError> {
        let is_near_one = (self.factor - 1.0).abs() <= NEAR_ONE;
        Ok(self.process.approximation(horizon)?.map(|error| Approximation {
            distance: self.factor * error.distance,
            growth: if is_near_one { self.factor * error.growth } else { f64::INFINITY },
            ..error
        }))
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        let process = self.process.tilted(self.factor * theta)?;
        Some(Box::new(Parts { process, factor: self.factor }))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        self.process.characteristics().map(|_| self as _)
    }
}

impl<P: Process> Characteristics for Parts<P> {
    fn exponent(&self, u: f64) -> f64 {
        known(&self.process).exponent(self.factor * u)
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        known(&self.process).complex_exponent(self.factor * u)
    }

    fn strip_exponent(&self, u: Complex) -> Option<Complex> {
        known(&self.process).strip_exponent(self.factor * u)
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        Some(known(&self.process).cumulant(order)? * libm::pow(self.factor, order.into()))
    }

    fn tail(&self, side: Side) -> Tail {
        known(&self.process).tail(side).scaled(self.factor)
    }

    fn can_jump(&self, side: Side) -> bool {
        known(&self.process).can_jump(side)
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        Some(known(&self.process).triplet()?.scaled(self.factor))
    }
}
