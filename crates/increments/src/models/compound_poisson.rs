use rand::Rng;
use stickbreak_random::Formula;

use super::jumps::{Jumps, NormalTotal, Sizes, TiltedJumps};
use crate::sampling::{Sampler, add_scaled, on_subset, poisson};
use crate::{
    Allowed, Characteristics, Complex, LevyTriplet, ParameterError, Process, Side, Stream, Tail,
};

pub(super) const INTENSITY: Allowed = Allowed::between(0.0, 1e18);

/// The compound Poisson process: independent jumps J at the times of a Poisson process, such as an
/// insurer's claims.
///
/// ```text
/// ln E exp(uX₁) = intensity·(E exp(uJ) - 1).
/// ```
///
/// # Parameters
///
/// - `intensity`: the mean number of jumps in unit time.
/// - `jumps`: the law of one jump.
///
/// With exponential, gamma or normal [`Jumps`], the cost of a draw does not grow with the
/// intensity. Other jumps, and limited ones, are added one by one.
///
/// # Example
///
/// ```
/// use stickbreak_increments::{CompoundPoisson, Jumps, Process};
///
/// // Five claims a year of mean 2, less premiums of 12.
/// let model = CompoundPoisson::new(5.0, Jumps::exponential(2.0)?)?.with_drift(-12.0)?;
/// let mean = model.characteristics().and_then(|law| law.cumulant(1)).unwrap();
/// assert!((mean - (10.0 - 12.0)).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Reference
///
/// S. Asmussen and H. Albrecher, *Ruin Probabilities*, World Scientific, 2010, chapter IV.
#[derive(Clone, Debug)]
pub struct CompoundPoisson(pub(crate) Arrivals);

#[derive(Clone, Debug)]
pub(crate) struct Arrivals {
    intensity: f64,
    jumps: Jumps,
    /// Down negates the sizes.
    side: Side,
}

impl CompoundPoisson {
    /// The process with `intensity` jumps in unit time on average.
    ///
    /// # Errors
    ///
    /// Unless `intensity` is from 0 to 1e18.
    pub fn new(intensity: f64, jumps: Jumps) -> Result<Self, ParameterError> {
        INTENSITY.check("intensity", intensity)?;
        Ok(Self(Arrivals { intensity, jumps, side: Side::Up }))
    }

    pub(crate) fn gamma_jumps(side: Side, intensity: f64, shape: f64, rate: f64) -> Self {
        Self(Arrivals { intensity, jumps: Jumps::new(Sizes::Gamma { shape, rate }), side })
    }
}

impl Sampler for Arrivals {
    fn draw(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        let count = poisson::sampler(self.intensity).draw(t, rng);
        if count > 0.0 { self.side.sign() * self.jumps.sizes.draw(count, rng) } else { 0.0 }
    }

    fn draw_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        stream.with_scratch(2 * times.len(), |stream, scratch| {
            let (counts, sums) = scratch.split_at_mut(times.len());
            poisson::sampler(self.intensity).draw_slice(times, counts, stream);
            sums.fill(0.0);
            on_subset(0.0, counts, sums, stream, |counts, sums, stream| {
                self.jumps.sizes.draw_slice(counts, sums, stream);
            });
            out.fill(0.0);
            add_scaled(out, self.side.sign(), sums);
        });
    }
}

impl Process for CompoundPoisson {
    fn sample(&self, t: f64, rng: &mut dyn Rng) -> f64 {
        self.0.draw(t, rng)
    }

    fn sample_slice(&self, times: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.0.draw_slice(times, out, stream);
    }

    fn is_conditionally_normal(&self) -> bool {
        matches!(self.0.jumps.sizes, Sizes::Normal { std, .. } if std > 0.0)
    }

    fn sample_conditional(
        &self,
        times: &[f64],
        means: &mut [f64],
        deviations: &mut [f64],
        stream: &mut Stream,
    ) {
        let Sizes::Normal { mean, std } = self.0.jumps.sizes else {
            deviations.fill(0.0);
            return self.sample_slice(times, means, stream);
        };
        stream.with_scratch(times.len(), |stream, counts| {
            poisson::sampler(self.0.intensity).draw_slice(times, counts, stream);
            NormalTotal { mean, std }.map([counts], [means, deviations]);
        });
    }

    fn single_jump_rate(&self) -> f64 {
        if self.0.jumps.sizes.are_drawn_one_by_one() { self.0.intensity } else { 0.0 }
    }

    fn tilted(&self, theta: f64) -> Option<Box<dyn Process>> {
        let Arrivals { intensity, jumps: Jumps { ref sizes, .. }, side } = self.0;
        if intensity == 0.0 {
            return Some(Box::new(self.clone()));
        }
        if !self.0.jumps.is_known() {
            return None;
        }
        let theta = side.sign() * theta;
        // The chance of each size is multiplied by exp(theta·size), and the intensity with it.
        let (sizes, ln_factor) = match *sizes {
            Sizes::Gamma { shape, rate } if theta < rate => {
                (Sizes::Gamma { shape, rate: rate - theta }, -shape * libm::log1p(-theta / rate))
            }
            Sizes::Normal { mean, std } => {
                let shift = std * std * theta;
                (Sizes::Normal { mean: mean + shift, std }, theta * (mean + shift / 2.0))
            }
            _ => return Some(Box::new(TiltedJumps::new(sizes, intensity, theta)?)),
        };
        let intensity = INTENSITY.check("intensity", intensity * libm::exp(ln_factor)).ok()?;
        Some(Box::new(Self(Arrivals { intensity, jumps: Jumps::new(sizes), side })))
    }

    fn characteristics(&self) -> Option<&dyn Characteristics> {
        // With no arrivals, the sizes must not limit the moments.
        if self.0.intensity == 0.0 {
            return Some(&super::brownian::Diffusion(0.0));
        }
        self.0.jumps.is_known().then_some(&self.0)
    }
}

impl Characteristics for Arrivals {
    fn exponent(&self, u: f64) -> f64 {
        self.intensity * self.jumps.generating_m1(self.side.sign() * u)
    }

    fn complex_exponent(&self, u: Complex) -> Option<Complex> {
        Some(self.intensity * self.jumps.complex_generating_m1(self.side.sign() * u)?)
    }

    fn strip_exponent(&self, u: Complex) -> Option<Complex> {
        Some(self.intensity * self.jumps.strip_generating_m1(self.side.sign() * u)?)
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        let sign = libm::pow(self.side.sign(), order.into());
        Some(if order == 0 { 0.0 } else { sign * self.intensity * self.jumps.moment(order)? })
    }

    fn tail(&self, side: Side) -> Tail {
        if side == self.side { self.jumps.sizes.upper_tail() } else { Tail::LIGHT }
    }

    fn can_jump(&self, side: Side) -> bool {
        self.jumps.sizes.can_be(if side == self.side { Side::Up } else { Side::Down })
    }

    fn triplet(&self) -> Option<LevyTriplet> {
        let upward = LevyTriplet::new(0.0, 0.0, self.jumps.sizes.measures(self.intensity)?);
        Some(if self.side == Side::Up { upward } else { upward.reflected() })
    }
}
