//! The highest or lowest price, counting a record from before the start.

use stickbreak_bounds::Regularity;
use stickbreak_core::{Limits, Marginals};
use stickbreak_increments::{Allowed, ParameterError, Side};
use stickbreak_random::{Formula, Real};

use crate::free_face::FreeFace;
use crate::lognormal::Normal;
use crate::terms::{RecordTerms, Window};
use crate::vanilla::Vanilla;
use crate::{Growth, Market, Profile};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) market: Market,
    pub(crate) side: Side,
    /// The record so far, as a price and as a distance of X from 0.
    pub(crate) price: f64,
    pub(crate) distance: f64,
    /// False if the record is just the spot, and follows it.
    is_given: bool,
}

impl Record {
    pub(crate) fn new(market: &Market, side: Side) -> Self {
        Self { market: *market, side, price: market.spot, distance: 0.0, is_given: false }
    }

    pub(crate) fn of_terms(terms: &RecordTerms) -> Result<Self, ParameterError> {
        let fresh = Self::new(&terms.market, terms.side);
        terms.running_extremum.map_or(Ok(fresh), |price| fresh.seasoned(price))
    }

    pub(crate) fn terms(&self) -> RecordTerms {
        let running_extremum = self.is_given.then_some(self.price);
        RecordTerms { market: self.market, side: self.side, running_extremum, window: Window::ALL }
    }

    pub(crate) fn seasoned(self, price: f64) -> Result<Self, ParameterError> {
        Allowed::POSITIVE.check("running_extremum", price)?;
        let distance = self.side.sign() * self.market.log_return(price);
        if distance < 0.0 {
            let (bound, name) =
                if self.side == Side::Up { ("least", "maximum") } else { ("most", "minimum") };
            let allowed =
                format!("at {bound} the spot {}, as it is a running {name}", self.market.spot);
            return Err(ParameterError::new("running_extremum", price, allowed));
        }
        Ok(Self { price, distance, is_given: true, ..self })
    }

    /// The growth of a payoff that is at most the higher of the record and the highest price.
    pub(crate) fn growth(&self) -> Growth {
        let spot = self.market.spot;
        Growth::Exponential { offset: (self.price - spot).max(0.0), constant: spot }
    }

    /// The X of the record, given the path's extremum.
    #[inline(always)]
    pub(crate) fn log_return<R: Real>(&self, extremum: R) -> R {
        extremum.abs().max(self.distance) * self.side.sign()
    }

    /// The mean of an option on the record, when one face is normal and the others give `extremum`.
    #[inline(always)]
    pub(crate) fn mean<R: Real>(&self, option: &Vanilla, extremum: R, face: Normal<R>) -> R {
        let standing = self.log_return(extremum);
        let reach = Normal { mean: extremum + face.mean, ..face };
        let stands = reach.chance_not_beyond(standing, self.side);
        option.value(standing) * stands + option.mean_beyond(reach, standing, self.side)
    }

    /// The same on each path, over the tabulated law of its longest face.
    pub(crate) fn tabulated_means(&self, option: &Vanilla, paths: Marginals<'_>, out: &mut [f64]) {
        let remains = paths.without_longest(self.side, Limits::NONE);
        let face = FreeFace::new(paths.laws(), &remains, out.len());
        let edges = remains
            .extrema
            .map(|extremum| self.side.sign() * (self.distance - extremum.abs()).max(0.0));
        let stands = face.chance(&edges, self.side.opposite());
        let if_broken = face.option_mean(option, &remains.extrema, &edges, self.side);
        let inputs = [&remains.extrema, &stands, &if_broken].map(|column| &column[..out.len()]);
        AddStanding { record: self, option }.map(inputs, [out]);
    }

    /// The profile of a payoff that moves one for one with the record, by at most `cap`.
    pub(crate) fn profile(
        &self,
        growth: Growth,
        monotone: Side,
        cap: f64,
        highest_price: f64,
    ) -> Profile {
        let regularity = if highest_price < f64::INFINITY {
            Regularity::Lipschitz { extremum: highest_price, time: 0.0, cap }
        } else {
            Regularity::LocallyLipschitz { constant: self.market.spot, growth: 1.0 }
        };
        Profile {
            rate: self.market.rate,
            growth: Some(growth),
            regularity: Some(regularity),
            monotone: Some(monotone),
            scale: cap.min(self.market.spot),
            range: [0.0, f64::INFINITY],
            extremum_breaks: Vec::from_iter((self.distance > 0.0).then_some(self.distance)),
            ..Profile::new(self.side)
        }
    }
}

/// Adds the option on the record as it stands, times the chance that the free face leaves it so.
struct AddStanding<'a> {
    record: &'a Record,
    option: &'a Vanilla,
}

impl Formula<3, 1> for AddStanding<'_> {
    #[inline(always)]
    fn apply<R: Real>(&self, [extremum, stands, if_broken]: [R; 3]) -> [R; 1] {
        [self.option.value(self.record.log_return(extremum)) * stands + if_broken]
    }
}
