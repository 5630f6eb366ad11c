//! Paths of several links: periods with their own processes, listed dates, or payoffs that cut them.

use std::sync::Arc;

use stickbreak_core::{Chain, Needs, Sampler, Schedule};
use stickbreak_increments::{
    Approximation, Characteristics, LevyTriplet, ParameterError, Side, Tail,
};

use super::{EndOfSticks, Paths};
use crate::EstimateError;
use crate::execution::Quantity;

#[derive(Clone, Debug)]
pub(crate) struct Chained<'a> {
    pub(crate) schedule: Schedule<'a>,
    needs: Needs,
    /// With nothing split. Splitting only makes the sticks run out sooner.
    pub(super) end_of_sticks: Option<EndOfSticks>,
}

/// How many links of each kind a path has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Links {
    pub(crate) of_one_increment: f64,
    pub(crate) of_sticks: f64,
}

impl Links {
    /// Of a path that is not chained.
    pub(crate) const ONE: Self = Self { of_one_increment: 0.0, of_sticks: 1.0 };

    pub(crate) fn of(chain: &Chain<'_>) -> Self {
        let of_sticks = chain.samplers().count() as f64;
        Self { of_one_increment: chain.links().len() as f64 - of_sticks, of_sticks }
    }
}

impl<'a> Paths<'a> {
    pub(crate) fn chained(schedule: &Schedule<'a>, needs: Needs) -> Result<Self, ParameterError> {
        let mut chained = Chained { schedule: schedule.clone(), needs, end_of_sticks: None };
        chained.end_of_sticks = chained.end_of_sticks_in(1)?;
        let whole = Self::new(schedule.periods()[0].process, 0.0)?;
        let approximation = chained.approximation(1)?;
        Ok(Self {
            approximation,
            horizon: schedule.calendar().horizon(),
            chain: Some(Arc::new(chained)),
            ..whole
        })
    }

    /// Makes the sticks of chained paths run out no sooner than those of a bumped copy.
    pub(crate) fn go_as_deep_as(&mut self, copy: &Paths<'_>) {
        let own = self.chain.as_mut().and_then(|chain| Arc::make_mut(chain).end_of_sticks.as_mut());
        if let Some((own, other)) = own.zip(copy.end_of_sticks()) {
            own.depth = own.depth.max(other.depth);
        }
    }

    /// The error of the samplers with this many pieces, unless each is exact.
    pub(crate) fn approximation_in(
        &self,
        pieces: u32,
    ) -> Result<Option<Approximation>, ParameterError> {
        self.chain.as_ref().map_or(Ok(self.approximation), |chain| chain.approximation(pieces))
    }

    /// The triplet of each period that has one, and the time for which it runs.
    pub(crate) fn triplets(&self) -> Vec<(LevyTriplet, f64)> {
        let periods = match &self.chain {
            Some(chain) => chain.schedule.durations().collect(),
            None => vec![(self.process, self.horizon)],
        };
        let known = periods.into_iter().filter_map(|(process, duration)| {
            Some((process.characteristics()?.triplet()?, duration))
        });
        known.collect()
    }
}

impl<'a> Chained<'a> {
    /// The chain in which what lies between two barriers is split into this many pieces.
    pub(crate) fn in_pieces(&self, pieces: u32, sticks: u32) -> Result<Chain<'a>, ParameterError> {
        Chain::new(&self.schedule, &self.needs, pieces, sticks)
    }

    pub(crate) fn sampler(
        &self,
        quantity: Quantity,
        pieces: u32,
    ) -> Result<Chain<'a>, EstimateError> {
        let chain = self.in_pieces(pieces, quantity.sticks())?;
        match quantity {
            Quantity::Bridge => chain.exact().ok_or_else(EstimateError::foreign_task),
            Quantity::Difference { coarse, .. } => Ok(chain.with_coarse_level(coarse)),
            Quantity::Survey { .. } => Ok(chain.keeping_faces()),
            Quantity::Level(_) => Ok(chain),
        }
    }

    /// Where the sticks run out in every link, and the mean increments of a link that has sticks.
    pub(crate) fn end_of_sticks_in(
        &self,
        pieces: u32,
    ) -> Result<Option<EndOfSticks>, ParameterError> {
        let chain = self.in_pieces(pieces, 0)?;
        let with_sticks = Links::of(&chain).of_sticks;
        if with_sticks > 0.0 && self.schedule.calendar().is_continuous() {
            return Ok(None);
        }
        Ok(chain.exact().map(|exact| EndOfSticks {
            depth: exact.samplers().map(Sampler::sticks).max().unwrap_or(0),
            mean_increments: exact.samplers().map(Sampler::mean_increments).sum::<f64>()
                / with_sticks.max(1.0),
        }))
    }

    /// The errors of all links' samplers, unless each is exact. They count twice, since a double
    /// barrier's values spread over twice its range.
    fn approximation(&self, pieces: u32) -> Result<Option<Approximation>, ParameterError> {
        let (periods, mut total) = (self.schedule.periods(), None::<Approximation>);
        for link in self.in_pieces(pieces, 0)?.links() {
            if let Some(error) =
                periods[link.period].process.approximation(link.until - link.from)?
            {
                total = Some(total.unwrap_or_default() + error + error);
            }
        }
        Ok(total)
    }

    pub(super) fn has_exact_bridge(&self) -> bool {
        self.end_of_sticks.is_none() && self.sampler(Quantity::Bridge, 1).is_ok()
    }

    /// The law of a Lévy process whose position at the horizon has the same law as the path's.
    pub(super) fn law(&self) -> Option<&dyn Characteristics> {
        if let [only] = self.schedule.periods() {
            return only.process.characteristics();
        }
        let periods = self.schedule.periods();
        periods.iter().all(|period| period.process.characteristics().is_some()).then_some(self)
    }

    /// The greatest ln E exp(u X_t) up to the horizon, if each period's law is known.
    pub(crate) fn peak_exponent(&self, u: f64) -> f64 {
        let (mut exponent, mut peak) = (0.0, 0.0);
        for (law, duration) in self.laws() {
            exponent += law.exponent(u) * duration;
            peak = exponent.max(peak);
        }
        peak
    }

    fn laws(&self) -> impl Iterator<Item = (&'a dyn Characteristics, f64)> {
        let periods = self.schedule.durations();
        periods.filter_map(|(process, duration)| Some((process.characteristics()?, duration)))
    }

    fn share(&self, duration: f64) -> f64 {
        duration / self.schedule.calendar().horizon()
    }
}

/// The mean over the periods. It says nothing of the way to the horizon, so it has no triplet.
impl Characteristics for Chained<'_> {
    fn exponent(&self, u: f64) -> f64 {
        self.laws().map(|(law, duration)| law.exponent(u) * self.share(duration)).sum()
    }

    fn cumulant(&self, order: u32) -> Option<f64> {
        self.laws().map(|(law, duration)| Some(law.cumulant(order)? * self.share(duration))).sum()
    }

    fn tail(&self, side: Side) -> Tail {
        let lightness = |tail: Tail| {
            let limit = tail.exponential_limit();
            (tail.moment_limit(), limit, tail.has_exponential_moment(limit))
        };
        let heavier = |a: Tail, b: Tail| if lightness(b) < lightness(a) { b } else { a };
        self.laws().map(|(law, _)| law.tail(side)).fold(Tail::LIGHT, heavier)
    }
}
