//! What is drawn. Every sampler of this crate is built here.

mod chained;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use stickbreak_core::{Calendar, Needs, Sampler, Schedule, Tilt};
use stickbreak_increments::{Approximation, Characteristics, LevyTriplet, ParameterError, Process};
use stickbreak_tables::FaceLaws;

pub(crate) use self::chained::{Chained, EndOfSticks, Links};
use crate::EstimateError;
use crate::quantity::Quantity;

/// The jumps of each triplet are tabulated, and then probed for every payoff. Beyond this many
/// periods, laws whose cumulants agree to about a fifth count as one for that.
const MOST_DISTINCT_PERIODS: usize = 16;
const CLASSES_PER_DOUBLING: f64 = 4.0;

/// The tables for one horizon, built by the first task that needs them, wherever it runs.
pub(crate) type SharedLaws = Arc<OnceLock<Option<FaceLaws>>>;

/// The law of a group's paths.
#[derive(Clone, Debug)]
pub(crate) struct Paths<'a> {
    pub(crate) horizon: f64,
    /// The error of the processes' own samplers, unless each is exact.
    pub(crate) approximation: Option<Approximation>,
    pub(crate) shape: Shape<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape<'a> {
    OneLink(OneLink<'a>),
    Chain(Arc<Chained<'a>>),
}

/// Paths of one process. Only these can be tilted or smoothed.
#[derive(Clone, Debug)]
pub(crate) struct OneLink<'a> {
    process: &'a dyn Process,
    horizon: f64,
    /// The number of equally spaced dates on which paths are watched, unless that is continuously.
    dates: Option<u64>,
    /// Under a tilt, paths are weighted.
    tilt: Option<Arc<Tilt>>,
    laws: SharedLaws,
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

impl OneLink<'_> {
    fn with_sticks(&self, sticks: u32) -> Result<Sampler<'_>, ParameterError> {
        let mut sampler = Sampler::new(self.process, self.horizon, sticks)?;
        if let Some(tilt) = &self.tilt {
            sampler = sampler.tilted(tilt)?;
        }
        self.dates.map_or(Ok(sampler), |count| sampler.on_dates(count))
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

    fn laws(&self) -> Option<&FaceLaws> {
        let build = || FaceLaws::new(self.process.characteristics()?, self.horizon).ok();
        self.laws.get_or_init(build).as_ref()
    }
}

impl<'a> Paths<'a> {
    /// Plain paths that are watched continuously.
    #[cfg(test)]
    pub(crate) fn new(process: &'a dyn Process, horizon: f64) -> Result<Self, ParameterError> {
        Self::one_link(process, &Calendar::continuous(horizon), None, SharedLaws::default())
    }

    /// The calendar must be continuous or a count, and `laws` those of its horizon.
    pub(crate) fn one_link(
        process: &'a dyn Process,
        calendar: &Calendar,
        tilt: Option<Arc<Tilt>>,
        laws: SharedLaws,
    ) -> Result<Self, ParameterError> {
        let horizon = calendar.horizon();
        let link = OneLink { process, horizon, dates: calendar.count(), tilt, laws };
        link.with_sticks(0)?;
        let of_tilt = link.tilt.as_ref().map(|tilt| tilt.process().approximation(horizon));
        let errors = [process.approximation(horizon)?, of_tilt.transpose()?.flatten()];
        let approximation = errors.into_iter().flatten().reduce(|a, b| a + b);
        Ok(Self { horizon, approximation, shape: Shape::OneLink(link) })
    }

    pub(crate) fn chained(schedule: &Schedule<'a>, needs: Needs) -> Result<Self, ParameterError> {
        let chained = Chained::new(schedule, needs)?;
        let (horizon, approximation) = (schedule.calendar().horizon(), chained.approximation(1)?);
        Ok(Self { horizon, approximation, shape: Shape::Chain(Arc::new(chained)) })
    }

