//! Some of a description's requests, and the way to draw their paths, as plain data. It travels
//! with each task, so that a remote worker can make the same [`Group`] of it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use stickbreak_core::{Calendar, Schedule};
use stickbreak_increments::ParameterError;
use stickbreak_payoffs::Payoff;

use crate::EstimateError;
use crate::description::{Description, Life, Periods};
use crate::entry::{Entry, needs};
use crate::group::Group;
use crate::paths::Paths;
use crate::probe::{Probe, Subject};
use crate::sensitivities::Bumps;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    /// The place of the life that all items have.
    pub(crate) life: usize,
    /// By rising number.
    pub(crate) items: Vec<Item>,
    pub(crate) periods: Periods,
    /// Where paths end, if the life does not.
    pub(crate) horizon: Option<f64>,
    /// The tilt, if paths have one.
    pub(crate) theta: Option<f64>,
    pub(crate) has_derivatives: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub(crate) struct Item {
    /// The request.
    pub(crate) number: usize,
    /// If given, the item is this function of what the request is a quantile of.
    pub(crate) probe: Option<Probe>,
}

/// Payoffs, each after its number in the user's list.
type Numbered<'a> = Vec<(usize, &'a dyn Payoff)>;

/// For the place of each of the bumps, the items that it holds: their places in the part, and their
/// numbers in its copies.
type Held = BTreeMap<usize, Vec<(usize, usize)>>;

/// What a group or one of its bumped copies is made of.
struct Draft<'a> {
    asked: &'a Description<'a>,
    schedule: Schedule<'a>,
    payoffs: Numbered<'a>,
}

/// The copies of some of a group's payoffs under one parameter's bumps.
struct Copies<'a> {
    bumps: &'a Bumps,
    /// The places of those payoffs in the group, and their numbers in the copies.
    members: Vec<(usize, usize)>,
    drafts: Vec<Draft<'a>>,
}

impl Part {
    /// The requests with these numbers, on plain paths.
    pub(crate) fn new(
        life: usize,
        numbers: impl IntoIterator<Item = usize>,
        periods: Periods,
    ) -> Self {
        let items = numbers.into_iter().map(|number| Item { number, probe: None }).collect();
        Self { life, items, periods, horizon: None, theta: None, has_derivatives: true }
    }

    /// Other items on the same paths.
    pub(crate) fn with_items(&self, items: Vec<Item>) -> Self {
        Self { items, ..*self }
    }

    pub(crate) fn values_only(self) -> Self {
        Self { has_derivatives: false, ..self }
    }

    /// Lends `work` the payoff of each item.
    pub(crate) fn with_payoffs<T>(
        &self,
        asked: &Description<'_>,
        work: impl FnOnce(Numbered<'_>) -> Result<T, EstimateError>,
    ) -> Result<T, EstimateError> {
        let mut found = Vec::new();
        for item in &self.items {
            let request = asked.requests.get(&item.number);
            let payoff = request.ok_or_else(EstimateError::foreign_task)?.payoff;
            let probe = item.probe.map(|probe| Subject::of(payoff).payoff(probe));
            found.push((item.number, payoff, probe.transpose()?));
        }
        let payoffs = found
            .iter()
            .map(|(number, payoff, probe)| (*number, probe.as_deref().unwrap_or(*payoff)));
        work(payoffs.collect())
    }

    /// Lends `work` the group that this part is.
    pub(crate) fn with_group<T>(
        &self,
        asked: &Description<'_>,
        work: impl FnOnce(&Group<'_>) -> Result<T, EstimateError>,
    ) -> Result<T, EstimateError> {
        self.with_payoffs(asked, |payoffs| work(&self.group(asked, payoffs)?))
    }

    pub(crate) fn group<'a>(
        &self,
        asked: &'a Description<'a>,
        payoffs: Numbered<'a>,
    ) -> Result<Group<'a>, EstimateError> {
        let calendar = self.calendar(asked, self.life)?;
        let held = self.held(asked);
        let all_copies = held.keys().map(|&index| &asked.bumped[index]);
        let with_paths = all_copies.filter(|of| of.bumps.moves_paths).flat_map(|of| &of.copies);
        let ends = asked.ends_of_links(self.periods, &Vec::from_iter(with_paths));
        let own = Draft { asked, schedule: asked.schedule(&calendar, &ends)?, payoffs };
        let copies = self.copies(asked, held, &calendar, &ends)?;
        // If one is chained then all are, so that they can share paths or random numbers.
        let mut drafts = copies.iter().flat_map(|copies| &copies.drafts);
        let is_chained = own.needs_chain() || drafts.any(Draft::needs_chain);
        let uncut = |draft: &Draft<'a>| {
            let paths = if is_chained { draft.chain()? } else { draft.one_link(self.theta)? };
            Group::new(paths, draft.payoffs.iter().copied())
        };

