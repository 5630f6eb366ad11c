//! Which requests share paths: a pure function of what each needs.
//!
//! Requests share paths only if they have the same expiry and monitoring, and none loses by it.
//!
//! | request | shares paths with |
//! |---|---|
//! | a quantile | nothing, since its search takes many runs |
//! | a payoff of one triplet, under one process | all such payoffs, but for the next three rows |
//! | a payoff of the position alone | its like, since it wants controls, and neither sticks nor tables |
//! | a payoff that cannot be smoothed | its like, since it would keep the others from tables |
//! | a payoff of the faces | its like, since they leave Brownian motion no exact sampler |
//! | a payoff on a chain of links | those whose cuts and windows leave its paths about as cheap |
//! | two barriers | other such pairs, since their time is split into many links |
//!
//! The position and the lack of smoothing set nothing apart where the exact Brownian sampler serves
//! all alike. If the paths are fixed, no payoff needs more of them than another, so only a loss of
//! techniques counts, and plain paths serve all. Where the user counts sticks for each link, the
//! links are part of the question: all means of one life then share the links as written.

use std::collections::BTreeMap;

use stickbreak_core::{Sampler, Schedule};
use stickbreak_payoffs::Payoff;

use crate::EstimateError;
use crate::description::{Description, Life, Periods};
use crate::entry::is_flat;
use crate::part::Part;

/// The most by which sharing may multiply the cost of anyone's path.
const MOST_LOSS: f64 = 1.2;
/// What watching a link adds to its one increment, on a typical path.
const STICKS_PER_LINK: f64 = 4.0;

/// What the user has fixed, which decides what counts as a loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fixed {
    /// The sticks of each link.
    Sticks,
    /// The number of paths, with every technique allowed.
    Paths,
    /// The number of plain paths.
    PlainPaths,
    /// The error, with every technique allowed.
    Error,
    /// The error, on plain paths.
    ErrorOfPlainPaths,
}

/// What one request needs of its paths.
#[derive(Clone, Debug)]
struct Need {
    kind: Kind,
    /// On a chain, the first and the last time at which it looks between the ends of links.
    window: Option<[f64; 2]>,
    /// On a chain, the times besides the ends of periods at which it needs the position.
    cuts: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    OneLink,
    Position,
    Unsmoothed,
    /// One link, whose faces it reads.
    Faces,
    Chain,
    TwoBarriers,
    /// It may read the links, so that no periods can be merged.
    OwnPeriods,
    Quantile,
}

/// The parts that answer a description. Each request is in one.
pub(crate) fn route(asked: &Description<'_>, fixed: Fixed) -> Result<Vec<Part>, EstimateError> {
    let periods = if fixed == Fixed::Sticks { Periods::AsWritten } else { Periods::Merged };
    let mut by_life: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (&number, request) in &asked.requests {
        by_life.entry(request.life).or_default().push(number);
    }
    let ends_of_links = asked.ends_of_links(periods, &[]);
    let mut parts = Vec::new();
    for (life, numbers) in by_life {
        let schedule = match &asked.lives[&life] {
            Life::Finite(calendar) => Some(asked.schedule(calendar, &ends_of_links)?),
            Life::Endless => None,
        };
        let ends = schedule.iter().flat_map(Schedule::periods).map(|period| period.until);
        let knots: Vec<_> = [0.0].into_iter().chain(ends).collect();
        // The bridge costs every payoff the same, as a fixed number of paths does.
        let has_bridge =
            fixed == Fixed::Error && numbers.len() > 1 && schedule.as_ref().is_some_and(has_bridge);
        let on_one_link = if has_bridge { Fixed::Paths } else { fixed };
        let need = |&number: &usize| {
            Need::of(asked.requests[&number].payoff, &schedule, &knots, on_one_link)
        };
        let needs: Vec<_> = numbers.iter().map(need).collect::<Result<_, _>>()?;
        for members in groups(&needs, &knots, fixed) {
            let keeps_periods = members.iter().any(|&index| needs[index].kind == Kind::OwnPeriods);
            let periods = if keeps_periods { Periods::AsWritten } else { periods };
            parts.push(Part::new(life, members.iter().map(|&index| numbers[index]), periods));
        }
    }
    parts.sort_by_key(|part| part.items[0].number);
    Ok(parts)
}

fn has_bridge(schedule: &Schedule<'_>) -> bool {
    let process = schedule.periods()[0].process;
    let is_continuous = schedule.calendar().is_continuous();
    is_continuous && Sampler::new(process, 0.0, 0).is_ok_and(|sampler| sampler.exact().is_some())
}