    fn link(&self) -> Option<&OneLink<'a>> {
        if let Shape::OneLink(link) = &self.shape { Some(link) } else { None }
    }

    pub(crate) fn chain(&self) -> Option<&Chained<'a>> {
        if let Shape::Chain(chain) = &self.shape { Some(chain) } else { None }
    }

    pub(crate) fn is_chained(&self) -> bool {
        self.chain().is_some()
    }

    /// The number of equally spaced dates of one link.
    pub(crate) fn dates(&self) -> Option<u64> {
        self.link()?.dates
    }

    /// When they are watched.
    pub(crate) fn calendar(&self) -> Calendar {
        let of_count = self.dates().and_then(|count| Calendar::of_count(self.horizon, count).ok());
        let of_chain = self.chain().map(|chain| chain.schedule.calendar().clone());
        of_chain.or(of_count).unwrap_or(Calendar::continuous(self.horizon))
    }

    pub(crate) fn first_process(&self) -> &'a dyn Process {
        match &self.shape {
            Shape::OneLink(link) => link.process,
            Shape::Chain(chain) => chain.schedule.periods()[0].process,
        }
    }

    pub(crate) fn tilt(&self) -> Option<&Tilt> {
        self.link()?.tilt.as_deref()
    }

    /// Whether payoffs can integrate the normals of the process.
    pub(crate) fn are_conditionally_normal(&self) -> bool {
        self.link().is_some_and(|link| link.process.is_conditionally_normal())
    }

    /// The tables of one link's process, if it has any. The first call takes some milliseconds.
    pub(crate) fn laws(&self) -> Option<&FaceLaws> {
        self.link()?.laws()
    }

    /// Where the sticks run out, as they do on dates.
    pub(crate) fn end_of_sticks(&self) -> Option<EndOfSticks> {
        match &self.shape {
            Shape::Chain(chain) => chain.end_of_sticks,
            Shape::OneLink(link) => {
                link.dates?;
                let exact = link.with_sticks(0).ok()?.exact()?;
                Some(EndOfSticks {
                    depth: exact.sticks(),
                    mean_increments: exact.mean_increments(),
                })
            }
        }
    }

    /// The error of the samplers with this many pieces, unless each is exact.
    pub(crate) fn approximation_in(
        &self,
        pieces: u32,
    ) -> Result<Option<Approximation>, ParameterError> {
        self.chain().map_or(Ok(self.approximation), |chain| chain.approximation(pieces))
    }

    /// Each period's process, and the time for which it runs.
    fn durations(&self) -> Vec<(&'a dyn Process, f64)> {
        match &self.shape {
            Shape::OneLink(link) => vec![(link.process, self.horizon)],
            Shape::Chain(chain) => chain.schedule.durations().collect(),
        }
    }

    /// The triplet of each period that has one, and the time for which it runs. Among many periods,
    /// the first of those with about the same law stands for them all, with their mean drift.
    pub(crate) fn triplets(&self) -> Vec<(LevyTriplet, f64)> {
        let (periods, mut all) = (self.durations(), Vec::<(LevyTriplet, f64)>::new());
        let mut places = BTreeMap::new();
        for &(process, duration) in &periods {
            let Some(law) = process.characteristics() else { continue };
            let Some(triplet) = law.triplet() else { continue };
            let likeness = likeness(law).filter(|_| periods.len() > MOST_DISTINCT_PERIODS);
            let place = likeness.map_or(all.len(), |key| *places.entry(key).or_insert(all.len()));
            match all.get_mut(place) {
                Some((first, total)) => {
                    *total += duration;
                    first.drift += (triplet.drift - first.drift) * duration / *total;
                }
                None => all.push((triplet, duration)),
            }
        }
        all
    }

    /// The greatest ln E exp(u X_t) up to the horizon, if each period's law is known.
    pub(crate) fn peak_exponent(&self, u: f64) -> f64 {
        let (mut exponent, mut peak) = (0.0, 0.0);
        for (process, duration) in self.durations() {
            exponent += process.characteristics().map_or(0.0, |law| law.exponent(u)) * duration;
            peak = exponent.max(peak);
        }
        peak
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
        self.end_of_sticks().is_none()
            && match &self.shape {
                Shape::OneLink(link) => link.sampler(Quantity::Bridge, Sampling::PLAIN).is_ok(),
                Shape::Chain(chain) => chain.sampler(Quantity::Bridge, 1).is_ok(),
            }
    }

    pub(crate) fn law(&self) -> Option<&dyn Characteristics> {
        match &self.shape {
            Shape::OneLink(link) => link.process.characteristics(),
            Shape::Chain(chain) => chain.law(),
        }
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
        self.durations().iter().map(|(process, time)| process.single_jump_rate() * time).sum()
    }
}

/// A key that is the same for laws whose cumulants beyond the mean are about the same.
fn likeness(law: &dyn Characteristics) -> Option<[(bool, i64); 3]> {
    let class = |order| {
        let cumulant = law.cumulant(order).filter(|cumulant| cumulant.is_finite())?;
        Some((cumulant < 0.0, (CLASSES_PER_DOUBLING * libm::log2(cumulant.abs())).round() as i64))
    };
    Some([class(2)?, class(3)?, class(4)?])
}