        let mut group = uncut(&own)?;
        let mut bumped = Vec::new();
        for Copies { bumps, members, drafts } in copies {
            let copy = |draft: &Draft<'a>| {
                if !bumps.moves_paths {
                    return Group::new(group.paths.clone(), draft.payoffs.iter().copied());
                }
                let mut copy = uncut(draft)?;
                copy.paths = cut_for(&copy.paths, copy.simulated.values())?;
                Ok(copy)
            };
            bumped.push((bumps, members, drafts.iter().map(copy).collect::<Result<Vec<_>, _>>()?));
        }
        let on_own_paths = bumped.iter().filter(|(bumps, ..)| !bumps.moves_paths);
        let readers = on_own_paths.flat_map(|(.., copies)| copies).chain([&group]);
        group.paths = cut_for(&group.paths, readers.flat_map(|group| group.simulated.values()))?;

        for (bumps, members, mut copies) in bumped {
            if !bumps.moves_paths {
                copies.iter_mut().for_each(|copy| copy.paths = group.paths.clone());
            }
            group.add_differences(bumps, &members, copies);
        }
        Ok(group)
    }

    fn calendar(&self, asked: &Description<'_>, life: usize) -> Result<Calendar, EstimateError> {
        match (asked.lives.get(&life), self.horizon) {
            (Some(Life::Finite(calendar)), None) => Ok(calendar.clone()),
            (Some(Life::Endless), Some(horizon)) => Ok(Calendar::continuous(horizon)),
            _ => Err(EstimateError::foreign_task()),
        }
    }

    fn held(&self, asked: &Description<'_>) -> Held {
        let mut held = Held::new();
        for (place, item) in self.items.iter().enumerate().filter(|_| self.has_derivatives) {
            for counterpart in &asked.requests[&item.number].derivatives {
                held.entry(counterpart.bumps).or_default().push((place, counterpart.number));
            }
        }
        held
    }

    fn copies<'a>(
        &self,
        asked: &'a Description<'a>,
        held: Held,
        calendar: &Calendar,
        ends: &[bool],
    ) -> Result<Vec<Copies<'a>>, EstimateError> {
        let mut all = Vec::new();
        for (index, members) in held {
            let mut drafts = Vec::new();
            for copy in &asked.bumped[index].copies {
                let moved = self.calendar(copy, copy.requests[&members[0].1].life)?;
                if !asked.bumped[index].bumps.is_change() && !is_watched_alike(calendar, &moved) {
                    let reason = "each scenario must have the problem's monitoring";
                    return Err(EstimateError::Conflict { setting: "sensitivities", reason });
                }
                let payoffs = members.iter().map(|&(place, number)| {
                    (self.items[place].number, copy.requests[&number].payoff)
                });
                let schedule = copy.schedule(&moved, ends)?;
                drafts.push(Draft { asked: copy, schedule, payoffs: payoffs.collect() });
            }
            all.push(Copies { bumps: asked.bumped[index].bumps, members, drafts });
        }
        Ok(all)
    }
}

/// Listed dates may be equally spaced in one calendar, and not once they have moved.
fn is_watched_alike(a: &Calendar, b: &Calendar) -> bool {
    a.is_continuous() == b.is_continuous() && a.count().zip(b.count()).is_none_or(|(a, b)| a == b)
}

/// The same paths, cut and watched wherever these entries look.
fn cut_for<'a, 'e>(
    paths: &Paths<'a>,
    entries: impl Iterator<Item = &'e Entry<'e>>,
) -> Result<Paths<'a>, ParameterError> {
    match paths.chain() {
        Some(chain) => Paths::chained(&chain.schedule, needs(entries, paths.horizon)?),
        None => Ok(paths.clone()),
    }
}

impl<'a> Draft<'a> {
    fn needs_chain(&self) -> bool {
        !self.schedule.is_uniform()
            || self.payoffs.iter().any(|(_, payoff)| payoff.profile().needs_periods)
    }

    fn chain(&self) -> Result<Paths<'a>, ParameterError> {
        Paths::chained(&self.schedule, Default::default())
    }

    fn one_link(&self, theta: Option<f64>) -> Result<Paths<'a>, EstimateError> {
        let tilt =
            theta.map(|theta| self.asked.tilt(theta).ok_or_else(EstimateError::foreign_task));
        let calendar = self.schedule.calendar();
        let laws = self.asked.laws(calendar.horizon());
        Ok(Paths::one_link(self.asked.first_process(), calendar, tilt.transpose()?, laws)?)
    }
}
