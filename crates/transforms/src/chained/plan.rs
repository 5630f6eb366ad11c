//! A case's life as a list of steps: free moves, dates, and runs that are watched throughout.

use stickbreak_payoffs::terms::{Step as LevelStep, Window};

use super::dates::{Dates, is_same};
use crate::case::{Case, Stretch};
use crate::method::Reason;

/// From this many equal dates on, factorising costs less than going date by date.
const SHORTEST_RUN: u64 = 150;

/// The most dates that are taken one by one. Every list that a book may have fits.
const MOST_DATES: usize = 100_000;

/// What is watched, in values of X. Pairs are for the lower barrier and the upper one.
pub(super) struct Watch {
    pub(super) window: Window,
    pub(super) levels: [Vec<LevelStep>; 2],
    /// What a hit pays, discounted from the expiry unless it is paid at the hit.
    pub(super) cash: [f64; 2],
    pub(super) is_paid_at_hit: bool,
}

/// The barriers that apply, of which either may be infinite, and today's worth of a hit of each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corridor {
    pub(super) levels: [f64; 2],
    pub(super) cash: [f64; 2],
}

/// Some time within one stretch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) stretch: usize,
    pub(super) length: f64,
}

/// A span that is watched at both ends, and between them all the time or on equal dates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) span: Span,
    /// Its cash is for a hit at the later end.
    pub(super) corridor: Corridor,
    /// The rate by which an earlier hit is worth more.
    pub(super) interest: f64,
    /// The number of equal steps.
    pub(super) dates: Option<u64>,
}

/// Each reads the same backwards in time.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Free(Span),
    Date(Corridor),
    Run(Run),
}

impl Step {
    pub(super) fn is_free(&self) -> bool {
        matches!(self, Self::Free(_))
    }

    pub(super) fn corridor_mut(&mut self) -> Option<&mut Corridor> {
        match self {
            Self::Free(_) => None,
            Self::Date(corridor) | Self::Run(Run { corridor, .. }) => Some(corridor),
        }
    }
}

/// The steps after the start. `drifts` are those that move the levels, with which no run can cope.
pub(super) fn steps(case: &Case<'_>, watch: &Watch, drifts: &[f64]) -> Result<Vec<Step>, Reason> {
    let [from, until] = [watch.window.from, watch.window.until.min(case.expiry)];
    let dates = Dates::of(case);
    let mut breaks = Vec::from_iter(watch.levels.iter().flatten().map(|step| step.after));
    if dates.is_none() {
        breaks.extend([from, until]);
    }
    breaks.sort_by(f64::total_cmp);

    let mut planner = Planner { watch, steps: Vec::new(), now: 0.0, accrued: 0.0, dates_taken: 0 };
    for (number, stretch) in case.stretches().enumerate() {
        let first = breaks.partition_point(|&time| time <= stretch.from);
        let inside = breaks[first..].iter().take_while(|&&time| time < stretch.until);
        let mut start = stretch.from;
        for &end in inside.chain([&stretch.until]) {
            let piece = Piece { number, stretch, start, end, has_drift: drifts[number] != 0.0 };
            match &dates {
                Some(dates) => {
                    planner.on_dates(&piece, dates, dates.numbers_within(from, until))?
                }
                None => planner.continuously(&piece, from, until),
            }
            planner.advance(&piece, end);
            start = end;
        }
        planner.accrued += stretch.rate * stretch.length();
    }
    Ok(planner.steps)
}

/// A part of a stretch in which the barriers stand still.
struct Piece<'a> {
    number: usize,
    stretch: Stretch<'a>,
    start: f64,
    end: f64,
    has_drift: bool,
}

struct Planner<'a> {
    watch: &'a Watch,
    steps: Vec<Step>,
    now: f64,
    /// The integral of the rate up to the stretch's start.
    accrued: f64,
    dates_taken: usize,
}

impl Planner<'_> {
    fn continuously(&mut self, piece: &Piece<'_>, from: f64, until: f64) {
        if from > until || piece.start == piece.end {
            return;
        }
        if piece.start >= from && piece.end <= until && !is_same(piece.start, piece.end) {
            self.run(piece, piece.end, None);
        }
        // At the time of a step the earlier level applies, even if the window opens only then.
        let steps_then = |step: &LevelStep| is_same(step.after, from);
        if piece.end == from
            && (is_same(from, until) || self.watch.levels.iter().flatten().any(steps_then))
        {
            self.date(piece, from);
        }
    }

    fn on_dates(
        &mut self,
        piece: &Piece<'_>,
        dates: &Dates<'_>,
        [first, last]: [u64; 2],
    ) -> Result<(), Reason> {
        let mut number = first.max(dates.count_until(piece.start) + 1);
        let last = last.min(dates.count_until(piece.end));
        while number <= last {
            // A run stops short of the last date, so that a free move follows it.
            let end = dates.end_of_run(number, last - 1);
            if end - number >= SHORTEST_RUN && !piece.has_drift {
                self.advance(piece, dates.time(number));
                self.run(piece, dates.time(end), Some(end - number));
            } else {
                self.dates_taken = self.dates_taken.saturating_add((end - number + 1) as usize);
                if self.dates_taken > MOST_DATES {
                    return Err(format!(
                        "a model of finite variation with a drift is taken date by date, and on \
                         at most {MOST_DATES} of them"
                    ));
                }
                (number..=end).for_each(|number| self.date(piece, dates.time(number)));
            }
            number = end + 1;
        }
        Ok(())
    }

    fn advance(&mut self, piece: &Piece<'_>, time: f64) {
        if time > self.now && !is_same(time, self.now) {
            self.steps.push(Step::Free(Span { stretch: piece.number, length: time - self.now }));
            self.now = time;
        }
    }

    fn date(&mut self, piece: &Piece<'_>, time: f64) {
        self.advance(piece, time);
        self.steps.push(Step::Date(self.corridor(piece, time)));
    }

    fn run(&mut self, piece: &Piece<'_>, until: f64, dates: Option<u64>) {
        let span = Span { stretch: piece.number, length: until - self.now };
        let interest = if self.watch.is_paid_at_hit { piece.stretch.rate } else { 0.0 };
        let corridor = self.corridor(piece, until);
        self.steps.push(Step::Run(Run { span, corridor, interest, dates }));
        self.now = until;
    }

    fn corridor(&self, piece: &Piece<'_>, time: f64) -> Corridor {
        let level = |steps: &[LevelStep], none: f64| {
            let begun = steps.partition_point(|step| step.after <= piece.start);
            steps[..begun].last().map_or(none, |step| step.level)
        };
        let [lower, upper] = &self.watch.levels;
        let accrued = self.accrued + piece.stretch.rate * (time - piece.stretch.from);
        let discount = if self.watch.is_paid_at_hit { libm::exp(-accrued) } else { 1.0 };
        Corridor {
            levels: [level(lower, f64::NEG_INFINITY), level(upper, f64::INFINITY)],
            cash: self.watch.cash.map(|cash| cash * discount),
        }
    }
}
