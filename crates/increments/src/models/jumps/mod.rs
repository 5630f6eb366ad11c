mod law;

use rand::Rng;
use stickbreak_random::{Formula, Real, Variate};

use crate::sampling::gamma::GammaDraw;
use crate::sampling::{Output, Proposal, Sampler, exp_in_range};
use crate::{Allowed, ParameterError, Stream};

/// The law of one jump of a [`CompoundPoisson`](crate::CompoundPoisson) process.
#[derive(Clone, Debug)]
pub struct Jumps(pub(super) Sizes);

#[derive(Clone, Copy, Debug)]
pub(super) enum Sizes {
    Gamma { shape: f64, rate: f64 },
    Normal { mean: f64, std: f64 },
    OneByOne(LogLinear),
}

/// exp(location + slope·V): lognormal for a normal V, and Pareto for an exponential one.
#[derive(Clone, Copy, Debug)]
pub(super) struct LogLinear {
    variate: Variate,
    location: f64,
    slope: f64,
}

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
        let location = Allowed::between(-70.0, 70.0).check("log_mean", log_mean)?;
        let slope = Allowed::between(0.0, 10.0).check("log_std", log_std)?;
        Ok(Self(if slope == 0.0 {
            Sizes::Normal { mean: libm::exp(location), std: 0.0 }
        } else {
            Sizes::OneByOne(LogLinear { variate: Variate::Normal, location, slope })
        }))
    }

    /// Pareto jumps: P(J > x) = (scale/x)^shape for x ≥ `scale`.
    ///
    /// # Errors
    ///
    /// If `shape` is below 0.1, `scale` is not positive, or either is out of range.
    pub fn pareto(shape: f64, scale: f64) -> Result<Self, ParameterError> {
        let slope = 1.0 / Allowed::between(0.1, 1e30).check("shape", shape)?;
        let location = libm::log(Allowed::POSITIVE.check("scale", scale)?);
        Ok(Self(Sizes::OneByOne(LogLinear { variate: Variate::Exponential, location, slope })))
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
            Self::OneByOne(sizes) => draw(&sizes),
        }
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

impl Formula<1, 1> for LogLinear {
    #[inline(always)]
    fn apply<R: Real>(&self, [variate]: [R; 1]) -> [R; 1] {
        [exp_in_range(variate * self.slope + self.location)]
    }
}

impl Sampler for LogLinear {
    fn draw(&self, count: f64, rng: &mut dyn Rng) -> f64 {
        (0..count as u64).map(|_| self.at([rand::RngExt::sample(rng, self.variate)])[0]).sum()
    }

    fn draw_slice(&self, counts: &[f64], out: &mut [f64], stream: &mut Stream) {
        const BATCH: usize = 128;
        let (mut variates, mut jumps, mut used) = ([0.0; BATCH], [0.0; BATCH], BATCH);
        for (&count, total) in counts.iter().zip(out) {
            stream.add_work(count as u64);
            *total = 0.0;
            for _ in 0..count as u64 {
                if used == BATCH {
                    stream.pseudo_random(|stream| stream.fill(self.variate, &mut variates));
                    self.map([&variates], [&mut jumps]);
                    used = 0;
                }
                *total += jumps[used];
                used += 1;
            }
        }
    }
}
