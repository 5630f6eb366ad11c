mod clusters;
mod continuous;
mod empirical;
mod hazard;
mod law;
mod own;
mod panels;
mod tilted;
mod totals;

use std::sync::{Arc, OnceLock};

use rand::Rng;

use self::continuous::{Continuous, Family};
use self::empirical::Empirical;
use self::own::{Own, Survival};
use self::panels::{LARGEST_HAZARD, Panels};
pub(super) use self::tilted::TiltedJumps;
pub(super) use self::totals::NormalTotal;
use crate::{Allowed, ParameterError, Side, Tail};

/// The law of one jump of a [`CompoundPoisson`](crate::CompoundPoisson) process: a named law, a
/// list of values or a law of your own, perhaps [`limited`](Self::limited).
#[derive(Clone, Debug)]
pub struct Jumps {
    pub(super) sizes: Sizes,
    /// For the integrals that have no closed form, made when one is first asked for.
    panels: Arc<OnceLock<Vec<(Side, Panels)>>>,
}

#[derive(Clone, Debug)]
pub(super) enum Sizes {
    Gamma {
        shape: f64,
        rate: f64,
    },
    Normal {
        mean: f64,
        std: f64,
    },
    Continuous(Continuous),
    Empirical(Empirical),
    /// The inner sizes are not capped, constant or listed.
    Capped {
        sizes: Arc<Sizes>,
        limit: f64,
    },
    Own(Own),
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
        Ok(Self::new(Sizes::Gamma {
            shape: 1.0,
            rate: 1.0 / Allowed::POSITIVE.check("mean", mean)?,
        }))
    }

    /// Gamma jumps with mean `shape/rate`.
    ///
    /// # Errors
    ///
    /// If either number is not positive, or out of range.
    pub fn gamma(shape: f64, rate: f64) -> Result<Self, ParameterError> {
        Allowed::POSITIVE.check("shape", shape)?;
        Allowed::POSITIVE.check("rate", rate)?;
        Ok(Self::new(Sizes::Gamma { shape, rate }))
    }

    /// Normal jumps. With `std` = 0 every jump equals `mean`.
    ///
    /// # Errors
    ///
    /// If `std` is negative, or either number is out of range.
    pub fn normal(mean: f64, std: f64) -> Result<Self, ParameterError> {
        Allowed::REAL.check("mean", mean)?;
        Allowed::NON_NEGATIVE.check("std", std)?;
        Ok(Self::new(Sizes::Normal { mean, std }))
    }

    /// Jumps whose logarithm is normal.
    ///
    /// # Errors
    ///
    /// Unless |`log_mean`| ≤ 70 and 0 ≤ `log_std` ≤ 10.
    pub fn lognormal(log_mean: f64, log_std: f64) -> Result<Self, ParameterError> {
        let ln_scale = Allowed::between(-70.0, 70.0).check("log_mean", log_mean)?;
        let power = Allowed::between(0.0, 10.0).check("log_std", log_std)?;
        Ok(Self::new(if power == 0.0 {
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
        Ok(Self::new(match sizes.only_value() {
            Some(mean) => Sizes::Normal { mean, std: 0.0 },
            None => Sizes::Empirical(sizes),
        }))
    }

    /// Jumps of either sign that `draw` makes, from the generator that it is given and nothing
    /// else. The process then has no [`Characteristics`](crate::Characteristics), so it can only
    /// be simulated; [`from_law`](Self::from_law) gives it those.
    pub fn from_sampler(draw: impl Fn(&mut dyn Rng) -> f64 + Send + Sync + 'static) -> Self {
        Self::new(Sizes::Own(Own { draw: Arc::new(draw), law: None }))
    }

    /// Jumps that are never negative, with a law of your own: `draw` makes one, `survival` is
    /// P(J > x) for x ≥ 0, and `tail` says which moments are finite. The exponent, the moments and
    /// the tilt follow from those, so both simulation and transforms can serve it.
    ///
    /// ```
    /// use stickbreak_increments::rand::RngExt;
    /// use stickbreak_increments::{CompoundPoisson, Jumps, Process, Tail};
    ///
    /// // Log-logistic claims.
    /// let claims = Jumps::from_law(
    ///     |rng| (1.0 / (1.0 - rng.random::<f64>()) - 1.0).sqrt(),
    ///     |x| 1.0 / (1.0 + x * x),
    ///     Tail::power(2.0),
    /// )?;
    /// let model = CompoundPoisson::new(1.0, claims)?;
    /// let mean = model.characteristics().and_then(|law| law.cumulant(1)).unwrap();
    /// assert!((mean - std::f64::consts::FRAC_PI_2).abs() < 1e-10);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless `survival` falls from a positive chance, with twelve good digits even where it is
    /// tiny. One less a distribution function does not have those.
    pub fn from_law(
        draw: impl Fn(&mut dyn Rng) -> f64 + Send + Sync + 'static,
        survival: impl Fn(f64) -> f64 + Send + Sync + 'static,
        tail: Tail,
    ) -> Result<Self, ParameterError> {
        let at_zero = Allowed::between(1e-30, 1.0).check("survival(0)", survival(0.0))?;
        let law = Survival { chance_above: Arc::new(survival), tail };
        let jumps = Self::new(Sizes::Own(Own { draw: Arc::new(draw), law: Some(law) }));
        if jumps.panels().all(|(_, panels)| panels.are_sound(&|size| jumps.sizes.hazard(size))) {
            return Ok(jumps);
        }
        let allowed = "the start of a function that never rises, has few steps, and keeps twelve \
                       digits even where it is tiny";
        Err(ParameterError::new("survival(0)", at_zero, allowed))
    }

    /// The lesser of each jump and `limit`, as under a policy limit or excess-of-loss cover. Every
    /// exponential moment is then finite, so rare ruin gets importance sampling.
    ///
    /// # Errors
    ///
    /// If `limit` is not positive, or out of range.
    pub fn limited(self, limit: f64) -> Result<Self, ParameterError> {
        let limit = Allowed::POSITIVE.check("limit", limit)?.min(self.sizes.limit());
        match *self.sizes.uncapped() {
            Sizes::Normal { mean, std: 0.0 } => Self::normal(mean.min(limit), 0.0),
            Sizes::Empirical(ref sizes) => {
                let values: Vec<_> = sizes.values().iter().map(|size| size.min(limit)).collect();
                Self::empirical(&values)
            }
            ref sizes => {
                // No float holds the chance of a larger size, and the exponent and the tilt must
                // agree on where the law ends.
                let end = if self.is_known() { sizes.size_at(LARGEST_HAZARD) } else { limit };
                let limit = if end > 0.0 { limit.min(end) } else { limit };
                Ok(Self::new(Sizes::Capped { sizes: Arc::new(sizes.clone()), limit }))
            }
        }
    }

    pub(super) fn new(sizes: Sizes) -> Self {
        Self { sizes, panels: Arc::default() }
    }

    fn of_shape(family: Family, shape: f64, scale: f64) -> Result<Self, ParameterError> {
        let power = 1.0 / SHAPE.check("shape", shape)?;
        let ln_scale = libm::log(Allowed::POSITIVE.check("scale", scale)?);
        Ok(Self::new(Sizes::Continuous(Continuous { family, ln_scale, power })))
    }
}
