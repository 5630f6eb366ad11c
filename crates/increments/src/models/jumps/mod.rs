mod continuous;
mod empirical;
mod law;
mod tilted;

use rand::{Rng, RngExt};
use stickbreak_random::{Formula, Real, Variate};

use self::continuous::{Continuous, Family};
use self::empirical::Empirical;
pub(super) use self::tilted::TiltedJumps;
use crate::sampling::gamma::GammaDraw;
use crate::sampling::{Output, Proposal, Sampler, ties};
use crate::{Allowed, ParameterError, Stream};

/// The law of one jump of a [`CompoundPoisson`](crate::CompoundPoisson) process.
#[derive(Clone, Debug)]
pub struct Jumps(pub(super) Sizes);

#[derive(Clone, Debug)]
pub(super) enum Sizes {
    Gamma { shape: f64, rate: f64 },
    Normal { mean: f64, std: f64 },
    Continuous(Continuous),
    Empirical(Empirical),
}

/// Below this shape, a size could overflow.
const SHAPE: Allowed = Allowed::between(0.1, 1e30);

impl Jumps {
    /// Exponential jumps with this mean.
    ///
    /// # Errors
    ///
    /// If `mean` is not positive, or out of range.
    pub fn exponential(mean: f64) -> Result<Self, ParameterError> {
        Ok(Self(Sizes::Gamma { shape: 1.0, rate: 1.0 / Allowed::POSITIVE.check("mean", mean)? }))
    }

    /// Gamma jumps with mean `shape/rate`.
    ///
    /// # Errors
    ///
    /// If either number is not positive, or out of range.
    pub fn gamma(shape: f64, rate: f64) -> Result<Self, ParameterError> {
        Allowed::POSITIVE.check("shape", shape)?;
        Allowed::POSITIVE.check("rate", rate)?;
        Ok(Self(Sizes::Gamma { shape, rate }))
    }

    /// Normal jumps. With `std` = 0 every jump equals `mean`.
    ///
    /// # Errors
    ///
    /// If `std` is negative, or either number is out of range.
    pub fn normal(mean: f64, std: f64) -> Result<Self, ParameterError> {
        Allowed::REAL.check("mean", mean)?;
        Allowed::NON_NEGATIVE.check("std", std)?;
        Ok(Self(Sizes::Normal { mean, std }))
    }

    /// Jumps whose logarithm is normal.
    ///
    /// # Errors
    ///
    /// Unless |`log_mean`| ≤ 70 and 0 ≤ `log_std` ≤ 10.
    pub fn lognormal(log_mean: f64, log_std: f64) -> Result<Self, ParameterError> {
        let ln_scale = Allowed::between(-70.0, 70.0).check("log_mean", log_mean)?;
        let power = Allowed::between(0.0, 10.0).check("log_std", log_std)?;
        Ok(Self(if power == 0.0 {
            Sizes::Normal { mean: libm::exp(ln_scale), std: 0.0 }
        } else {
            Sizes::Continuous(Continuous { family: Family::Lognormal, ln_scale, power })
        }))
    }

    /// Pareto jumps: P(J > x) = (scale/x)^shape for x ≥ `scale`.
    ///
    /// # Errors
    ///
    /// If `shape` is below 0.1, `scale` is not positive, or either is out of range.
    pub fn pareto(shape: f64, scale: f64) -> Result<Self, ParameterError> {
        Self::of_shape(Family::Pareto, shape, scale)
    }

    /// Lomax jumps, the Pareto law that starts at 0: P(J > x) = (1 + x/scale)^-shape.
    ///
    /// # Errors
    ///
    /// If `shape` is below 0.1, `scale` is not positive, or either is out of range.
    pub fn lomax(shape: f64, scale: f64) -> Result<Self, ParameterError> {
        Self::of_shape(Family::Lomax, shape, scale)
    }

    /// Weibull jumps: P(J > x) = exp(-(x/scale)^shape).
    ///
    /// # Errors
    ///
    /// If `shape` is below 0.1, `scale` is not positive, or either is out of range.
    pub fn weibull(shape: f64, scale: f64) -> Result<Self, ParameterError> {
        let general = Self::of_shape(Family::Weibull, shape, scale)?;
        if shape == 1.0 { Self::exponential(scale) } else { Ok(general) }
    }