impl Need {
    /// An endless life has no schedule. `knots` are the start and the ends of the periods.
    fn of(
        payoff: &dyn Payoff,
        schedule: &Option<Schedule<'_>>,
        knots: &[f64],
        fixed: Fixed,
    ) -> Result<Self, EstimateError> {
        let profile = payoff.profile();
        let plain = |kind| Ok(Self { kind, window: None, cuts: Vec::new() });
        if profile.quantile.is_some() {
            return plain(Kind::Quantile);
        }
        let chained = schedule.as_ref().filter(|own| profile.needs_periods || !own.is_uniform());
        let Some(calendar) = chained.map(Schedule::calendar) else {
            return plain(match fixed {
                _ if profile.needs_faces => Kind::Faces,
                Fixed::Sticks | Fixed::PlainPaths | Fixed::Paths => Kind::OneLink,
                _ if is_flat(&profile) && payoff.accrual().is_none() => Kind::Position,
                Fixed::Error if !payoff.can_smooth() => Kind::Unsmoothed,
                _ => Kind::OneLink,
            });
        };

        let periods = payoff.over_periods(calendar)?;
        let (kind, window) = match periods.as_ref().and_then(|periods| periods.corridor()) {
            Some(corridor) if corridor.is_double() => (Kind::TwoBarriers, corridor.window()),
            Some(corridor) => (Kind::Chain, corridor.window()),
            None if profile.needs_periods && payoff.terms().is_none() => {
                (Kind::OwnPeriods, Some([0.0, calendar.horizon()]))
            }
            None => (Kind::Chain, (!is_flat(&profile)).then_some([0.0, calendar.horizon()])),
        };
        let mut cuts = periods.map_or(Vec::new(), |periods| periods.cuts());
        cuts.retain(|cut| knots.binary_search_by(|knot| knot.total_cmp(cut)).is_err());
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        Ok(Self { kind, window, cuts })
    }

    /// About the increments of one path that meets it.
    fn cost(&self, knots: &[f64]) -> f64 {
        let links = knots.len() - 1 + self.cuts.len();
        let watched = self.window.map_or(0, |[from, until]| {
            let within = |times: &[f64]| {
                let before = times.partition_point(|&time| time <= from);
                times.partition_point(|&time| time < until).saturating_sub(before)
            };
            1 + within(knots) + within(&self.cuts)
        });
        links as f64 + STICKS_PER_LINK * watched as f64
    }

    /// What paths need to serve both.
    fn joined(&self, other: &Self) -> Self {
        let windows = self.window.into_iter().chain(other.window);
        let mut cuts = [&self.cuts[..], &other.cuts].concat();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let window = windows.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        Self { kind: self.kind, window, cuts }
    }
}

/// The places in `needs`, all of one life, of each group's members, rising.
fn groups(needs: &[Need], knots: &[f64], fixed: Fixed) -> Vec<Vec<usize>> {
    struct Open {
        members: Vec<usize>,
        need: Need,
        /// Of the cheapest member on its own.
        least_cost: f64,
    }
    // Like needs become neighbours, so that each has only to try the last group.
    let mut order: Vec<_> = (0..needs.len()).collect();
    order.sort_by_key(|&index| {
        let Need { kind, window, cuts } = &needs[index];
        (*kind, window.map(|ends| ends.map(f64::to_bits)), cuts.len())
    });
    let mut groups: Vec<Open> = Vec::new();
    for index in order {
        let (need, cost) = (&needs[index], needs[index].cost(knots));
        if let Some(last) = groups.last_mut().filter(|_| need.kind != Kind::Quantile) {
            let compares_costs = matches!(fixed, Fixed::Error | Fixed::ErrorOfPlainPaths);
            let joined = if compares_costs { last.need.joined(need) } else { need.clone() };
            let least_cost = last.least_cost.min(cost);
            let is_as_cheap = !compares_costs || joined.cost(knots) <= MOST_LOSS * least_cost;
            let serves_all = matches!(fixed, Fixed::Sticks | Fixed::PlainPaths);
            if serves_all || (last.need.kind == need.kind && is_as_cheap) {
                last.members.push(index);
                (last.need, last.least_cost) = (joined, least_cost);
                continue;
            }
        }
        groups.push(Open { members: vec![index], need: need.clone(), least_cost: cost });
    }
    groups.iter_mut().for_each(|group| group.members.sort_unstable());
    groups.into_iter().map(|group| group.members).collect()
}

#[cfg(test)]
mod tests;
