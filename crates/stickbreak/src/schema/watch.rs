//! Windows, step barriers, and the kinds of payoff that have two barriers.

use std::sync::Arc;

use stickbreak_increments::{Allowed, ParameterError, Side};
use stickbreak_payoffs::{Barrier, Crossing, Knock, Payoff, Pays, RebateAt, Touch, Watched};

use super::Asset;
use super::payoffs::{Built, OPTIONS_ON_LAST_PRICE};
use super::periods::{JobPeriod, check_cover, check_until, snapped};
use crate::JobError;
use crate::input::Table;
use crate::limits::MAX_PERIODS;

/// A double barrier is built as its upper one, to which the lower is added.
const KNOCKS: &[(&str, Knock)] = &[("out", Knock::UpAndOut), ("in", Knock::UpAndIn)];
const PAYS: &[(&str, Pays)] = &[("no-touch", Pays::NoTouch), ("expiry", Pays::Expiry)];

/// The times of a job that its payoffs must fit.
#[derive(Clone, Copy)]
pub(super) struct Times<'a> {
    pub(super) horizon: f64,
    pub(super) periods: &'a [JobPeriod],
}

/// How a payoff's table has its barrier watched.
pub(super) struct Watch<'a> {
    times: Times<'a>,
    window: Option<Vec<f64>>,
    /// Empty unless the barrier is a list of steps.
    steps: Result<Vec<Step>, JobError>,
    /// Whether some cash is paid at the hit, so that each period's rate matters.
    is_paid_at_hit: bool,
}

struct Step {
    until: f64,
    level: f64,
}

impl<'a> Watch<'a> {
    pub(super) fn new(times: Times<'a>) -> Self {
        Self { times, window: None, steps: Ok(Vec::new()), is_paid_at_hit: false }
    }

    /// Reads `barrier`, and returns its first level.
    pub(super) fn barrier(&mut self, t: &mut Table<'_>) -> f64 {
        if !t.is_list("barrier") {
            return t.number("barrier");
        }
        let (horizon, mut start) = (self.times.horizon, 0.0);
        let steps = t.tables("barrier", MAX_PERIODS, |t| {
            let (until, level) = (snapped(t.number("until"), horizon), t.number("level"));
            check_until(start, until, horizon)?;
            start = until;
            Ok(Step { until, level: Allowed::POSITIVE.check("level", level)? })
        });
        self.steps =
            steps.and_then(|steps| check_cover(t, "barrier", start, horizon).map(|()| steps));
        self.steps.iter().flatten().next().map_or(f64::NAN, |step| step.level)
    }

    pub(super) fn paid_at_hit(self, is_paid_at_hit: bool) -> Self {
        Self { is_paid_at_hit, ..self }
    }

    /// Reads `window`.
    pub(super) fn window(self, t: &mut Table<'_>) -> Self {
        let mut window = t.times("window", 2..=2, "two times, as in [from, until]");
        if let Some([_, until]) = window.as_deref_mut() {
            *until = snapped(*until, self.times.horizon);
        }
        Self { window, ..self }
    }

    /// The contract as it is if its table asks for nothing more, and else as it is watched.
    pub(super) fn apply<P>(self, contract: Result<P, ParameterError>) -> Built
    where
        P: Payoff + Into<Watched> + 'static,
    {
        let has_steps = self.steps.as_ref().map_err(Clone::clone)?.len() > 1;
        let has_window = self
            .window
            .as_ref()
            .is_some_and(|window| *window != [0.0, self.times.horizon.min(f64::MAX)]);
        if has_steps || has_window || self.has_changing_rates() {
            return self.build(contract?.into());
        }
        Ok(Arc::new(contract?))
    }

    fn has_changing_rates(&self) -> bool {
        let mut neighbours = self.times.periods.array_windows();
        self.is_paid_at_hit && neighbours.any(|[a, b]| a.rate != b.rate)
    }

    fn build(self, mut watched: Watched) -> Built {
        if self.has_changing_rates() {
            let mut start = 0.0;
            for period in self.times.periods {
                watched = watched.with_rate_after(start, period.rate)?;
                start = period.until;
            }
        }
        for [before, step] in self.steps?.array_windows() {
            watched = watched.with_barrier_after(before.until, step.level)?;
        }
        if let Some(&[from, until]) = self.window.as_deref() {
            let horizon = self.times.horizon;
            if let Some(time) =
                [from, until].into_iter().find(|time| !(0.0..=horizon).contains(time))
            {
                let allowed = format!("from 0 to the horizon, {horizon}");
                return Err(ParameterError::new("window", time, allowed).into());
            }
            watched = watched.within(from, until)?;
        }
        Ok(Arc::new(watched))
    }
}

pub(super) fn double_barrier(t: &mut Table<'_>, asset: &Asset, times: Times<'_>) -> Built {
    let (option, knock) = (t.choice("option", OPTIONS_ON_LAST_PRICE), t.choice("knock", KNOCKS));
    let (strike, lower, upper) = (t.number("strike"), t.number("lower"), t.number("upper"));
    let (rebate, watch) = (t.number_or("rebate", 0.0), Watch::new(times).window(t));
    Allowed::POSITIVE.check("upper", upper)?;
    let new = |option| Barrier::new(&asset.market, option, knock, strike, upper);
    let single = option.build(new, Barrier::digital)?.with_rebate(rebate, RebateAt::Expiry)?;
    watch.build(Watched::from(single).with_opposite_barrier(lower)?)
}

pub(super) fn double_touch(t: &mut Table<'_>, asset: &Asset, times: Times<'_>) -> Built {
    let (lower, upper, pays) = (t.number("lower"), t.number("upper"), t.choice("pays", PAYS));
    let watch = Watch::new(times).window(t);
    let single =
        Touch::new(&asset.market, Side::Up, Allowed::POSITIVE.check("upper", upper)?, pays)?;
    watch.build(Watched::from(single).with_opposite_barrier(lower)?)
}

pub(super) fn exit_probability(t: &mut Table<'_>, times: Times<'_>) -> Built {
    let (lower, upper, watch) = (t.number("lower"), t.number("upper"), Watch::new(times).window(t));
    let single = Crossing::new(Side::Up, Allowed::REAL.check("upper", upper)?)?;
    watch.build(Watched::from(single).with_opposite_barrier(lower)?)
}