    /// Jumps that take each of `values` with the same probability. A draw costs the same for any
    /// number of them.
    ///
    /// # Errors
    ///
    /// If there is no value, or one is out of range. The error gives its index.
    pub fn empirical(values: &[f64]) -> Result<Self, ParameterError> {
        let sizes = Empirical::new(values)?;
        Ok(Self(match sizes.only_value() {
            Some(mean) => Sizes::Normal { mean, std: 0.0 },
            None => Sizes::Empirical(sizes),
        }))
    }

    fn of_shape(family: Family, shape: f64, scale: f64) -> Result<Self, ParameterError> {
        let power = 1.0 / SHAPE.check("shape", shape)?;
        let ln_scale = libm::log(Allowed::POSITIVE.check("scale", scale)?);
        Ok(Self(Sizes::Continuous(Continuous { family, ln_scale, power })))
    }
}

/// The total of as many jumps as the "time" says.
impl Sampler for Sizes {
    fn draw(&self, count: f64, rng: &mut dyn Rng) -> f64 {
        self.with_sampler(|sampler| sampler.draw(count, rng))
    }

    fn draw_slice(&self, counts: &[f64], out: &mut [f64], stream: &mut Stream) {
        self.with_sampler(|sampler| sampler.draw_slice(counts, out, stream));
    }
}

impl Sizes {
    fn with_sampler<T>(&self, draw: impl FnOnce(&dyn Sampler) -> T) -> T {
        match *self {
            Self::Gamma { shape, rate } => draw(&GammaDraw { shape, rate, output: Output::Value }),
            Self::Normal { mean, std } => draw(&NormalTotal { mean, std }),
            Self::Continuous(sizes) => draw(&OneByOne {
                variate: sizes.variate(),
                size: |variate| sizes.at([variate])[0],
                sizes: |variates: &[f64], out: &mut [f64]| sizes.map([variates], [out]),
            }),
            Self::Empirical(ref sizes) => draw(&OneByOne {
                variate: Variate::Uniform,
                size: |uniform| sizes.pick(uniform),
                sizes: |uniforms: &[f64], out: &mut [f64]| {
                    out.iter_mut()
                        .zip(uniforms)
                        .for_each(|(out, &uniform)| *out = sizes.pick(uniform));
                },
            }),
        }
    }

    /// Whether a total takes one draw for each jump.
    pub(super) fn are_drawn_one_by_one(&self) -> bool {
        matches!(self, Self::Continuous(_) | Self::Empirical(_))
    }
}

/// The total of a number of normal jumps.
pub(super) struct NormalTotal {
    pub(super) mean: f64,
    pub(super) std: f64,
}

/// Its mean and standard deviation.
impl Formula<1, 2> for NormalTotal {
    #[inline(always)]
    fn apply<R: Real>(&self, [count]: [R; 1]) -> [R; 2] {
        [count * self.mean, count.sqrt() * self.std]
    }
}

impl Proposal for NormalTotal {
    const VARIATES: &'static [Variate] = &[Variate::Normal];
    const REJECTS: bool = false;

    #[inline(always)]
    fn propose<R: Real>(&self, count: R, [normal, ..]: [R; 5]) -> R {
        let [mean, deviation] = self.apply([count]);
        mean + deviation * normal
    }
}

/// Adds up single jumps, each a function of one variate.
struct OneByOne<One, Many> {
    variate: Variate,
    size: One,
    /// The same function, for a slice.
    sizes: Many,
}

impl<One: Fn(f64) -> f64, Many: Fn(&[f64], &mut [f64])> Sampler for OneByOne<One, Many> {
    fn draw(&self, count: f64, rng: &mut dyn Rng) -> f64 {
        ties::sum((0..count as u64).map(|_| (self.size)(rng.sample(self.variate))))
    }

    fn draw_slice(&self, counts: &[f64], out: &mut [f64], stream: &mut Stream) {
        const BATCH: usize = 128;
        let (mut variates, mut jumps, mut used) = ([0.0; BATCH], [0.0; BATCH], BATCH);
        for (&count, total) in counts.iter().zip(out) {
            stream.add_work(count as u64);
            let next_jump = |_| {
                if used == BATCH {
                    stream.pseudo_random(|stream| stream.fill(self.variate, &mut variates));
                    (self.sizes)(&variates, &mut jumps);
                    used = 0;
                }
                used += 1;
                jumps[used - 1]
            };
            *total = ties::sum((0..count as u64).map(next_jump));
        }
    }
}
