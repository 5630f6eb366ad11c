//! Lookback and hindsight options whose extremum is taken over a window.

use stickbreak_core::{Calendar, ChainBlock, Triplet};
use stickbreak_increments::{Allowed, ParameterError, Side};

use crate::payment::Payment;
use crate::record::Record;
use crate::terms::{RecordTerms, Window};
use crate::vanilla::Vanilla;
use crate::{Growth, OptionType, OverPeriods, Payoff, PeriodPayoff, Profile, Terms};

/// A [`Lookback`](crate::Lookback) or a [`Hindsight`](crate::Hindsight) whose extremum is taken
/// over a window, from their `within`. It pays no less than 0.
#[derive(Clone, Copy, Debug)]
pub struct Windowed {
    record: RecordTerms,
    /// The option on the record. A lookback has none.
    option: Option<Vanilla>,
    /// The X of the record at the start, which is infinite if there is none yet.
    standing: f64,
}

impl Windowed {
    pub(crate) fn new(
        record: RecordTerms,
        option: Option<(OptionType, f64)>,
    ) -> Result<Self, ParameterError> {
        let (market, sign) = (record.market, record.side.sign());
        let standing = match record.running_extremum {
            _ if record.window.from == 0.0 => sign * Record::of_terms(&record)?.distance,
            // The spot is no fixing, so it may lie beyond the record.
            Some(price) => market.log_return(Allowed::POSITIVE.check("running_extremum", price)?),
            None => -sign * f64::INFINITY,
        };
        let option = option.map(|(option, strike)| Vanilla::new(&market, option, strike));
        Ok(Self { record, option: option.transpose()?, standing })
    }

    /// The same, with the window that a user asks for.
    pub(crate) fn within(
        record: RecordTerms,
        option: Option<(OptionType, f64)>,
        window: Window,
    ) -> Result<Self, ParameterError> {
        if let Some(price) = record.running_extremum.filter(|_| window.from > 0.0) {
            let allowed = format!("left out, as the window opens only at {}", window.from);
            return Err(ParameterError::new("running_extremum", price, allowed));
        }
        Self::new(RecordTerms { window, ..record }, option)
    }

    /// The further of two values of X.
    fn further(&self, a: f64, b: f64) -> f64 {
        if self.record.side == Side::Up { a.max(b) } else { a.min(b) }
    }

    fn paid(&self, position: f64, extremum: f64) -> f64 {
        if let Some(option) = self.option {
            return Payment::Option(option).paid(extremum);
        }
        let gap = self.record.side.sign() * (libm::exp(extremum) - libm::exp(position));
        self.record.market.spot * gap.max(0.0)
    }
}

impl Payoff for Windowed {
    /// The value on a path of one period, all of which is watched.
    fn value(&self, path: Triplet) -> f64 {
        self.paid(path.position, self.further(self.standing, path.extremum))
    }

    fn profile(&self) -> Profile {
        let RecordTerms { market, side, .. } = self.record;
        let standing = market.spot * libm::exp(self.standing);
        let (low, high) =
            if side == Side::Up { (standing, f64::INFINITY) } else { (0.0, standing) };
        let most = self.option.map_or(f64::INFINITY, |option| option.most(low, high));
        let growth = if most < f64::INFINITY {
            Growth::Bounded { low: 0.0, high: most }
        } else {
            Growth::Exponential { offset: low, constant: market.spot }
        };
        let monotone = match self.option.map(|option| option.option) {
            Some(OptionType::Call) => side,
            Some(OptionType::Put) => side.opposite(),
            None => Side::Up,
        };
        // Where the payment bends, as distances from 0 towards the record's side.
        let bends = self.option.map(|option| option.log_strike).into_iter().chain([self.standing]);
        let bends = bends.map(|bend| side.sign() * bend);
        Profile {
            rate: market.rate,
            growth: Some(growth),
            monotone: Some(monotone),
            uses_position: self.option.is_none(),
            scale: most.min(market.spot),
            range: [self.option.map_or(0.0, |option| option.least(low, high)), most],
            extremum_breaks: bends.filter(|bend| *bend > 0.0 && bend.is_finite()).collect(),
            needs_periods: true,
            ..Profile::new(side)
        }
    }

    fn over_periods(&self, calendar: &Calendar) -> OverPeriods<'_> {
        let [from, until] = self.record.window.ends(calendar.horizon())?;
        let is_watched = from <= until && calendar.watches(from, until);
        if !is_watched && self.standing.is_infinite() {
            let allowed = format!("such that a date lies from there to {until}");
            return Err(ParameterError::new("window", from, allowed));
        }
        let ends = if is_watched { [from, until] } else { [0.0; 2] };
        Ok(Some(Box::new(OnCalendar { payoff: *self, ends })))
    }

    fn terms(&self) -> Option<Terms> {
        let record = self.record;
        Some(match self.option {
            Some(Vanilla { option, strike, .. }) => Terms::Hindsight { record, option, strike },
            None => Terms::Lookback { record },
        })
    }
}

struct OnCalendar {
    payoff: Windowed,
    /// The links between these times are watched.
    ends: [f64; 2],
}

impl PeriodPayoff for OnCalendar {
    fn profile(&self) -> Profile {
        self.payoff.profile()
    }

    fn cuts(&self) -> Vec<f64> {
        self.ends.to_vec()
    }

    fn values(&self, paths: &ChainBlock, out: &mut [f64]) {
        let (payoff, links) = (&self.payoff, paths.links());
        let [first, last] = self.ends.map(|time| paths.knot_at(time));
        // `out` holds each path's record until the end. That of the spot is in `standing`.
        out.fill(payoff.standing);
        for knot in first.max(1)..=last {
            let link = knot - 1;
            if let Some(inside) = paths.inside(link).filter(|_| link >= first) {
                let reaches = inside.on(payoff.record.side).extrema();
                for ((record, start), reach) in
                    out.iter_mut().zip(paths.positions(link)).zip(reaches)
                {
                    *record = payoff.further(*record, start + reach);
                }
            } else if links[link].is_end_watched {
                for (record, &end) in out.iter_mut().zip(paths.positions(knot)) {
                    *record = payoff.further(*record, end);
                }
            }
        }
        for (record, &position) in out.iter_mut().zip(paths.positions(links.len())) {
            *record = payoff.paid(position, *record);
        }
    }
}
