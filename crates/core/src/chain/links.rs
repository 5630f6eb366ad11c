//! Cuts a schedule into links, each of which one sampler can draw.

use super::Needs;
use crate::calendar::is_same_time;
use crate::{Calendar, Schedule};

/// A run of fewer equal steps is drawn step by step: its sticks would save less than they cost.
const SHORTEST_RUN: u64 = 3;
/// Keeps rounding from adding a piece.
const SLACK: f64 = 1e-9;

/// A stretch of a path with one process and one way of being watched.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// When it starts.
    pub from: f64,
    /// When it ends.
    pub until: f64,
    /// Whether the path is watched at that end.
    pub is_end_watched: bool,
    pub(super) inside: Inside,
    /// Its place among the schedule's periods.
    pub period: usize,
}

/// How a link is watched between its ends. If it is at all, both ends are watched too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Inside {
    Unwatched,
    Continuous,
    /// On the dates that divide it into this many equal steps.
    Steps(u64),
}

pub(super) fn links(schedule: &Schedule<'_>, needs: &Needs, pieces: u32) -> Vec<Link> {
    let (calendar, split_length) = (schedule.calendar(), needs.split.length());
    let mut cutter = Cutter { calendar, links: Vec::new(), period: 0, pieces_per_time: 0.0 };
    let mut cuts = needs.cuts.iter().copied().peekable();
    for (index, period) in schedule.periods().iter().enumerate() {
        cutter.period = index;
        let within = std::iter::from_fn(|| cuts.next_if(|&cut| cut < period.until));
        for until in within.chain([period.until]) {
            if is_same_time(cutter.now(), until) {
                continue;
            }
            let middle = cutter.now().midpoint(until);
            cutter.pieces_per_time =
                if needs.split.contains(middle) { f64::from(pieces) / split_length } else { 0.0 };
            if !needs.watched.contains(middle) {
                cutter.push(until, Inside::Unwatched);
            } else if calendar.is_continuous() {
                cutter.watch_continuously(until);
            } else {
                cutter.watch_dates(until);
            }
        }
    }
    cutter.links
}

struct Cutter<'a> {
    calendar: &'a Calendar,
    links: Vec<Link>,
    period: usize,
    /// How finely the present stretch is to be split.
    pieces_per_time: f64,
}

impl Cutter<'_> {
    fn now(&self) -> f64 {
        self.links.last().map_or(0.0, |link| link.until)
    }

    fn push(&mut self, until: f64, inside: Inside) {
        let is_end_watched = self.calendar.watches(until, until);
        let link = Link { from: self.now(), until, is_end_watched, inside, period: self.period };
        self.links.push(link);
    }

    fn pieces_until(&self, until: f64) -> u64 {
        let pieces = (self.pieces_per_time * (until - self.now()) - SLACK).ceil();
        // A stretch of 1e-320 has no finite density of pieces.
        if pieces.is_finite() { (pieces as u64).max(1) } else { 1 }
    }

    fn watch_continuously(&mut self, until: f64) {
        let (from, pieces) = (self.now(), self.pieces_until(until));
        for piece in 1..pieces {
            let end = from + (until - from) * (piece as f64 / pieces as f64);
            self.push(end.min(until), Inside::Continuous);
        }
        self.push(until, Inside::Continuous);
    }

    fn watch_dates(&mut self, until: f64) {
        let calendar = self.calendar;
        let (mut date, last) = (calendar.dates_until(self.now()), calendar.dates_until(until));
        // A run counts its start. That may be no date, or one on which another barrier applies.
        if date < last && !self.links.is_empty() {
            date += 1;
            self.push(calendar.date(date), Inside::Unwatched);
        }
        while date < last {
            let end = calendar.end_of_run(date, last);
            self.push_run(date, end);
            date = end;
        }
        if !is_same_time(self.now(), until) {
            self.push(until, Inside::Unwatched);
        }
    }

    /// The equal steps from the date with the number `first` to that with the number `last`.
    fn push_run(&mut self, first: u64, last: u64) {
        let (steps, wanted) = (last - first, self.pieces_until(self.calendar.date(last)));
        let pieces = if steps < SHORTEST_RUN * wanted { steps } else { wanted };
        let mut date = first;
        for left in (1..=pieces).rev() {
            let length = (last - date) / left;
            date += length;
            let inside = if length == 1 { Inside::Unwatched } else { Inside::Steps(length) };
            self.push(self.calendar.date(date), inside);
        }
    }
}

#[cfg(test)]
mod tests {
    use stickbreak_increments::Brownian;

    use super::Inside::{Continuous, Steps, Unwatched};
    use super::*;
    use crate::Period;

    fn shape(schedule: &Schedule<'_>, needs: &Needs, pieces: u32) -> Vec<(f64, Inside, bool)> {
        let links = links(schedule, needs, pieces);
        links.iter().map(|link| (link.until, link.inside, link.is_end_watched)).collect()
    }

    #[test]
    fn a_period_may_end_between_two_dates() {
        let process = &Brownian::new(1.0).unwrap();
        let periods = [4.5, 10.0].map(|until| Period { until, process });
        let schedule = Schedule::new(&periods).unwrap().on_dates(10).unwrap();
        assert_eq!(
            shape(&schedule, &Needs::new(Vec::new(), &[[0.0, 10.0]], &[]), 1),
            [
                (4.0, Steps(4), true),
                (4.5, Unwatched, false),
                (5.0, Unwatched, true),
                (10.0, Steps(5), true)
            ]
        );
    }

    #[test]
    fn listed_dates_keep_their_runs_of_equal_steps() {
        let process = &Brownian::new(1.0).unwrap();
        let dates = [0.1, 0.2, 0.3, 0.4, 0.7, 0.8, 0.9, 1.0];
        let schedule = Schedule::new(&[Period { until: 1.5, process }]).unwrap();
        let needs = Needs::new(Vec::new(), &[[0.0, 1.5]], &[]);
        assert_eq!(
            shape(&schedule.on_listed_dates(&dates).unwrap(), &needs, 1),
            [
                (0.4, Steps(4), true),
                (0.7, Unwatched, true),
                (1.0, Steps(3), true),
                (1.5, Unwatched, false)
            ]
        );
    }

    #[test]
    fn only_a_window_is_watched_and_split() {
        let process = &Brownian::new(1.0).unwrap();
        let schedule = Schedule::new(&[Period { until: 4.0, process }]).unwrap();
        assert_eq!(
            shape(&schedule, &Needs::new(Vec::new(), &[], &[[1.0, 2.0]]), 2),
            [
                (1.0, Unwatched, true),
                (1.5, Continuous, true),
                (2.0, Continuous, true),
                (4.0, Unwatched, true)
            ]
        );
    }
}
