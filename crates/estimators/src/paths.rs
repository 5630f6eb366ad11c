//! What is drawn. Every sampler of this crate is built here.

mod chained;

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use stickbreak_core::{Sampler, Tilt};
use stickbreak_increments::{Approximation, Characteristics, ParameterError, Process};
use stickbreak_tables::FaceLaws;

pub(crate) use self::chained::{Chained, Links};
use crate::EstimateError;
use crate::execution::Quantity;

/// The tables for one horizon, built by the first task that needs them, wherever it runs.
pub(crate) type SharedLaws = Arc<OnceLock<Option<FaceLaws>>>;

/// The law of a problem's paths.
#[derive(Clone, Debug)]
pub(crate) struct Paths<'a> {
    pub(crate) process: &'a dyn Process,
    pub(crate) horizon: f64,
    /// The number of equally spaced dates on which paths are watched, unless that is continuously.
    dates: Option<u64>,
    /// The error of the process's own sampler, unless that is exact.
    pub(crate) approximation: Option<Approximation>,
    laws: SharedLaws,
    /// Under a tilt, paths are weighted.
    pub(crate) tilt: Option<&'a Tilt>,
    /// If paths have several links. It then takes the place of the process and the dates.
    pub(crate) chain: Option<Arc<Chained<'a>>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EndOfSticks {
    /// The depth that leaves no bias.
    pub(crate) depth: u32,
    /// Of a path that may go that deep.
    pub(crate) mean_increments: f64,
}

/// How paths are drawn and evaluated. It changes a term's variance, and its mean only by the
/// error of tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sampling {
    pub(crate) smoothing: Smoothing,
    /// Whether scrambled Sobol points take the place of random numbers.
    pub(crate) sobol: bool,
}

/// What payoffs integrate in closed form, where they can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Smoothing {
    None,
    /// The normals, given the clocks.
    Normals,
    /// The whole law of a face, from tables that also draw the increments.
    Tables,
}

impl Sampling {
    pub(crate) const PLAIN: Self = Self { smoothing: Smoothing::None, sobol: false };
}

impl<'a> Paths<'a> {
    pub(crate) fn new(process: &'a dyn Process, horizon: f64) -> Result<Self, ParameterError> {
        Sampler::new(process, horizon, 0)?;
        let approximation = process.approximation(horizon)?;
        Ok(Self {
            process,
            horizon,
            dates: None,
            approximation,
            laws: SharedLaws::default(),
            tilt: None,
            chain: None,
        })
    }

    pub(crate) fn on_dates(self, count: u64) -> Result<Self, ParameterError> {
        let paths = Self { dates: Some(count), ..self };
        paths.with_sticks(0)?;
        Ok(paths)
    }

    /// The same process and monitoring up to another horizon, whose tables `laws` are.
    pub(crate) fn until(&self, horizon: f64, laws: SharedLaws) -> Result<Self, ParameterError> {
        Ok(Self { dates: self.dates, laws, ..Self::new(self.process, horizon)? })
    }

    pub(crate) fn tilted(&self, tilt: &'a Tilt) -> Result<Self, ParameterError> {
        let errors = [self.approximation, tilt.process().approximation(self.horizon)?];
        let approximation = errors.into_iter().flatten().reduce(|a, b| a + b);
        let paths = Self { tilt: Some(tilt), approximation, ..self.clone() };
        paths.with_sticks(0)?;
        Ok(paths)
    }

    pub(crate) fn dates(&self) -> Option<u64> {
        self.dates
    }

    fn with_sticks(&self, sticks: u32) -> Result<Sampler<'a>, ParameterError> {
        let mut sampler = Sampler::new(self.process, self.horizon, sticks)?;
        if let Some(tilt) = self.tilt {
            sampler = sampler.tilted(tilt)?;
        }
        self.dates.map_or(Ok(sampler), |count| sampler.on_dates(count))
    }

    /// Where the sticks run out, as they do on dates.
    pub(crate) fn end_of_sticks(&self) -> Option<EndOfSticks> {
        if let Some(chain) = &self.chain {
            return chain.end_of_sticks;
        }
        self.dates?;
        let exact = self.with_sticks(0).ok()?.exact()?;
        Some(EndOfSticks { depth: exact.sticks(), mean_increments: exact.mean_increments() })
    }

    pub(crate) fn sampler(
        &self,
        quantity: Quantity,
        sampling: Sampling,
    ) -> Result<Sampler<'_>, EstimateError> {
        let plain = self.with_sticks(quantity.sticks())?;
        let sampler = match sampling.smoothing {
            Smoothing::None => plain,
            Smoothing::Normals => plain.keeping_conditional_laws(),
            Smoothing::Tables => {
                plain.with_tables(self.laws().ok_or_else(EstimateError::foreign_task)?)?
            }
        };
        match quantity {
            Quantity::Bridge => sampler.exact().ok_or_else(EstimateError::foreign_task),
            Quantity::Difference { coarse, .. } => Ok(sampler.with_coarse_level(coarse)),
            Quantity::Level(_) | Quantity::Survey { .. } => Ok(sampler),
        }
    }

    /// The tables of the process, if it has any and paths are not chained. The first call takes
    /// some milliseconds.
    pub(crate) fn laws(&self) -> Option<&FaceLaws> {
        if self.chain.is_some() {
            return None;
        }
        self.laws.get_or_init(|| FaceLaws::new(self.law()?, self.horizon).ok()).as_ref()
    }

    /// Whether the process is known to have jumps, but only finitely many.
    pub(crate) fn is_jump_diffusion(&self) -> bool {
        let triplet = self.law().and_then(|law| law.triplet());
        triplet.is_some_and(|triplet| {
            !triplet.jumps.is_empty() && triplet.jumps.iter().all(|jumps| jumps.is_finite())
        })
    }

    /// Whether [`Quantity::Bridge`] can be drawn.
    pub(crate) fn have_exact_bridge(&self) -> bool {
        if let Some(chain) = &self.chain {
            return chain.has_exact_bridge();
        }
        self.dates.is_none() && self.sampler(Quantity::Bridge, Sampling::PLAIN).is_ok()
    }

    pub(crate) fn law(&self) -> Option<&dyn Characteristics> {
        self.chain.as_ref().map_or_else(|| self.process.characteristics(), |chain| chain.law())
    }

    /// The cumulant of X_T of this order, if it is known: 1 is the mean and 2 the variance.
    pub(crate) fn cumulant(&self, order: u32) -> Option<f64> {
        let cumulant = self.law()?.cumulant(order)? * self.horizon;
        cumulant.is_finite().then_some(cumulant)
    }

    /// ln E exp(u X_T), if it is known and finite.
    pub(crate) fn exponent(&self, u: f64) -> Option<f64> {
        let exponent = self.law()?.exponent(u) * self.horizon;
        exponent.is_finite().then_some(exponent)
    }

    /// The horizon over the process's own time scale, if that is known. The time scale is
    /// variance/drift²: beyond it the drift outruns the noise, and the path is nearly a line.
    pub(crate) fn horizon_in_time_scales(&self) -> Option<f64> {
        let (mean, variance) = (self.cumulant(1)?, self.cumulant(2)?);
        (variance > 0.0).then(|| mean * mean / variance)
    }

    /// The mean number of jumps on a path that are drawn one by one.
    pub(crate) fn single_jumps(&self) -> f64 {
        if let Some(chain) = &self.chain {
            return chain.schedule.single_jumps();
        }
        self.process.single_jump_rate() * self.horizon
    }
}
