//! Paths of several links: periods with their own processes, listed dates, or payoffs that cut them.

use stickbreak_core::{Chain, Needs, Sampler, Schedule};
use stickbreak_increments::{Approximation, Characteristics, ParameterError, Side, Tail};

use crate::EstimateError;
use crate::quantity::Quantity;

#[derive(Clone, Debug)]
pub(crate) struct Chained<'a> {
    pub(crate) schedule: Schedule<'a>,
    needs: Needs,
    /// With nothing split. Splitting only makes the sticks run out sooner.
    pub(super) end_of_sticks: Option<EndOfSticks>,
    /// The heaviest upwards and downwards, if each period's law is known.
    tails: Option<[Tail; 2]>,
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EndOfSticks {
    /// The depth that leaves no bias.
    pub(crate) depth: u32,
    /// Of a path that may go that deep.
    pub(crate) mean_increments: f64,
}

impl<'a> Chained<'a> {
    pub(super) fn new(schedule: &Schedule<'a>, needs: Needs) -> Result<Self, ParameterError> {
        let laws = schedule.periods().iter().map(|period| period.process.characteristics());
        let tails = laws.collect::<Option<Vec<_>>>().map(|laws| {
            [Side::Up, Side::Down].map(|side| heaviest(laws.iter().map(|law| law.tail(side))))
        });
        let mut chained = Self { schedule: schedule.clone(), needs, end_of_sticks: None, tails };
        chained.end_of_sticks = chained.end_of_sticks_in(1)?;
        Ok(chained)
    }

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
    pub(super) fn approximation(
        &self,
        pieces: u32,
    ) -> Result<Option<Approximation>, ParameterError> {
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

    /// The law of a Lévy process whose position at the horizon has the same law as the path's.
    pub(super) fn law(&self) -> Option<&dyn Characteristics> {
        if let [only] = self.schedule.periods() {
            return only.process.characteristics();
        }
        self.tails.map(|_| self as &dyn Characteristics)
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

    fn can_jump(&self, side: Side) -> bool {
        self.laws().any(|(law, _)| law.can_jump(side))
    }

    fn tail(&self, side: Side) -> Tail {
        self.tails.map_or(Tail::LIGHT, |[up, down]| if side == Side::Up { up } else { down })
    }
}

fn heaviest(tails: impl Iterator<Item = Tail>) -> Tail {
    let lightness = |tail: Tail| {
        let limit = tail.exponential_limit();
        (tail.moment_limit(), limit, tail.has_exponential_moment(limit))
    };
    tails.fold(Tail::LIGHT, |a, b| if lightness(b) < lightness(a) { b } else { a })
}
