//! The sum of independent processes.

use std::sync::Arc;

use rand::Rng;

use crate::process::{forward_process, known};
use crate::sampling::{add_in_quadrature, add_scaled, ties};
use crate::{
    Approximation, Characteristics, Complex, LevyTriplet, ParameterError, Process, Side, Stream,
    Tail,
};

/// The sum of independent processes, whose exponent is the sum of theirs. An empty sum is 0.
///
/// ```
/// use stickbreak_increments::{Brownian, Gamma, Sum};
///
/// let model = Sum::new().plus(Brownian::new(0.2)?).plus(Gamma::new(3.0, 10.0)?);
/// # Ok::<(), stickbreak_increments::ParameterError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Sum(Parts);

#[derive(Clone, Debug, Default)]
struct Parts(Vec<Arc<dyn Process>>);

impl Sum {
    /// The sum of no processes.
    pub fn new() -> Self {
        Self::default()
    }

    /// The sum with one more part.
    #[must_use]
    pub fn plus(mut self, part: impl Process + 'static) -> Self {
        self.0.0.push(Arc::new(part));
        self
    }
}

forward_process!(for Sum, |self| self.0);

impl Process for Parts {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.0.iter().fold(0.0, |sum, part| ties::add(sum, part.sample(t, rng)))
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        let Some((first, others)) = self.0.split_first() else { return out.fill(0.0) };
        first.sample_slice(times, out, stream);
        stream.add_work((others.len() * times.len()) as u64);
        stream.with_scratch(times.len(), |stream, draws| {
            for part in others {
                part.sample_slice(times, draws, stream);
                add_scaled(out, 1.0, draws);
            }
        });
    }

    fn is_conditionally_normal(&self) -> bool {
        self.0.iter().any(Process::is_conditionally_normal)
    }

    fn sample_conditional(
        &self,
        times: &[f64],
        means: &mut [f64],
        deviations: &mut [f64],
        stream: &mut Stream,
    ) {
        means.fill(0.0);
        deviations.fill(0.0);
        stream.add_work((self.0.len().saturating_sub(1) * times.len()) as u64);
        stream.with_scratch(2 * times.len(), |stream, scratch| {
            let (part_means, part_deviations) = scratch.split_at_mut(times.len());
            for part in &self.0 {
                part.sample_conditional(times, part_means, part_deviations, stream);
                add_scaled(means, 1.0, part_means);
                add_in_quadrature(deviations, part_deviations, stream);
            }
        });
    }

    fn single_jump_rate(&self) -> f64 {
        self.0.iter().map(Process::single_jump_rate).sum()
    }

    fn approximation(&self, horizon: f64) -> Result<Option<Approximation>, ParameterError> {
        let mut total: Option<Approximation> = None;
        for part in &self.0 {
            if let Some(error) = part.approximation(horizon)? {
                total = Some(total.unwrap_or_default() + error);
            }
        }
        Ok(total)
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        let parts = self.0.iter().map(|part| part.tilted(theta).map(Arc::from));
        Some(Box::new(Self(parts.collect::<Option<_>>()?)))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        self.0.iter().all(|part| part.characteristics().is_some()).then_some(self)
    }
}

impl Characteristics for Parts {
    fn exponent(&self, u: f64) -> f64 {
        self.0.iter().map(|part| known(part).exponent(u)).sum()
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        self.0.iter().map(|part| known(part).complex_exponent(u)).sum()
    }

    fn strip_exponent(&self, u: Complex) -> Option<Complex> {
        self.0.iter().map(|part| known(part).strip_exponent(u)).sum()
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        self.0.iter().map(|part| known(part).cumulant(order)).sum()
    }

    fn tail(&self, side: Side) -> Tail {
        self.0.iter().map(|part| known(part).tail(side)).fold(Tail::LIGHT, Tail::heavier)
    }

    fn can_jump(&self, side: Side) -> bool {
        self.0.iter().any(|part| known(part).can_jump(side))
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        let mut sum = LevyTriplet::new(0.0, 0.0, Vec::new());
        for part in &self.0 {
            let triplet = known(part).triplet()?;
            sum.drift += triplet.drift;
            sum.sigma = libm::hypot(sum.sigma, triplet.sigma);
            sum.jumps.extend(triplet.jumps);
        }
        Some(sum)
    }
}
