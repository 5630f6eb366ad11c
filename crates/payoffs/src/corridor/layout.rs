//! Which barriers apply when.

use stickbreak_increments::Side;

use crate::passage::distance;
use crate::terms::BarrierTerms;

/// The barriers after `from` and up to `until`. The first stretch includes its start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub(super) from: f64,
    pub(super) until: f64,
    pub(super) room: Room,
}

/// The values of X that pass no barrier, ends included. An end may be infinite.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Room {
    pub(super) const ALL: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    pub(super) fn distance(self, side: Side) -> f64 {
        if side == Side::Up { self.upper } else { -self.lower }
    }

    #[inline(always)]
    pub(super) fn excludes(self, x: f64) -> bool {
        (x > self.upper) | (x < self.lower)
    }
}

/// The barriers of each step, as far as it lies in the window.
pub(super) fn stretches(terms: &BarrierTerms, from: f64, until: f64) -> Vec<Stretch> {
    let mut starts = Vec::from_iter(terms.lower.iter().chain(&terms.upper).map(|step| step.after));
    starts.sort_by(f64::total_cmp);
    starts.dedup();
    let reach = |side: Side, start: f64| {
        let steps = terms.steps(side);
        let step = steps[..steps.partition_point(|step| step.after <= start)].last();
        step.map_or(f64::INFINITY, |step| distance(terms.market.as_ref(), side, step.level))
    };
    let ends = starts.iter().copied().skip(1).chain([f64::INFINITY]);
    let steps = starts.iter().copied().zip(ends);
    let within = steps.filter(|&(start, end)| end >= from && (start < until || start == 0.0));
    let stretch = |(start, end): (f64, f64)| Stretch {
        from: start.max(from),
        until: end.min(until),
        room: Room { lower: -reach(Side::Down, start), upper: reach(Side::Up, start) },
    };
    within.map(stretch).collect()
}
